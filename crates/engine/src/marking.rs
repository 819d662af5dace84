//! How a run stands against its scenario's goals.

use crate::Position;
use milieu_base::{Diagnostic, Span};
use milieu_world::Monitor;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum GoalState {
    Pending,
    Met,
    Missed,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GoalStatus {
    pub text: String,
    /// The bytes of its condition in the scenario.
    pub span: Span,
    pub state: GoalState,
    /// Where it was met or missed.
    pub decided: Option<Position>,
    /// What was seen there. Empty while it is pending.
    pub why: String,
}

impl GoalStatus {
    /// The error of a missed goal.
    pub fn problem(&self) -> Option<Diagnostic> {
        (self.state == GoalState::Missed)
            .then(|| Diagnostic::error(self.span, format!("missed goal: {}", self.text)).label(self.span, &self.why))
    }
}

pub(crate) fn statuses(monitor: &Monitor) -> Vec<GoalStatus> {
    let statuses = monitor.verdicts().map(|(goal, verdict)| GoalStatus {
        text: goal.text.clone(),
        span: goal.span(),
        state: match verdict {
            None => GoalState::Pending,
            Some(verdict) if verdict.met => GoalState::Met,
            Some(_) => GoalState::Missed,
        },
        decided: verdict.map(|verdict| Position { step: verdict.step, time: verdict.time }),
        why: verdict.map(|verdict| verdict.why.clone()).unwrap_or_default(),
    });
    statuses.collect()
}
