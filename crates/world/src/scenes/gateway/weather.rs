//! The weather, as a function of the wall clock and the seed.

use milieu_base::{Random, Time};
use std::f64::consts::TAU;

const HOURS_BETWEEN_FRONTS: f64 = 7.0;
/// It rains when this much of the sky is covered.
const RAIN_COVER: f64 = 0.8;

#[derive(Clone)]
pub struct Climate {
    pub seed: u64,
    pub start_millis: i64,
    pub mean: f64,
    /// Whether it rains, if the user has said.
    pub decreed_rain: Option<bool>,
}

pub struct Weather {
    /// Since midnight.
    pub hour: f64,
    /// From -1 at midnight to 1 at noon.
    pub sun: f64,
    /// The part of the sky that is covered.
    pub clouds: f64,
    pub raining: bool,
    pub temperature: f64,
    pub humidity: f64,
    pub wind: f64,
}

impl Climate {
    /// Since 1970.
    fn hours(&self, now: Time) -> f64 {
        (self.start_millis as f64 + now.millis() as f64) / 3_600_000.0
    }

    /// A smooth wander between 0 and 1. Each `strand` is independent of the others.
    fn wander(&self, strand: u64, now: Time) -> f64 {
        let position = self.hours(now) / HOURS_BETWEEN_FRONTS;
        let (front, part) = (position.floor() as i64, position - position.floor());
        let [from, to] = [front, front + 1].map(|it| Random::new(self.seed ^ (it as u64) << 24 ^ strand << 20).unit());
        from + (to - from) * part * part * (3.0 - 2.0 * part)
    }

    pub fn at(&self, now: Time) -> Weather {
        let hour = self.hours(now).rem_euclid(24.0);
        let clouds = self.decreed_rain.map_or_else(|| self.wander(0, now), |rains| if rains { 1.0 } else { 0.2 });
        let raining = clouds >= RAIN_COVER;
        // The air is warmest at three in the afternoon, and clouds even out the day.
        let swing = libm::cos(TAU * (hour - 15.0) / 24.0) * (7.0 - 4.0 * clouds);
        Weather {
            hour,
            sun: libm::cos(TAU * (hour - 12.0) / 24.0),
            clouds,
            raining,
            temperature: self.mean + swing + 6.0 * (self.wander(1, now) - 0.5),
            humidity: if raining { 98.0 } else { 50.0 + 35.0 * clouds - 2.0 * swing },
            wind: 1.0 + 9.0 * self.wander(2, now),
        }
    }

    /// As `Mon 09:30`.
    pub fn clock(&self, now: Time) -> String {
        let minutes = (self.start_millis + now.millis() as i64).div_euclid(60_000);
        let day = ["Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed"][minutes.div_euclid(1440).rem_euclid(7) as usize];
        format!("{day} {:02}:{:02}", minutes.rem_euclid(1440) / 60, minutes.rem_euclid(60))
    }
}
