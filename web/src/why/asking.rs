//! The question that is being asked, its answer, and the way back through those before it.

use crate::model::{Engine, News, Playback, Text, Workspace};
use crate::room::{Pane, Room};
use crate::views::StateTab;
use leptos::ev;
use leptos::prelude::*;
use milieu_base::machine::causes::Reason;
use milieu_base::{Lines, Span};
use milieu_engine::Position;
use milieu_engine::editing::assist::text_of;
use milieu_engine::page::{Answer, Explained, Request};
use milieu_engine::protocol::Status;
use milieu_engine::running::why::Subject;
use web_sys::Element;

/// The way back is no longer than this.
const MAX_TRAIL: usize = 50;

#[derive(Clone, PartialEq)]
pub struct Question {
    /// The code that is asked about, if some is.
    pub code: Option<Span>,
    /// What was asked, unless it was why a goal was missed.
    asked: Option<(Subject, Position)>,
    /// What to say before the answer, such as which goal was missed.
    pub preface: Option<String>,
    pub answer: Explained,
    /// The index of the cause that the user has gone to.
    pub chosen: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Asking {
    pub question: RwSignal<Option<Question>>,
    /// What Back returns to: each question as it was, with where the run stood.
    pub trail: RwSignal<Vec<(Question, Position)>>,
    /// Whether the Why tab is on show.
    pub is_open: RwSignal<bool>,
    engine: Engine,
    playback: Playback,
    text: Text,
    workspace: Workspace,
    tab: StateTab,
    room: Room,
}

impl Asking {
    pub fn provide() {
        let (question, trail, is_open) = Default::default();
        let asking = Self {
            question,
            trail,
            is_open,
            engine: expect_context(),
            playback: expect_context(),
            text: expect_context(),
            workspace: expect_context(),
            tab: expect_context(),
            room: expect_context(),
        };
        asking.engine.on_news(move |news| match news {
            News::Answer(Answer::Explained(answer)) => {
                asking.question.write().iter_mut().for_each(|question| question.answer = answer.clone());
            }
            News::Opened | News::Edited | News::Sent | News::Died => asking.forget(),
            _ => {}
        });
        // Restart, an intervention and a counterexample each replace the run that was asked about.
        let run = Memo::new(move |_| asking.playback.frame.with(|frame| (frame.furthest, frame.is_counterexample)));
        let forget_if_replaced = move |now: &(Position, bool), before: Option<&(Position, bool)>, _| {
            if before.is_some_and(|before| now.0 < before.0 || now.1 != before.1) {
                asking.forget();
            }
        };
        Effect::watch(move || run.get(), forget_if_replaced, false);
        window_event_listener(ev::click, move |event| _ = asking.about_element(&event_target(&event)));
        window_event_listener(ev::keydown, move |event| {
            // AltGr, which types letters on many keyboards, comes with Ctrl held.
            if event.alt_key() && event.shift_key() && !event.ctrl_key() && event.code() == "KeyW" {
                event.prevent_default();
                asking.about_line(untrack(|| asking.caret_line()), 0);
            }
        });
        provide_context(asking);
    }

    pub fn about_step(self, step: u64) {
        self.ask(Subject::Step(step), self.position(), None);
    }

    pub fn about_value(self, name: String) {
        self.ask(Subject::Value(name), self.position(), None);
    }

    pub fn about_output(self, byte: u64) {
        self.ask(Subject::OutputAt(byte), self.position(), None);
    }

    /// A line of the open file, or of the program if that is the scenario, in all that has been run after the step `since`.
    pub fn about_line(self, line: u32, since: u64) {
        let file = Some(self.text.file.get_untracked()).filter(|file| *file != Span::SCENARIO).unwrap_or(0);
        let range = self.workspace.project.with_untracked(|project| Lines::new(text_of(project, file)).range(line));
        let range = range.unwrap_or_default();
        self.about_code(Span { file, start: range.start, end: range.end }, since);
    }

    pub fn about_code(self, span: Span, since: u64) {
        let furthest = self.playback.frame.read_untracked().furthest;
        let preface = (furthest.step == 0).then(|| "The run has not begun: press Run, and ask again.".to_owned());
        self.ask(Subject::Line { span, since }, furthest, preface);
    }

    pub fn about_goal(self, text: &str, why: &str, decided: Position) {
        let preface = format!("The goal “{text}” was missed: {why}. This is where to start looking:");
        self.send(Request::WhyMissed(text.to_owned(), decided), Some(preface));
    }

    /// Asks the same again, of the whole run.
    pub fn trace_in_full(self) {
        let asked = self.question.read_untracked().as_ref().and_then(|question| question.asked.clone());
        asked.into_iter().for_each(|(subject, end)| self.send(Request::WhyInFull(subject, end), None));
    }

    /// Goes to the moment of a cause, and shows its place.
    pub fn choose(self, index: usize, reason: &Reason) {
        self.remember();
        self.question.write().iter_mut().for_each(|question| question.chosen = Some(index));
        self.engine.send(Request::Seek(Position { step: reason.step, time: reason.time }));
        if let Some(span) = reason.span.filter(|span| span.file != Span::SCENARIO) {
            self.text.reveal(span);
        }
    }

    pub fn go_back(self) {
        let Some((question, position)) = self.trail.write().pop() else { return };
        self.question.set(Some(question));
        self.engine.send(Request::Seek(position));
    }

    pub fn cancel(self) {
        self.engine.send(Request::Why(None));
    }

    /// The line of the editor's cursor, from 1.
    pub fn caret_line(self) -> u32 {
        let (project, file, caret) = (self.workspace.project.read(), self.text.file.get(), self.text.caret.get());
        let lines = Lines::new(text_of(&project, file));
        lines.line(lines.byte(caret))
    }

    /// Anything can be asked about by a click, if it has one of these attributes.
    fn about_element(self, target: &Element) -> Option<()> {
        let marked = target.closest("[data-at], [data-why-step], [data-why-value]").ok()??;
        // A drag that selects some output is no question.
        window().get_selection().ok()?.filter(|it| it.is_collapsed() || !marked.has_attribute("data-at"))?;
        let number = |name| marked.get_attribute(name)?.parse::<u64>().ok();
        match (number("data-at"), number("data-why-step")) {
            // The step that ended a line is the one to explain, where several printed it.
            (Some(at), _) => {
                let length = marked.text_content()?.trim_end_matches('\n').len() as u64;
                self.about_output(at + length.saturating_sub(1));
            }
            (_, Some(step)) => self.about_step(step),
            _ => self.about_value(marked.get_attribute("data-why-value")?),
        }
        Some(())
    }

    fn ask(self, subject: Subject, end: Position, preface: Option<String>) {
        self.send(Request::Why(Some((subject, end))), preface);
    }

    fn send(self, request: Request, preface: Option<String>) {
        let asked = if let Request::Why(asked) = &request { asked.clone() } else { None };
        let code = if let Some((Subject::Line { span, .. }, _)) = asked { Some(span) } else { None };
        self.remember();
        if self.playback.frame.read_untracked().status == Status::Running {
            self.engine.send(Request::Pause);
        }
        self.engine.send(request);
        self.question.set(Some(Question { code, asked, preface, answer: Explained::Replaying(0), chosen: None }));
        self.tab.show(StateTab::WHY);
        if self.room.maximised.get_untracked().is_some_and(|pane| pane != Pane::State) {
            self.room.maximised.set(None);
        }
    }

    fn position(self) -> Position {
        self.playback.frame.read_untracked().position
    }

    fn remember(self) {
        let answered = self.question.get_untracked().filter(|it| matches!(it.answer, Explained::Reasons(_)));
        let mut trail = self.trail.write();
        trail.extend(answered.map(|question| (question, self.position())));
        if trail.len() > MAX_TRAIL {
            trail.remove(0);
        }
    }

    fn forget(self) {
        if self.question.read_untracked().is_some() {
            self.question.set(None);
            self.trail.set(Vec::new());
        }
    }

    /// The causes on show.
    pub(super) fn reasons(self) -> Vec<Reason> {
        match self.question.read().as_ref().filter(|_| self.is_open.get()).map(|question| &question.answer) {
            Some(Explained::Reasons(reasons)) => reasons.clone(),
            _ => Vec::new(),
        }
    }
}
