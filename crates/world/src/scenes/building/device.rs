//! The building's devices, and what each kind senses and does.

use crate::describe::{actuator, param, sensor};
use crate::scenes::setting::Place;
use milieu_base::{Interface, Time, Type};
use serde::Deserialize;

#[derive(Clone, Copy, PartialEq, Deserialize)]
pub enum Kind {
    MotionDetector,
    Light,
    Fan,
    TemperatureSensor,
    Timer,
    Phone,
    Table,
    #[serde(rename = "TV")]
    Tv,
}

impl Kind {
    /// The events of beginning and ceasing to use it.
    pub fn activities(self) -> Option<[&'static str; 2]> {
        match self {
            Kind::Phone => Some(["pick_up", "put_down"]),
            Kind::Table => Some(["sit_at", "stand_up"]),
            Kind::Tv => Some(["switch_on", "switch_off"]),
            _ => None,
        }
    }
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Device {
    pub name: String,
    pub kind: Kind,
    pub room: i64,
    pub at: Option<Place>,
    /// A fan's speed; or 1 for a light that is on, or something in use.
    #[serde(skip)]
    pub level: f64,
    /// When a timer was started, and when it runs out.
    #[serde(skip)]
    pub countdown: Option<[Time; 2]>,
}

impl Device {
    /// Reads `l12: Light { room: 101 }`, if it declares something that a building can hold.
    pub fn declared(text: &str) -> Option<Device> {
        let mut words =
            text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !matches!(*word, "" | "entity"));
        let (name, kind) = (words.next()?.to_owned(), toml::Value::from(words.next()?).try_into().ok()?);
        let room = words.skip_while(|word| *word != "room").nth(1)?.parse().ok()?;
        Some(Device { name, kind, room, at: None, level: 0.0, countdown: None })
    }

    /// Adds its sensors and actuators. Those with no value are for languages whose events and alerts carry none.
    pub fn describe(&self, interface: &mut Interface) {
        let named = |ending: &str| format!("{}{ending}", self.name);
        let mut senses = |ending, output: Option<(&str, Type)>, doc| {
            let outputs = output.map(|(name, ty)| param(name, ty)).into_iter().collect();
            interface.sensors.push(sensor(&named(ending), doc, Vec::new(), outputs));
        };
        let mut acts = |ending, value: Option<(&str, Type)>, doc| {
            let params = value.map(|(name, ty)| param(name, ty)).into_iter().collect();
            interface.actuators.push(actuator(&named(ending), doc, params, Type::Unit));
        };
        match self.kind {
            Kind::MotionDetector => {
                senses(".detected", Some(("detected", Type::Bool)), "Whether anyone is in the detector's room.");
                senses("_occupied", None, "The room has someone in it.");
                senses("_vacant", None, "The room has nobody in it.");
            }
            Kind::TemperatureSensor => {
                senses(".temperature", Some(("temperature", Type::Int)), "The room's, in whole degrees.");
            }
            Kind::Light => {
                acts(".switch", Some(("on", Type::Bool)), "Turns the light on or off.");
                acts("_on", None, "Turns the light on.");
                acts("_off", None, "Turns the light off.");
            }
            Kind::Fan => {
                let doc = "From 0 to 10. Each unit takes 0.8 degrees off the room's `warmth`, at 0.4 a second.";
                acts(".setSpeed", Some(("speed", Type::Int)), doc);
                acts("_on", None, "Sets the fan to 10.");
                acts("_off", None, "Stops the fan.");
            }
            Kind::Timer => {
                senses(".expired", Some(("expired", Type::Bool)), "Whether the timer has run out.");
                acts(".start", Some(("seconds", Type::Float)), "Starts the timer afresh; 0 cancels it.");
            }
            Kind::Phone | Kind::Table | Kind::Tv => {}
        }
    }
}
