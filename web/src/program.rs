//! The left side: the project's files, the editor, and the problems.

use crate::editor::TextEditor;
use crate::model::Model;
use leptos::prelude::*;
use milieu_base::{Severity, SourceFile, Span};
use milieu_engine::protocol::{Problem, ProblemLabel};

#[component]
pub fn Program(model: Model) -> impl IntoView {
    let names = Memo::new(move |_| model.project.read().files.iter().map(|file| file.name.clone()).collect::<Vec<_>>());
    let tab = move |(name, file): (String, u32)| {
        view! { <button role="tab" aria-selected=move || (model.tab.get() == file).to_string() on:click=move |_| model.tab.set(file)>{name}</button> }
    };
    let tabs = move || {
        names.get().into_iter().zip(0..).chain([("scenario.toml".to_owned(), Span::SCENARIO)]).map(tab).collect_view()
    };
    let is_edited =
        Memo::new(move |_| model.original(&model.id.read()).is_some_and(|original| original != *model.project.read()));
    let is_import = move || ![0, Span::SCENARIO].contains(&model.tab.get());
    view! {
        <div class="pane program">
            <div class="bar">
                <div role="tablist" aria-label="Files">{tabs}</div>
                <button class="quiet" on:click=move |_| add_file(model)>"Add file"</button>
                <Show when=is_import><button class="quiet" on:click=move |_| delete_file(model)>"Delete file"</button></Show>
                <Show when=move || is_edited.get()><button class="quiet" on:click=move |_| revert(model)>"Revert"</button></Show>
            </div>
            <TextEditor model />
            <Problems model />
        </div>
    }
}

fn add_file(model: Model) {
    let Some(language) = untrack(|| model.language()) else { return };
    let Ok(Some(name)) =
        window().prompt_with_message_and_default("Name of the new file", &format!("library.{}", language.extension))
    else {
        return;
    };
    let name = format!("{}.{}", name.trim().trim_end_matches(&format!(".{}", language.extension)), language.extension);
    if model.project.read_untracked().files.iter().any(|file| file.name == name) {
        return model.warn(&format!("The project already has a file named {name}."));
    }
    model.edit(|project| project.files.push(SourceFile::new(name, "")));
    model.tab.set(model.project.read_untracked().files.len() as u32 - 1);
}

fn delete_file(model: Model) {
    if window().confirm_with_message("Delete this file and its text?") == Ok(true) {
        model.set_breakpoints(Vec::new());
        model.edit(|project| drop(project.files.remove(model.tab.get_untracked() as usize)));
        model.tab.set(0);
    }
}

fn revert(model: Model) {
    let id = model.id.get_untracked();
    if let Some(original) = model
        .original(&id)
        .filter(|_| window().confirm_with_message("Discard your changes to this project?") == Ok(true))
    {
        model.edit(|project| *project = original);
        model.open(&id);
    }
}

#[component]
fn Problems(model: Model) -> impl IntoView {
    let problems = Memo::new(move |_| {
        model.frame.read().fault.iter().chain(&model.analysis.read().problems).cloned().collect::<Vec<_>>()
    });
    let label = move |label: ProblemLabel| {
        view! { <div><button class="link" on:click=move |_| model.reveal(label.span)>{label.place}</button>" "{label.text}</div> }
    };
    let item = move |problem: Problem| {
        let is_warning = problem.severity == Severity::Warning;
        view! {
            <div class="problem" class:warning=is_warning>
                <strong>{if is_warning { "Warning: " } else { "Error: " }}{problem.message}</strong>
                {problem.labels.into_iter().map(label).collect_view()}
                <em>{problem.hint}</em>
            </div>
        }
    };
    view! {
        <section class="problems" aria-label="Problems">
            {move || problems.read().is_empty().then_some("No problems")}
            {move || problems.get().into_iter().map(item).collect_view()}
        </section>
    }
}
