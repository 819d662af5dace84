//! The scene: its picture, the handles that a user can move, and its readings. While the scenario is open in the
//! Visual tab, the handles are the places that its text states.

mod camera;
mod signals;

use super::svg;
use crate::model::{Engine, News, Playback};
use crate::room::{Maximise, Pane};
use crate::visual::Sketch;
use camera::Camera;
use leptos::prelude::*;
use milieu_base::view::picture::{Figure, Handle, Paint, Picture, Point};
use milieu_base::{Datum, Input};
use milieu_engine::editing::visual::Gesture;
use milieu_engine::editing::visual::blocks::{Block, Change};
use milieu_engine::page::Request;
use web_sys::{Element, KeyboardEvent, PointerEvent};

/// An arrow key moves a handle by this part of the picture's width.
const KEY_STRIDE: f64 = 0.03;
/// The radius of a place's handle, likewise.
const PLACE_RADIUS: f64 = 0.018;

#[component]
pub fn Scene() -> impl IntoView {
    let (engine, Playback { frame, .. }): (Engine, Playback) = (expect_context(), expect_context());
    let sketch: Sketch = expect_context();
    let picture = Memo::new(move |_| frame.read().scene.clone().unwrap_or_default());
    let is_arranging = Memo::new(move |_| sketch.is_arranging());
    let handles = Memo::new(move |_| match is_arranging.get() {
        true => places(sketch, &picture.read()),
        false => picture.read().handles.clone(),
    });
    // During a drag the picture keeps its bounds, so that the floor does not slide under the pointer.
    let frozen = RwSignal::new(None::<[Point; 2]>);
    let viewport = NodeRef::<leptos::html::Div>::new();
    let camera = Camera::new(viewport, Memo::new(move |_| frozen.get().unwrap_or_else(|| picture.read().bounds)));
    engine.on_news(move |news| {
        if matches!(news, News::Opened) {
            camera.reset();
        }
    });
    let operate = move |index: usize, to: Option<Point>| {
        let handle = handles.read_untracked().get(index).filter(|it| it.draggable == to.is_some()).cloned();
        let Some(Handle { mut input, .. }) = handle else { return };
        if let Some(at) = to.filter(|_| is_arranging.get_untracked()) {
            return sketch.change(Change::Card(Gesture::Place { card: input.event.unwrap_or_default(), at }));
        }
        input.args.extend(to.into_iter().flatten().map(|it| Datum::Float((it * 1000.0).round() / 1000.0)));
        engine.send(Request::Intervene(input));
    };
    let handle = move |index: usize| {
        let handle = Memo::new(move |_| handles.read().get(index).cloned());
        // A place is written when it is let go, so that a drag is one edit.
        let held = RwSignal::new(None::<Point>);
        let at = move || held.get().or(handle.read().as_ref().map(|it| it.at)).unwrap_or_default();
        // From the pointer to the place, since a long thing may be held by its end.
        let grip = StoredValue::new(Point::default());
        let press = move |event: PointerEvent| {
            let ([x, y], [under_x, under_y]) = (untrack(at), camera.under(&event));
            let is_body = event_target::<Element>(&event).class_list().contains("body");
            grip.set_value(if is_body { [x - under_x, y - under_y] } else { Point::default() });
            let _ = event_target::<Element>(&event).set_pointer_capture(event.pointer_id());
            frozen.set(Some(picture.read_untracked().bounds));
            operate(index, None);
        };
        let drag = move |event: PointerEvent| {
            if frozen.read_untracked().is_some() {
                let ([x, y], [dx, dy]) = (camera.under(&event), grip.get_value());
                let to = Some([x + dx, y + dy]);
                if is_arranging.get_untracked() { held.set(to) } else { operate(index, to) }
            }
        };
        let release = move |_| {
            frozen.set(None);
            held.try_update(Option::take).flatten().into_iter().for_each(|to| operate(index, Some(to)));
        };
        let key = move |event: KeyboardEvent| {
            let direction = match event.key().as_str() {
                "ArrowLeft" => Some([-1.0, 0.0]),
                "ArrowRight" => Some([1.0, 0.0]),
                "ArrowUp" => Some([0.0, 1.0]),
                "ArrowDown" => Some([0.0, -1.0]),
                "Enter" | " " => None,
                _ => return,
            };
            event.prevent_default();
            let ([low, high], [x, y]) = (picture.read_untracked().bounds, untrack(at));
            let stride = KEY_STRIDE * (high[0] - low[0]);
            operate(index, direction.map(|[dx, dy]| [x + dx * stride, y + dy * stride]));
        };
        let name = move || handle.get().map(|it| it.name);
        let body =
            Memo::new(move |_| body_at(&picture.read(), handle.read().as_ref().filter(|_| is_arranging.get())?.at));
        let outline = move || {
            let ([width, height], angle) = body.get()?;
            let place = move || format!("translate({} {}) rotate({})", at()[0], -at()[1], -angle.to_degrees());
            Some(
                view! { <rect class="handle body" x=-width / 2.0 y=-height / 2.0 width=width height=height transform=place /> },
            )
        };
        view! {
            <g on:pointerdown=press on:pointermove=drag on:lostpointercapture=release>
                {outline}
                <circle class="handle" class:place=is_arranging role="button" tabindex="0" aria-label=name
                    cx=move || at()[0] cy=move || -at()[1] r=move || handle.get().map(|it| it.radius) on:keydown=key />
            </g>
        }
    };
    let (shapes, values) =
        (Memo::new(move |_| svg::shapes(&picture.read())), Memo::new(move |_| frame.read().readings.clone()));
    view! {
        <section class="pane scene" aria-label="Scene">
            <div class="readings" translate="no">{move || readings(values.get())}</div>
            <div class="viewport" class:moved=move || camera.is_moved() node_ref=viewport tabindex="0" role="group"
                aria-label="Picture" on:wheel=move |event| camera.wheel(event) on:keydown=move |event| camera.key(event)
                on:pointerdown=move |event| camera.press(event) on:pointermove=move |event| camera.drag(event)
                on:lostpointercapture=move |_| camera.release() on:dblclick=move |_| camera.reset() translate="no">
                <svg class="picture" viewBox=move || camera.view_box()>
                    <g role="img" aria-label=move || picture.read().description.clone() inner_html=shapes />
                </svg>
                <signals::Signals camera />
                <svg class="picture handles" viewBox=move || camera.view_box()>
                    <For each=move || 0..handles.read().len() key=|index| *index children=handle />
                </svg>
            </div>
            <super::StaleNote />
            <div class="scene-tools"><Maximise pane=Pane::Scene />{camera.buttons()}</div>
        </section>
    }
}

pub fn readings(all: Vec<(String, Datum)>) -> impl IntoView {
    let reading = |(name, value): (String, Datum)| {
        let text = if let Datum::Float(x) = value { format!("{x:.2}") } else { value.to_string() };
        view! { <span class="reading">{name.clone()}" "<b data-reading=name>{text}</b></span> }
    };
    all.into_iter().map(reading).collect_view()
}

/// The event of each handle is the id of its card.
fn places(sketch: Sketch, picture: &Picture) -> Vec<Handle> {
    let ([low, high], board) = (picture.bounds, sketch.board.read());
    let radius = PLACE_RADIUS * (high[0] - low[0]).max(2.0 * (high[1] - low[1]));
    let place = |block: &Block| {
        let (name, input) = (format!("Place {}", block.name), Input::event(&block.id, Vec::new()));
        Some(Handle { name, at: block.spot?, radius, draggable: true, input })
    };
    board.blocks().into_iter().filter_map(place).collect()
}

/// The size and angle of the wall that a place is the middle of.
fn body_at(picture: &Picture, [x, y]: Point) -> Option<(Point, f64)> {
    picture.shapes.iter().filter(|shape| shape.fill == Some(Paint::Wall)).find_map(|shape| match shape.figure {
        Figure::Rect { centre, size, angle, .. } if (centre[0] - x).abs() + (centre[1] - y).abs() < 1e-6 => {
            Some((size, angle))
        }
        _ => None,
    })
}
