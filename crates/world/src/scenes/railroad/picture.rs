//! The crossing from above, over the monitor's lamps. Lengths are about pixels.

use super::{LAMPS, Lamp, Railroad, Train};
use crate::draw::{PANE, block, card, circle, filled, fitted, flush_left, label, line, outlined, placed, press, rect};
use crate::scenes::event_of;
use milieu_base::view::picture::{Paint, Picture, Point, Shape};
use milieu_base::{Datum, Time};
use std::f64::consts::FRAC_PI_2;

/// The middle of the crossing. The road and the rails run on past the bounds, to fill a pane of any shape.
const CENTRE: Point = [PANE[0] / 2.0, 196.0];
const HALF_ROAD: f64 = 36.0;
/// The tracks share this much of the road's length.
const TRACKS_DEPTH: f64 = 124.0;
/// From the centre to each gate.
const GATE_DISTANCE: f64 = 72.0;
const TRAIN_LENGTH: f64 = 186.0;
/// Where a train's front is, from the centre, at each event of its journey.
const MILESTONES: [f64; 4] = [-330.0, -HALF_ROAD, HALF_ROAD + TRAIN_LENGTH, HALF_ROAD + TRAIN_LENGTH + 62.0];
/// A car goes from its stop line, off the picture, and back to the line in this many seconds.
const LAP_SECONDS: f64 = 2.6;
const TRAIN_PAINTS: [Paint; 4] = [Paint::Blue, Paint::Violet, Paint::Green, Paint::Amber];

pub fn draw(railroad: &Railroad, now: Time) -> Picture {
    let (pitch, level) = (pitch(railroad), |track| level(railroad, track));
    let mut shapes = road();
    let mut handles = Vec::new();
    shapes.extend((0..railroad.lines.len()).flat_map(|track| rails(level(track), pitch)));
    for side in [-1.0, 1.0] {
        shapes.extend([car(railroad, side, now), gate(railroad, side, now)].concat());
    }
    for (track, (line, settings)) in railroad.lines.iter().zip(&railroad.settings.tracks).enumerate() {
        let (direction, paint) = (if track % 2 == 0 { 1.0 } else { -1.0 }, TRAIN_PAINTS[track % TRAIN_PAINTS.len()]);
        let trains = line.gone.iter().chain(&line.train);
        shapes.extend(trains.flat_map(|it| train(it, [direction, level(track)], pitch, paint, now)));
        let (name, at) = (&settings.name.0, [CENTRE[0] - direction * 298.0, level(track)]);
        let face = rect(at, [84.0, (pitch * 0.9).min(28.0)], 14.0, 0.0);
        shapes.push(outlined(face, Some(Paint::Paper), paint, if line.extra { 4.0 } else { 1.5 }));
        shapes.push(label(at, fitted(&format!("+ {name}"), 78.0, 14.0), 14.0, Paint::Ink));
        handles.push(press(&format!("Train on {name}"), at, pitch / 2.0, event_of("sendTrain", &[name])));
    }
    let state = railroad.gate.state(now);
    let words = format!("gate {state}{}", if railroad.gate.jammed { ", jammed" } else { "" });
    shapes.push(flush_left([CENTRE[0] + 102.0, CENTRE[1] - GATE_DISTANCE - 2.0], words, 16.0, Paint::Ink));
    handles.push(press("Gate", post(-1.0), 20.0, event_of("jamGate", &[])));
    if state != "down" && railroad.lines.iter().any(|line| line.phase() == "in") {
        shapes.push(filled(circle(CENTRE, 84.0), Paint::Red, 0.22 + 0.1 * libm::sin(now.secs() * 12.0)));
        shapes.push(label([170.0, 300.0], "A train, and the gate is not down!", 16.0, Paint::Red));
    }
    shapes.extend(lamps(railroad));
    let trains = railroad.settings.tracks.iter().zip(&railroad.lines);
    let trains: Vec<_> =
        trains.map(|(track, line)| format!(" The {} train is {}.", track.name.0, line.phase())).collect();
    let description = format!("A railroad crossing. The gate is {state}.{}", trains.concat());
    Picture { description, bounds: [[0.0; 2], PANE], shapes, handles }
}

/// From one track to the next.
fn pitch(railroad: &Railroad) -> f64 {
    (TRACKS_DEPTH / railroad.lines.len().max(1) as f64).min(56.0)
}

fn level(railroad: &Railroad, track: usize) -> f64 {
    CENTRE[1] + pitch(railroad) * ((railroad.lines.len() as f64 - 1.0) / 2.0 - track as f64)
}

/// A train's events are where it passes them.
pub fn place_of(railroad: &Railroad, name: &str, values: &[Datum]) -> Option<Point> {
    let on_track = |wanted: &str, ahead: f64| {
        let track = railroad.settings.tracks.iter().position(|track| track.name.0 == wanted)?;
        Some([CENTRE[0] + if track % 2 == 0 { ahead } else { -ahead }, level(railroad, track)])
    };
    match (name, values) {
        ("near", [Datum::Text(track)]) => on_track(track, -230.0),
        ("enter", [Datum::Text(track)]) => on_track(track, -HALF_ROAD),
        ("leave", [Datum::Text(track)]) => on_track(track, HALF_ROAD),
        ("exit", [Datum::Text(track)]) => on_track(track, 230.0),
        ("down" | "up" | "gate.state", _) => Some(post(1.0)),
        ("lower" | "raise" | "gate.close", _) => Some(post(-1.0)),
        ("crossing.trains", _) => Some(CENTRE),
        _ => on_track(name.strip_suffix(".phase")?, -170.0),
    }
}

fn road() -> Vec<Shape> {
    let [x, _] = CENTRE;
    let mut shapes = vec![
        filled(block([[-1000.0, -500.0], [1700.0, 800.0]]), Paint::Green, 0.09),
        filled(block([[x - HALF_ROAD, -500.0], [x + HALF_ROAD, 800.0]]), Paint::Wall, 1.0),
        Shape { dashed: true, ..line(vec![[x, -500.0], [x, 800.0]], Paint::Paper, 2.0) },
    ];
    for [x, y, radius] in
        [[40.0, 96.0, 17.0], [70.0, 88.0, 12.0], [214.0, 98.0, 14.0], [520.0, 300.0, 16.0], [640.0, 296.0, 19.0]]
    {
        shapes.extend([1.0, 0.6].map(|part| filled(circle([x, y], radius * part), Paint::Green, 0.25)));
    }
    shapes
}

fn rails(y: f64, pitch: f64) -> Vec<Shape> {
    let gauge = pitch * 0.17;
    let sleepers = (-14..56).map(|n| 17.0 * f64::from(n) + 1.5).filter(|x| (x - CENTRE[0]).abs() > HALF_ROAD + 3.0);
    let sleepers = sleepers.map(|x| filled(rect([x, y], [5.0, 3.2 * gauge], 1.0, 0.0), Paint::Wall, 1.0));
    sleepers.chain([y - gauge, y + gauge].map(|y| line(vec![[-1000.0, y], [1700.0, y]], Paint::Muted, 2.0))).collect()
}

fn train(train: &Train, [direction, y]: Point, pitch: f64, paint: Paint, now: Time) -> Vec<Shape> {
    // After its last milestone it keeps the speed of the last leg.
    let leg = train.times[1..3].iter().filter(|at| **at <= now).count();
    let part = (now - train.times[leg]).secs() / (train.times[leg + 1] - train.times[leg]).secs().max(1e-6);
    let front = MILESTONES[leg] + (MILESTONES[leg + 1] - MILESTONES[leg]) * part;
    if front > PANE[0] + TRAIN_LENGTH {
        return Vec::new();
    }
    let (at, width) = (|behind: f64| [CENTRE[0] + direction * (front - behind), y], pitch * 0.58);
    let mut shapes = Vec::new();
    for behind in [30.0, 93.0, 156.0] {
        let corner = if behind == 30.0 { width / 2.6 } else { 4.0 };
        shapes.push(outlined(rect(at(behind), [60.0, width], corner, 0.0), Some(paint), Paint::Ink, 1.5));
        shapes.push(filled(rect(at(behind + 3.0), [34.0, width * 0.3], 3.0, 0.0), Paint::Paper, 0.45));
    }
    shapes.push(filled(rect(at(9.0), [7.0, width * 0.62], 3.0, 0.0), Paint::Paper, 0.95));
    shapes
}

/// `side` is -1 for the south and 1 for the north.
fn post(side: f64) -> Point {
    [CENTRE[0] - side * (HALF_ROAD + 11.0), CENTRE[1] + side * GATE_DISTANCE]
}

fn gate(railroad: &Railroad, side: f64, now: Time) -> Vec<Shape> {
    let (post, closed) = (post(side), railroad.gate.position(now));
    // Seen from above, the arm shortens as it rises.
    let reach = side * (0.2 + 0.8 * libm::sin(FRAC_PI_2 * closed));
    let piece = |out: f64, length: f64| rect([post[0] + reach * out, post[1]], [reach.abs() * length, 7.0], 0.0, 0.0);
    let mut shapes = vec![outlined(piece(41.0, 82.0), Some(Paint::Paper), Paint::Ink, 1.0)];
    shapes.extend([22.0, 46.0, 70.0].map(|out| filled(piece(out, 12.0), Paint::Red, 1.0)));
    shapes.push(outlined(
        circle(post, 9.0),
        Some(if railroad.gate.jammed { Paint::Amber } else { Paint::Paper }),
        Paint::Ink,
        2.0,
    ));
    let warns = railroad.gate.state(now) != "up";
    for (out, beat) in [(20.0, 0), (35.0, 1)] {
        let lit = warns && now.millis() / 400 % 2 == beat;
        let bulb = circle([post[0] - side * out, post[1] + side * 2.0], 5.5);
        shapes.push(outlined(bulb, Some(if lit { Paint::Red } else { Paint::Paper }), Paint::Ink, 1.5));
    }
    shapes
}

/// It laps while the road is open, and ends the lap that it has begun when the gate is told to close.
fn car(railroad: &Railroad, side: f64, now: Time) -> Vec<Shape> {
    let (opened, closed) = railroad.road;
    let laps = |at: Time| (at - opened).secs() / LAP_SECONDS;
    let part = closed.map_or(laps(now), |closed| laps(now).min(laps(closed).ceil())).fract();
    let (stop, lap) = (-GATE_DISTANCE - 28.0, 560.0);
    let driven = stop + lap * part * part * (3.0 - 2.0 * part);
    let ahead = if driven > lap / 2.0 { driven - lap } else { driven };
    let paint = if side < 0.0 { Paint::Red } else { Paint::Amber };
    let body = [
        outlined(rect([0.0; 2], [21.0, 38.0], 7.0, 0.0), Some(paint), Paint::Ink, 1.5),
        filled(rect([0.0, -side * 7.0], [15.0, 7.0], 2.5, 0.0), Paint::Paper, 0.9),
        filled(rect([0.0, side * 11.0], [14.0, 4.0], 2.0, 0.0), Paint::Paper, 0.7),
    ];
    body.map(|shape| placed(shape, [CENTRE[0] - side * HALF_ROAD / 2.0, CENTRE[1] - side * ahead], 1.0)).into()
}

/// Nothing, unless the program is a monitor.
fn lamps(railroad: &Railroad) -> Vec<Shape> {
    if railroad.lamps.iter().all(|lamp| matches!(lamp, Lamp::Unused)) {
        return Vec::new();
    }
    let mut shapes = vec![card([[6.0, 6.0], [PANE[0] - 6.0, 60.0]])];
    for (([name, claim], lamp), place) in LAMPS.iter().zip(railroad.lamps).zip(0..) {
        let x = 57.0 + 97.7 * f64::from(place);
        let (paint, mark) = match lamp {
            Lamp::Unused => (Paint::Wall, ""),
            Lamp::Holds => (Paint::Green, "✓"),
            Lamp::Broken(_) => (Paint::Red, "✕"),
        };
        let words =
            if let Lamp::Broken(at) = lamp { format!("broke at {:.1} s", at.secs()) } else { (*claim).to_owned() };
        shapes.extend([
            filled(circle([x - 20.0, 43.0], 9.5), paint, 1.0),
            label([x - 20.0, 43.0], mark, 13.0, Paint::Paper),
            flush_left([x - 5.0, 43.0], name.to_uppercase(), 15.0, Paint::Ink),
            label([x, 20.0], words, 13.0, if paint == Paint::Red { paint } else { Paint::Muted }),
        ]);
    }
    shapes
}
