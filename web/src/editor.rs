//! The text editor: keeps CodeMirror, behind `editor/bridge.ts`, in step with the model.

use crate::model::Model;
use leptos::prelude::*;
use milieu_base::{Severity, Span};
use milieu_engine::protocol::{Analysis, Frame, Problem, Status};
use serde_json::json;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = milieuEditor)]
extern "C" {
    type Editor;
    #[wasm_bindgen(constructor)]
    fn new(parent: &web_sys::HtmlElement, on_text: JsValue, on_breakpoints: JsValue) -> Editor;
    #[wasm_bindgen(method)]
    fn open(this: &Editor, key: &str, text: &str, comment: &str);
    #[wasm_bindgen(method)]
    fn analyse(this: &Editor, json: &str);
    #[wasm_bindgen(method)]
    fn locate(this: &Editor, json: &str);
    #[wasm_bindgen(method)]
    fn reveal(this: &Editor, start: u32, end: u32);
}

#[component]
pub fn TextEditor(model: Model) -> impl IntoView {
    let parent = NodeRef::<leptos::html::Div>::new();
    let editor = StoredValue::new_local(None::<Editor>);
    let with_editor = move |act: &dyn Fn(&Editor)| editor.read_value().iter().for_each(act);
    let cursors = Memo::new(move |_| cursors(&model.frame.read(), model.tab.get()));
    let fault = Memo::new(move |_| model.frame.read().fault.clone());
    let marks = move || marks(&model.analysis.read(), fault.get(), model.tab.get_untracked());

    Effect::new(move || {
        let (Some(parent), id, tab) = (parent.get(), model.id.get(), model.tab.get()) else { return };
        editor.write_value().get_or_insert_with(|| create(&parent, model));
        untrack(|| {
            let project = model.project.get();
            let (name, text, comment) = match project.files.get(tab as usize) {
                Some(file) => {
                    (file.name.as_str(), &file.text, model.language().map(|it| it.line_comment).unwrap_or_default())
                }
                None => ("", &project.scenario, "#".to_owned()),
            };
            with_editor(&|editor| {
                editor.open(&format!("{id}/{name}"), text, &comment);
                editor.analyse(&marks());
                editor.locate(&cursors.get());
            });
        });
    });
    Effect::watch(marks, move |json, _, _| with_editor(&|editor| editor.analyse(json)), false);
    Effect::watch(move || cursors.get(), move |json, _, _| with_editor(&|editor| editor.locate(json)), false);
    Effect::new(move || {
        model.revealed.get().into_iter().for_each(|span| with_editor(&|editor| editor.reveal(span.start, span.end)))
    });
    view! { <div class="editor" node_ref=parent /> }
}

fn create(parent: &web_sys::HtmlElement, model: Model) -> Editor {
    let on_text = Closure::<dyn Fn(String)>::new(move |text| {
        model.edit(|project| match project.files.get_mut(model.tab.get_untracked() as usize) {
            Some(file) => file.text = text,
            None => project.scenario = text,
        });
    });
    let on_breakpoints = Closure::<dyn Fn(Vec<u32>)>::new(move |lines| model.set_breakpoints(lines));
    Editor::new(parent, on_text.into_js_value(), on_breakpoints.into_js_value())
}

/// The tokens and problems of one file.
fn marks(analysis: &Analysis, fault: Option<Problem>, file: u32) -> String {
    let tokens =
        if file == Span::SCENARIO { Some(&analysis.scenario_tokens) } else { analysis.tokens.get(file as usize) };
    let mut problems = Vec::new();
    for problem in analysis.problems.iter().chain(&fault) {
        for (index, label) in problem.labels.iter().enumerate().filter(|(_, label)| label.span.file == file) {
            problems.push(match (index, problem.severity) {
                (0, Severity::Warning) => (label.span, "warning", &problem.message),
                (0, _) => (label.span, "error", &problem.message),
                _ => (label.span, "info", &label.text),
            });
        }
    }
    json!([tokens.unwrap_or(&Vec::new()), problems]).to_string()
}

fn cursors(frame: &Frame, file: u32) -> String {
    let threads: Vec<_> = frame.machine.cursors.iter().filter(|cursor| cursor.span.file == file).collect();
    let paused = frame.status != Status::Running;
    let last = frame.explanation.as_ref().and_then(|it| it.span).filter(|span| span.file == file);
    json!([threads, last, paused]).to_string()
}
