//! The list of problems, with the fixes that the engine offers.

use crate::model::Model;
use crate::views::prose;
use leptos::prelude::*;
use milieu_base::Severity;
use milieu_engine::protocol::{Problem, ProblemLabel};
use milieu_engine::workbench::Request;

#[component]
pub fn Problems(model: Model) -> impl IntoView {
    let problems = Memo::new(move |_| {
        let outline = model.outline.read();
        let fix = |index| outline.fixes.iter().find(|(problem, _)| *problem == index).cloned();
        let checked = model.analysis.get().problems.into_iter().enumerate().map(|(index, it)| (it, fix(index)));
        model.frame.read().fault.iter().map(|fault| (fault.clone(), None)).chain(checked).collect::<Vec<_>>()
    });
    view! {
        <section class="problems" aria-label="Problems" tabindex="0">
            {move || problems.read().is_empty().then_some("No problems")}
            {move || problems.get().into_iter().map(|(it, fix)| problem(model, it, fix)).collect_view()}
        </section>
    }
}

pub fn problem(model: Model, problem: Problem, fix: Option<(usize, String)>) -> impl IntoView {
    let label = move |label: ProblemLabel| {
        let reveal = move |_| model.reveal(label.span);
        view! { <div><button class="link" on:click=reveal>{label.place}</button>" "{label.text}</div> }
    };
    let fixer = move |(problem, label): (usize, String)| {
        view! { <button class="fix" on:click=move |_| model.request(Request::Fix(problem))>{label}</button> }
    };
    let is_warning = problem.severity == Severity::Warning;
    view! {
        <div class="problem" class:warning=is_warning>
            <strong>{if is_warning { "Warning: " } else { "Error: " }}{problem.message}</strong>
            {problem.labels.into_iter().map(label).collect_view()}
            <em>{problem.hint.as_deref().map(prose)}</em>{fix.map(fixer)}
        </div>
    }
}
