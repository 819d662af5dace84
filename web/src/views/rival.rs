//! The right side of a side-by-side run: the second program, its scene and its output.

use super::{prose, scene, svg};
use crate::editor::{Editor, marks, places};
use crate::model::Model;
use leptos::prelude::*;
use milieu_engine::protocol::Command;
use wasm_bindgen::JsValue;

#[component]
pub fn Rival(model: Model) -> impl IntoView {
    let frame = Memo::new(move |_| model.extras.read().rival.clone().unwrap_or_default());
    let picture = Memo::new(move |_| frame.read().scene.clone().unwrap_or_default());
    let (parent, editor) = (NodeRef::<leptos::html::Div>::new(), StoredValue::new_local(None::<Editor>));
    Effect::new(move || {
        let Some((parent, rival)) = parent.get().zip(model.rival.get()) else { return };
        let mut editor = editor.write_value();
        let editor = editor.get_or_insert_with(|| Editor::new(&parent, "Second text", JsValue::NULL));
        editor.open(&rival.id, &rival.document.project.files[0].text, "");
        editor.analyse(&marks(&model.rival_analysis.read(), None, &[], 0));
    });
    let place =
        Memo::new(move |_| places(Vec::new(), frame.read().place.filter(|it| it.file == 0), model.frame.read().status));
    Effect::new(move || place.with(|json| editor.read_value().iter().for_each(|editor| editor.locate(json))));

    let title = move || {
        let rival = model.rival.get()?;
        Some(format!("{} · {}", rival.document.project.files[0].name, model.title_of(&rival.id, &rival.document.name)))
    };
    let swap = move |_| {
        let (first, second) = (model.id.get_untracked(), model.rival.get_untracked());
        if second.is_some_and(|second| model.open(&second.id)) {
            model.compare(Some(first));
        }
    };
    let difference = Memo::new(move |_| frame.read().difference.clone());
    let verdict = move || match difference.get() {
        None => "No difference so far.".into_any(),
        Some(it) => view! {
            <button class="link" on:click=move |_| model.send(Command::SeekTime(it.at))>
                {format!("First difference at {}", it.at)}
            </button>": "{prose(&it.what)}
        }
        .into_any(),
    };
    view! {
        <section class="pane program second" aria-label="Second side">
            <div class="bar">
                <strong>{title}</strong>
                <button class="quiet" on:click=swap>"Swap sides"</button>
                <button class="quiet" on:click=move |_| model.compare(None)>"Stop comparing"</button>
            </div>
            <div class="editor" node_ref=parent />
            <div class="problems" role="status">{verdict}" "{move || frame.read().fault.clone()}</div>
        </section>
        <section class="pane scene second" aria-label="Second world">
            <div class="bar"><h2>"Scene"</h2>{move || scene::readings(frame.read().readings.clone())}</div>
            <svg class="picture" role="img" aria-label=move || picture.read().description.clone()
                viewBox=move || svg::view_box(&picture.read()) inner_html=move || svg::shapes(&picture.read()) />
        </section>
        <div class="pane output second">
            <div class="bar"><h2>"Output"</h2></div>
            <section class="printed" aria-label="Second printout" tabindex="0">
                <pre>{move || frame.read().output.clone()}</pre>
            </section>
        </div>
    }
}
