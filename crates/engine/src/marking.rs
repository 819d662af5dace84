//! How a program stands against its scenario's goals and properties.

use crate::{End, Options, Position, Project, Run, Started, Target, start};
use milieu_base::{Diagnostic, Span};
use milieu_world::Monitor;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum GoalState {
    Pending,
    Met,
    Missed,
}

/// How one goal or property stands.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Check {
    pub text: String,
    /// The bytes of its condition in the scenario.
    pub span: Span,
    pub state: GoalState,
    /// Where a goal was met or missed.
    pub decided: Option<Position>,
    /// What was seen there. Empty while it is pending.
    pub why: String,
}

impl Check {
    /// The error of a missed goal.
    pub fn problem(&self) -> Option<Diagnostic> {
        (self.state == GoalState::Missed)
            .then(|| Diagnostic::error(self.span, format!("missed goal: {}", self.text)).label(self.span, &self.why))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Marks {
    /// What kept the program from running, or from running to its end.
    pub problems: Vec<Diagnostic>,
    pub goals: Vec<Check>,
    pub properties: Vec<Check>,
    /// How far the run has come.
    pub end: Position,
}

impl Marks {
    pub fn checks(&self) -> impl Iterator<Item = &Check> {
        self.goals.iter().chain(&self.properties)
    }

    /// Meaningful once the marking is over.
    pub fn passed(&self) -> bool {
        self.problems.is_empty() && self.checks().all(|check| check.state == GoalState::Met)
    }
}

/// Runs a project against its goals and then checks its properties, a slice at a time.
pub struct Marking {
    run: Result<Run, Vec<Diagnostic>>,
}

impl Marking {
    pub fn new(project: &Project, options: &Options) -> Self {
        Self::of_goals(project, options)
    }

    /// Leaves the properties out, since they do not depend on the seed.
    pub fn of_goals(project: &Project, options: &Options) -> Self {
        let Started { run, diagnostics } = start(project, options);
        let run = run.map(Run::judged_at_any_end);
        Self { run: run.ok_or_else(|| diagnostics.into_iter().filter(Diagnostic::is_fatal).collect()) }
    }

    /// Works for about `fuel` steps. True once all is decided.
    pub fn advance(&mut self, fuel: u64) -> bool {
        let Ok(run) = &mut self.run else { return true };
        let ended = run.advance(Target::End, fuel);
        run.take_output();
        ended
    }

    /// What is known so far.
    pub fn marks(&self) -> Marks {
        match &self.run {
            Err(problems) => Marks { problems: problems.clone(), ..Marks::default() },
            Ok(run) => Marks {
                problems: if let Some(End::Fault(fault)) = run.end() { vec![*fault.clone()] } else { Vec::new() },
                goals: run.goals(),
                properties: Vec::new(),
                end: run.position(),
            },
        }
    }
}

pub(crate) fn statuses(monitor: &Monitor) -> Vec<Check> {
    let statuses = monitor.verdicts().map(|(goal, verdict)| Check {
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
