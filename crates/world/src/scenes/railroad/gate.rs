//! The gate of the crossing, as a function of time.

use milieu_base::Time;

#[derive(Clone, Copy)]
pub struct Gate {
    /// How long it takes to open, and to close.
    takes: [Time; 2],
    /// Whether it was last told to close.
    pub closing: bool,
    pub jammed: bool,
    /// How far it was closed at a moment, from 0 to 1.
    was: (f64, Time),
}

impl Gate {
    pub fn new(opening: Time, closing: Time) -> Gate {
        Gate { takes: [opening, closing], closing: false, jammed: false, was: (0.0, Time::ZERO) }
    }

    /// When it has done as it was told, unless it is stuck on the way.
    pub fn arrival(&self) -> Option<Time> {
        let left = (f64::from(self.closing) - self.was.0).abs();
        let arrival = self.was.1 + Time::from_secs(left * self.takes[usize::from(self.closing)].secs());
        (!self.jammed || left == 0.0).then_some(arrival)
    }

    /// How far it is closed.
    pub fn position(&self, now: Time) -> f64 {
        let ((from, since), to) = (self.was, f64::from(self.closing));
        match self.arrival() {
            None => from,
            Some(arrival) if arrival <= now => to,
            Some(arrival) => from + (to - from) * (now - since).secs() / (arrival - since).secs(),
        }
    }

    pub fn state(&self, now: Time) -> &'static str {
        match (self.closing, self.arrival().is_some_and(|arrival| arrival <= now)) {
            (false, true) => "up",
            (true, false) => "lowering",
            (true, true) => "down",
            (false, false) => "raising",
        }
    }

    pub fn change(&mut self, now: Time, closing: bool, jammed: bool) {
        *self = Gate { was: (self.position(now), now), closing, jammed, ..*self };
    }
}
