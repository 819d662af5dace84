//! The list of problems, with the fixes that the engine offers.

use crate::model::{Engine, Playback, Text};
use crate::views::prose;
use leptos::prelude::*;
use milieu_base::Severity;
use milieu_engine::page::{Problem, ProblemLabel, Request};

#[component]
pub fn Problems() -> impl IntoView {
    let (text, Playback { frame, .. }): (Text, Playback) = (expect_context(), expect_context());
    let fault = Memo::new(move |_| frame.read().fault.clone());
    let checked = Memo::new(move |_| text.analysis.read().problems.clone());
    let is_empty = move || fault.read().is_none() && checked.read().is_empty();
    view! {
        <section class="problems" class:none=is_empty aria-label="Problems" tabindex="0">
            {move || is_empty().then(|| if text.is_checked() { "No problems" } else { "Not checked yet" })}
            {move || fault.get().map(|it| problem(it, None))}
            <button class="link" hidden=move || fault.read().is_none()
                data-why-step=move || frame.read().position.step>{move || fault.read().is_some().then_some("Why did it fail?")}</button>
            {move || checked.get().into_iter().enumerate().map(|(index, it)| problem(it, Some(index))).collect_view()}
        </section>
    }
}

/// `index` is its place among the problems of the analysis, which are the ones that may have a fix.
pub fn problem(problem: Problem, index: Option<usize>) -> AnyView {
    let (engine, text): (Engine, Text) = (expect_context(), expect_context());
    let label = move |ProblemLabel { span, place, text: words, .. }| {
        view! { <div><button class="link" translate="no" on:click=move |_| text.select(span)>{place}</button>" "{words}</div> }
    };
    let fixer = move |(index, label): (usize, String)| {
        view! { <button class="fix" on:click=move |_| engine.send(Request::Fix(index))>{label}</button> }
    };
    let is_warning = problem.severity == Severity::Warning;
    let manual = crate::help::link(&problem);
    view! {
        <div class="problem" class:warning=is_warning>
            {manual}
            <strong>{if is_warning { "Warning: " } else { "Error: " }}{problem.message}</strong>
            {problem.labels.into_iter().map(label).collect_view()}
            <em>{problem.hint.as_deref().map(prose)}</em>{index.zip(problem.fix).map(fixer)}
            {index.zip(problem.stream).map(|(index, name)| stream_field(engine, index, name))}
        </div>
    }
    .into_any()
}

/// Gives values to an input stream that has none.
fn stream_field(engine: Engine, index: usize, name: String) -> impl IntoView {
    let values = RwSignal::new(String::new());
    let give = move |submit: web_sys::SubmitEvent| {
        submit.prevent_default();
        engine.send(Request::GiveValues(index, values.get_untracked()));
    };
    view! {
        <form on:submit=give>
            <label class="stream-values">
                {format!("Values of {name}")}
                <input required placeholder="3 1 4, then Enter" translate="no" spellcheck="false" bind:value=values />
            </label>
        </form>
    }
}
