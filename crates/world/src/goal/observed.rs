//! What is remembered of a run for its goals. Its size is bounded, however much the program prints.

use super::condition::Probe;
use milieu_base::{Datum, Time};

/// How much of a line, and of the whole output, a condition can see.
const MAX_KEPT_BYTES: usize = 16 << 10;

/// The run as it is at one look.
#[derive(Clone, Copy)]
pub struct Moment<'a> {
    pub step: u64,
    pub time: Time,
    pub readings: &'a [(String, Datum)],
    pub finished: bool,
}

#[derive(Clone, Default)]
pub struct Printed {
    /// The start of the output.
    head: String,
    unfinished: String,
    line: Option<String>,
    lines: i64,
}

impl Printed {
    /// Takes in a piece that has a line break only at its end, if at all.
    pub fn push(&mut self, piece: &str) {
        for (kept, text) in [(&mut self.head, piece), (&mut self.unfinished, piece.trim_end_matches('\n'))] {
            kept.push_str(&text[..text.floor_char_boundary(MAX_KEPT_BYTES.saturating_sub(kept.len()))]);
        }
        if piece.ends_with('\n') {
            self.line = Some(std::mem::take(&mut self.unfinished));
            self.lines += 1;
        }
    }

    /// Counts a last line that has no line break.
    pub fn close(&mut self) {
        if !self.unfinished.is_empty() {
            self.push("\n");
        }
    }
}

/// How often a probe's texts have been printed, or its actuator called.
#[derive(Clone, Default)]
pub struct Tally {
    count: i64,
    /// Which text is looked for next.
    next: usize,
    /// The end of the output, in which that text may have begun.
    tail: String,
}

impl Tally {
    pub fn print(&mut self, probe: &Probe, piece: &str) {
        let (Probe::Printed(texts) | Probe::Count(texts)) = probe else { return };
        self.tail.push_str(piece);
        let mut rest = self.tail.as_str();
        while let Some((_, after)) = rest.split_once(&texts[self.next]) {
            rest = after;
            self.next = (self.next + 1) % texts.len();
            self.count += i64::from(self.next == 0);
        }
        let kept = rest.len().min(texts[self.next].len());
        self.tail.drain(..self.tail.ceil_char_boundary(self.tail.len() - kept));
    }

    pub fn call(&mut self, probe: &Probe, actuator: &str) {
        self.count += i64::from(matches!(probe, Probe::Calls(name) if name == actuator));
    }
}

impl Probe {
    pub fn is_of_output(&self) -> bool {
        matches!(self, Probe::Line | Probe::Lines | Probe::Output | Probe::Printed(_) | Probe::Count(_))
    }

    /// Whether it can change while nothing happens.
    pub fn drifts(&self) -> bool {
        matches!(self, Probe::Reading(_) | Probe::Time)
    }

    pub fn value(&self, tally: &Tally, printed: &Printed, now: Moment<'_>) -> Datum {
        match self {
            Probe::Reading(name) => {
                now.readings.iter().find(|(known, _)| known == name).map_or(Datum::Null, |(_, value)| value.clone())
            }
            Probe::Time => Datum::Float(now.time.secs()),
            Probe::Finished => Datum::Bool(now.finished),
            Probe::Line => printed.line.clone().map_or(Datum::Null, Datum::Text),
            Probe::Lines => Datum::Int(printed.lines),
            Probe::Output => Datum::Text(printed.head.trim_end_matches('\n').to_owned()),
            Probe::Printed(_) => Datum::Bool(tally.count > 0),
            Probe::Count(_) | Probe::Calls(_) => Datum::Int(tally.count),
        }
    }
}
