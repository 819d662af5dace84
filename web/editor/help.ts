// Completion, hover, go to definition, rename and format. The engine works out every answer.
import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import { type Extension, Prec } from "@codemirror/state";
import { type Command, EditorView, hoverTooltip, keymap, type Tooltip } from "@codemirror/view";
import type { Span } from "./marks";

/** `Help` and `Advice` of the engine's workbench. What the editor need not show is acted on in Rust. */
export type Help = "Complete" | "Hover" | "Definition" | "Format" | { Rename: string };
export interface Advice {
  Completions?: [Span, { name: string; kind: string; detail: string; doc: string }[]];
  Hover?: { span: Span; detail: string; doc: string; value: string | null };
}
export type Ask = (help: Help, at: number) => Promise<Advice>;

const NAME = /[@~]?[\p{L}\p{N}_']*/u;

async function complete(ask: Ask, context: CompletionContext): Promise<CompletionResult | null> {
  if (!context.explicit && !context.matchBefore(/[@~]|[\p{L}_][\p{L}\p{N}_']*/u)) return null;
  const [word, found] = (await ask("Complete", context.pos)).Completions ?? [];
  if (!word || !found) return null;
  const options = found.map(({ name, kind, detail, doc }) => ({
    label: name,
    type: kind,
    detail: detail === name ? undefined : detail,
    info: doc || undefined,
  }));
  return { from: word.start, options, validFor: new RegExp(`^${NAME.source}$`, "u") };
}

async function hover(ask: Ask, at: number): Promise<Tooltip | null> {
  const found = (await ask("Hover", at)).Hover;
  if (!found) return null;
  const dom = Object.assign(document.createElement("div"), { className: "hover" });
  const parts = { code: found.detail, p: found.doc, strong: found.value === null ? "" : `now ${found.value}` };
  for (const [tag, textContent] of Object.entries(parts)) {
    if (textContent) dom.append(Object.assign(document.createElement(tag), { textContent }));
  }
  return { pos: found.span.start, end: found.span.end, above: true, create: () => ({ dom }) };
}

export function helpCommands(ask: Ask): Record<"definition" | "format" | "rename", Command> {
  const send = (help: Help, view: EditorView): boolean => {
    void ask(help, view.state.selection.main.head);
    return true;
  };
  return {
    definition: (view) => send("Definition", view),
    format: (view) => send("Format", view),
    rename(view) {
      const word = view.state.wordAt(view.state.selection.main.head);
      const name = window.prompt("New name", word ? view.state.sliceDoc(word.from, word.to) : "");
      return name === null || send({ Rename: name }, view);
    },
  };
}

export function help(ask: Ask): Extension {
  const { definition, format, rename } = helpCommands(ask);
  return [
    // Nothing is chosen until an arrow key is pressed, so that Enter after a whole word begins a new line.
    autocompletion({ override: [(context) => complete(ask, context)], icons: false, selectOnOpen: false }),
    hoverTooltip((_, at) => hover(ask, at), { hideOnChange: true }),
    Prec.high(
      keymap.of([
        { key: "Tab", run: acceptCompletion },
        { key: "F12", run: definition },
        { key: "Mod-b", run: definition },
        { key: "F2", run: rename },
        { key: "Shift-Alt-f", run: format },
      ]),
    ),
    EditorView.domEventHandlers({ click: (event, view) => (event.ctrlKey || event.metaKey) && definition(view) }),
  ];
}
