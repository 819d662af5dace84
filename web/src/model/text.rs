//! The open file. Every change to it, whether typed, advised by the engine or made in a diagram, passes through the
//! text editor, which keeps the one undo history.

use super::{News, Workspace};
use crate::editor::Editor;
use leptos::prelude::*;
use milieu_base::syntax::edit::Patch;
use milieu_base::{Lines, Span};
use milieu_engine::editing::assist::{patched, text_of};
use milieu_engine::page::{Advice, Analysis, Answer, Help, Request, Utf16Span};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Mode {
    #[default]
    Text,
    Visual,
    Verify,
}

#[derive(Clone, Copy)]
pub struct Text {
    workspace: Workspace,
    /// The file in the editor, as in [`Span::file`].
    pub file: RwSignal<u32>,
    pub mode: RwSignal<Mode>,
    pub analysis: RwSignal<Analysis>,
    /// The editor's cursor, in UTF-16 units.
    pub caret: RwSignal<u32>,
    pub editor: StoredValue<Option<Editor>, LocalStorage>,
    breakpoints: StoredValue<BTreeMap<u32, Vec<u32>>>,
}

impl Text {
    pub(super) fn new(workspace: Workspace) -> Self {
        let (file, mode, analysis, caret, editor, breakpoints) = Default::default();
        let text = Self { workspace, file, mode, analysis, caret, editor, breakpoints };
        workspace.engine.on_news(move |news| match news {
            News::Opened => {
                text.breakpoints.write_value().clear();
                text.file.set(0);
            }
            News::Sent => text.send_breakpoints(),
            News::Answer(Answer::Loaded(analysis)) => text.analysis.set((**analysis).clone()),
            News::Answer(Answer::Advice(ticket, advice)) => text.take_advice(*ticket, advice.clone()),
            News::Answer(Answer::Patch(patch)) => text.apply(patch.clone()),
            _ => {}
        });
        text
    }

    /// Whether the engine has yet looked at a project.
    pub fn is_checked(self) -> bool {
        !self.analysis.read().tokens.is_empty()
    }

    pub fn in_units(self, span: Span) -> Utf16Span {
        self.workspace.project.with_untracked(|project| Utf16Span::of(span, &Lines::new(text_of(project, span.file))))
    }

    pub fn in_bytes(self, span: Utf16Span) -> Span {
        self.workspace.project.with_untracked(|project| span.in_bytes(&Lines::new(text_of(project, span.file))))
    }

    /// A place in the open file.
    pub fn place(self, units: u32) -> Utf16Span {
        Utf16Span { file: self.file.get_untracked(), start: units, end: units }
    }

    pub fn apply(self, patch: Patch) {
        let (file, project) = (self.file.get_untracked(), self.workspace.project.get_untracked());
        let (here, elsewhere): (Patch, Patch) = patch.into_iter().partition(|edit| edit.span.file == file);
        if let Some(changed) = patched(&project, &elsewhere).filter(|_| !elsewhere.is_empty()) {
            self.workspace.edit(|project| *project = changed);
        }
        let lines = Lines::new(text_of(&project, file));
        let edits: Vec<_> = here.into_iter().map(|edit| (Utf16Span::of(edit.span, &lines), edit.text)).collect();
        self.with_editor(|editor| editor.apply_edits(&edits));
    }

    /// Opens a span's file, and selects the span.
    pub fn reveal(self, span: Span) {
        self.select(self.in_units(span));
    }

    /// As [`reveal`](Self::reveal).
    pub fn select(self, span: Utf16Span) {
        if self.file.get_untracked() != span.file {
            self.file.set(span.file);
        }
        if self.mode.get_untracked() == Mode::Verify {
            self.mode.set(Mode::Text);
        }
        request_animation_frame(move || {
            self.with_editor(|editor| editor.select(span.start, span.end, self.mode.get_untracked() == Mode::Text));
        });
    }

    pub fn with_editor(self, act: impl FnOnce(&Editor)) {
        if let Some(editor) = self.editor.get_value() {
            act(&editor);
        }
    }

    /// Asks about a place in the open file. The editor waits on `ticket` for completions and hovers.
    pub fn help(self, ticket: u32, at: u32, help: Help) {
        self.workspace.engine.send(Request::Help(ticket, self.place(at), help));
    }

    /// Sets those of the open file.
    pub fn set_breakpoints(self, lines: Vec<u32>) {
        self.breakpoints.write_value().insert(self.file.get_untracked(), lines);
        self.send_breakpoints();
    }

    fn send_breakpoints(self) {
        let by_file = self.breakpoints.get_value().into_iter();
        let all = by_file.flat_map(|(file, lines)| lines.into_iter().map(move |line| (file, line)));
        self.workspace.engine.send(Request::Breakpoints(all.collect()));
    }

    fn take_advice(self, ticket: u32, advice: Advice) {
        self.with_editor(|editor| editor.answer_with(ticket, &advice));
        match advice {
            Advice::Go(span) => self.select(span),
            Advice::Patch(patch) => self.apply(patch),
            Advice::PatchWithCaution(patch, caution) => {
                self.apply(patch);
                self.workspace.notices.warn(caution);
            }
            Advice::Refused(why) => self.workspace.notices.warn(why),
            _ => {}
        }
    }
}
