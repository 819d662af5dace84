//! Watches a run for its goals. When it looks depends only on the run, and never on where the run is paused.

use super::condition::{Probe, truth};
use super::observed::{Moment, Printed, Tally};
use super::{Demand, Goal};
use crate::Surroundings;
use milieu_base::{Datum, Time};
use std::rc::Rc;

/// A scene moves between events, so it is looked at this often after an action…
const SHORTEST_GAP: Time = Time::from_millis(50);
/// …and later after this part of the time since, so that a long silence costs few looks.
const GAP_DIVISOR: u64 = 16;
const MAX_QUOTED_CHARS: usize = 80;

/// How a goal was decided.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub met: bool,
    pub step: u64,
    pub time: Time,
    pub why: String,
}

/// How a run came to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Finished,
    /// It went idle, or its time was up.
    Over,
    Failed,
}

#[derive(Clone, Default)]
struct Watch {
    /// One for each of the condition's probes.
    tallies: Vec<Tally>,
    failing_since: Option<Time>,
    verdict: Option<Verdict>,
}

#[derive(Clone)]
pub struct Monitor {
    goals: Rc<[Goal]>,
    watches: Vec<Watch>,
    printed: Printed,
    /// What has been printed since the last look.
    fresh: String,
    /// Whether anything has happened since the last look.
    stale: bool,
    last_action: Time,
    next_look: Time,
    wants_output: bool,
    wants_readings: bool,
}

impl Monitor {
    pub fn new(goals: Vec<Goal>) -> Self {
        let watch =
            |goal: &Goal| Watch { tallies: vec![Tally::default(); goal.parsed.probes.len()], ..Watch::default() };
        let mut monitor = Self {
            watches: goals.iter().map(watch).collect(),
            goals: goals.into(),
            printed: Printed::default(),
            fresh: String::new(),
            stale: true,
            last_action: Time::ZERO,
            next_look: Time::ZERO,
            wants_output: false,
            wants_readings: false,
        };
        monitor.review_wants();
        monitor
    }

    /// Whether [`look`](Self::look) must follow each step that prints.
    pub fn wants_output(&self) -> bool {
        self.wants_output
    }

    /// When to look again if nothing happens before.
    pub fn next_look(&self) -> Time {
        self.next_look
    }

    pub fn note_print(&mut self, text: &str) {
        if self.wants_output {
            self.fresh.push_str(text);
            self.stale = true;
        }
    }

    /// A sensor has been sampled, or the scene has had news.
    pub fn note_sensing(&mut self) {
        self.stale |= self.wants_readings;
    }

    /// Something may have set the scene in motion.
    pub fn note_action(&mut self, now: Time) {
        (self.last_action, self.stale) = (now, true);
    }

    pub fn note_call(&mut self, now: Time, actuator: &str) {
        self.note_action(now);
        self.each_tally(|tally, probe| tally.call(probe, actuator));
    }

    /// Judges the pending goals, if anything has happened or a look is due.
    pub fn look(&mut self, step: u64, time: Time, surroundings: &Surroundings) {
        if !self.stale && time < self.next_look {
            return;
        }
        let readings = if self.wants_readings { surroundings.readings(time) } else { Vec::new() };
        self.judge_line_by_line(Moment { step, time, readings: &readings, finished: false });
        self.stale = false;
        self.review_wants();
        let gap = SHORTEST_GAP.max(Time((time - self.last_action).0 / GAP_DIVISOR));
        let looks = self.pending().filter_map(|(goal, watch)| watch.next_look(goal, time, gap));
        self.next_look = looks.min().unwrap_or(Time::MAX);
    }

    /// Decides the pending goals of a run that has ended.
    pub fn conclude(&mut self, step: u64, time: Time, surroundings: &Surroundings, ending: Ending) {
        let now = Moment { step, time, readings: &surroundings.readings(time), finished: ending == Ending::Finished };
        self.judge_line_by_line(now);
        self.printed.close();
        self.judge(now);
        for (goal, watch) in self.goals.iter().zip(&mut self.watches).filter(|(_, watch)| watch.verdict.is_none()) {
            let values = watch.values(goal, &self.printed, now);
            let (met, when) = match (ending, goal.demand) {
                (Ending::Failed, _) => (false, "the run was stopped"),
                (_, Demand::Always { .. }) if time < goal.window.0 => {
                    (goal.holds(&values) == Some(true), "the run ended early")
                }
                (_, Demand::Always { .. }) => (watch.failing_since.is_none(), "the run ended"),
                (_, Demand::Eventually) => (false, "the run ended"),
                (_, Demand::AtEnd) => (goal.holds(&values) == Some(true), "the run ended"),
            };
            watch.verdict = Some(goal.verdict(met, now, &format!("{when} at {time}"), &values));
        }
    }

    /// Each goal, with its verdict unless it is pending.
    pub fn verdicts(&self) -> impl Iterator<Item = (&Goal, Option<&Verdict>)> {
        self.goals.iter().zip(self.watches.iter().map(|watch| watch.verdict.as_ref()))
    }

    fn pending(&self) -> impl Iterator<Item = (&Goal, &Watch)> {
        self.goals.iter().zip(&self.watches).filter(|(_, watch)| watch.verdict.is_none())
    }

    fn review_wants(&mut self) {
        let probes = || self.pending().flat_map(|(goal, _)| &goal.parsed.probes).map(|(_, probe)| probe);
        (self.wants_output, self.wants_readings) =
            (probes().any(Probe::is_of_output), probes().any(|probe| matches!(probe, Probe::Reading(_))));
    }

    fn each_tally(&mut self, mut visit: impl FnMut(&mut Tally, &Probe)) {
        for (goal, watch) in self.goals.iter().zip(&mut self.watches).filter(|(_, watch)| watch.verdict.is_none()) {
            watch.tallies.iter_mut().zip(&goal.parsed.probes).for_each(|(tally, (_, probe))| visit(tally, probe));
        }
    }

    fn judge_line_by_line(&mut self, now: Moment<'_>) {
        let fresh = std::mem::take(&mut self.fresh);
        for piece in fresh.split_inclusive('\n').chain(fresh.is_empty().then_some("")) {
            self.printed.push(piece);
            self.each_tally(|tally, probe| tally.print(probe, piece));
            self.judge(now);
        }
    }

    fn judge(&mut self, now: Moment<'_>) {
        for (goal, watch) in self.goals.iter().zip(&mut self.watches) {
            if watch.verdict.is_none() && goal.demand != Demand::AtEnd && now.time >= goal.window.0 {
                watch.verdict = watch.judge(goal, &self.printed, now);
            }
        }
    }
}

impl Watch {
    fn values(&self, goal: &Goal, printed: &Printed, now: Moment<'_>) -> Vec<Datum> {
        goal.parsed
            .probes
            .iter()
            .zip(&self.tallies)
            .map(|((_, probe), tally)| probe.value(tally, printed, now))
            .collect()
    }

    fn judge(&mut self, goal: &Goal, printed: &Printed, now: Moment<'_>) -> Option<Verdict> {
        let values = self.values(goal, printed, now);
        let closed = goal.window.1.filter(|last| now.time > *last);
        let (met, when) = match (goal.demand, closed, goal.holds(&values)) {
            (Demand::Eventually, Some(last), _) => (false, format!("time ran out at {last}")),
            (Demand::Eventually, None, Some(true)) => (true, format!("it came true at {}", now.time)),
            (Demand::Always { .. }, Some(last), _) => (self.failing_since.is_none(), format!("it was over at {last}")),
            (Demand::Always { grace: None }, None, Some(false)) => (false, format!("it was false at {}", now.time)),
            (Demand::Always { grace: Some(grace) }, None, holds) => {
                let since = if holds == Some(false) {
                    *self.failing_since.get_or_insert(now.time)
                } else {
                    self.failing_since.take()?
                };
                (now.time > since + grace)
                    .then(|| (false, format!("it was false from {since} to {}", since + grace)))?
            }
            _ => return None,
        };
        Some(goal.verdict(met, now, &when, &values))
    }

    fn next_look(&self, goal: &Goal, now: Time, gap: Time) -> Option<Time> {
        let (first, last) = goal.window;
        let grace = match goal.demand {
            Demand::AtEnd => return None,
            _ if now < first => return Some(first),
            Demand::Always { grace } => grace,
            Demand::Eventually => None,
        };
        let sample = goal.parsed.probes.iter().any(|(_, probe)| probe.drifts()).then_some(now + gap);
        let grace_ends = self.failing_since.zip(grace).map(|(since, grace)| since + grace);
        let edges = goal.parsed.moments.iter().copied().chain(last).chain(grace_ends);
        edges.flat_map(|edge| [edge, edge + Time(1)]).chain(sample).filter(|at| *at > now).min()
    }
}

impl Goal {
    fn holds(&self, values: &[Datum]) -> Option<bool> {
        truth(&self.parsed.formula.value(values))
    }

    fn verdict(&self, met: bool, now: Moment<'_>, when: &str, values: &[Datum]) -> Verdict {
        let facts: Vec<_> = self.parsed.probes.iter().zip(values).map(|((name, _), value)| fact(name, value)).collect();
        let why = if facts.is_empty() { when.to_owned() } else { format!("{when}: {}", facts.join(", ")) };
        Verdict { met, step: now.step, time: now.time, why }
    }
}

fn fact(name: &str, value: &Datum) -> String {
    match value {
        Datum::Null => format!("{name} has no value"),
        Datum::Text(text) => match text.char_indices().nth(MAX_QUOTED_CHARS) {
            Some((cut, _)) => format!("{name} is {:?}…", &text[..cut]),
            None => format!("{name} is {text:?}"),
        },
        _ => format!("{name} is {value}"),
    }
}
