//! When a search stops short: at a limit, or because something grows for ever.

use super::Explorer;
use crate::{Settings, growth};
use milieu_base::{Diagnostic, Severity};

/// Steps tried, for each state allowed: a bound on models with very many choices and few states.
const TRANSITIONS_PER_STATE: u64 = 100;
const MIN_TRANSITIONS: u64 = 10_000_000;

/// After this much fuel, and each time that it has grown fourfold, the search looks for what keeps growing.
pub(super) const FIRST_DIAGNOSIS: u64 = 250_000;
/// An endless search gives up after this much, which leaves it a few seconds to find a violation.
const PATIENCE: u64 = 1_000_000;
/// A diagnosis takes one step for this many of the search's so far, within these bounds.
const STEPS_PER_DIAGNOSTIC_STEP: u64 = 24;
const DIAGNOSTIC_STEPS: (u64, u64) = (4_000, 200_000);

impl Explorer {
    pub(super) fn limit(&self) -> Option<Diagnostic> {
        let Settings { max_states, max_memory, .. } = self.settings;
        let max_transitions = max_states.saturating_mul(TRANSITIONS_PER_STATE).max(MIN_TRANSITIONS);
        let limit = match () {
            () if self.bytes() > max_memory => return Some(out_of_memory(max_memory)),
            () if u64::from(self.graph.states()) > max_states => format!("{max_states} states"),
            () if self.transitions > max_transitions => format!("{max_transitions} steps"),
            () => return None,
        };
        let hint = "bound what keeps growing, such as a counter, or raise --max-states (`max_states` under `[verify]`)";
        Some(Diagnostic::new(Severity::Limit, format!("the search passed the limit of {limit}")).hint(hint))
    }

    /// Looks for what keeps growing. Gives the reasons to stop, if the search is to.
    pub(super) async fn diagnose(&mut self, limit: Option<Diagnostic>) -> Option<Vec<Diagnostic>> {
        self.report();
        // A search that has hardly found a new state since the last look is not held up by growth.
        let has_spread = self.graph.states() / 2 >= self.states_at_diagnosis;
        if self.strategy.diagnoses && if limit.is_some() { self.growths.is_empty() } else { has_spread } {
            let steps = (self.transitions / STEPS_PER_DIAGNOSTIC_STEP).clamp(DIAGNOSTIC_STEPS.0, DIAGNOSTIC_STEPS.1);
            self.growths = growth::find(self.start.as_ref(), steps, &self.meter).await;
            self.states_at_diagnosis = self.graph.states();
        }
        self.next_diagnosis = self.next_diagnosis.saturating_mul(4);
        let notices = growth::in_words(&self.growths, Severity::Warning);
        let is_endless = !self.growths.is_empty() && self.growths.iter().all(|growth| growth.is_endless);
        match limit {
            Some(limit) => Some([vec![limit], notices].concat()),
            None if is_endless && self.strategy.gives_up && self.fuel_spent >= PATIENCE => {
                Some(growth::in_words(&self.growths, Severity::Limit))
            }
            None => {
                self.meter.notices.replace(notices);
                None
            }
        }
    }
}

pub fn out_of_memory(limit: u64) -> Diagnostic {
    Diagnostic::new(Severity::Limit, format!("the search passed the memory limit of {} MB", limit >> 20))
        .hint("bound what keeps growing, such as a list; on the command line, raise it with --max-memory")
}
