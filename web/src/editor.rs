//! The text editor: keeps CodeMirror, behind `editor/bridge.ts`, in step with the open file.

use crate::colours::lane_style;
use crate::model::{Mode, Playback, Text, Workspace};
use crate::verify::Search;
use leptos::prelude::*;
use milieu_base::{Severity, Span};
use milieu_engine::editing::assist::text_of;
use milieu_engine::page::{Advice, Analysis, Help, Places, Problem, Utf16Span};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = milieuEditor)]
extern "C" {
    #[derive(Clone)]
    pub type Editor;
    /// With no host, it is read-only.
    #[wasm_bindgen(constructor)]
    pub fn new(parent: &web_sys::HtmlElement, label: &str, host: JsValue) -> Editor;
    #[wasm_bindgen(method)]
    pub fn open(this: &Editor, key: &str, text: &str, comment: &str);
    #[wasm_bindgen(method)]
    pub fn analyse(this: &Editor, json: &str);
    #[wasm_bindgen(method)]
    pub fn locate(this: &Editor, json: &str);
    #[wasm_bindgen(method)]
    pub fn select(this: &Editor, start: u32, end: u32, focus: bool);
    /// Dims all lines but those of these offsets, if there are any.
    #[wasm_bindgen(method)]
    pub fn spotlight(this: &Editor, offsets: &[u32]);
    /// Runs one of the bridge's named commands, such as `undo` or `rename`.
    #[wasm_bindgen(method)]
    pub fn command(this: &Editor, name: &str);
    #[wasm_bindgen(method)]
    fn insert(this: &Editor, text: &str);
    #[wasm_bindgen(method)]
    fn apply(this: &Editor, json: &str);
    #[wasm_bindgen(method)]
    fn answer(this: &Editor, ticket: u32, json: &str);
}

impl Editor {
    pub fn apply_edits(&self, edits: &[(Utf16Span, String)]) {
        self.apply(&json(&edits));
    }

    pub fn answer_with(&self, ticket: u32, advice: &Advice) {
        self.answer(ticket, &json(advice));
    }
}

#[component]
pub fn TextEditor() -> impl IntoView {
    let parent = NodeRef::<leptos::html::Div>::new();
    let (workspace, text): (Workspace, Text) = (expect_context(), expect_context());
    let (playback, search): (Playback, Search) = (expect_context(), expect_context());
    let cursors = Memo::new(move |_| {
        let (frame, is_shown) = (playback.frame.read(), text.mode.get() == Mode::Text);
        let follow = (is_shown && playback.is_stepwise()).then_some(frame.position.step);
        places(&frame.places, frame.live.lane.as_deref(), text.file.get(), follow)
    });
    open_file_of_step(text, playback);
    let fault = Memo::new(move |_| playback.frame.read().fault.clone());
    let unreachable =
        Memo::new(move |_| search.unreachable().into_iter().map(|it| text.in_units(it)).collect::<Vec<_>>());
    let marks = move || marks(&text.analysis.read(), fault.get(), &unreachable.read(), text.file.get_untracked());
    let comment = Memo::new(move |_| workspace.language().map(|language| language.line_comment).unwrap_or_default());

    Effect::new(move || {
        let (Some(parent), id, tab, comment) = (parent.get(), workspace.opened.get(), text.file.get(), comment.get())
        else {
            return;
        };
        // Until there is a project, what was typed would have nowhere to go.
        if id.is_empty() {
            return;
        }
        text.editor.write_value().get_or_insert_with(|| Editor::new(&parent, "Program", host(workspace, text)));
        untrack(|| {
            let project = workspace.project.get();
            let (name, comment) = project.files.get(tab as usize).map_or(("", "#"), |file| (&file.name, &comment));
            text.with_editor(|editor| {
                editor.open(&format!("{id}/{name}"), text_of(&project, tab), comment);
                editor.analyse(&marks());
                editor.locate(&cursors.get());
            });
        });
    });
    Effect::watch(marks, move |marks, _, _| text.with_editor(|editor| editor.analyse(marks)), false);
    Effect::watch(move || cursors.get(), move |places, _, _| text.with_editor(|editor| editor.locate(places)), false);

    let symbols = Memo::new(move |_| workspace.language().map(|language| language.symbols).unwrap_or_default());
    let key = move |(symbol, name): (String, String)| {
        let (face, title) = (symbol.clone(), name.clone());
        let insert = move |_| text.with_editor(|editor| editor.insert(&symbol));
        view! { <button title=title aria-label=name on:click=insert>{face}</button> }
    };
    let is_hidden = move || text.mode.get() != Mode::Text;
    view! {
        <div class="palette" translate="no" role="group" aria-label="Symbols"
            hidden=move || is_hidden() || symbols.read().is_empty() || text.file.get() == Span::SCENARIO>
            {move || symbols.get().into_iter().map(key).collect_view()}
        </div>
        <div class="editor" translate="no" node_ref=parent hidden=is_hidden />
    }
}

/// The bridge's `Host`.
fn host(workspace: Workspace, text: Text) -> JsValue {
    let edit = Closure::<dyn Fn(String)>::new(move |typed| {
        workspace.edit(|project| match project.files.get_mut(text.file.get_untracked() as usize) {
            Some(file) => file.text = typed,
            None => project.scenario = typed,
        });
    });
    let ask = Closure::<dyn Fn(u32, u32, JsValue)>::new(move |ticket, at, help| {
        serde_wasm_bindgen::from_value::<Help>(help).into_iter().for_each(|help| text.help(ticket, at, help));
    });
    let methods = [
        ("text", edit.into_js_value()),
        ("ask", ask.into_js_value()),
        ("caret", Closure::<dyn Fn(u32)>::new(move |at| text.caret.set(at)).into_js_value()),
        ("breakpoints", Closure::<dyn Fn(Vec<u32>)>::new(move |lines| text.set_breakpoints(lines)).into_js_value()),
    ];
    let host = js_sys::Object::new();
    for (name, method) in methods {
        let _ = js_sys::Reflect::set(&host, &name.into(), &method);
    }
    host.into()
}

/// The tokens, the problems and the unreachable code of one file.
pub fn marks(analysis: &Analysis, fault: Option<Problem>, unreachable: &[Utf16Span], file: u32) -> String {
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
    let unreachable: Vec<_> = unreachable.iter().filter(|span| span.file == file).collect();
    json(&(tokens.map_or(&[][..], |it| &it.0), problems, unreachable))
}

/// The bridge's `Places`, in one file. `lane` is that of the latest step. With `follow`, that step is kept in sight.
pub fn places(all: &Places, lane: Option<&str>, file: u32, follow: Option<u64>) -> String {
    let threads = all.threads.iter().filter(|thread| thread.span.file == file);
    let threads: Vec<_> = threads.map(|it| (it.span, &it.label, it.tone, lane_style(it.lane.as_deref()))).collect();
    let remarks = all.remarks.iter().filter(|(span, _)| span.file == file && follow.is_some());
    let remarks: Vec<_> = remarks.map(|(span, cell)| (span, &cell.text, cell.tone)).collect();
    let current = all.current.filter(|span| span.file == file).map(|span| (span, lane_style(lane)));
    json(&(current, threads, remarks, follow))
}

/// A single step into another file opens that file, unless the user is at work on the scenario.
fn open_file_of_step(text: Text, playback: Playback) {
    let step =
        Memo::new(move |_| playback.frame.with(|it| (it.position.step, it.places.current.map(|span| span.file))));
    let follow = move |&(step, file): &(u64, Option<u32>), before: Option<&(u64, Option<u32>)>, _| {
        let (is_single, open) = (before.is_some_and(|before| before.0.abs_diff(step) == 1), text.file.get_untracked());
        let is_wanted = is_single && open != Span::SCENARIO && untrack(|| playback.is_stepwise());
        file.filter(|file| is_wanted && ![open, Span::SCENARIO].contains(file))
            .into_iter()
            .for_each(|file| text.file.set(file));
    };
    Effect::watch(move || step.get(), follow, false);
}

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}
