//! A scene, the disk, and the sensors that a program listens to.

use crate::Scenario;
use crate::describe::Args;
use crate::disk::{self, Disk};
use crate::scenes::Scene;
use milieu_base::picture::Picture;
use milieu_base::{Datum, Input, Interface, Outcome, Time};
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
    interface: Rc<Interface>,
    disk: Disk,
    listeners: BTreeMap<u64, Listener>,
}

fn interface_of(scene: Option<&dyn Scene>) -> Rc<Interface> {
    let mut interface = scene.map(Scene::interface).unwrap_or_default();
    interface.actuators.extend(disk::actuators());
    Rc::new(interface)
}

impl World {
    pub fn new(scenario: &Scenario, seed: u64) -> World {
        let scene = scenario.scene.as_ref().map(|settings| settings.build(seed));
        World { interface: interface_of(scene.as_deref()), scene, disk: Disk::default(), listeners: BTreeMap::new() }
    }

    pub fn interface(&self) -> Interface {
        Interface::clone(&self.interface)
    }

    pub fn has_scene(&self) -> bool {
        self.scene.is_some()
    }

    /// Roughly how many bytes a clone comes to cost.
    pub fn weight(&self) -> u64 {
        self.disk.used + 100 * self.disk.files.len() as u64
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
            inputs.extend(scene.news(due));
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
        let actuator = self.interface.actuator(name).ok_or_else(|| format!("nothing here can `{name}`"))?;
        let args = Args::check(name, &actuator.params, args)?;
        match self.scene.as_mut().and_then(|scene| scene.act(now, name, &args)) {
            Some(outcome) => Ok(outcome),
            None => self.disk.act(now, name, &args),
        }
    }

    pub fn read(&mut self, now: Time, sensor: &str) -> Option<Vec<Datum>> {
        self.scene.as_mut()?.sense(now, sensor)
    }

    /// A sensor's last parameter is its period, in milliseconds. One with no parameters speaks unasked.
    pub fn listen(&mut self, now: Time, id: u64, name: &str, given: &[(String, Datum)]) -> Result<(), String> {
        let sensor = self.interface.sensor(name).ok_or_else(|| format!("the scene has no sensor `{name}`"))?;
        let value = |param: &milieu_base::Param| {
            given.iter().find(|(key, _)| *key == param.name).map(|(_, it)| it.clone()).or(param.default.clone())
        };
        let args = Args::check(name, &sensor.params, &sensor.params.iter().filter_map(value).collect::<Vec<_>>())?;
        let Some(last) = sensor.params.len().checked_sub(1) else { return Ok(()) };
        let period = Time::from_secs(args.number(last) / 1000.0);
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

    /// Lets the scene follow an input that the program has taken, if it adds or removes a device.
    pub fn refit(&mut self, now: Time, input: &Input) {
        if let Some(scene) = self.scene.as_mut().filter(|_| input.add.is_some() || input.remove.is_some()) {
            scene.refit(now, input);
            self.interface = interface_of(self.scene.as_deref());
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
        Some(Args::check(name, &self.scene.as_ref()?.gesture_params(name)?, &input.args))
    }

    /// Checks a scripted input against the gesture or sensor that it names, if any.
    pub(crate) fn check(&self, input: &Input) -> Result<(), String> {
        let sensor = input.event.as_deref().and_then(|name| self.interface.sensor(name));
        let sensed = || sensor.map(|sensor| Args::check(&sensor.name, &sensor.outputs, &input.args));
        self.gesture_args(input).or_else(sensed).transpose().map(drop)
    }

    pub fn picture(&self, now: Time) -> Option<Picture> {
        self.scene.as_ref().map(|scene| scene.picture(now))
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
