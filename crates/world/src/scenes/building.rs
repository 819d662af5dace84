//! Rooms with devices, and people who move among them. Its sensors speak unasked, when something changes.

use super::floor_plan::{Device, Kind, Plan};
use super::{Scene, measured, point_params};
use crate::describe::{Args, actuator, param, sensor};
use milieu_base::picture::{Picture, Point};
use milieu_base::{Datum, Input, Interface, Outcome, Param, Time, Type};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// How often the sensors look while anything moves.
const POLL: Time = Time::from_millis(100);
const METRES_PER_SECOND: f64 = 1.2;
const DEGREES_PER_SECOND: f64 = 0.4;
const DEFAULT_WARMTH: f64 = 30.0;
/// Degrees of cooling for each unit of fan speed.
const COOLING: f64 = 0.8;
const TOP_FAN_SPEED: f64 = 10.0;
const ACTIVITIES: [&str; 8] =
    ["enter", "leave", "pick_up", "put_down", "sit_at", "stand_up", "switch_on", "switch_off"];

/// A steady change from one value to another: a walk, or a room's temperature.
#[derive(Clone, Copy)]
pub struct Drift<const N: usize> {
    from: [f64; N],
    to: [f64; N],
    since: Time,
    rate: f64,
}

impl<const N: usize> Drift<N> {
    fn resting(at: [f64; N], rate: f64) -> Self {
        Self { from: at, to: at, since: Time::ZERO, rate }
    }

    pub fn at(&self, now: Time) -> [f64; N] {
        let length = (0..N).map(|i| (self.to[i] - self.from[i]) * (self.to[i] - self.from[i])).sum::<f64>().sqrt();
        let covered = self.rate * (now - self.since).secs();
        if covered >= length {
            self.to
        } else {
            std::array::from_fn(|i| self.from[i] + (self.to[i] - self.from[i]) * covered / length)
        }
    }

    fn head_for(&mut self, to: [f64; N], now: Time) {
        *self = Self { from: self.at(now), to, since: now, ..*self };
    }
}

#[derive(Clone)]
pub struct Building {
    pub plan: Rc<Plan>,
    pub devices: Vec<Device>,
    /// For each person of the plan: the walk, and how many errands are done.
    pub people: Vec<(Drift<2>, usize)>,
    /// For each room of the plan.
    pub temperatures: Vec<Drift<1>>,
    reported: BTreeMap<String, Datum>,
    /// Who was in which zone at the last look.
    inside: BTreeSet<(usize, usize)>,
    pending: Vec<Input>,
    due: Option<Time>,
}

impl Building {
    pub fn new(plan: Rc<Plan>) -> Self {
        Self {
            devices: plan.devices.clone(),
            people: plan.people.iter().map(|it| (Drift::resting(it.at.map(|it| it.0), METRES_PER_SECOND), 0)).collect(),
            temperatures: plan
                .rooms
                .iter()
                .map(|it| Drift::resting([it.warmth.map_or(DEFAULT_WARMTH, |it| it.0)], DEGREES_PER_SECOND))
                .collect(),
            plan,
            reported: BTreeMap::new(),
            inside: BTreeSet::new(),
            pending: Vec::new(),
            due: Some(Time::ZERO),
        }
    }

    /// A device's event and its present value, if it senses anything.
    pub fn sensed(&self, device: &Device, now: Time) -> Option<(String, Datum)> {
        let room = self.plan.rooms.iter().position(|room| room.number == device.room)?;
        let is_in = |(walk, _): &(Drift<2>, usize)| self.plan.rooms[room].area.holds(walk.at(now));
        match device.kind {
            Kind::MotionDetector => {
                Some((format!("{}.detected", device.name), Datum::Bool(self.people.iter().any(is_in))))
            }
            Kind::TemperatureSensor => Some((
                format!("{}.temperature", device.name),
                Datum::Int(self.temperatures[room].at(now)[0].round() as i64),
            )),
            _ => None,
        }
    }

    /// Follows a change to a device or a person.
    fn stir(&mut self, now: Time) {
        for (room, temperature) in self.plan.rooms.iter().zip(&mut self.temperatures) {
            let fans: f64 = self
                .devices
                .iter()
                .filter(|it| it.kind == Kind::Fan && it.room == room.number)
                .map(|it| it.level)
                .sum();
            temperature
                .head_for([room.warmth.map_or(DEFAULT_WARMTH, |it| it.0) - COOLING * fans.min(TOP_FAN_SPEED)], now);
        }
        self.due = Some(now);
    }

    fn raise(&mut self, event: &str, person: usize, thing: &str) {
        let names = [self.plan.people[person].name.as_str(), thing];
        self.pending.push(Input::event(event, names.map(|name| Datum::Text(name.to_owned())).into()));
    }

    fn toggle(&mut self, person: usize, name: &str) {
        let Some(device) = self.devices.iter_mut().find(|device| device.name == name) else { return };
        if let Some([begin, cease]) = device.kind.activities() {
            device.level = 1.0 - device.level;
            let event = if device.level > 0.0 { begin } else { cease };
            self.raise(event, person, name);
        }
    }

    fn person(&self, name: &str) -> Option<usize> {
        self.plan.people.iter().position(|person| person.name == name)
    }
}

impl Scene for Building {
    fn interface(&self) -> Interface {
        let activity = |name| {
            sensor(
                name,
                "What someone does.",
                Vec::new(),
                vec![param("person", Type::Text), param("thing", Type::Text)],
            )
        };
        let mut interface = Interface { sensors: ACTIVITIES.map(activity).into(), actuators: Vec::new() };
        for Device { name, kind, .. } in &self.devices {
            let senses = |event, doc, ty| sensor(&format!("{name}.{event}"), doc, Vec::new(), vec![param(event, ty)]);
            let acts =
                |action, doc, ty| actuator(&format!("{name}.{action}"), doc, vec![param("value", ty)], Type::Unit);
            match kind {
                Kind::MotionDetector => {
                    interface.sensors.push(senses("detected", "Whether anyone is in the room.", Type::Bool))
                }
                Kind::TemperatureSensor => {
                    interface.sensors.push(senses("temperature", "In whole degrees.", Type::Int))
                }
                Kind::Light => interface.actuators.push(acts("switch", "Turns it on or off.", Type::Bool)),
                Kind::Fan => interface.actuators.push(acts("setSpeed", "From 0 to 10.", Type::Int)),
                _ => {}
            }
        }
        interface
    }

    fn sense(&mut self, now: Time, sensor: &str) -> Option<Vec<Datum>> {
        self.devices
            .iter()
            .filter_map(|device| self.sensed(device, now))
            .find(|(event, _)| event == sensor)
            .map(|(_, value)| vec![value])
    }

    fn next_news(&self) -> Option<Time> {
        self.due
    }

    fn news(&mut self, now: Time) -> Vec<Input> {
        let plan = self.plan.clone();
        for (person, routine) in plan.people.iter().map(|person| &person.routine).enumerate() {
            while let Some(errand) = routine.get(self.people[person].1).filter(|errand| errand.at.0 <= now) {
                self.people[person].1 += 1;
                errand.to.iter().for_each(|to| self.people[person].0.head_for(to.map(|it| it.0), now));
                errand.uses.iter().for_each(|name| self.toggle(person, name));
            }
            for (index, zone) in plan.zones.iter().enumerate() {
                match zone.area.holds(self.people[person].0.at(now)) {
                    true if self.inside.insert((person, index)) => self.raise("enter", person, &zone.name),
                    false if self.inside.remove(&(person, index)) => self.raise("leave", person, &zone.name),
                    _ => {}
                }
            }
        }
        let sensed: BTreeMap<_, _> = self.devices.iter().filter_map(|device| self.sensed(device, now)).collect();
        let changes = sensed.iter().filter(|(event, value)| self.reported.get(*event) != Some(value));
        self.pending.extend(changes.map(|(event, value)| Input::event(event, vec![value.clone()])));
        self.reported = sensed;

        let moving = self.people.iter().any(|(walk, _)| walk.at(now) != walk.to)
            || self.temperatures.iter().any(|it| it.at(now) != it.to);
        let errands = plan
            .people
            .iter()
            .zip(&self.people)
            .filter_map(|(person, (_, done))| Some(person.routine.get(*done)?.at.0));
        self.due = errands.chain(moving.then(|| now + POLL)).filter(|due| *due > now).min();
        std::mem::take(&mut self.pending)
    }

    fn act(&mut self, now: Time, actuator: &str, args: &Args) -> Option<Outcome> {
        let (name, _) = actuator.rsplit_once('.')?;
        let device = self.devices.iter_mut().find(|device| device.name == name)?;
        device.level = if args.flag(0) { 1.0 } else { args.number(0).clamp(0.0, TOP_FAN_SPEED) };
        self.stir(now);
        Some(Outcome::default())
    }

    fn refit(&mut self, now: Time, input: &Input) {
        self.devices.retain(|device| input.remove.as_ref() != Some(&device.name));
        self.devices.extend(input.add.as_deref().and_then(Device::declared));
        self.stir(now);
    }

    fn gesture_params(&self, event: &str) -> Option<Vec<Param>> {
        match event {
            "movePerson" => Some([vec![param("person", Type::Text)], point_params()].concat()),
            "useDevice" => Some(vec![param("person", Type::Text), param("device", Type::Text)]),
            _ => None,
        }
    }

    fn gesture(&mut self, now: Time, event: &str, args: &Args) {
        let Some(person) = self.person(args.text(0)) else { return };
        if event == "useDevice" {
            self.toggle(person, args.text(1));
        } else {
            let at: Point = [1, 2].map(|axis| args.number(axis).clamp(-1.0, 400.0));
            self.people[person].0 = Drift::resting(at, METRES_PER_SECOND);
        }
        self.stir(now);
    }

    fn readings(&self, now: Time) -> Vec<(&'static str, Datum)> {
        let lit = self.devices.iter().filter(|device| device.kind == Kind::Light && device.level > 0.0).count();
        let coolest = self.temperatures.iter().map(|it| it.at(now)[0]).reduce(f64::min);
        [("lightsOn", Datum::Int(lit as i64))].into_iter().chain(coolest.map(|it| ("coolest", measured(it)))).collect()
    }

    fn picture(&self, now: Time) -> Picture {
        super::building_picture::draw(self, now)
    }

    fn fork(&self) -> Box<dyn Scene> {
        Box::new(self.clone())
    }
}
