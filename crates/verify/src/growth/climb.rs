//! Drives one gauge up on purpose, for growth that a random run would soon undo or stop.
//!
//! It is a best-first search. The state with the highest reading goes on first, and among those as high, the one that
//! is nearest to where that reading was reached. Letting one actor finish what it is doing counts as near.

use super::{MAX_WEIGHT, Range, tidy};
use crate::meter::Meter;
use crate::stride::attempt;
use milieu_base::Time;
use milieu_base::machine::explore::{Choices, Model, Move};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::hash::BuildHasher;

/// How far a step leads if it turns to another actor. Any other step leads 1.
const SWITCH_DISTANCE: u64 = 8;
/// The climb ends after this many steps with no new record.
const MAX_FRUITLESS_STEPS: u64 = 3_000;
/// Of a state with more steps than this, the rest are not tried.
const MAX_STEPS_PER_STATE: usize = 300;
/// Past either of these, the least promising states are dropped.
const MAX_FOOTHOLDS: usize = 256;
const MAX_FOOTHOLD_BYTES: u64 = 32 << 20;

/// The greatest goes on first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Promise {
    /// The bits of the reading's magnitude, which are ordered as it is.
    height: u64,
    distance: Reverse<u64>,
    found_at: Reverse<u64>,
}

/// The gauge's range over `steps` steps, or `None` if it stopped rising.
pub(super) async fn climb(start: &dyn Model, name: &str, steps: u64, meter: &Meter) -> Option<Range> {
    let mut footholds = BTreeMap::from([(Promise::default(), (start.fork(), Move::default()))]);
    let (mut choices, mut seen, mut key) = (Choices::default(), FxHashSet::default(), Vec::new());
    let (mut taken, mut range) = (0, None::<Range>);
    while taken < steps {
        let (promise, (from, came_by)) = footholds.pop_last()?;
        choices.reset();
        for _ in 0..MAX_STEPS_PER_STATE {
            let mut next = from.fork();
            let moved = attempt(next.as_mut(), &mut choices, &mut { Time::ZERO });
            taken += 1;
            meter.spend_on_copy(next.as_ref()).await;
            meter.spend(choices.spent()).await;
            let weight = next.machine().weight();
            if let (Ok(Some(step)), true) = (moved, !next.has_ended() && weight < MAX_WEIGHT) {
                tidy(next.as_mut(), &mut key);
                if seen.insert(FxBuildHasher.hash_one(&key)) {
                    let reading = next.gauges().into_iter().find(|gauge| gauge.name == name).map(|it| it.reading);
                    let height = reading.map_or(promise.height, |reading| reading.abs().to_bits());
                    let distance = if height > promise.height { 0 } else { promise.distance.0 + length(came_by, step) };
                    reading.into_iter().for_each(|it| range.get_or_insert_with(|| Range::new(it)).note(it, taken));
                    footholds.insert(
                        Promise { height, distance: Reverse(distance), found_at: Reverse(taken) },
                        (next, step),
                    );
                }
            }
            while footholds.len() > MAX_FOOTHOLDS
                || footholds.len() as u64 * weight.min(MAX_WEIGHT) > MAX_FOOTHOLD_BYTES
            {
                footholds.pop_first();
            }
            if !choices.advance() {
                break;
            }
        }
        let latest_record = range.as_ref().and_then(|range| range.records.last()).map_or(0, |(step, _)| *step);
        if taken - latest_record > MAX_FRUITLESS_STEPS {
            return None;
        }
    }
    range
}

/// The program's answer to an event is no turn to another actor.
fn length(before: Move, step: Move) -> u64 {
    if !step.external && (before.external || before.actor == step.actor) { 1 } else { SWITCH_DISTANCE }
}
