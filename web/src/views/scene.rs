//! The scene: its picture, the handles that a user can move, and its readings.

use super::svg;
use crate::model::Model;
use leptos::prelude::*;
use milieu_base::Datum;
use milieu_base::picture::{Picture, Point};
use milieu_engine::protocol::Command;
use web_sys::{Element, KeyboardEvent, PointerEvent};

/// An arrow key moves a handle by this part of the picture's width.
const KEY_STRIDE: f64 = 0.03;

#[component]
pub fn Scene(model: Model) -> impl IntoView {
    let picture = Memo::new(move |_| model.frame.read().scene.clone().unwrap_or_default());
    let canvas = NodeRef::<leptos::svg::Svg>::new();
    // During a drag the picture keeps its bounds, so that the floor does not slide under the pointer.
    let frozen = RwSignal::new(None::<Picture>);
    let operate = move |index: usize, to: Option<Point>| {
        let Some(handle) =
            picture.read_untracked().handles.get(index).filter(|it| it.draggable == to.is_some()).cloned()
        else {
            return;
        };
        let mut input = handle.input;
        input.args.extend(to.into_iter().flatten().map(|it| Datum::Float((it * 1000.0).round() / 1000.0)));
        model.send(Command::Intervene(input));
    };
    let handle = move |index: usize| {
        let handle = Memo::new(move |_| picture.read().handles.get(index).cloned());
        let press = move |event: PointerEvent| {
            let _ = event_target::<Element>(&event).set_pointer_capture(event.pointer_id());
            frozen.set(Some(picture.get_untracked()));
            operate(index, None);
        };
        let drag = move |event: PointerEvent| {
            if let Some((picture, canvas)) = frozen.get_untracked().zip(canvas.get_untracked()) {
                operate(index, Some(under_pointer(&picture, &canvas, &event)));
            }
        };
        let key = move |event: KeyboardEvent| {
            let [dx, dy] = match event.key().as_str() {
                "ArrowLeft" => [-1.0, 0.0],
                "ArrowRight" => [1.0, 0.0],
                "ArrowUp" => [0.0, 1.0],
                "ArrowDown" => [0.0, -1.0],
                "Enter" | " " => return operate(index, None),
                _ => return,
            };
            event.prevent_default();
            let [low, high] = picture.read_untracked().bounds;
            let stride = KEY_STRIDE * (high[0] - low[0]);
            operate(index, handle.get_untracked().map(|it| [it.at[0] + dx * stride, it.at[1] + dy * stride]));
        };
        view! {
            <circle class="handle" role="button" tabindex="0" aria-label=move || handle.get().map(|it| it.name)
                cx=move || handle.get().map(|it| it.at[0]) cy=move || handle.get().map(|it| -it.at[1]) r=move || handle.get().map(|it| it.radius)
                on:pointerdown=press on:pointermove=drag on:lostpointercapture=move |_| frozen.set(None) on:keydown=key />
        }
    };
    let reading = |(name, value): (String, Datum)| {
        let text = if let Datum::Float(x) = value { format!("{x:.2}") } else { value.to_string() };
        view! { <span class="reading">{name.clone()}" "<b data-reading=name>{text}</b></span> }
    };
    view! {
        <section class="pane scene" aria-label="Scene">
            <div class="bar"><h2>"Scene"</h2>{move || model.frame.read().readings.clone().into_iter().map(reading).collect_view()}</div>
            <svg class="picture" node_ref=canvas viewBox=move || svg::view_box(frozen.read().as_ref().unwrap_or(&picture.read()))>
                <g role="img" aria-label=move || picture.read().description.clone() inner_html=move || svg::shapes(&picture.read()) />
                <For each=move || 0..picture.read().handles.len() key=|index| *index children=handle />
            </svg>
        </section>
    }
}

/// The picture is scaled to fit its element, and centred in it.
fn under_pointer(picture: &Picture, canvas: &Element, event: &PointerEvent) -> Point {
    let (area, [low, high]) = (canvas.get_bounding_client_rect(), picture.bounds);
    let scale = (area.width() / (high[0] - low[0])).min(area.height() / (high[1] - low[1]));
    let x = f64::from(event.client_x()).clamp(area.left(), area.right()) - area.left() - area.width() / 2.0;
    let y = f64::from(event.client_y()).clamp(area.top(), area.bottom()) - area.top() - area.height() / 2.0;
    [(low[0] + high[0]) / 2.0 + x / scale, (low[1] + high[1]) / 2.0 - y / scale]
}
