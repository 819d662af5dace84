//! A run that is played again, with what the user did to it.

use crate::running::run::Journal;
use crate::{End, Position, Run, Target};
use milieu_base::{Input, Severity};

pub struct Replay {
    pub run: Run,
    journal: Journal,
    /// The bytes of output that were taken from the run.
    taken: u64,
}

impl Replay {
    pub fn of(from: &Run, interventions: &[(Position, Input)]) -> Self {
        Self { run: from.clone(), journal: Journal::replaying(interventions.to_vec()), taken: 0 }
    }

    pub fn advance(&mut self, target: Target, fuel: u64) -> bool {
        self.run.advance_in(Some(&mut self.journal), target, fuel)
    }

    /// The new output, and the offset at which it begins.
    pub fn take_output(&mut self) -> (u64, String) {
        let (offset, text) = (self.taken + self.run.output.skipped, self.run.take_output());
        self.taken += text.len() as u64;
        (offset, text)
    }

    /// A run that is about to end has not noticed yet, so a copy of it is asked to go on.
    pub fn is_about_to_end(&mut self) -> bool {
        let is_cut_short = |end: &End| matches!(end, End::Fault(it) if it.severity == Severity::Limit);
        let (mut ahead, step) = (self.run.clone(), self.run.position().step);
        ahead.advance_in(Some(&mut self.journal), Target::Step(step + 1), 100);
        ahead.position().step == step && ahead.end().is_some_and(|end| !is_cut_short(end))
    }

    pub fn count(&self, counter: Counter) -> u64 {
        match counter {
            Counter::Bytes => self.taken + self.run.output.length(),
            Counter::Actions => self.run.counts.actions,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Counter {
    Bytes,
    Actions,
}
