//! A walking robot, with a camera in its turning head, and a ball (after section 6.2 of Le, 2013).

mod gait;
mod obstacles;
mod picture;
mod settings;
#[cfg(test)]
mod tests;

pub use settings::KIND;

use super::{Scene, measured, point_params};
use crate::describe::{Args, gesture, param};
use crate::draw::along;
use gait::{Motion, Pose, wrap};
use milieu_base::view::picture::{Picture, Point};
use milieu_base::{Actuator, Datum, Interface, Outcome, Random, Time, Type};
use obstacles::{Obstacles, Wall};
use settings::Settings;
use std::collections::VecDeque;

const BODY_RADIUS: f64 = 0.14;
/// The floor reaches this far from the origin, in metres.
const EXTENT: f64 = 50.0;
/// Radians a second.
const TURN_RATE: f64 = 1.5;
const HEAD_RATE: f64 = 6.0;
/// The head turns this far each way, in radians.
const HEAD_REACH: f64 = 2.1;
const SONAR_RANGE: f64 = 3.0;
/// The length of one call of `reach_to_target`.
const STRIDE_SECONDS: f64 = 0.19;
const TRAIL_POINTS: usize = 300;

#[derive(Clone)]
struct Robot {
    ball: Point,
    obstacles: Obstacles,
    motion: Motion,
    /// The head's angle on the body: where it was, when, and where it is turning to.
    head: (f64, Time, f64),
    /// Zone 1 lies beyond the first distance from the ball, and zone 3 within the second.
    zones: [f64; 2],
    view: f64,
    trail: VecDeque<Point>,
    /// Where the ball was when `process_position` last planned.
    goal: Point,
    top_speed: f64,
    noise: f64,
    random: Random,
}

impl Robot {
    fn new(settings: &Settings, seed: u64) -> Self {
        let pillars = settings.obstacles.iter().map(|[x, y, radius]| ([x.0, y.0], radius.0.abs())).collect();
        let walls = settings.walls.iter().map(|wall| Wall {
            middle: Pose { at: wall.at.map(|it| it.0), heading: wall.angle.0.to_radians() },
            length: wall.length.0,
        });
        Self {
            ball: settings.ball.map(|it| it.0),
            obstacles: Obstacles { pillars, walls: walls.collect() },
            motion: Motion::default(),
            head: (0.0, Time::ZERO, 0.0),
            zones: [0.5, 0.3],
            view: settings.view.0.to_radians(),
            trail: VecDeque::from([[0.0; 2]]),
            goal: [0.0; 2],
            top_speed: settings.speed.0,
            noise: settings.noise.0,
            random: Random::new(seed ^ 0x726f_626f),
        }
    }

    fn pose(&self, now: Time) -> Pose {
        self.motion.after(self.motion.elapsed(now))
    }

    fn head(&self, now: Time) -> f64 {
        let (from, since, to) = self.head;
        let reach = HEAD_RATE * (now - since).secs();
        from + (to - from).clamp(-reach, reach)
    }

    fn sees_ball(&self, now: Time) -> bool {
        let pose = self.pose(now);
        let (distance, bearing) = pose.sight(self.ball);
        wrap(bearing - self.head(now)).abs() <= self.view / 2.0
            && self.obstacles.free_way(pose, bearing, 0.0) >= distance
    }

    fn zone(&self, now: Time) -> i64 {
        let (distance, _) = self.pose(now).sight(self.ball);
        1 + i64::from(distance <= self.zones[0]) + i64::from(distance < self.zones[1])
    }

    fn turn_head(&mut self, now: Time, to: f64) -> f64 {
        self.head = (self.head(now), now, to.clamp(-HEAD_REACH, HEAD_REACH));
        (self.head.2 - self.head.0).abs() / HEAD_RATE
    }

    /// The camera follows a ball in view. Otherwise the head sweeps on, and at its limit the body turns too.
    fn watch(&mut self, now: Time) -> Option<(f64, f64)> {
        let pose = self.pose(now);
        let (distance, bearing) = pose.sight(self.ball);
        if self.sees_ball(now) {
            self.turn_head(now, bearing);
            let [far, aside] = [(); 2].map(|()| self.noise * (2.0 * self.random.unit() - 1.0));
            return Some(((distance + far).max(0.0), wrap(bearing + aside / distance.max(1.0))));
        }
        let sweep = (self.view * 0.9).copysign(self.head.2);
        if self.head.2.abs() < HEAD_REACH {
            self.turn_head(now, self.head(now) + sweep);
        } else if self.motion.elapsed(now) >= self.motion.seconds {
            self.go(now, 0.0, TURN_RATE.copysign(sweep), sweep.abs() / TURN_RATE);
        }
        None
    }

    /// Starts a motion, within the robot's limits, and gives how long it lasts.
    fn go(&mut self, now: Time, speed: f64, turn: f64, seconds: f64) -> f64 {
        const SLOWEST: f64 = 1e-6;
        let (from, head) = (self.pose(now), self.head(now));
        if self.trail.back().is_some_and(|last| from.sight(*last).0 > 0.03) {
            self.trail.push_back(from.at);
            self.trail.drain(..self.trail.len().saturating_sub(TRAIL_POINTS));
        }
        let speed = if speed.abs() < SLOWEST { 0.0 } else { speed.clamp(-self.top_speed, self.top_speed) };
        let clearance =
            |at: Point| (self.obstacles.distance(at) - BODY_RADIUS).min(EXTENT - at[0].abs().max(at[1].abs()));
        self.motion = Motion { from, start: now, seconds, speed, turn: turn.clamp(-TURN_RATE, TURN_RATE) }
            .until_blocked(clearance);
        // A head that is on the ball stays on it while the body moves.
        if self.sees_ball(now) {
            let soon = self.motion.after(self.motion.seconds.min(0.5));
            self.head = (head, now, soon.sight(self.ball).1.clamp(-HEAD_REACH, HEAD_REACH));
        }
        self.motion.seconds
    }

    /// Plans for a ball seen at a place in the robot's frame: the turn, the robot's pose, and the walk.
    fn process_position(&mut self, now: Time, args: &Args) -> Datum {
        let (pose, (distance, bearing)) = (self.pose(now), Pose::default().sight(args.point(2)));
        let (far, near) = (args.number(3), args.number(4));
        self.zones = [far, near].map(|limit| limit.clamp(0.0, EXTENT));
        self.goal = along(pose.at, pose.heading + bearing, distance.min(2.0 * EXTENT));
        let walk = if distance > far || distance < near { distance - (far + near) / 2.0 } else { 0.0 };
        Datum::List(vec![
            measured(bearing),
            Datum::List([pose.at[0], pose.at[1], pose.heading].map(measured).into()),
            measured(walk),
        ])
    }

    /// One stride of the plan that was made at `robotPosition`. Gives whether the robot has still to turn.
    fn reach_to_target(&mut self, now: Time, args: &Args) -> Outcome {
        let (pace, walk, pose) = (args.number(2).clamp(0.0, 1.0), args.number(4), self.pose(now));
        let bearing = if args.flag(6) { pose.sight(self.goal).1 } else { 0.0 };
        let left = (walk.abs() - pose.sight(args.point(3)).0).max(0.0).copysign(walk);
        let speed = if bearing.abs() < 0.5 || left < 0.0 {
            (left / STRIDE_SECONDS).clamp(-self.top_speed, self.top_speed)
        } else {
            0.0
        };
        // A plan that is carried out must not interrupt the search for a lost ball.
        if pace == 0.0 || (left.abs() < 0.005 && !args.flag(6)) {
            return Outcome { value: Datum::Bool(args.flag(6)), busy: Time::ZERO };
        }
        let busy = Time::from_secs(self.go(now, speed * pace, bearing / STRIDE_SECONDS, STRIDE_SECONDS));
        Outcome { value: Datum::Bool(bearing.abs() > TURN_RATE * STRIDE_SECONDS), busy }
    }
}

impl Scene for Robot {
    fn interface(&self) -> Interface {
        settings::interface()
    }

    fn why_silent(&self, now: Time, sensor: &str) -> Option<String> {
        let (pose, is_camera) = (self.pose(now), matches!(sensor, "ball" | "ballDetection"));
        let (distance, bearing) = pose.sight(self.ball);
        let aside = wrap(bearing - self.head(now)).abs().to_degrees();
        (is_camera && !self.sees_ball(now)).then(|| match self.obstacles.free_way(pose, bearing, 0.0) {
            free if free < distance => format!("a wall or pillar {free:.2} m from the robot hid the ball"),
            _ => format!("the ball was out of view, {aside:.0}° from where the camera pointed"),
        })
    }

    fn sense(&mut self, now: Time, sensor: &str) -> Option<Vec<Datum>> {
        match sensor {
            "obstacle" => {
                Some(vec![measured(self.obstacles.free_way(self.pose(now), 0.0, BODY_RADIUS).min(SONAR_RANGE))])
            }
            "ball" => {
                self.watch(now).map(|(distance, bearing)| vec![measured(distance), measured(bearing.to_degrees())])
            }
            "ballDetection" => {
                let [x, y] = self.watch(now).map(|(distance, bearing)| along([0.0; 2], bearing, distance))?;
                Some(vec![Datum::List([x, y, 0.0].map(measured).into())])
            }
            _ => None,
        }
    }

    fn act(&mut self, now: Time, actuator: &str, args: &Args) -> Option<Outcome> {
        let (value, seconds) = match actuator {
            "walk" if self.top_speed == 0.0 => (Datum::Bool(false), 0.0),
            "walk" => {
                let wanted = args.number(0).abs() / self.top_speed;
                let seconds = self.go(now, self.top_speed.copysign(args.number(0)), 0.0, wanted);
                (Datum::Bool(seconds == wanted), seconds)
            }
            "turn" => {
                let angle = args.number(0).clamp(-1e9, 1e9).to_radians();
                (Datum::Null, self.go(now, 0.0, TURN_RATE.copysign(angle), angle.abs() / TURN_RATE))
            }
            "look" => (Datum::Null, self.turn_head(now, args.number(0).to_radians())),
            "drive" => {
                let (speed, turn) = (args.number(0), args.number(1).to_radians());
                self.go(now, speed, turn, if speed == 0.0 && turn == 0.0 { 0.0 } else { Time::MAX.secs() });
                (Datum::Null, 0.0)
            }
            "process_position" => (self.process_position(now, args), 0.0),
            "reach_to_target" => return Some(self.reach_to_target(now, args)),
            _ => return None,
        };
        Some(Outcome { value, busy: Time::from_secs(seconds) })
    }

    fn gestures(&self) -> Vec<Actuator> {
        let pillar = [vec![param("index", Type::Int)], point_params()].concat();
        vec![
            gesture("moveBall", "Drag the ball.", point_params()),
            gesture("moveObstacle", "Drag a pillar. They count from 0.", pillar),
        ]
    }

    fn gesture(&mut self, now: Time, name: &str, args: &Args) {
        let place = |first: usize| [first, first + 1].map(|axis| args.number(axis).clamp(-EXTENT, EXTENT));
        if name == "moveBall" {
            self.ball = place(0);
        } else if let Some((centre, _)) = self.obstacles.pillars.get_mut(args.number(0) as usize) {
            *centre = place(1);
            // What is left of the motion may now run into the pillar.
            let Motion { speed, turn, seconds, .. } = self.motion;
            self.go(now, speed, turn, seconds - self.motion.elapsed(now));
        }
    }

    fn readings(&self, now: Time) -> Vec<(&str, Datum)> {
        let pose = self.pose(now);
        vec![
            ("ballDistance", measured(pose.sight(self.ball).0)),
            ("zone", Datum::Int(self.zone(now))),
            ("x", measured(pose.at[0])),
            ("y", measured(pose.at[1])),
            ("heading", measured(pose.heading.to_degrees())),
        ]
    }

    fn picture(&self, now: Time) -> Picture {
        picture::draw(self, now)
    }

    fn place_of(&self, now: Time, name: &str, _values: &[Datum]) -> Option<[f64; 2]> {
        picture::place_of(self, now, name)
    }
}
