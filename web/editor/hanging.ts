// A line that is too long goes on further in than it began, so that the program keeps its shape.
import { RangeSetBuilder } from "@codemirror/state";
import { Decoration, type DecorationSet, type EditorView, ViewPlugin, type ViewUpdate } from "@codemirror/view";

const FURTHER = 3;
/** Deeper lines go on no further in, so that their rest keeps its room. */
const MOST = 20;

function hangs(view: EditorView): DecorationSet {
  const [builder, { doc }] = [new RangeSetBuilder<Decoration>(), view.state];
  for (let number = doc.lineAt(view.viewport.from).number; number <= doc.lineAt(view.viewport.to).number; number++) {
    const { from, text } = doc.line(number);
    // An indent would move the stops of tabs.
    if (text.includes("\t")) continue;
    const style = `--hang:${Math.min(text.search(/[^ ]|$/) + FURTHER, MOST)}ch`;
    builder.add(from, from, Decoration.line({ attributes: { style } }));
  }
  return builder.finish();
}

export const hangingIndent = ViewPlugin.define(
  (view) => ({
    decorations: hangs(view),
    update({ docChanged, viewportChanged }: ViewUpdate) {
      if (docChanged || viewportChanged) this.decorations = hangs(view);
    },
  }),
  { decorations: (plugin) => plugin.decorations },
);
