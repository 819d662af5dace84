//! The scenes, and what the world asks of each.

mod ball;
mod building;
mod building_picture;
mod floor_plan;
mod gait;
mod robot;
mod robot_picture;

use crate::describe::{Args, param};
use crate::scenario::{problem, read};
use milieu_base::picture::Picture;
use milieu_base::{Datum, Diagnostic, Input, Interface, Outcome, Param, Time, Type};
use serde::Deserialize;
use toml::Spanned;

pub trait Scene {
    fn interface(&self) -> Interface;
    /// A sensor's outputs, or `None` if it senses nothing.
    fn sense(&mut self, now: Time, sensor: &str) -> Option<Vec<Datum>>;
    fn reports_only_changes(&self, _sensor: &str) -> bool {
        false
    }
    /// When the scene next has something to say unasked.
    fn next_news(&self) -> Option<Time> {
        None
    }
    fn news(&mut self, _now: Time) -> Vec<Input> {
        Vec::new()
    }
    /// Follows an input that adds or removes a device.
    fn refit(&mut self, _now: Time, _input: &Input) {}
    /// `None` if the actuator is not the scene's.
    fn act(&mut self, now: Time, actuator: &str, args: &Args) -> Option<Outcome>;
    /// `None` if the event is not one of the scene's gestures.
    fn gesture_params(&self, event: &str) -> Option<Vec<Param>>;
    fn gesture(&mut self, now: Time, event: &str, args: &Args);
    fn readings(&self, now: Time) -> Vec<(&'static str, Datum)>;
    fn picture(&self, now: Time) -> Picture;
    fn fork(&self) -> Box<dyn Scene>;
}

impl Clone for Box<dyn Scene> {
    fn clone(&self) -> Self {
        self.fork()
    }
}

#[derive(Clone)]
pub enum Settings {
    Robot(robot::Settings),
    Ball(ball::Settings),
    Building(std::rc::Rc<floor_plan::Plan>),
}

impl Settings {
    pub fn build(&self, seed: u64) -> Box<dyn Scene> {
        match self {
            Settings::Robot(settings) => Box::new(robot::Robot::new(settings, seed)),
            Settings::Building(plan) => Box::new(building::Building::new(plan.clone())),
            Settings::Ball(settings) => Box::new(ball::Camera::new(settings)),
        }
    }
}

/// Reads the `[scene]` table of a scenario.
pub fn settings(kind: &Spanned<String>, text: &str) -> Result<Settings, Diagnostic> {
    #[derive(Deserialize)]
    struct File<T> {
        scene: T,
    }
    match kind.get_ref().as_str() {
        "robot" => read::<File<_>>(text).map(|file| Settings::Robot(file.scene)),
        "ball" => read::<File<_>>(text).map(|file| Settings::Ball(file.scene)),
        "building" => {
            let plan =
                read::<File<floor_plan::Settings>>(text)?.scene.plan().map_err(|why| problem(kind.span(), why))?;
            Ok(Settings::Building(plan.into()))
        }
        other => Err(problem(kind.span(), format!("there is no scene `{other}`"))
            .hint("the scenes are `robot`, `ball` and `building`")),
    }
}

/// A setting from `LOW` to `HIGH`.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
pub struct Within<const LOW: i32, const HIGH: i32>(pub f64);

impl<const LOW: i32, const HIGH: i32> TryFrom<f64> for Within<LOW, HIGH> {
    type Error = String;
    fn try_from(x: f64) -> Result<Self, String> {
        if (f64::from(LOW)..=f64::from(HIGH)).contains(&x) {
            Ok(Self(x))
        } else {
            Err(format!("this must be from {LOW} to {HIGH}"))
        }
    }
}

fn point_params() -> Vec<Param> {
    vec![param("x", Type::Float), param("y", Type::Float)]
}

/// A measurement to three decimals, as an instrument would give it.
fn measured(x: f64) -> Datum {
    Datum::Float((x * 1000.0).round() / 1000.0 + 0.0)
}
