//! A scene's causes: a pulse where a sensor has fired, and a label on what an actuator moves.

use super::camera::{Camera, Lens};
use crate::model::Playback;
use leptos::prelude::*;
use milieu_base::view::picture::Point;
use milieu_engine::page::Signal;

/// A label's size in pixels is estimated from these.
const CHARACTER: f64 = 7.6;
const LINE: f64 = 23.0;
/// From a thing to the middle of a label above it, and of one below it, which must clear the thing's name.
const REACH: f64 = 36.0;
const REACH_BELOW: f64 = 42.0;
const LONGEST_VALUES: usize = 22;

#[derive(Clone, PartialEq)]
struct Label {
    signal: Signal,
    text: String,
    /// In pixels.
    source: Option<Point>,
    middle: Point,
    is_fresh: bool,
}

#[component]
pub fn Signals(camera: Camera) -> impl IntoView {
    let Playback { frame, .. } = expect_context();
    let labels = Memo::new(move |_| frame.with(|frame| place(&frame.signals, frame.position.step, camera.lens())));
    // A new occurrence is a new element, so that its pulse begins again.
    let keys =
        move || labels.read().iter().map(|it| (it.signal.name.clone(), it.signal.when.time.0)).collect::<Vec<_>>();
    let draw = move |(name, _): (String, u64)| {
        let label = Memo::new(move |_| labels.read().iter().find(|it| it.signal.name == name).cloned());
        let style = |[x, y]: Point| format!("left:{x:.0}px;top:{y:.0}px");
        let source = move || label.read().as_ref().and_then(|it| it.source);
        let is = move |test: fn(&Label) -> bool| move || label.read().as_ref().is_some_and(test);
        view! {
            <div class="signal" class:call=is(|it| it.signal.is_actuator) class:fresh=is(|it| it.is_fresh)>
                <i hidden=move || source().is_none() style=move || source().map(style) />
                <span data-why-step=move || label.get().filter(|it| it.signal.is_actuator).map(|it| it.signal.when.step)
                    style=move || label.get().map(|it| style(it.middle))>{move || label.get().map(|it| it.text)}</span>
            </div>
        }
    };
    view! { <div class="signals" translate="no"><For each=keys key=Clone::clone children=draw /></div> }
}

/// A sensor's label goes above its place and an actuator's below, if there is room there, each at the nearest free line.
fn place(signals: &[Signal], step: u64, lens: Lens) -> Vec<Label> {
    let (mut labels, [width, height]) = (Vec::<Label>::new(), lens.size);
    let half = |text: &str| text.chars().count() as f64 * CHARACTER / 2.0 + 10.0;
    // A scene may open with readings, which the program has yet to take.
    let signals = if step == 0 { &[] } else { signals };
    let latest = signals.iter().map(|signal| signal.when).max();
    for signal in signals {
        let (text, source) = (text(signal), signal.at.map(|at| lens.to_pixels(at)));
        let is_below = match source {
            Some([_, y]) if y < REACH + LINE / 2.0 => true,
            Some([_, y]) if y > height - REACH_BELOW - LINE / 2.0 => false,
            _ => signal.is_actuator,
        };
        let (away, reach) = if is_below { (1.0, REACH_BELOW) } else { (-1.0, REACH) };
        // One that has no place goes in the corner under the readings.
        let [x, y] = source.map_or([0.0, height], |[x, y]| [x, y + away * reach]);
        let (x, y) =
            (x.min(width - half(&text) - 4.0).max(half(&text)), y.min(height - LINE / 2.0 - 2.0).max(LINE / 2.0));
        let is_free = |y: &f64| {
            let clashes = |it: &Label| {
                (it.middle[1] - y).abs() < LINE - 1.0 && (it.middle[0] - x).abs() < half(&it.text) + half(&text)
            };
            (LINE / 2.0..=height - LINE / 2.0).contains(y) && !labels.iter().any(clashes)
        };
        let lines = [0.0, 1.0, 2.0, 3.0, -1.0, -2.0, -3.0, -4.0].map(|line| y + away * line * LINE);
        let middle = [x, lines.into_iter().find(is_free).unwrap_or(y)];
        let is_fresh = Some(signal.when) == latest || signal.when.step == step;
        labels.push(Label { signal: signal.clone(), text, source, middle, is_fresh });
    }
    labels
}

fn text(Signal { name, values, is_actuator, .. }: &Signal) -> String {
    let values = match values.char_indices().nth(LONGEST_VALUES) {
        Some((cut, _)) => format!("{}…", &values[..cut]),
        None => values.clone(),
    };
    match (is_actuator, values.is_empty()) {
        (true, _) => format!("▸ {name}({values})"),
        (false, true) => format!("● {name}"),
        (false, false) => format!("● {name} {values}"),
    }
}
