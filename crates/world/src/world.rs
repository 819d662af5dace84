//! A scene, the disk, and the sensors that a program listens to.

use crate::Scenario;
use crate::describe::Args;
use crate::disk::{self, Disk};
use crate::occurrences::by_type;
use crate::scenes::Scene;
use crate::scenes::catalogue::{KINDS, Kind};
use milieu_base::view::picture::{Picture, Point};
use milieu_base::{Actuator, Datum, Input, Interface, Outcome, Sensor, Time};
use std::collections::BTreeMap;
use std::rc::Rc;

const FILES_LISTED: usize = 200;
const SHORTEST_PERIOD: Time = Time::from_millis(1);

/// A sensor that is sampled at a fixed rate.
#[derive(Clone)]
struct Listener {
    sensor: String,
    period: Time,
    due: Time,
    /// What it last reported, for a sensor that reports only changes.
    last: Option<Vec<Datum>>,
}

/// Scenes are functions of time between the calls that act on them, so idle time costs nothing, and looking at a
/// world never changes it.
#[derive(Clone)]
pub struct World {
    scene: Option<Box<dyn Scene>>,
    offering: Rc<Offering>,
    disk: Disk,
    listeners: BTreeMap<u64, Listener>,
}

/// All that a program may name.
struct Offering {
    interface: Interface,
    /// Few languages can write `lamp.switch`, so it is also `lamp_switch`. This leads from the latter to the former.
    dotted: BTreeMap<String, String>,
}

fn with_ended_facts(scene: &dyn Scene, mut input: Input) -> Input {
    input.retract.extend(scene.ends(&input));
    input
}

fn undotted(name: &str) -> Option<String> {
    name.contains('.').then(|| name.replace('.', "_"))
}

impl Offering {
    fn of(scene: Option<&dyn Scene>) -> Rc<Offering> {
        let (mut interface, mut dotted) = (scene.map(Scene::interface).unwrap_or_default(), BTreeMap::new());
        let mut respell =
            |name: &String| undotted(name).inspect(|plain| _ = dotted.insert(plain.clone(), name.clone()));
        let sensors = interface.sensors.iter().filter_map(|it| Some(Sensor { name: respell(&it.name)?, ..it.clone() }));
        interface.sensors.extend(sensors.collect::<Vec<_>>());
        let actuators = interface.actuators.iter();
        let mut actuators: Vec<_> =
            actuators.filter_map(|it| Some(Actuator { name: respell(&it.name)?, ..it.clone() })).collect();
        // A scene may describe one of the disk's actuators anew.
        actuators.extend(disk::actuators().into_iter().filter(|it| interface.actuator(&it.name).is_none()));
        interface.actuators.extend(actuators);
        Rc::new(Offering { interface, dotted })
    }

    /// The scene's own spelling of a name.
    fn spelling<'a>(&'a self, name: &'a str) -> &'a str {
        self.dotted.get(name).map_or(name, String::as_str)
    }

    /// An occurrence, and then its other spelling if it has one.
    fn in_each_spelling(&self, input: Input) -> impl Iterator<Item = Input> {
        let plain = input.event.as_deref().and_then(undotted).filter(|name| self.dotted.contains_key(name));
        let twin = plain.map(|name| Input { event: Some(name), ..input.clone() });
        [input].into_iter().chain(twin)
    }
}

impl World {
    pub fn new(scenario: &Scenario, seed: u64) -> World {
        let scene = scenario.scene.clone().map(|settings| settings.build(seed, scenario.start_millis));
        let mut disk = scene.as_deref().map(Scene::new_disk).unwrap_or_default();
        disk.start_millis = scenario.start_millis;
        World { offering: Offering::of(scene.as_deref()), scene, disk, listeners: BTreeMap::new() }
    }

    /// The kinds of scene, and their settings.
    pub fn kinds() -> &'static [Kind] {
        KINDS
    }

    pub fn interface(&self) -> Interface {
        self.offering.interface.clone()
    }

    /// Every occurrence that a sensor can have, as [`World::advance`] would give it, if they are known.
    pub(crate) fn occurrences(&self, name: &str) -> Option<Vec<Input>> {
        let (scene, own) = (self.scene.as_deref()?, self.offering.spelling(name));
        let inputs = scene.occurrences(own).or_else(|| by_type(self.offering.interface.sensor(own)?))?;
        Some(
            inputs
                .into_iter()
                .map(|input| Input { event: Some(name.into()), ..with_ended_facts(scene, input) })
                .collect(),
        )
    }

    /// Whether [`World::offer`] has any effect.
    pub fn wants_events(&self) -> bool {
        self.scene.as_deref().is_some_and(Scene::wants_events)
    }

    /// Tells the scene, before a run, which events the program can be given, each with sample arguments.
    pub fn offer(&mut self, events: &[Input]) {
        self.scene.iter_mut().for_each(|scene| scene.offer(events));
    }

    /// Lets the scene see what the program prints.
    pub fn on_output(&mut self, now: Time, text: &str) {
        self.scene.iter_mut().for_each(|scene| scene.on_output(now, text));
    }

    pub fn has_scene(&self) -> bool {
        self.scene.is_some()
    }

    /// Roughly how many bytes a clone comes to cost.
    pub fn weight(&self) -> u64 {
        self.disk.weight()
    }

    /// When a sensor is next sampled, or the scene has news.
    pub fn next_event(&self) -> Option<Time> {
        self.listeners
            .values()
            .map(|listener| listener.due)
            .chain(self.scene.iter().filter_map(|scene| scene.next_news()))
            .min()
    }

    /// The occurrences that are due by `to`.
    pub fn advance(&mut self, to: Time) -> Vec<Input> {
        let mut inputs = Vec::new();
        while let Some(scene) = &mut self.scene
            && let Some(due) = scene.next_news().filter(|due| *due <= to)
        {
            let news = scene.news(due).into_iter().map(|input| with_ended_facts(scene.as_ref(), input));
            inputs.extend(news.flat_map(|input| self.offering.in_each_spelling(input)));
        }
        while let Some(scene) = &mut self.scene
            && let Some((&id, listener)) =
                self.listeners.iter_mut().filter(|(_, it)| it.due <= to).min_by_key(|(_, it)| it.due)
        {
            let outputs = scene.sense(listener.due, &listener.sensor);
            let is_news = !scene.reports_only_changes(&listener.sensor) || outputs != listener.last;
            listener.last.clone_from(&outputs);
            inputs.extend(
                outputs
                    .filter(|_| is_news)
                    .map(|args| Input { listener: Some(id), ..Input::event(&listener.sensor, args) }),
            );
            listener.due = listener.due + listener.period;
            if listener.due == Time::MAX {
                self.listeners.remove(&id);
            }
        }
        inputs
    }

    pub fn act(&mut self, now: Time, name: &str, args: &[Datum]) -> Result<Outcome, String> {
        let actuator = self.offering.interface.actuator(name).ok_or_else(|| format!("nothing here can `{name}`"))?;
        let args = Args::check(name, &actuator.params, args)?;
        let Some(scene) = &mut self.scene else { return self.disk.act(now, name, &args) };
        let name = self.offering.spelling(name);
        scene.act(now, name, &args).map_or_else(|| scene.use_disk(now, name, &args, &mut self.disk), Ok)
    }

    pub fn read(&mut self, now: Time, sensor: &str) -> Option<Vec<Datum>> {
        self.scene.as_mut()?.sense(now, self.offering.spelling(sensor))
    }

    /// Why a sensor senses nothing now, if it does not and the scene can tell.
    pub fn why_silent(&self, now: Time, sensor: &str) -> Option<String> {
        self.scene.as_ref()?.why_silent(now, self.offering.spelling(sensor))
    }

    /// Starts sampling a sensor, unless it is one that speaks unasked.
    pub fn listen(&mut self, now: Time, id: u64, name: &str, given: &[(String, Datum)]) -> Result<(), String> {
        let sensor = self.offering.interface.sensor(name).ok_or_else(|| format!("the scene has no sensor `{name}`"))?;
        let value = |param: &milieu_base::Param| {
            given.iter().find(|(key, _)| *key == param.name).map(|(_, it)| it.clone()).or(param.default.clone())
        };
        let args = Args::check(name, &sensor.params, &sensor.params.iter().filter_map(value).collect::<Vec<_>>())?;
        let Some(period) = self.scene.as_ref().and_then(|scene| scene.period(&args)) else { return Ok(()) };
        if period < SHORTEST_PERIOD {
            return Err(format!("the period of `{name}` must be at least 1 ms"));
        }
        self.listeners.insert(id, Listener { sensor: name.to_owned(), period, due: now + period, last: None });
        Ok(())
    }

    pub fn unlisten(&mut self, id: u64) {
        self.listeners.remove(&id);
    }

    /// Whether an input is meant for the scene, and not for the program.
    pub fn is_gesture(&self, input: &Input) -> bool {
        self.gesture_args(input).is_some()
    }

    /// Lets the scene follow an input that the program has taken, which may add or remove a device.
    pub fn refit(&mut self, now: Time, input: &Input) {
        self.scene.iter_mut().for_each(|scene| scene.follow(now, input));
        if input.add.is_some() || input.remove.is_some() {
            self.offering = Offering::of(self.scene.as_deref());
        }
    }

    pub fn gesture(&mut self, now: Time, input: &Input) -> Result<(), String> {
        if let (Some(args), Some(scene), Some(name)) = (self.gesture_args(input), &mut self.scene, &input.event) {
            scene.gesture(now, name, &args?);
        }
        Ok(())
    }

    fn gesture_args(&self, input: &Input) -> Option<Result<Args, String>> {
        let name = input.event.as_deref()?;
        let gesture = self.scene.as_ref()?.gestures().into_iter().find(|gesture| gesture.name == name)?;
        Some(Args::check(name, &gesture.params, &input.args))
    }

    /// Checks a scripted input against the gesture or sensor that it names, if any.
    pub(crate) fn check(&self, input: &Input) -> Result<(), String> {
        let sensor = input.event.as_deref().and_then(|name| self.offering.interface.sensor(name));
        let sensed = || sensor.map(|sensor| Args::check(&sensor.name, &sensor.outputs, &input.args));
        self.gesture_args(input).or_else(sensed).transpose().map(drop)
    }

    pub fn picture(&self, now: Time) -> Option<Picture> {
        self.scene.as_ref().map(|scene| scene.picture(now))
    }

    /// The scene's own spelling of a sensor's or an actuator's name.
    pub fn spelling<'a>(&'a self, name: &'a str) -> &'a str {
        self.offering.spelling(name)
    }

    /// Where in the picture a sensor that gave these values is, or the thing that an actuator moves.
    pub fn place_of(&self, now: Time, name: &str, values: &[Datum]) -> Option<Point> {
        self.scene.as_ref()?.place_of(now, name, values)
    }

    /// Whether the picture itself names this actuator and shows its value.
    pub fn names_in_picture(&self, actuator: &str) -> bool {
        self.scene.as_ref().is_some_and(|scene| scene.names_in_picture(actuator))
    }

    pub fn readings(&self, now: Time) -> Vec<(String, Datum)> {
        self.scene.iter().flat_map(|scene| scene.readings(now)).map(|(name, value)| (name.to_owned(), value)).collect()
    }

    /// The first paths on the disk, with their sizes.
    pub fn files(&self) -> Vec<(String, u64)> {
        self.disk.files.iter().take(FILES_LISTED).map(|(path, bytes)| (path.clone(), bytes.len() as u64)).collect()
    }

    pub fn file(&self, path: &str) -> Option<Vec<u8>> {
        self.disk.files.get(path).map(|bytes| bytes.to_vec())
    }

    /// The latest commands and uploads.
    pub fn log(&self) -> Vec<(Time, String)> {
        self.disk.log.iter().cloned().collect()
    }
}
