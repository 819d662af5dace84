//! Why something happened, as a graph of causes.
//!
//! A run keeps no causes. To answer a [`Question`], the engine forks the machine, calls
//! [`Machine::track`](crate::Machine::track) and replays. The machine then holds a [`Tracker`], and keeps a [`Cause`]
//! beside each value, thread or fact. Causes that nothing refers to are freed, and long chains are folded as they
//! grow, so memory does not grow with the length of the run.

mod fold;
mod tracker;

pub use tracker::Tracker;

use crate::{Span, Time};
use serde::{Deserialize, Serialize};
use std::cell::Cell;
use std::rc::Rc;

/// Past this many causes in memory, a new one forgets its own causes, and says so.
pub const MAX_CAUSES: usize = 1_000_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Question {
    /// Why did the latest step happen, and do what it did? The step may be one that failed.
    Step,
    /// Why did the latest step print this line? A step of some languages prints several.
    Output(String),
    /// Why has this its present value? It is the [`name`](crate::view::live::Node::name) of a node, or one of
    /// [`Machine::context`](crate::Machine::context).
    Value(String),
    /// Why has no code that begins within `span` run after the step `since`? If some has, why did it first run?
    Line { span: Span, since: u64 },
}

/// One thing that happened, and what led to it. A clone is the same cause.
#[derive(Clone)]
pub struct Cause(Rc<Record>);

/// A place in the program, with a hash of what happened there. Causes at one site fold into one entry.
type Site = (Option<Span>, u64);

/// All of a cause but its own causes.
#[derive(Clone)]
struct Entry {
    site: Site,
    text: Rc<str>,
    step: u64,
    time: Time,
    /// The input's name, if it is one.
    input: Option<Rc<str>>,
    /// The name of the input that did not come, if it tells of that.
    awaited: Option<Rc<str>>,
    /// It was this many-th at its site.
    ordinal: u64,
    folded: Option<Folded>,
    is_cut: bool,
}

/// The other causes at its site for which an entry stands.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Folded {
    /// How often the site occurred, from the first of them to the last.
    pub times: u64,
    pub since: Time,
    /// The step of the latest of the others, from which a user can go on.
    pub previous_step: u64,
    /// The ordinal of the first.
    first: u64,
}

struct Record {
    entry: Entry,
    causes: Vec<Cause>,
    /// At least as many as the records that this one keeps alive.
    weight: Cell<u32>,
    /// The last walk that came here.
    visit: Cell<u64>,
    census: Rc<Census>,
}

/// What all the records of one tracker share.
#[derive(Default)]
struct Census {
    alive: Cell<usize>,
    walks: Cell<u64>,
}

impl Drop for Record {
    /// A chain may be longer than the stack is deep.
    fn drop(&mut self) {
        self.census.alive.update(|alive| alive - 1);
        let mut orphans = std::mem::take(&mut self.causes);
        while let Some(Cause(record)) = orphans.pop() {
            if let Some(mut record) = Rc::into_inner(record) {
                orphans.append(&mut record.causes);
            }
        }
    }
}

/// A line of an answer, which is listed depth first. The first is the answer as a sentence.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reason {
    pub depth: u32,
    pub text: String,
    pub span: Option<Span>,
    /// The steps that the run had taken once this had happened.
    pub step: u64,
    pub time: Time,
    /// The name of the input or sensor, if it is an occurrence of one.
    pub input: Option<String>,
    pub folded: Option<Folded>,
    /// Its own causes were dropped to stay within [`MAX_CAUSES`].
    pub is_cut: bool,
    /// The name of the input or sensor whose absence it tells of.
    pub awaited: Option<String>,
    /// On the first line of an answer that leaves out all that happened before this time.
    pub traced_from: Option<Time>,
}

impl Reason {
    /// A cause of this one that is known only outside the program, at this step and time.
    pub fn outside_cause(&self, text: String, step: u64, time: Time) -> Reason {
        let (depth, input) = (self.depth + 1, self.awaited.clone());
        Reason {
            depth,
            text,
            span: None,
            step,
            time,
            input,
            folded: None,
            is_cut: false,
            awaited: None,
            traced_from: None,
        }
    }

    /// What to say after the text of a folded or cut entry.
    pub fn aside(&self) -> Option<String> {
        let what = if self.input.is_some() { "it came" } else { "this ran" };
        let folded = self.folded.map(|it| format!("{what} {} times from {} on, folded here", it.times, it.since));
        let cut = self.is_cut.then(|| "earlier causes were dropped to save memory".to_owned());
        let partial = self.traced_from.map(|from| format!("the run is long, so causes before {from} are left out"));
        [folded, cut, partial].into_iter().flatten().reduce(|all, next| format!("{all}; {next}"))
    }
}

impl Cause {
    fn new(entry: Entry, causes: Vec<Cause>, census: &Rc<Census>) -> Self {
        census.alive.update(|alive| alive + 1);
        let weight = causes.iter().fold(1u32, |sum, cause| sum.saturating_add(cause.0.weight.get()));
        Self(Rc::new(Record { entry, causes, weight: Cell::new(weight), visit: Cell::new(0), census: census.clone() }))
    }

    pub fn text(&self) -> &str {
        &self.0.entry.text
    }

    pub fn step(&self) -> u64 {
        self.0.entry.step
    }

    pub fn time(&self) -> Time {
        self.0.entry.time
    }

    pub fn causes(&self) -> &[Cause] {
        &self.0.causes
    }

    /// Whether the two are one cause, not merely alike.
    pub fn is(&self, other: &Cause) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// The same happening in other words, such as those of a whole answer, with `more` causes after its own.
    pub fn retold(&self, text: impl Into<Rc<str>>, more: impl IntoIterator<Item = Cause>) -> Cause {
        let causes = self.0.causes.iter().cloned().chain(more).collect();
        Cause::new(Entry { text: text.into(), ..self.0.entry.clone() }, causes, &self.0.census)
    }

    /// The same cause, marked as telling that the input `name` did not come. A scene may know why.
    pub fn awaiting(&self, name: &str) -> Cause {
        Cause::new(Entry { awaited: Some(name.into()), ..self.0.entry.clone() }, self.0.causes.clone(), &self.0.census)
    }

    /// This cause and all that led to it, each once. In a long answer, what happened at one site is folded.
    pub fn reasons(&self) -> Vec<Reason> {
        fold::list(self)
    }
}
