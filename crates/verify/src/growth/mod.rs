//! Finds what makes the states endless, by following a model's gauges along one long random run.
//!
//! A breadth-first search is still shallow after a million states, so a counter has hardly moved in it. In a long run,
//! a bounded value soon stops breaking records, and an unbounded one does not.

mod climb;

use crate::meter::Meter;
use crate::stride::attempt;
use indexmap::IndexMap;
use milieu_base::machine::explore::{Choices, Gauge, Growth, Model};
use milieu_base::{Diagnostic, Severity, Time};
use std::collections::VecDeque;

const STEPS_PER_READING: u64 = 8;
/// States kept to go back to when the run ends.
const TRAIL: usize = 32;
const RETRIES: u32 = 8;
/// The run stops at a state this large, since its trail is outside the search's memory limit.
const MAX_WEIGHT: u64 = 1 << 20;
/// A gauge has grown if it broke this many records, some in the last half of the run, and its range is this many
/// times what it was after an eighth.
const MIN_RECORDS: u32 = 16;
const MIN_WIDENING: f64 = 1.5;
const MAX_NAMED: usize = 3;
/// If nothing grew by itself, this many of the gauges that moved are driven up.
const MAX_CLIMBS: usize = 4;

/// The range of one gauge's readings.
struct Range {
    low: f64,
    high: f64,
    latest_record: f64,
    /// Each new record: when it came, and the range's width then.
    records: Vec<(u64, f64)>,
}

impl Range {
    fn new(reading: f64) -> Self {
        Self { low: reading, high: reading, latest_record: reading, records: Vec::new() }
    }

    fn note(&mut self, reading: f64, step: u64) {
        if reading < self.low || reading > self.high {
            (self.low, self.high) = (self.low.min(reading), self.high.max(reading));
            self.latest_record = reading;
            self.records.push((step, self.high - self.low));
        }
    }

    fn has_grown(&self, steps: u64) -> bool {
        let early = self.records.iter().take_while(|(step, _)| *step <= steps / 8).last().map_or(0.0, |it| it.1);
        let is_wider = |(step, width): &(u64, f64)| *step > steps / 2 && *width >= early * MIN_WIDENING;
        self.records.len() >= MIN_RECORDS as usize && self.records.last().is_some_and(is_wider)
    }

    /// How far it got from zero. One that is on its way to zero will probably stop there, and so counts as 0.
    fn reading(&self) -> f64 {
        let is_heading_out = (self.latest_record > 0.0) == (self.latest_record == self.high);
        if is_heading_out { self.latest_record } else { 0.0 }
    }
}

/// What kept growing in a run of `steps` steps.
pub async fn find(start: &dyn Model, steps: u64, meter: &Meter) -> Vec<Growth> {
    let (mut trail, mut choices) = (VecDeque::from([start.fork()]), Choices::random(steps));
    let (mut ranges, mut taken) = (IndexMap::<String, Range>::new(), 0);
    let (mut depth, mut deepest, mut dead_ends, mut key) = (0, 0, 0, Vec::new());
    while taken < steps
        && let Some(mut model) = trail.back().filter(|it| it.machine().weight() < MAX_WEIGHT).map(|it| it.fork())
    {
        taken += 1;
        choices.reset();
        let has_moved = matches!(attempt(model.as_mut(), &mut choices, &mut { Time::ZERO }), Ok(Some(_)));
        meter.spend_on_copy(model.as_ref()).await;
        meter.spend(choices.spent()).await;
        if !has_moved || model.has_ended() {
            // The more often the run ends without getting any further, the further back it goes.
            dead_ends += 1;
            if dead_ends % RETRIES == 0 {
                let undone = 2usize.saturating_pow(dead_ends / RETRIES - 1).min(trail.len() - 1);
                trail.truncate(trail.len() - undone);
                depth -= undone;
            }
            continue;
        }
        depth += 1;
        if depth > deepest {
            (deepest, dead_ends) = (depth, 0);
        }
        if taken % STEPS_PER_READING == 0 {
            for Gauge { name, reading, .. } in model.gauges() {
                ranges.entry(name).or_insert_with(|| Range::new(reading)).note(reading, taken);
            }
        }
        tidy(model.as_mut(), &mut key);
        trail.push_back(model);
        if trail.len() > TRAIL {
            trail.pop_front();
        }
    }
    let last = trail.back().map_or(start, Box::as_ref);
    let blame = |name: &str, range: &Range| last.growth(&Gauge::new(name, range.reading()));
    let grown: Vec<_> = ranges.iter().filter(|(_, range)| range.has_grown(taken)).map(|it| blame(it.0, it.1)).collect();
    if !grown.is_empty() {
        return grown;
    }
    // A run that is soon over may not have moved the gauge at all, so those that stood still are tried last.
    ranges.sort_by(|_, a, _, b| a.records.is_empty().cmp(&b.records.is_empty()));
    for name in ranges.keys().take(MAX_CLIMBS) {
        if let Some(range) = climb::climb(start, name, steps, meter).await.filter(|range| range.has_grown(steps)) {
            return vec![blame(name, &range)];
        }
    }
    Vec::new()
}

/// Writes a model's key. One that can be restored from it loses its garbage that way, and so is quick to fork.
fn tidy(model: &mut dyn Model, key: &mut Vec<u8>) {
    key.clear();
    model.key(key);
    model.restore(key);
}

pub fn in_words(growths: &[Growth], severity: Severity) -> Vec<Diagnostic> {
    let word = |growth: &Growth| {
        let mut problem = Diagnostic::new(severity, &growth.message).hint(&growth.hint);
        problem.labels.extend(growth.span.map(|span| (span, "each new value is a new state".to_owned())));
        problem
    };
    growths.iter().take(MAX_NAMED).map(word).collect()
}
