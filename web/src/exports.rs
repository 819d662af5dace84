//! The Export menu: the program in its language's other notations, and the run as a trace or a picture.

use crate::model::{Engine, Library, Playback, Text};
use crate::room::Room;
use crate::views::export_timeline;
use leptos::prelude::*;
use milieu_engine::page::Request;
use milieu_engine::running::trace::TraceFormat;

#[component]
pub fn ExportMenu() -> impl IntoView {
    let (engine, text, room): (Engine, Text, Room) = (expect_context(), expect_context(), expect_context());
    let Playback { frame, .. } = expect_context();
    let library: Library = expect_context();
    let export = move |event| {
        match event_target_value(&event).as_str() {
            "svg" => export_timeline(&frame.read_untracked()),
            "csv" => engine.send(Request::Trace(TraceFormat::Csv)),
            "jsonl" => engine.send(Request::Trace(TraceFormat::JsonLines)),
            format => engine.send(Request::Export(format.to_owned())),
        }
        event_target::<web_sys::HtmlSelectElement>(&event).set_selected_index(0);
    };
    let formats = Memo::new(move |_| text.analysis.read().exports.clone());
    let option = |format: String| {
        let name = match format.as_str() {
            "promela" => "Promela".to_owned(),
            "equations" => "equations".to_owned(),
            initials => initials.to_ascii_uppercase(),
        };
        view! { <option value=format>{format!("Program as {name}")}</option> }
    };
    view! {
        <select class="whole" aria-label="Export the run or the program" disabled=move || !library.is_known() on:change=export>
            <option hidden selected>"Export"</option>
            {move || formats.get().into_iter().map(option).collect_view()}
            <option value="csv">"Trace as CSV"</option>
            <option value="jsonl">"Trace as JSON Lines"</option>
            <option value="svg" disabled=move || room.is_timeline_folded()>"Timeline as SVG"</option>
        </select>
    }
}
