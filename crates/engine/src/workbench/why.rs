//! The page's questions about its run.

use super::Workbench;
use crate::editing::analysis::Locator;
use crate::page::{Answer, Explained};
use crate::running::why::{Inquiry, Subject, Unanswered};
use crate::{Position, languages};
use milieu_base::{Lines, Span, Token, TokenKind};

const FUEL: u64 = 500;
/// The steps of a long run that a first answer traces.
pub(super) const REACH: u64 = 50_000;

impl Workbench {
    pub(super) fn ask_why(&mut self, question: Option<(Subject, Position)>, reach: Option<u64>) -> Answer {
        self.inquiry = None;
        let Some((subject, end)) = question else { return Answer::Explained(Explained::Cancelled) };
        let Some(rewindable) = self.session.rewindable() else {
            return Answer::Explained(Explained::Unknown("There is no run until the problems are fixed.".to_owned()));
        };
        self.inquiry = Some(Inquiry::within(rewindable, subject, end, reach));
        Answer::Explained(Explained::Replaying(0))
    }

    /// The one place in the program that would print or call what a goal is about, or else the program's last act.
    pub(super) fn subject_of(&self, goal: &str) -> Subject {
        let line = || {
            let (wanted, main) =
                (self.session.rewindable()?.run().goal(goal)?.subject()?, self.session.project().files.first()?);
            let is_place = |token: &&Token| match (token.kind, &main.text[token.start as usize..token.end as usize]) {
                (TokenKind::String, text) => text.contains(wanted),
                (kind, text) => kind != TokenKind::Comment && text == wanted,
            };
            let tokens = languages::of_file(&main.name)?.tokens(&main.text);
            let [only] = tokens.iter().filter(is_place).collect::<Vec<_>>()[..] else { return None };
            let lines = Lines::new(&main.text);
            let line = lines.range(lines.line(only.start))?;
            // A guard may share the line, and has run even if the statement has not.
            let start = main.text[line.start as usize..only.start as usize].rfind('{').map_or(0, |at| at as u32 + 1);
            Some(Subject::Line { span: Span { file: 0, start: line.start + start, end: line.end }, since: 0 })
        };
        line().unwrap_or(Subject::LastAction)
    }

    pub(super) fn work_on_why(&mut self, out_of_time: &mut dyn FnMut() -> bool) -> Option<Answer> {
        let inquiry = self.inquiry.as_mut()?;
        let answer = loop {
            match inquiry.advance(FUEL) {
                Some(answer) => break answer,
                None if out_of_time() => {
                    return Some(Answer::Explained(Explained::Replaying(inquiry.run().position().step)));
                }
                None => {}
            }
        };
        let explained = match answer {
            Ok(mut reasons) => {
                // Code in a language's own library is not the user's to look at.
                let locator = Locator::new(self.session.project());
                reasons.iter_mut().for_each(|it| it.span = it.span.filter(|span| locator.utf16(*span).is_some()));
                Explained::Reasons(reasons)
            }
            Err(why) => Explained::Unknown(excuse(inquiry.subject(), &why)),
        };
        self.inquiry = None;
        Some(Answer::Explained(explained))
    }
}

fn excuse(subject: &Subject, why: &Unanswered) -> String {
    match (subject, why) {
        (Subject::Step(0), _) => "Nothing has happened yet. Take a step, or press Run, and then ask.".to_owned(),
        (Subject::LastAction, Unanswered::NotFound) => {
            "The program had neither printed nor acted by then. Choose the line that you expected to run, and press “Why not?”."
                .to_owned()
        }
        (Subject::Line { .. }, _) => "That line has no code that runs. Choose a statement or a condition.".to_owned(),
        (Subject::Value(name), _) => format!("Nothing in the program has set `{name}` so far."),
        _ => "No cause is known for that.".to_owned(),
    }
}
