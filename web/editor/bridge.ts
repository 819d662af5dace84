// The thin bridge to CodeMirror. It knows no language: tokens, problems and cursors come from Rust, as JSON.
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { breakpointGutter, breakpointLines, gutterClicks, layer, toggleBreakpoint } from "./marks";

interface Span {
  start: number;
  end: number;
}

const tokens = layer();
const cursors = layer();

export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;
  /** Each document keeps its own undo history and breakpoints. */
  private readonly documents = new Map<string, EditorState>();
  private key = "";
  private comment = "";

  constructor(parent: HTMLElement, onText: (text: string) => void, private readonly onBreakpoints: (lines: number[]) => void) {
    const breakHere = { key: "F9", run: (view: EditorView) => toggleBreakpoint(view, view.state.selection.main.head) };
    this.extensions = [
      breakpointGutter,
      lineNumbers({ domEventHandlers: gutterClicks }),
      history(),
      bracketMatching(),
      EditorView.lineWrapping,
      keymap.of([...defaultKeymap, ...historyKeymap, indentWithTab, breakHere]),
      cursors.field,
      tokens.field,
      EditorState.languageData.of(() => [{ commentTokens: { line: this.comment } }]),
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) onText(update.state.doc.toString());
        const lines = breakpointLines(update.state);
        if (lines.join() !== breakpointLines(update.startState).join()) onBreakpoints(lines);
      }),
    ];
    this.view = new EditorView({ parent });
  }

  /** Shows a document. If its text was replaced while it was away, the replacement can be undone. */
  open(key: string, text: string, comment: string): void {
    this.documents.set(this.key, this.view.state);
    let state = this.documents.get(key) ?? EditorState.create({ doc: text, extensions: this.extensions });
    if (state.doc.toString() !== text) state = state.update({ changes: { from: 0, to: state.doc.length, insert: text } }).state;
    [this.key, this.comment] = [key, comment];
    this.view.setState(state);
    this.onBreakpoints(breakpointLines(state));
  }

  analyse(json: string): void {
    const [found, problems] = JSON.parse(json) as [(Span & { kind: string })[], [Span, Diagnostic["severity"], string][]];
    const effects = tokens.set(found.flatMap((token) => this.mark(token, `token-${token.kind}`)));
    const diagnostics = problems.map(([span, severity, message]) => ({ ...this.clamp(span), severity, message }));
    this.view.dispatch({ effects }, setDiagnostics(this.view.state, diagnostics));
  }

  /** Marks each thread's line and the last step. While paused, the last step is kept in sight. */
  locate(json: string): void {
    const [threads, last, follow] = JSON.parse(json) as [{ span: Span; label: string; tone: string }[], Span | null, boolean];
    const lines = new Map<number, typeof threads>();
    for (const thread of threads) {
      const start = this.view.state.doc.lineAt(this.clamp(thread.span).from).from;
      lines.set(start, [...(lines.get(start) ?? []), thread]);
    }
    const ranges = [...lines].map(([start, here]) => {
      const attributes = { "data-threads": here.map((thread) => thread.label).join(", ") };
      return Decoration.line({ class: `thread-line thread-${here[0].tone}`, attributes }).range(start);
    });
    const effects = [cursors.set([...ranges, ...(last ? this.mark(last, "last-step") : [])])];
    const scroll = last && follow ? [EditorView.scrollIntoView(this.clamp(last).from, { y: "nearest", yMargin: 40 })] : [];
    this.view.dispatch({ effects: [...effects, ...scroll] });
  }

  reveal(start: number, end: number): void {
    const { from, to } = this.clamp({ start, end });
    this.view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.view.focus();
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
