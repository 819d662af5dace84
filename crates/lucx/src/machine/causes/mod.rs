//! Why a value is what it is: beside each pending demand and each stored value, the demands, conditions and inputs
//! that it rests on. A tracked machine runs the same instructions, one at a time.

mod answers;
mod observe;
mod obstacle;

use super::code::Code;
use super::{Evaluator, Event, Program};
use crate::syntax::LIBRARY_FILE;
use milieu_base::machine::causes::{Cause, Question, Tracker};
use milieu_base::{Fault, Input, Span, Time};
use obstacle::Target;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

/// The characters of a value or an expression that a cause quotes.
const QUOTED: usize = 48;
/// When one demand has gathered this many causes, they become one.
const MAX_PARTS: usize = 64;

/// A cause, with the expression of the pending demand that it explains.
#[derive(Clone)]
struct Part {
    at: Span,
    cause: Cause,
}

#[derive(Clone)]
pub struct Tracking {
    pub tracker: Tracker,
    program: Rc<Program>,
    question: Question,
    /// What the goal has gathered, and then what each pending demand has.
    levels: Vec<Vec<Part>>,
    /// For each input, its occurrences with the tags from which they hold.
    arrivals: Vec<VecDeque<(i64, Cause)>>,
    unheard: BTreeSet<String>,
    /// What the calls that a shortcut skips had decided, by the instance to which it leads.
    skipped: BTreeMap<u64, Cause>,
    /// What enumerating each Box demanded, by its digest.
    searches: BTreeMap<u64, Cause>,
    /// The cause of the value that each unit last gave.
    latest: Vec<Option<Cause>>,
    /// How far apart the two numbers of the latest comparison were.
    gap: f64,
    target: Option<Target>,
    answer: Option<Cause>,
    failure: Option<Fault>,
}

fn is_own(span: Span) -> bool {
    span.file != LIBRARY_FILE
}

fn causes(parts: impl IntoIterator<Item = Part>) -> Vec<Cause> {
    parts.into_iter().map(|part| part.cause).collect()
}

impl Tracking {
    pub fn new(program: &Rc<Program>, code: &Code, question: &Question) -> Self {
        Self {
            tracker: Tracker::default(),
            program: program.clone(),
            question: question.clone(),
            levels: vec![Vec::new()],
            arrivals: vec![VecDeque::new(); code.inputs.len()],
            unheard: BTreeSet::new(),
            skipped: BTreeMap::new(),
            searches: BTreeMap::new(),
            latest: vec![None; code.units.len()],
            gap: 0.0,
            target: if let Question::Line { span, since } = question {
                Some(Target::new(program, code, *span, *since))
            } else {
                None
            },
            answer: None,
            failure: None,
        }
    }

    /// For a machine that already has so many demands pending.
    pub fn midway(self, tracker: Tracker, pending: usize) -> Self {
        Self { tracker, levels: vec![Vec::new(); 1 + pending], ..self }
    }

    /// `heard` is the index of the input and the tag from which it holds.
    pub fn arrive(&mut self, input: &Input, heard: Option<(usize, i64)>) {
        let Some((index, tag)) = heard else { return self.unheard.extend(input.event.clone()) };
        let arrivals = &mut self.arrivals[index];
        arrivals.push_back((tag, self.tracker.input(input)));
        if arrivals.len() > super::history::MAX_INPUT_CHANGES {
            arrivals.pop_front();
        }
    }

    /// [`Evaluator::step`], which is the run's step number `number`.
    pub fn step(&mut self, evaluator: &mut Evaluator, code: &Code, number: u64, now: Time) -> Result<Event, Fault> {
        loop {
            let (at, reads) = (evaluator.next, evaluator.point.reads);
            self.check_reached(evaluator, number, now);
            let decision = self.before(evaluator, at);
            let event = evaluator.execute_one(code)?;
            self.after(evaluator, at, event, reads);
            self.check_passed(evaluator, at, event, decision, number);
            if let Some(event) = event {
                return Ok(event);
            }
        }
    }

    fn quote(&self, span: Span) -> String {
        let words = self.program.text[span.start as usize..span.end as usize].split_whitespace();
        let line = words.take(QUOTED).collect::<Vec<_>>().join(" ");
        format!(
            "`{}{}`",
            line.chars().take(QUOTED).collect::<String>(),
            if line.chars().count() > QUOTED { "…" } else { "" }
        )
    }

    fn are_on_one_line(&self, a: Span, b: Span) -> bool {
        !self.program.text[a.start.min(b.start) as usize..a.start.max(b.start) as usize].contains('\n')
    }

    fn gather(&mut self, at: Span, cause: Cause, place: impl FnOnce() -> Span) {
        let Some(level) = self.levels.last_mut() else { return };
        if level.len() == MAX_PARTS {
            let (at, earlier) = (level[0].at, causes(level.drain(..MAX_PARTS / 2)));
            level.insert(
                0,
                Part {
                    at,
                    cause: self.tracker.cause_of_kind(Some(place()), "earlier", "it made earlier demands", earlier),
                },
            );
        }
        level.push(Part { at, cause });
    }

    /// The newest causes that the present demand gathered inside `span`.
    fn take_within(&mut self, span: Span) -> Vec<Part> {
        let Some(level) = self.levels.last_mut() else { return Vec::new() };
        let is_outside = |part: &Part| part.at.file != span.file || part.at.to(span) != span;
        level.split_off(level.iter().rposition(is_outside).map_or(0, |last| last + 1))
    }
}
