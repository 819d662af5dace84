//! The railroad crossing (after section 6.4 of Wan, 2006), whose time unit is a second here.

mod gate;
mod picture;
mod settings;
#[cfg(test)]
mod tests;

pub use settings::KIND;

use super::{Scene, event_of};
use crate::describe::{Args, gesture, param};
use gate::Gate;
use milieu_base::view::picture::Picture;
use milieu_base::{Actuator, Datum, Input, Interface, Outcome, Time, Type};
use settings::Settings;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The lamps that a monitor may drive, and the constraint of each.
const LAMPS: [[&str; 2]; 7] = [
    ["c1", "enter in 2–4 s"],
    ["c2", "exit in 6 s"],
    ["c3", "lower in 1 s"],
    ["c4", "raise in 1 s"],
    ["c5", "down in 1 s"],
    ["c6", "up in 1–2 s"],
    ["safe", "shut in time"],
];
/// A train's events in their order, each with the phase that it begins.
const JOURNEY: [[&str; 2]; 4] = [["near", "near"], ["enter", "in"], ["leave", "out"], ["exit", "away"]];
/// The least time from a train's `exit` to the next one's `near`.
const HEADWAY: Time = Time::from_millis(1000);

#[derive(Clone, Copy)]
struct Train {
    /// The time of each event of its journey.
    times: [Time; 4],
    /// How many of them have happened.
    done: usize,
    /// Whether it has been in the crossing while the gate was not down.
    endangered: bool,
}

#[derive(Clone, Default)]
struct Line {
    train: Option<Train>,
    /// The one before, which may still be in sight.
    gone: Option<Train>,
    /// How many of the timetable's trains have come, and whether the user's is waiting.
    timetabled: usize,
    extra: bool,
}

impl Line {
    fn phase(&self) -> &'static str {
        self.train.and_then(|train| train.done.checked_sub(1)).map_or("away", |last| JOURNEY[last][1])
    }
}

#[derive(Clone, Copy)]
enum Lamp {
    Unused,
    Holds,
    Broken(Time),
}

#[derive(Clone)]
struct Railroad {
    settings: Rc<Settings>,
    lines: Vec<Line>,
    gate: Gate,
    /// When the road last opened, and when it then began to close.
    road: (Time, Option<Time>),
    lamps: [Lamp; 7],
    reported: BTreeMap<String, Datum>,
    passed: i64,
    dangers: i64,
    due: Option<Time>,
}

impl Railroad {
    fn new(settings: Rc<Settings>) -> Self {
        Self {
            lines: vec![Line::default(); settings.tracks.len()],
            gate: Gate::new(settings.opening.0, settings.closing.0),
            settings,
            road: (Time::ZERO, None),
            lamps: [Lamp::Unused; 7],
            reported: BTreeMap::new(),
            passed: 0,
            dangers: 0,
            due: Some(Time::ZERO),
        }
    }

    /// When something next happens on a track: its train's next event, or the coming of another.
    fn next_move(&self, track: usize, now: Time) -> Option<Time> {
        let line = &self.lines[track];
        let free = match line.train {
            Some(train) if train.done < JOURNEY.len() => return Some(train.times[train.done]),
            Some(train) => train.times[3] + HEADWAY,
            None => Time::ZERO,
        };
        let timetabled = self.settings.tracks[track].trains.get(line.timetabled).map(|at| at.0);
        line.extra.then_some(now).or(timetabled).map(|wanted| wanted.max(free))
    }

    fn move_train(&mut self, track: usize, now: Time) -> Option<Input> {
        self.next_move(track, now).filter(|due| *due <= now)?;
        let (line, settings) = (&mut self.lines[track], &self.settings);
        line.gone = line.train.take_if(|train| train.done == JOURNEY.len()).or(line.gone);
        let train = line.train.get_or_insert_with(|| {
            line.timetabled += usize::from(!std::mem::take(&mut line.extra));
            let (enter, passage) = (now + settings.approach.0, settings.passage.0);
            let times = [now, enter, enter + passage, enter + passage + settings.departure.0];
            Train { times, done: 0, endangered: false }
        });
        train.done += 1;
        self.passed += i64::from(train.done == JOURNEY.len());
        Some(event_of(JOURNEY[train.done - 1][0], &[&settings.tracks[track].name.0]))
    }

    /// The sensors that always have a value.
    fn levels(&self, now: Time) -> BTreeMap<String, Datum> {
        let tracks = self.settings.tracks.iter().zip(&self.lines);
        let phases = tracks.map(|(track, line)| (format!("{}.phase", track.name.0), Datum::Text(line.phase().into())));
        let trains = self.lines.iter().filter(|line| line.phase() != "away").count();
        let others =
            [("crossing.trains", Datum::Int(trains as i64)), ("gate.state", Datum::Text(self.gate.state(now).into()))];
        phases.chain(others.map(|(name, value)| (name.to_owned(), value))).collect()
    }

    fn command(&mut self, now: Time, closing: bool) {
        if closing != self.gate.closing {
            self.gate.change(now, closing, self.gate.jammed);
            self.road.1.get_or_insert(now);
            self.due = Some(now);
        }
    }
}

impl Scene for Railroad {
    fn interface(&self) -> Interface {
        self.settings.interface()
    }

    fn sense(&mut self, now: Time, sensor: &str) -> Option<Vec<Datum>> {
        self.levels(now).remove(sensor).map(|value| vec![value])
    }

    fn occurrences(&self, sensor: &str) -> Option<Vec<Input>> {
        let tracks = self.settings.tracks.iter().map(|track| track.name.0.as_str());
        let values: Vec<_> = match sensor {
            "gate.state" => vec!["up", "lowering", "down", "raising"],
            "crossing.trains" => {
                return Some((0..=tracks.len()).map(|it| Input::event(sensor, vec![Datum::Int(it as i64)])).collect());
            }
            _ if sensor.ends_with(".phase") => JOURNEY.map(|[_, phase]| phase).into(),
            _ if JOURNEY.iter().any(|[event, _]| *event == sensor) => tracks.collect(),
            _ => return None,
        };
        Some(values.into_iter().map(|value| event_of(sensor, &[value])).collect())
    }

    /// `near` holds until the train's `exit`, and `enter` until its `leave`. Those two hold until the next train.
    fn ends(&self, event: &Input) -> Vec<String> {
        let is_moving = matches!(&event.args[..], [Datum::Text(state)] if state == "lowering" || state == "raising");
        match event.event.as_deref() {
            Some("gate.state") if is_moving => vec!["up".into(), "down".into()],
            _ => crate::occurrences::opposite(event, [["up", "down"], ["near", "exit"], ["enter", "leave"]]),
        }
    }

    fn next_news(&self) -> Option<Time> {
        self.due
    }

    fn news(&mut self, now: Time) -> Vec<Input> {
        let mut inputs: Vec<_> = (0..self.lines.len()).filter_map(|track| self.move_train(track, now)).collect();
        let state = self.gate.state(now);
        for line in self.lines.iter_mut().filter(|line| line.phase() == "in" && state != "down") {
            let is_new = line.train.as_mut().is_some_and(|train| !std::mem::replace(&mut train.endangered, true));
            self.dangers += i64::from(is_new);
        }
        let levels = self.levels(now);
        for (name, value) in levels.iter().filter(|(name, value)| self.reported.get(*name) != Some(value)) {
            inputs.push(Input::event(name, vec![value.clone()]));
            if name == "gate.state" && matches!(state, "up" | "down") && !self.reported.is_empty() {
                inputs.push(event_of(state, &[]));
            }
        }
        self.reported = levels;
        if state == "up" && self.road.1.is_some() {
            self.road = (now, None);
        }
        let moves = (0..self.lines.len()).filter_map(|track| self.next_move(track, now));
        self.due = moves.chain(self.gate.arrival()).filter(|due| *due > now).min();
        inputs
    }

    fn act(&mut self, now: Time, actuator: &str, args: &Args) -> Option<Outcome> {
        match actuator {
            "lower" | "raise" => self.command(now, actuator == "lower"),
            "gate.close" => self.command(now, args.flag(0)),
            _ => {
                let lamp = &mut self.lamps[LAMPS.iter().position(|[name, _]| *name == actuator)?];
                if !matches!(lamp, Lamp::Broken(_)) {
                    *lamp = if args.flag(0) { Lamp::Holds } else { Lamp::Broken(now) };
                }
            }
        }
        Some(Outcome::default())
    }

    fn gestures(&self) -> Vec<Actuator> {
        vec![
            gesture("sendTrain", "Press a track's button for one more train.", vec![param("track", Type::Text)]),
            gesture("jamGate", "Press the gate's post to jam or free it.", Vec::new()),
        ]
    }

    fn gesture(&mut self, now: Time, name: &str, args: &Args) {
        if name == "jamGate" {
            self.gate.change(now, self.gate.closing, !self.gate.jammed);
        } else if let Some(track) = self.settings.tracks.iter().position(|track| track.name.0 == args.text(0)) {
            self.lines[track].extra = true;
        }
        self.due = Some(now);
    }

    fn readings(&self, now: Time) -> Vec<(&str, Datum)> {
        let lamps = LAMPS.iter().zip(self.lamps);
        let broken: Vec<_> =
            lamps.filter(|(_, it)| matches!(it, Lamp::Broken(_))).map(|([name, _], _)| *name).collect();
        vec![
            ("gate", Datum::Text(self.gate.state(now).into())),
            ("passed", Datum::Int(self.passed)),
            ("dangers", Datum::Int(self.dangers)),
            ("broken", Datum::Text(if broken.is_empty() { "none".into() } else { broken.join(" ") })),
        ]
    }

    fn picture(&self, now: Time) -> Picture {
        picture::draw(self, now)
    }

    fn place_of(&self, _now: Time, name: &str, values: &[Datum]) -> Option<[f64; 2]> {
        picture::place_of(self, name, values)
    }

    fn names_in_picture(&self, actuator: &str) -> bool {
        LAMPS.iter().any(|[name, _]| *name == actuator)
    }
}
