//! The top bar, and the notice below it.

use crate::model::{Dialog, Model, Notice, blank_id};
use crate::modes::Modes;
use crate::transport::Speed;
use leptos::prelude::*;
use milieu_engine::protocol::LanguageEntry;
use milieu_engine::workbench::Request;

#[component]
pub fn Header(model: Model, speed: Speed) -> impl IntoView {
    let current = Memo::new(move |_| model.language().map(|language| blank_id(&language)));
    let option = move |language: LanguageEntry| {
        let id = blank_id(&language);
        let value = id.clone();
        view! { <option value=value prop:selected=move || current.get().as_ref() == Some(&id)>{language.name}</option> }
    };
    let opener = move |name: &'static str, dialog: Dialog| {
        view! { <button class="whole" on:click=move |_| model.dialog.set(Some(dialog.clone()))>{name}</button> }
    };
    let summary = move || match model.entry(&model.id.read()) {
        Some(entry) => entry.summary,
        None if model.catalogue.read().languages.is_empty() => "Starting the engine…".to_owned(),
        None => "Your edits are saved in this browser as you type.".to_owned(),
    };
    let share = move |_| model.request(Request::Share(untrack(|| model.title())));
    Effect::new(move || document().set_title(format!("{} · Milieu", model.title()).trim_start_matches([' ', '·'])));
    view! {
        <header>
            <h1>"Milieu"</h1>
            <select class="whole" aria-label="Language"
                on:change=move |event| _ = model.open(&event_target_value(&event))>
                {move || model.catalogue.read().languages.iter().cloned().map(option).collect_view()}
            </select>
            {opener("Examples", Dialog::Gallery)}
            {opener("Lessons", Dialog::Lessons)}
            {opener("Projects", Dialog::Projects)}
            <p title=summary><strong>{move || model.title()}</strong>" "<span class="extra">{summary}</span></p>
            {opener("Compare", Dialog::Compare)}
            <button class="whole" on:click=share>"Share"</button>
            <Modes model speed />
        </header>
        {move || model.notice.get().map(|it| notice(model, it))}
    }
}

fn notice(model: Model, Notice { text, offers_download }: Notice) -> impl IntoView {
    view! {
        <div class="notice" role="alert">
            <span>{crate::views::prose(&text)}</span>
            {offers_download.then(|| view! { <button on:click=move |_| model.download()>"Download project"</button> })}
            <button on:click=move |_| model.notice.set(None)>"Dismiss"</button>
        </div>
    }
}
