// The thin bridge to CodeMirror. It knows no language: tokens, problems and cursors come from Rust, as JSON.
import { defaultKeymap, history, historyKeymap, indentWithTab, isolateHistory, redo, undo } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import { type Command, Decoration, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { type Advice, type Ask, type Help, help, helpCommands } from "./help";
import { breakpointGutter, breakpointLines, gutterClicks, layer, type Span, toggleBreakpoint } from "./marks";

interface Host {
  text(text: string): void;
  caret(at: number): void;
  breakpoints(lines: number[]): void;
  /** The reply comes to `Editor.answer`, unless the text changes first. */
  ask(ticket: number, at: number, help: Help): void;
}

interface Thread {
  span: Span;
  label: string;
  tone: string;
}

const LONG_SELECTION = 1000;
const tokens = layer();
const cursors = layer();

/** Chromium takes a minute to replace a selection of some thousands of tokens, so the editor does that itself. */
function typeOverMuch({ inputType, data }: InputEvent, view: EditorView): boolean {
  const { from, to } = view.state.selection.main;
  if (inputType !== "insertText" || !data || to - from < LONG_SELECTION) return false;
  view.dispatch(view.state.replaceSelection(data), { scrollIntoView: true, userEvent: "input.type" });
  return true;
}

export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;
  private readonly commands: Record<string, Command>;
  /** Each document keeps its own undo history and breakpoints. */
  private readonly documents = new Map<string, EditorState>();
  private readonly waiting = new Map<number, (advice: Advice) => void>();
  private tickets = 0;
  private key = "";
  private comment = "";

  /** With no host, it is read-only. */
  constructor(
    parent: HTMLElement,
    label: string,
    private readonly host: Host | null,
  ) {
    this.commands = { undo, redo, ...helpCommands(this.ask) };
    this.extensions = [
      host ? this.editing(host) : [lineNumbers(), EditorState.readOnly.of(true)],
      EditorView.lineWrapping,
      cursors.field,
      tokens.field,
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
    ];
    this.view = new EditorView({ parent });
  }

  /** Shows a document. If its text was replaced while it was away, the replacement can be undone. */
  open(key: string, text: string, comment: string): void {
    this.comment = comment;
    if (key === this.key && this.view.state.doc.toString() === text) return;
    this.documents.set(this.key, this.view.state);
    let state = this.documents.get(key) ?? EditorState.create({ doc: text, extensions: this.extensions });
    if (state.doc.toString() !== text) {
      const changes = { from: 0, to: state.doc.length, insert: text };
      state = state.update({ changes, annotations: isolateHistory.of("full") }).state;
    }
    this.key = key;
    this.view.setState(state);
    this.host?.breakpoints(breakpointLines(state));
  }

  analyse(json: string): void {
    type Marks = [(Span & { kind: string })[], [Span, Diagnostic["severity"], string][], Span[]];
    const [found, problems, unreachable] = JSON.parse(json) as Marks;
    const effects = tokens.set([
      ...found.flatMap((token) => this.mark(token, `token-${token.kind}`)),
      ...unreachable.flatMap((span) => this.mark(span, "unreachable")),
    ]);
    const diagnostics = problems.map(([span, severity, message]) => ({ ...this.clamp(span), severity, message }));
    this.view.dispatch({ effects }, setDiagnostics(this.view.state, diagnostics));
  }

  /** Marks each thread's line and the last step. While paused, the last step is kept in sight. */
  locate(json: string): void {
    const [threads, last, follow] = JSON.parse(json) as [Thread[], Span | null, boolean];
    const lines = new Map<number, Thread[]>();
    for (const thread of threads) {
      const start = this.view.state.doc.lineAt(this.clamp(thread.span).from).from;
      lines.set(start, [...(lines.get(start) ?? []), thread]);
    }
    const ranges = [...lines].map(([start, here]) => {
      const attributes = { "data-threads": here.map((thread) => thread.label).join(", ") };
      return Decoration.line({ class: `thread-line thread-${here[0].tone}`, attributes }).range(start);
    });
    const effects = [cursors.set([...ranges, ...(last ? this.mark(last, "last-step") : [])])];
    const sight = { y: "nearest", yMargin: 40 } as const;
    const scroll = last && follow ? [EditorView.scrollIntoView(this.clamp(last).from, sight)] : [];
    this.view.dispatch({ effects: [...effects, ...scroll] });
  }

  select(start: number, end: number, focus: boolean): void {
    const { from, to } = this.clamp({ start, end });
    this.view.dispatch({ selection: { anchor: to, head: from }, scrollIntoView: true });
    if (focus) this.view.focus();
  }

  /** Applies the engine's edits, as one step of the undo history. */
  apply(json: string): void {
    const edits = JSON.parse(json) as { span: Span; text: string }[];
    const changes = edits.map(({ span, text }) => ({ ...this.clamp(span), insert: text }));
    this.view.dispatch({ changes, annotations: isolateHistory.of("full") });
  }

  insert(text: string): void {
    this.view.dispatch(this.view.state.replaceSelection(text), { scrollIntoView: true });
    this.view.focus();
  }

  command(name: string): void {
    this.commands[name](this.view);
  }

  answer(ticket: number, json: string): void {
    this.waiting.get(ticket)?.(JSON.parse(json) as Advice);
    this.waiting.delete(ticket);
  }

  private readonly ask: Ask = (question, at) =>
    new Promise((resolve) => {
      this.waiting.set(++this.tickets, resolve);
      this.host?.ask(this.tickets, at, question);
    });

  private editing(host: Host): Extension {
    const breakHere = { key: "F9", run: (view: EditorView) => toggleBreakpoint(view, view.state.selection.main.head) };
    return [
      breakpointGutter,
      lineNumbers({ domEventHandlers: gutterClicks }),
      history(),
      bracketMatching(),
      help(this.ask),
      keymap.of([...defaultKeymap, ...historyKeymap, indentWithTab, breakHere]),
      EditorState.languageData.of(() => [{ commentTokens: { line: this.comment } }]),
      EditorView.domEventHandlers({ beforeinput: typeOverMuch }),
      // The page opens dropped files itself.
      EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) {
          for (const ticket of [...this.waiting.keys()]) this.answer(ticket, "{}");
          host.text(update.state.doc.toString());
        }
        if (update.selectionSet) host.caret(update.state.selection.main.head);
        const lines = breakpointLines(update.state);
        if (lines.join() !== breakpointLines(update.startState).join()) host.breakpoints(lines);
      }),
    ];
  }

  private clamp({ start, end }: Span): { from: number; to: number } {
    const length = this.view.state.doc.length;
    return { from: Math.min(start, length), to: Math.min(Math.max(start, end), length) };
  }

  private mark(span: Span, name: string) {
    const { from, to } = this.clamp(span);
    return from < to ? [Decoration.mark({ class: name }).range(from, to)] : [];
  }
}
