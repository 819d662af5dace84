//! Time travel: checkpoints, and replay from the nearest.

use crate::protocol::Timeline;
use crate::running::run::Journal;
use crate::running::timeline::History;
use crate::running::timeline::tracks::Tracks;
use crate::{End, Position, Run, Target};
use milieu_base::{Input, Time};
use std::rc::Rc;

/// Past either of these, every other checkpoint is dropped and the rest are taken half as often.
const MAX_CHECKPOINTS: usize = 256;
const MAX_CHECKPOINT_BYTES: u64 = 256 << 20;
/// The work between checkpoints at the start of a run.
const FIRST_INTERVAL: u64 = 10_000;
/// A step may pay for copying this many bytes, so that a large state is copied seldom.
const BYTES_PER_STEP: u64 = 16;

/// A run that can go back, and that remembers what the user did to it.
pub struct Rewindable {
    run: Run,
    start: Run,
    checkpoints: Vec<Rc<Run>>,
    interval: u64,
    journal: Journal,
    furthest: Position,
}

impl Rewindable {
    /// Records a run that has not yet begun.
    pub fn new(start: Run) -> Self {
        Self::replaying(start, Vec::new())
    }

    /// As [`new`](Self::new), with the interventions of an earlier run of the same project.
    pub fn replaying(start: Run, interventions: Vec<(Position, Input)>) -> Self {
        Self::with_tracks(start, interventions, None)
    }

    /// As [`replaying`](Self::replaying), and keeps the history of its values and of `watches` for a page.
    pub(crate) fn tracked(start: Run, interventions: Vec<(Position, Input)>, watches: Vec<String>) -> Self {
        Self::with_tracks(start, interventions, Some(Tracks::watching(watches)))
    }

    fn with_tracks(start: Run, mut interventions: Vec<(Position, Input)>, tracks: Option<Tracks>) -> Self {
        interventions.sort_by_key(|(at, _)| *at);
        let (run, journal) = (start.clone(), Journal { interventions, tracks, history: Some(History::default()) });
        let mut rewindable = Self {
            run,
            start,
            checkpoints: Vec::new(),
            interval: FIRST_INTERVAL,
            journal,
            furthest: Position::default(),
        };
        rewindable.advance(Target::Step(0), 0);
        rewindable
    }

    /// The run at the current position.
    pub fn run(&self) -> &Run {
        &self.run
    }

    pub fn furthest(&self) -> Position {
        self.furthest
    }

    pub fn interventions(&self) -> &[(Position, Input)] {
        &self.journal.interventions
    }

    /// The run before its first step.
    pub(crate) fn start(&self) -> &Run {
        &self.start
    }

    /// Earliest first.
    pub(crate) fn checkpoints(&self) -> &[Rc<Run>] {
        &self.checkpoints
    }

    /// Goes back to the start, and forgets the interventions.
    pub fn restart(&mut self) {
        let tracks = self.journal.tracks.take().map(|tracks| Tracks::watching(tracks.watches));
        *self = Self::with_tracks(self.start.clone(), Vec::new(), tracks);
    }

    pub(crate) fn tracks(&self) -> Option<&Tracks> {
        self.journal.tracks.as_ref()
    }

    /// Follows these names and expressions from now on. False if one of them has no history so far.
    pub(crate) fn watch(&mut self, watches: &[String]) -> bool {
        let Some(tracks) = &mut self.journal.tracks else { return false };
        tracks.watch(watches)
    }

    /// Makes sure that the tracks have the values of the present position.
    pub(crate) fn sample(&mut self) {
        self.journal.tracks.iter_mut().for_each(|tracks| self.run.sample(tracks));
    }

    /// Jumps to the best place from which [`advance`](Self::advance) reaches `target`.
    pub fn rewind_for(&mut self, target: Target) {
        let nearest =
            self.checkpoints.iter().rfind(|saved| target.is_after(saved.position())).map_or(&self.start, Rc::as_ref);
        if !target.is_after(self.run.position()) || nearest.position() > self.run.position() {
            self.run = nearest.clone();
        }
    }

    /// As [`Run::advance`], replaying the interventions on the way.
    pub fn advance(&mut self, target: Target, fuel: u64) -> bool {
        let arrived = self.run.advance_in(Some(&mut self.journal), target, fuel);
        self.furthest = self.furthest.max(self.run.position());
        self.save_if_due();
        arrived
    }

    /// Applies an input now, in place of the rest of the recorded run. A refused input changes nothing.
    pub fn intervene(&mut self, input: Input) -> Result<(), String> {
        if self.run.end().is_some_and(|end| *end != End::Idle) {
            return Err("The run has ended. Step back or restart to change it.".to_owned());
        }
        self.run.clone().intervene(None, &input).map_err(|fault| match fault.hint {
            Some(hint) => format!("{}; {hint}", fault.message),
            None => fault.message,
        })?;
        let (position, counts) = (self.run.position(), self.run.counts);
        self.checkpoints.retain(|saved| saved.position() < position);
        self.journal.history.iter_mut().for_each(|history| history.truncate(counts.notes));
        self.journal.interventions.truncate(counts.interventions);
        self.journal.tracks.iter_mut().for_each(|tracks| tracks.truncate(position, counts.inputs()));
        self.furthest = position;
        self.run.intervene(Some(&mut self.journal), &input).map_err(|fault| fault.message)?;
        self.journal.interventions.push((position, input));
        self.advance(Target::Step(position.step), 0);
        self.sample();
        Ok(())
    }

    /// The history between two times, or all of it. While no time has passed at all, steps stand for microseconds.
    pub fn timeline(&self, window: Option<(Time, Time)>) -> Timeline {
        let clock = self.furthest.clock();
        let (from, to) = window.unwrap_or((Time::ZERO, clock(self.furthest)));
        let window = |history: &History| history.window(from, to.max(from + Time(1)), clock(self.furthest), clock);
        self.journal.history.as_ref().map(window).unwrap_or_default()
    }

    fn save_if_due(&mut self) {
        let last = self.checkpoints.last().map_or(&self.start, Rc::as_ref);
        let work = self.run.counts.work.saturating_sub(last.counts.work);
        let is_new = self.run.position() > last.position() && self.run.end().is_none();
        if !is_new || work < self.interval || work < self.run.weight() / BYTES_PER_STEP {
            return;
        }
        self.checkpoints.push(Rc::new(self.run.clone()));
        let bytes: u64 = self.checkpoints.iter().map(|saved| saved.weight()).sum();
        if self.checkpoints.len() > MAX_CHECKPOINTS || bytes > MAX_CHECKPOINT_BYTES {
            let mut keep = true;
            self.checkpoints.retain(|_| {
                keep = !keep;
                keep
            });
            self.interval = self.interval.saturating_mul(2);
        }
    }
}
