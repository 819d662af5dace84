//! Makes the causes of one replay.

use super::{Cause, Census, Entry, MAX_CAUSES, Site, fold};
use crate::{Context, Input, Span, Time};
use std::collections::BTreeMap;
use std::rc::Rc;

/// A tracked machine holds one.
#[derive(Clone, Default)]
pub struct Tracker {
    step: u64,
    time: Time,
    is_midway: bool,
    counts: BTreeMap<Site, u64>,
    census: Rc<Census>,
}

impl Tracker {
    /// For a replay that begins [midway](crate::Machine::track_midway), after this step and at this time.
    pub fn midway(step: u64, time: Time) -> Self {
        Self { step, time, is_midway: true, ..Self::default() }
    }

    /// If so, that something was not seen to happen does not show that it never did.
    pub fn is_midway(&self) -> bool {
        self.is_midway
    }

    /// Call this as a step begins. The causes that follow belong to that step.
    pub fn begin_step(&mut self, cx: &Context<'_>) {
        (self.step, self.time) = (cx.steps + 1, cx.now);
    }

    /// Call this as an input is delivered, which happens between steps.
    pub fn begin_input(&mut self, cx: &Context<'_>) {
        (self.step, self.time) = (cx.steps, cx.now);
    }

    /// Something that happened at `span`, as a clause: "hot was true, set by @temp". Give no time or place in it.
    pub fn cause(&mut self, span: Span, text: impl Into<Rc<str>>, causes: Vec<Cause>) -> Cause {
        self.add((Some(span), 0), text.into(), None, causes)
    }

    /// As [`cause`](Self::cause), where different things happen at one span, or at none. `kind` tells them apart.
    pub fn cause_of_kind(
        &mut self,
        span: Option<Span>,
        kind: &str,
        text: impl Into<Rc<str>>,
        causes: Vec<Cause>,
    ) -> Cause {
        self.add((span, hash(kind)), text.into(), None, causes)
    }

    /// Stands for what gave `name` its state before a replay that began [midway](crate::Machine::track_midway).
    pub fn earlier(&mut self, name: &str, text: impl Into<Rc<str>>) -> Cause {
        self.add((None, !hash(name)), text.into(), None, Vec::new())
    }

    /// The arrival of an input, with its name, values and time.
    pub fn input(&mut self, input: &Input) -> Cause {
        let values: Vec<_> = input.args.iter().map(ToString::to_string).collect();
        let (name, time) = (input.event.as_deref().unwrap_or_default(), self.time);
        let text = match (name, &values[..]) {
            ("", _) => format!("an input changed the context at {time}"),
            (_, []) => format!("the input {name} came at {time}"),
            _ => format!("the input {name}({}) came at {time}", values.join(", ")),
        };
        self.reading(name, input.span, text)
    }

    /// Something that the sensor or input `name` gave, in the language's own words. `span` is where it is scripted.
    pub fn reading(&mut self, name: &str, span: Option<Span>, text: impl Into<Rc<str>>) -> Cause {
        self.add((span, hash(name)), text.into(), Some(name.into()), Vec::new())
    }

    fn add(&mut self, site: Site, text: Rc<str>, input: Option<Rc<str>>, mut causes: Vec<Cause>) -> Cause {
        // Each scripted input has a span of its own, and yet all of one name fold together.
        let count = self.counts.entry(if input.is_some() { (None, site.1) } else { site }).or_default();
        *count += 1;
        let is_cut = self.census.alive.get() >= MAX_CAUSES && !causes.is_empty();
        if is_cut {
            causes = Vec::new();
        }
        let entry = Entry {
            site,
            text,
            step: self.step,
            time: self.time,
            input,
            awaited: None,
            ordinal: *count,
            folded: None,
            is_cut,
        };
        fold::bound(Cause::new(entry, causes, &self.census), self.counts.len())
    }
}

/// FNV-1a, which is the same on every platform.
fn hash(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_chain_folds_into_one_entry_and_keeps_its_origins() {
        let (mut tracker, line) = (Tracker::default(), |at| Span::new(0, at, at + 1));
        let _unrelated = tracker.cause(line(9), "noise was 0", Vec::new());
        let mut count = tracker.cause(line(0), "count was 0", Vec::new());
        for round in 1..=100_000 {
            tracker.step = round;
            let tick = tracker.input(&Input::event("tick", Vec::new()));
            count = tracker.cause(line(1), format!("count was {round}"), vec![count, tick]);
            assert!(tracker.census.alive.get() < 10_000);
        }
        let reasons = count.reasons();
        let shown: Vec<_> = reasons.iter().map(|it| (it.depth, &it.text[..11], it.folded.map(|it| it.times))).collect();
        assert_eq!(
            shown,
            [(0, "count was 1", Some(100_000)), (1, "the input t", Some(100_000)), (1, "count was 0", None)]
        );
        assert_eq!(reasons[0].folded.map(|it| it.previous_step), Some(99_999));
    }

    #[test]
    fn a_short_answer_is_whole_and_names_a_shared_cause_once() {
        let (mut tracker, line) = (Tracker::default(), |at| Span::new(0, at, at + 1));
        let one = tracker.cause(line(0), "one", Vec::new());
        let two = tracker.cause(line(1), "two", vec![one.clone()]);
        let three = tracker.cause(line(1), "three", vec![two, one]);
        let shown: Vec<_> = three.reasons().into_iter().map(|it| format!("{} {}", it.depth, it.text)).collect();
        assert_eq!(shown, ["0 three", "1 two", "2 one"]);
    }
}
