//! What a machine offers to a search of its states.
//!
//! [`Machine::explore`] wraps a machine in a [`Model`]: the same machine, whose steps ask [`Choices`] wherever the
//! schedule or the world would have decided. The search takes a step from a copy of each state once for every
//! sequence of answers, and knows states apart by their [`Model::key`]. A counterexample is a list of answers, so
//! playing it in the timeline is calling the same [`Model::step`] again, with a host that listens.
//!
//! A model of a language driven by events is usually this small:
//!
//! ```text
//! fn step(&mut self, choices, cx) {
//!     if let Some(event) = self.events.get(choices.choose(self.events.len() + 1)) {
//!         self.machine.deliver(event, cx)?;
//!     }
//!     Ok((self.machine.step(cx)? == Progress::Stepped).then(Move::default))
//! }
//! ```

mod brief;
mod choices;
mod evidence;
mod key;

pub use brief::{Brief, Raised};
pub use choices::{Choices, Report};
pub use evidence::{Gauge, Growth, Wait};
pub use key::{put_number, put_text, take_number};

use crate::view::Explanation;
use crate::{Context, Datum, Fault, Machine, Span};
use serde::{Deserialize, Serialize};

/// What the user assumes of the world.
#[derive(Clone, Debug, PartialEq)]
pub struct Assumptions {
    /// The most occurrences of one event that run or wait at once. At least 1.
    pub instances: u32,
    /// The possible values of what comes from the world, by name. No list is empty.
    pub values: Vec<(String, Vec<Datum>)>,
    /// Whether only fair runs count. If not, [`Move::actor`] is ignored, and keys need not tell actors apart.
    pub fair: bool,
}

impl Default for Assumptions {
    fn default() -> Self {
        Self { instances: 2, values: Vec::new(), fair: false }
    }
}

impl Assumptions {
    pub fn values_of(&self, name: &str) -> Option<&[Datum]> {
        self.values.iter().find(|(known, _)| known == name).map(|(_, values)| values.as_slice())
    }
}

/// The kinds of question that a search answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Topic {
    /// Can a step fail? Run-time errors, adaptation failures and conflicts are all a [`Fault`] of [`Model::step`].
    Errors,
    /// Does every run satisfy a formula over [`Subject::names`]?
    Ltl,
    /// Is there a cycle with a move that [`fires`](Move::fires), and none that is [`external`](Move::external)?
    Loops,
    /// Is one of [`Subject::sites`] never [reached](Choices::reach)?
    Unreachable,
}

/// Something that a formula can speak of.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Name {
    /// As written in a formula: a word, then any of `.word`, `[…]` and `(…)`, with no spaces.
    pub text: String,
    /// What it is, in a word or two: "variable", "alert".
    pub kind: String,
}

/// All about a model that is the same in every state.
#[derive(Clone, Debug, Default)]
pub struct Subject {
    /// The questions that suit the language, each in its own words: "Can two rules conflict?".
    pub topics: Vec<(Topic, String)>,
    pub names: Vec<Name>,
    /// What ought to be reachable, each with what to say if it is not: "the alert `fall` is never raised".
    pub sites: Vec<(Span, String)>,
    /// What the model assumes, a phrase each, for the verdict to state: "inputs and timers are free".
    pub bounds: Vec<String>,
}

/// What a user can raise to make a language's search cover more runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Bound {
    /// [`Assumptions::instances`].
    Instances,
    /// [`Brief::horizon`], with the number of ticks that are searched.
    Horizon(u64),
}

/// What the search needs to know of a step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Move {
    /// Who moved. In a fair run, an actor that can move in every state from some point on moves again and again.
    pub actor: u32,
    /// The world caused it: a timer or a sensor fired.
    pub external: bool,
    /// A rule fired.
    pub fires: bool,
}

/// A machine in some state, with time abstracted and the world left open.
pub trait Model {
    /// Takes in the question and what the scenario offers. It is called once, before every other method.
    fn prepare(&mut self, _brief: &Brief) -> Result<(), Fault> {
        Ok(())
    }

    fn subject(&self) -> Subject;

    /// Takes one step of bounded work. Where its answers can lead, taken together, depends only on the state's key.
    ///
    /// `Ok(None)` says that these answers lead nowhere; the model is then thrown away, so it may have changed. A
    /// state from which no answers lead anywhere ends its run, and repeats for ever. So does one whose step fails.
    /// A fault of [`Severity::Limit`](crate::Severity::Limit) makes the verdict inconclusive.
    ///
    /// The host's actuators do nothing and its sensors sense nothing. Only in a replay does it take prints and notes,
    /// and only there does `cx.now` carry on from step to step: move it forwards as suits the timeline, but let
    /// nothing in the key depend on it. The caller counts `cx.steps`.
    fn step(&mut self, choices: &mut Choices, cx: &mut Context<'_>) -> Result<Option<Move>, Fault>;

    /// Appends bytes that are equal for two states only if they have the same futures and the same
    /// [values](Model::value). Leave out clocks, counters, addresses and whatever is kept only for the views.
    fn key(&self, out: &mut Vec<u8>);

    /// Becomes the state with this key. A model that cannot says false, always, and the search then keeps a
    /// [`fork`](Model::fork) of each state until it has been expanded.
    fn restore(&mut self, _key: &[u8]) -> bool {
        false
    }

    fn fork(&self) -> Box<dyn Model>;

    /// The machine inside, for its views and its weight.
    fn machine(&self) -> &dyn Machine;

    /// The same, so that a counterexample can be asked for its [causes](crate::machine::causes).
    fn machine_mut(&mut self) -> Option<&mut dyn Machine> {
        None
    }

    /// What the last step did.
    fn explain(&self) -> Option<Explanation> {
        self.machine().explain()
    }

    /// Whether formulas are read yet. Once true it stays true; the first such state is a formula's first.
    fn has_begun(&self) -> bool {
        true
    }

    /// A number for [`Model::value`] to know a formula's term by, or `None` if the term means nothing. It is called
    /// before any step or fork. Override it to accept more than the listed names.
    fn watch(&mut self, term: &str) -> Option<usize> {
        self.subject().names.iter().position(|name| name.text == term)
    }

    /// A watched term's value in this state, or `None` if it is unknown. An event is a `Bool`: whether it was
    /// present in the step just taken, which the key must then hold.
    fn value(&self, _watched: usize) -> Option<Datum> {
        None
    }

    /// Why [`watch`](Model::watch) refused a term, if there is more to say than that the name is unknown: "`at` has 2
    /// arguments".
    fn why_unknown(&self, _term: &str) -> Option<String> {
        None
    }

    fn bound(&self) -> Option<Bound> {
        None
    }

    /// The question of deadlock in this language's words, if it means something here. A state is deadlocked if the
    /// program [has not ended](Model::has_ended), and no step that can follow prints, acts, fails, ends the program or
    /// reports [progress](Choices::progress).
    fn deadlock_question(&self) -> Option<String> {
        None
    }

    fn has_ended(&self) -> bool {
        false
    }

    /// Who waits for what, in a deadlocked state.
    fn waits(&self) -> Vec<Wait> {
        Vec::new()
    }

    /// Turns on [`local_step`](Model::local_step), which must then leave the terms watched so far as they are. False
    /// if the model has no local steps.
    fn reduce(&mut self) -> bool {
        false
    }

    /// Takes one of the steps that [`step`](Model::step) could take, if it commutes with all that others can do before
    /// it. The search does not store the state before such a step, nor try the other steps from it.
    ///
    /// `Ok(None)` says that there is none, and that nothing has changed; it must come within a bounded number of calls
    /// after a `step`. If a local step fails or asks for a choice, the search goes back and does without it.
    fn local_step(&mut self, _choices: &mut Choices, _cx: &mut Context<'_>) -> Result<Option<Move>, Fault> {
        Ok(None)
    }

    /// The numbers and sizes in this state that might grow for ever. A search that does not end follows them along one
    /// long run, to name the one that is to blame.
    fn gauges(&self) -> Vec<Gauge> {
        self.machine().context().into_iter().filter_map(|(name, value)| Gauge::of(name, &value)).collect()
    }

    /// What to say of a gauge that kept growing, as far as this reading.
    fn growth(&self, gauge: &Gauge) -> Growth {
        Growth::new(format!("`{}` keeps growing", gauge.name), "keep it within a fixed range")
    }
}
