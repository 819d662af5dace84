//! What the page follows in a run besides its machine: values for the timeline's tracks, and the scene's signals.

use super::{Journal, Run};
use crate::Position;
use crate::page::Signal;
use crate::running::timeline::tracks::{INPUTS, Sample, Source, Tracks, brief};
use milieu_base::{Datum, Input, Time};

const SIGNALS_KEPT: usize = 12;
const SIGNALS_SHOWN: usize = 4;
const SIGNAL_LIFE: Time = Time::from_millis(1200);

/// A sensor's outputs, or an actuator's arguments.
#[derive(Clone)]
pub struct Exchange {
    pub name: String,
    pub values: Vec<Datum>,
    pub kind: ExchangeKind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ExchangeKind {
    Fired,
    /// The program asked the sensor. That is news only if the answer has changed.
    Read,
    Called,
}

impl Journal {
    /// `None` unless a page is following the run.
    pub(super) fn tracks_of<'j>(journal: &'j mut Option<&mut Journal>) -> Option<&'j mut Tracks> {
        journal.as_mut()?.tracks.as_mut()
    }
}

impl Run {
    /// The machine's context, then the scene's readings, then those of `watches` that are neither. A reading whose
    /// name the program also uses is called `scene.NAME`.
    fn samples(&self, watches: &[String]) -> Vec<Sample> {
        let context = self.machine.context().into_iter();
        let mut samples: Vec<_> =
            context.map(|(name, value)| Sample { name, value, source: Source::Program }).collect();
        let is_taken = |samples: &[Sample], name: &str| samples.iter().any(|sample| sample.name == name);
        for (name, value) in self.readings() {
            let name = if is_taken(&samples, &name) { format!("scene.{name}") } else { name };
            samples.push(Sample { name, value, source: Source::Scene });
        }
        for watch in watches {
            if watch != INPUTS && !is_taken(&samples, watch) {
                let sample = |value| Sample { name: watch.clone(), value, source: Source::Watch };
                samples.extend(self.machine.watch(watch).ok().map(sample));
            }
        }
        samples
    }

    /// The present value of each track or watch expression.
    pub(crate) fn values(&self, names: &[String]) -> Vec<Result<Datum, String>> {
        let known = if names.is_empty() { Vec::new() } else { self.samples(&[]) };
        let value = |name: &String| match known.iter().find(|sample| sample.name == *name) {
            Some(sample) => Ok(sample.value.clone()),
            None if name == INPUTS => Ok(Datum::Int(self.counts.inputs() as i64)),
            None => self.machine.watch(name),
        };
        names.iter().map(value).collect()
    }

    pub(crate) fn sample(&self, tracks: &mut Tracks) {
        if self.position >= tracks.sampled() {
            tracks.record(self.position, self.samples(&tracks.watches));
        }
    }

    /// Samples what the latest steps did before time skips to `next`, and gives the time to which it may skip at most.
    pub(super) fn sample_before_wait(&self, tracks: &mut Tracks, next: Option<Time>) -> Time {
        let end = Position { time: next.unwrap_or(Time::MAX), ..self.position };
        if self.position > tracks.sampled() && tracks.is_due(end) {
            self.sample(tracks);
        }
        if self.world().has_scene() { tracks.next_look(self.position.time) } else { Time::MAX }
    }

    /// Notes an input of the script or of the user.
    pub(super) fn note_input(&mut self, journal: &mut Option<&mut Journal>, input: &Input) {
        if let Some(tracks) = Journal::tracks_of(journal).filter(|_| input.pick.is_none()) {
            tracks.record_input(self.counts.inputs(), self.position, || described(input));
        }
    }

    /// Notes an event that is about to reach the program.
    pub(super) fn note_event(&mut self, journal: &mut Option<&mut Journal>, input: &Input) {
        if let (Some(name), Some(_), true) = (&input.event, Journal::tracks_of(journal), self.world().has_scene()) {
            self.note_exchange(Exchange { name: name.clone(), values: input.args.clone(), kind: ExchangeKind::Fired });
        }
    }

    pub(super) fn note_exchange(&mut self, mut exchange: Exchange) {
        exchange.name = self.world().spelling(&exchange.name).to_owned();
        if self.world().names_in_picture(&exchange.name) {
            return;
        }
        if let Some(index) = self.exchanges.iter().position(|(_, known)| known.name == exchange.name) {
            if exchange.kind == ExchangeKind::Read && self.exchanges[index].1.values == exchange.values {
                return;
            }
            self.exchanges.remove(index);
        }
        self.exchanges.push((self.position, exchange));
        self.exchanges.drain(..self.exchanges.len().saturating_sub(SIGNALS_KEPT));
    }

    /// What has just passed between the scene and the program, in order of name.
    pub(crate) fn signals(&self) -> Vec<Signal> {
        let time = self.position.time;
        let signal = |(when, Exchange { name, values, kind }): &(Position, Exchange)| Signal {
            name: name.clone(),
            values: listed(values),
            is_actuator: *kind == ExchangeKind::Called,
            when: *when,
            at: self.world().place_of(time, name, values),
        };
        let recent = self.exchanges.iter().rev().filter(|(when, _)| time <= when.time + SIGNAL_LIFE);
        let mut signals: Vec<_> = recent.take(SIGNALS_SHOWN).map(signal).collect();
        signals.sort_by(|a, b| a.name.cmp(&b.name));
        signals
    }
}

fn listed(values: &[Datum]) -> String {
    values.iter().map(brief).collect::<Vec<_>>().join(", ")
}

fn described(input: &Input) -> String {
    let call = |name: &String| match input.args.as_slice() {
        [] => name.clone(),
        [values] if let Some(stream) = name.strip_suffix("[]") => format!("{stream} = {}", brief(values)),
        args => format!("{name}({})", listed(args)),
    };
    let gained = input.tell.iter().chain(&input.add).map(|what| format!("+{what}"));
    let lost = input.retract.iter().chain(&input.remove).map(|what| format!("−{what}"));
    input.event.iter().map(call).chain(gained).chain(lost).collect::<Vec<_>>().join(" ")
}
