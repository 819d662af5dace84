//! The scenes, and what the world asks of each.

mod ball;
mod building;
pub mod catalogue;
mod floor;
mod gateway;
#[cfg(test)]
mod manual;
mod museum;
mod panel;
mod railroad;
mod robot;
mod series;
mod setting;
#[cfg(test)]
mod testing;
mod walk;

use crate::describe::{Args, param};
use crate::disk::Disk;
use crate::scenario::problem;
use milieu_base::view::picture::{Picture, Point};
use milieu_base::{Actuator, Datum, Finding, Input, Interface, Outcome, Param, Time, Type};
use std::rc::Rc;
use toml::Spanned;

pub trait Scene: Fork {
    /// The one description of the scene, from which come each language's binding, the editor's help and the manual.
    fn interface(&self) -> Interface;
    /// What a user's hand, or a scripted input, can do to the scene.
    fn gestures(&self) -> Vec<Actuator>;
    /// `name` is one of [`Scene::gestures`].
    fn gesture(&mut self, now: Time, name: &str, args: &Args);
    fn readings(&self, now: Time) -> Vec<(&str, Datum)>;
    fn picture(&self, now: Time) -> Picture;

    /// Where in the picture a sensor that gave these values is, or the thing that an actuator moves.
    fn place_of(&self, _now: Time, _name: &str, _values: &[Datum]) -> Option<Point> {
        None
    }
    /// Whether the picture itself names this actuator and shows its value, so that a label would only cover it.
    fn names_in_picture(&self, _actuator: &str) -> bool {
        false
    }
    /// A sensor's outputs, or `None` if it senses nothing.
    fn sense(&mut self, _now: Time, _sensor: &str) -> Option<Vec<Datum>> {
        None
    }
    /// Why a sensor senses nothing now, as a clause, if it does not and the scene can tell.
    fn why_silent(&self, _now: Time, _sensor: &str) -> Option<String> {
        None
    }
    /// How often a sensor with these parameters is sampled, or `None` if it speaks unasked.
    fn period(&self, params: &Args) -> Option<Time> {
        params.last_number().map(|millis| Time::from_secs(millis / 1000.0))
    }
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
    /// Every occurrence that a sensor can have, if the scene knows them and their types do not say.
    fn occurrences(&self, _sensor: &str) -> Option<Vec<Input>> {
        None
    }
    /// The facts of earlier events that an event makes untrue, as `linkDown` does `linkUp`.
    fn ends(&self, _event: &Input) -> Vec<String> {
        Vec::new()
    }
    /// `None` if the actuator is not the scene's, but the disk's.
    fn act(&mut self, _now: Time, _actuator: &str, _args: &Args) -> Option<Outcome> {
        None
    }
    fn new_disk(&self) -> Disk {
        Disk::default()
    }
    /// Carries out what [`Scene::act`] left.
    fn use_disk(&mut self, now: Time, actuator: &str, args: &Args, disk: &mut Disk) -> Result<Outcome, String> {
        disk.act(now, actuator, args)
    }
    /// Sees an input that the program has been given by the script or the user.
    fn follow(&mut self, _now: Time, _input: &Input) {}
    fn wants_events(&self) -> bool {
        false
    }
    /// Learns the events that the program can be given, each with sample arguments.
    fn offer(&mut self, _events: &[Input]) {}
    /// Sees what the program prints.
    fn on_output(&mut self, _now: Time, _text: &str) {}
}

pub trait Fork {
    fn fork(&self) -> Box<dyn Scene>;
}

impl<T: Scene + Clone + 'static> Fork for T {
    fn fork(&self) -> Box<dyn Scene> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Scene> {
    fn clone(&self) -> Self {
        self.as_ref().fork()
    }
}

/// The `[scene]` table of a scenario, from which any number of scenes can be built.
pub trait Blueprint {
    /// Completes the table, and says what is wrong with it as a whole.
    fn settle(&mut self) -> Result<(), String> {
        Ok(())
    }
    /// `start_millis` is the wall clock at time 0.
    fn build(self: Rc<Self>, seed: u64, start_millis: i64) -> Box<dyn Scene>;
}

pub type Settings = Rc<dyn Blueprint>;

/// Reads the `[scene]` table of a scenario.
pub fn settings(kind: &Spanned<String>, text: &str) -> Result<Settings, Finding> {
    let name = kind.get_ref();
    let Some(known) = catalogue::KINDS.iter().find(|known| known.name.eq_ignore_ascii_case(name.trim())) else {
        let names: Vec<_> = catalogue::KINDS.iter().map(|known| format!("`{}`", known.name)).collect();
        let refusal = problem(kind.span(), format!("there is no scene `{name}`"));
        return Err(Finding::from(refusal.hint(format!("the scenes are {}", names.join(", "))))
            .suggest(name, catalogue::KINDS.iter().map(|known| known.name)));
    };
    let mut blueprint = (known.read)(text)?;
    blueprint.settle().map_err(|why| problem(kind.span(), why))?;
    Ok(blueprint.into())
}

fn point_params() -> Vec<Param> {
    vec![param("x", Type::Float), param("y", Type::Float)]
}

/// A measurement to three decimals, as an instrument would give it.
fn measured(x: f64) -> Datum {
    Datum::Float((x * 1000.0).round() / 1000.0 + 0.0)
}

/// An event whose values are all names.
fn event_of(event: &str, names: &[&str]) -> Input {
    Input::event(event, names.iter().map(|name| Datum::Text((*name).to_owned())).collect())
}
