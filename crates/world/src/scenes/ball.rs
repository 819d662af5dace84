//! A battery-powered camera over a bouncing ball (after section 3.2 of Le, 2013). Lengths are in pixels.

use super::catalogue::{Form, Kind, key, read_as, scene_table};
use super::setting::Within;
use super::{Blueprint, Scene, measured, point_params};
use crate::describe::{Args, gesture, param, period, sensor};
use crate::draw::{ball, circle, filled, label, line, outlined, press, rect};
use milieu_base::view::picture::{Paint, Picture, Point, Shape};
use milieu_base::{Actuator, Datum, Input, Interface, Sensor, Time, Type};
use std::rc::Rc;

const FRAME: Point = [640.0, 360.0];
const RADIUS: f64 = 20.0;
/// The alarm sounds each time the charge crosses a multiple of this percentage.
const ALARM_STEP: f64 = 10.0;
/// Where the battery is drawn.
const BATTERY: Point = [700.0, 190.0];
const SIGHTINGS_SHOWN: usize = 12;

pub const KIND: Kind = Kind {
    name: "ball",
    doc: "A camera of 640 by 360 pixels watches a bouncing ball until its battery is flat.",
    keys: &[
        key("ball", Form::Point, "[100, 260]", "Where the ball starts, in pixels"),
        key("velocity", Form::Value, "[130, -90]", "The ball's velocity, in pixels a second"),
        key("battery", Form::Value, "100", "The charge at the start, in percent"),
        key("drain", Form::Value, "0.1", "The charge that each second costs"),
        key("shot", Form::Value, "0.5", "The charge that each picture costs"),
    ],
    read: read_as::<Settings>,
};

scene_table!(KIND, Settings {
    ball: [Within<0, 640>; 2],
    velocity: [Within<-10000, 10000>; 2],
    battery: Within<0, 100>,
    drain: Within<0, 100>,
    shot: Within<0, 100>,
});

impl Blueprint for Settings {
    fn build(self: Rc<Self>, _: u64, _: i64) -> Box<dyn Scene> {
        Box::new(Camera::new(self))
    }
}

#[derive(Clone)]
pub struct Camera {
    settings: Rc<Settings>,
    /// Where the ball was put, and when.
    launch: (Point, Time),
    /// The charge at a moment, from which it drains.
    charge: (f64, Time),
    shots: i64,
    sightings: Vec<Point>,
}

pub fn detection() -> Sensor {
    let sighting = vec![param("r", Type::Float), param("x", Type::Int), param("y", Type::Int)];
    sensor("ballDetection", "Takes a picture, and gives the ball's radius and place.", period(1000), sighting)
}

impl Camera {
    /// One that never goes flat.
    pub fn on_mains() -> Self {
        Self::new(Rc::new(Settings { drain: Within(0.0), shot: Within(0.0), ..Settings::default() }))
    }

    fn new(settings: Rc<Settings>) -> Self {
        let (launch, charge) = ((settings.ball.map(|it| it.0), Time::ZERO), (settings.battery.0, Time::ZERO));
        Self { settings, launch, charge, shots: 0, sightings: Vec::new() }
    }

    /// Straight flight, folded back at each edge.
    fn ball(&self, now: Time) -> Point {
        [0, 1].map(|axis| {
            let room = FRAME[axis] - 2.0 * RADIUS;
            let flown = self.launch.0[axis] - RADIUS + self.settings.velocity[axis].0 * (now - self.launch.1).secs();
            RADIUS + room - (libm::fmod(flown.abs(), 2.0 * room) - room).abs()
        })
    }

    fn battery(&self, now: Time) -> f64 {
        (self.charge.0 - self.settings.drain.0 * (now - self.charge.1).secs()).max(0.0)
    }
}

impl Scene for Camera {
    fn interface(&self) -> Interface {
        let sensors = vec![
            detection(),
            sensor(
                "powerAlarm",
                "The charge, rounded up to a multiple of 10: once at first, and then on each change.",
                period(100),
                vec![param("level", Type::Int)],
            ),
        ];
        Interface { sensors, actuators: Vec::new() }
    }

    fn sense(&mut self, now: Time, sensor: &str) -> Option<Vec<Datum>> {
        let battery = self.battery(now);
        match sensor {
            "powerAlarm" => Some(vec![Datum::Int(((battery / ALARM_STEP).ceil() * ALARM_STEP) as i64)]),
            "ballDetection" if battery > 0.0 => {
                let at = self.ball(now);
                (self.charge, self.shots) = ((battery - self.settings.shot.0, now), self.shots + 1);
                self.sightings.push(at);
                self.sightings.drain(..self.sightings.len().saturating_sub(SIGHTINGS_SHOWN));
                Some(vec![Datum::Float(RADIUS), Datum::Int(at[0].round() as i64), Datum::Int(at[1].round() as i64)])
            }
            _ => None,
        }
    }

    fn why_silent(&self, now: Time, sensor: &str) -> Option<String> {
        (sensor == "ballDetection" && self.battery(now) <= 0.0).then(|| "the camera's battery was flat".to_owned())
    }

    fn reports_only_changes(&self, sensor: &str) -> bool {
        sensor == "powerAlarm"
    }

    fn gestures(&self) -> Vec<Actuator> {
        vec![
            gesture("moveBall", "Drag the ball.", point_params()),
            gesture("recharge", "Press the battery.", Vec::new()),
        ]
    }

    fn gesture(&mut self, now: Time, event: &str, args: &Args) {
        match event {
            "recharge" => self.charge = (100.0, now),
            _ => self.launch = ([0, 1].map(|axis| args.number(axis).clamp(RADIUS, FRAME[axis] - RADIUS)), now),
        }
    }

    fn readings(&self, now: Time) -> Vec<(&str, Datum)> {
        vec![("battery", measured(self.battery(now))), ("pictures", Datum::Int(self.shots))]
    }

    fn place_of(&self, _now: Time, name: &str, _values: &[Datum]) -> Option<Point> {
        match name {
            "ballDetection" => self.sightings.last().copied(),
            "powerAlarm" => Some(BATTERY),
            _ => None,
        }
    }

    fn picture(&self, now: Time) -> Picture {
        let mut shapes =
            vec![outlined(rect(FRAME.map(|it| it / 2.0), FRAME, 10.0, 0.0), Some(Paint::Paper), Paint::Wall, 2.0)];
        for (age, at) in self.sightings.iter().rev().enumerate() {
            let opacity = 0.7 * (1.0 - age as f64 / SIGHTINGS_SHOWN as f64);
            shapes.push(Shape { opacity, dashed: true, ..outlined(circle(*at, RADIUS), None, Paint::Blue, 1.5) });
        }
        if let Some(&[x, y]) = self.sightings.last() {
            shapes.extend(
                [vec![[0.0, y], [FRAME[0], y]], vec![[x, 0.0], [x, FRAME[1]]]]
                    .map(|ends| Shape { opacity: 0.4, ..line(ends, Paint::Blue, 1.0) }),
            );
        }
        let (ball, handle) = ball(self.ball(now), RADIUS);
        shapes.extend(ball);

        let (battery, middle) = (self.battery(now), BATTERY);
        let paint = if battery > 50.0 {
            Paint::Green
        } else if battery > 20.0 {
            Paint::Amber
        } else {
            Paint::Red
        };
        shapes.extend([
            filled(rect([middle[0], 268.0], [22.0, 12.0], 3.0, 0.0), Paint::Ink, 1.0),
            outlined(rect(middle, [56.0, 148.0], 8.0, 0.0), Some(Paint::Paper), Paint::Ink, 2.0),
            filled(rect([middle[0], 122.0 + battery * 0.68], [44.0, battery * 1.36], 4.0, 0.0), paint, 1.0),
            label([middle[0], 298.0], format!("{battery:.0}%"), 24.0, Paint::Ink),
            label([middle[0], 92.0], "recharge", 17.0, Paint::Muted),
        ]);
        let recharge = press("Recharge", middle, 44.0, Input::event("recharge", Vec::new()));
        let description = format!("A camera's view of a bouncing ball. The battery is at {battery:.0}%.");
        Picture { description, bounds: [[-12.0, -12.0], [755.0, 372.0]], shapes, handles: vec![handle, recharge] }
    }
}
