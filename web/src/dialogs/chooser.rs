//! A new project, chosen by its language and its scene.

use super::OpenDialog;
use crate::model::{Engine, Library, Workspace};
use crate::views::svg;
use leptos::prelude::*;
use milieu_engine::page::{Answer, Request};
use milieu_engine::projects::document::Document;
use milieu_engine::projects::starters::{self, SceneChoice};
use milieu_engine::protocol::LanguageEntry;

/// Lines of its program that a language's card shows.
const PREVIEW_LINES: usize = 9;

pub fn chooser() -> impl IntoView {
    let (engine, dialog): (Engine, OpenDialog) = (expect_context(), expect_context());
    let (workspace, library): (Workspace, Library) = (expect_context(), expect_context());
    let scenes = RwSignal::new(Vec::<SceneChoice>::new());
    let (language, scene) = (RwSignal::new(untrack(|| workspace.language())), RwSignal::new(None::<SceneChoice>));
    engine.on_answer(move |answer| {
        if let Answer::Scenes(all) = answer {
            scene.update(|scene| *scene = scene.take().or_else(|| all.first().cloned()));
            scenes.set(all.clone());
        }
    });
    engine.send(Request::Scenes);

    let starter = move |language: &LanguageEntry| starters::project(&language.extension, &scene.read().as_ref()?.id);
    let language_card = move |entry: LanguageEntry| {
        let (name, entry) = (entry.name.clone(), StoredValue::new(entry));
        let preview = move || {
            let entry = entry.read_value();
            let text = starter(&entry)?.files.swap_remove(0).text;
            let code =
                text.lines().filter(|line| !line.trim().is_empty() && !line.trim().starts_with(&entry.line_comment));
            Some(code.take(PREVIEW_LINES).collect::<Vec<_>>().join("\n"))
        };
        view! {
            <label class="choice">
                <pre aria-hidden="true" translate="no">{preview}</pre>
                <strong>
                    <input type="radio" name="language" on:change=move |_| language.set(Some(entry.get_value()))
                        prop:checked=move || language.read().as_ref() == Some(&*entry.read_value()) />
                    {name}
                </strong>
            </label>
        }
    };
    let scene_card = move |choice: SceneChoice| {
        let picture = choice.picture.clone().unwrap_or_default();
        let (id, title, summary) = (choice.id.clone(), choice.title.clone(), choice.summary.clone());
        view! {
            <label class="choice" title=summary>
                <div class="viewport" aria-hidden="true">
                    <svg class="picture" viewBox=svg::view_box(&picture) inner_html=svg::shapes(&picture) />
                </div>
                <strong>
                    <input type="radio" name="scene" on:change=move |_| scene.set(Some(choice.clone()))
                        prop:checked=move || scene.read().as_ref().is_some_and(|it| it.id == id) />
                    {title}
                </strong>
            </label>
        }
    };
    let chosen = move || {
        let (language, scene) = (language.get()?, scene.get()?);
        Some(Document::new(format!("{} in {}", scene.title, language.name), starter(&language)?))
    };
    let create = move |submit: web_sys::SubmitEvent| {
        submit.prevent_default();
        untrack(chosen).into_iter().for_each(|document| workspace.create(document));
        dialog.close();
    };
    view! {
        <form class="chooser" on:submit=create>
            <fieldset>
                <legend>"Language"</legend>
                {move || library.catalogue.read().languages.iter().cloned().map(language_card).collect_view()}
            </fieldset>
            <fieldset class="scenes">
                <legend>"Scene"</legend>
                {move || scenes.get().into_iter().map(scene_card).collect_view()}
            </fieldset>
            <div class="tools">
                <span>{move || scene.get().map(|it| it.summary)}</span>
                <button class="primary" disabled=move || chosen().is_none()>"Create"</button>
            </div>
        </form>
    }
}
