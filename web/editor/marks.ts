// What the editor draws over the text: highlighting, the run's cursors, and breakpoints.
import { type EditorState, type Range, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, GutterMarker, gutter } from "@codemirror/view";

export interface Span {
  start: number;
  end: number;
}

/** Decorations that the engine replaces whole, and that follow edits meanwhile. */
export function layer() {
  const replace = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, change) => change.effects.find((effect) => effect.is(replace))?.value ?? old.map(change.changes),
    provide: (self) => EditorView.decorations.from(self),
  });
  return { field, set: (ranges: Range<Decoration>[]) => replace.of(Decoration.set(ranges, true)) };
}

const dot = new (class extends GutterMarker {
  elementClass = "breakpoint";
})();
const toggle = StateEffect.define<number>();

const breakpoints = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty,
  update(old, change) {
    let marks = old.map(change.changes);
    for (const effect of change.effects) {
      if (!effect.is(toggle)) continue;
      const line = change.newDoc.lineAt(effect.value);
      const without = marks.update({ filter: (at) => at < line.from || at > line.to });
      marks = without.size < marks.size ? without : marks.update({ add: [dot.range(line.from)] });
    }
    return marks;
  },
});

export function toggleBreakpoint(view: EditorView, at: number): boolean {
  view.dispatch({ effects: toggle.of(at) });
  return true;
}

export function breakpointLines(state: EditorState): number[] {
  const lines = [];
  for (const mark = state.field(breakpoints).iter(); mark.value; mark.next()) {
    lines.push(state.doc.lineAt(mark.from).number);
  }
  return lines;
}

export const gutterClicks = {
  mousedown: (view: EditorView, line: { from: number }) => toggleBreakpoint(view, line.from),
};

export const breakpointGutter = [
  breakpoints,
  gutter({
    class: "breakpoints",
    markers: (view) => view.state.field(breakpoints),
    renderEmptyElements: true,
    domEventHandlers: gutterClicks,
  }),
];
