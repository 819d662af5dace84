// The thin bridge to CodeMirror. It knows no language: tokens, problems and cursors come from Rust, as JSON.
import { defaultKeymap, history, historyKeymap, indentWithTab, isolateHistory, redo, undo } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension, type StateEffect } from "@codemirror/state";
import { type Command, Decoration, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { hangingIndent } from "./hanging";
import { type Advice, type Ask, type Help, help, helpCommands } from "./help";
import { breakpointGutter, breakpointLines, gutterClicks, layer, type Span, toggleBreakpoint } from "./marks";
import { type Places, placeMarks, showPlaces } from "./places";
import { printWhole } from "./print";
import { searching } from "./search";
import { lightLines, spotlight } from "./spotlight";
import "./browser/translation";

export { droppedFiles, fetchHere } from "./browser/files";

export { Canvas } from "./canvas";

interface Host {
  text(text: string): void;
  caret(at: number): void;
  breakpoints(lines: number[]): void;
  /** The reply comes to `Editor.answer`, unless the text changes first. */
  ask(ticket: number, at: number, help: Help): void;
}

const LONG_TEXT = 1000;
const tokens = layer();
/** After the user has scrolled, the run leaves the text where it is for this long. */
const RESPITE_MS = 3000;

/** Chromium takes a minute to replace thousands of tokens, or to insert hundreds of lines, so the editor does that itself. */
function typeOverMuch({ inputType, data }: InputEvent, view: EditorView): boolean {
  const { from, to } = view.state.selection.main;
  if (inputType !== "insertText" || !data || Math.max(to - from, data.length) < LONG_TEXT) return false;
  view.dispatch(view.state.replaceSelection(data), { scrollIntoView: true, userEvent: "input.type" });
  return true;
}

/** On a phone the page scrolls too, and a step must not move it away from the scene. */
const scrollWithinEditor = EditorView.scrollHandler.of((view, range, { yMargin }) => {
  if (view.hasFocus) return false;
  const [{ top, bottom }, scroller] = [view.lineBlockAt(range.head), view.scrollDOM];
  const lowest = bottom + view.documentPadding.top + yMargin - scroller.clientHeight;
  scroller.scrollTop = Math.min(Math.max(scroller.scrollTop, lowest), top - yMargin);
  return true;
});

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
  /** The step that was last brought into sight, and when the user last scrolled. */
  private followed = "";
  private scrolled = 0;
  /** Where that step is, until the user scrolls away from it. */
  private inSight: Span | null = null;

  /** With no host, it is read-only. */
  constructor(
    parent: HTMLElement,
    label: string,
    private readonly host: Host | null,
  ) {
    this.commands = { undo, redo, ...helpCommands(this.ask) };
    this.extensions = [
      host ? this.editing(host) : [lineNumbers(), EditorState.readOnly.of(true)],
      placeMarks,
      EditorView.lineWrapping,
      hangingIndent,
      scrollWithinEditor,
      tokens.field,
      spotlight,
      searching,
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
    ];
    this.view = new EditorView({ parent });
    if (host) printWhole(this.view);
    const scroller = this.view.scrollDOM;
    const note = () => ([this.scrolled, this.inSight] = [Date.now(), null]);
    for (const type of ["wheel", "touchmove"]) scroller.addEventListener(type, note, { passive: true });
    scroller.addEventListener("pointerdown", (event) => event.target === scroller && note());
    const keepInSight = () =>
      this.inSight && !this.view.hasFocus && this.view.dispatch({ effects: this.reveal(this.inSight) });
    new ResizeObserver(keepInSight).observe(scroller);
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
    const isAnother = key !== this.key;
    this.key = key;
    this.view.setState(state);
    if (isAnother) this.view.scrollDOM.scrollTop = 0;
    this.host?.breakpoints(breakpointLines(state));
  }

  analyse(json: string): void {
    type Marks = [[number, number, string][], [Span, Diagnostic["severity"], string][], Span[]];
    const [found, problems, unreachable] = JSON.parse(json) as Marks;
    const effects = tokens.set([
      ...found.flatMap(([start, end, kind]) => this.mark({ start, end }, `token-${kind}`)),
      ...unreachable.flatMap((span) => this.mark(span, "unreachable")),
    ]);
    const diagnostics = problems.map(([span, severity, message]) => ({ ...this.clamp(span), severity, message }));
    this.view.dispatch({ effects }, setDiagnostics(this.view.state, diagnostics));
  }

  /** Marks where the run stands. After each step, that step is brought into sight unless the user has just scrolled. */
  locate(json: string): void {
    const places = JSON.parse(json) as Places;
    const [current, , , step] = places;
    const effects: StateEffect<unknown>[] = showPlaces(this.view.state, places);
    const moment = current && step !== null ? `${this.key} ${step}` : "";
    if (current && moment && moment !== this.followed && Date.now() - this.scrolled > RESPITE_MS) {
      this.inSight = current[0];
      effects.push(this.reveal(current[0]));
    }
    if (!moment) this.inSight = null;
    this.followed = moment;
    this.view.dispatch({ effects });
    this.view.requestMeasure();
  }

  spotlight(offsets: Uint32Array): void {
    this.view.dispatch({ effects: lightLines(this.view.state, [...offsets]) });
  }

  select(start: number, end: number, focus: boolean): void {
    const { from, to } = this.clamp({ start, end });
    this.inSight = null;
    this.view.dispatch({ selection: { anchor: to, head: from }, scrollIntoView: true });
    if (focus) this.view.focus();
  }

  /** Applies the engine's edits, as one step of the undo history. */
  apply(json: string): void {
    const edits = JSON.parse(json) as [Span, string][];
    const changes = edits.map(([span, text]) => ({ ...this.clamp(span), insert: text }));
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

  private reveal(span: Span): StateEffect<unknown> {
    const yMargin = Math.min(60, this.view.scrollDOM.clientHeight / 3);
    return EditorView.scrollIntoView(this.clamp(span).from, { y: "nearest", yMargin });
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
