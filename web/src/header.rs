//! The top bar, and the notice below it.

use crate::dialogs::{Dialog, OpenDialog};
use crate::exports::ExportMenu;
use crate::model::{Engine, Library, Notice, Notices, Workspace, blank_id};
use crate::modes::Modes;
use leptos::prelude::*;
use milieu_engine::page::Request;
use milieu_engine::protocol::LanguageEntry;

#[component]
pub fn Header() -> impl IntoView {
    let (engine, library, workspace): (Engine, Library, Workspace) =
        (expect_context(), expect_context(), expect_context());
    let dialog: OpenDialog = expect_context();
    let current = Memo::new(move |_| workspace.language().map(|language| blank_id(&language)));
    let option = move |language: LanguageEntry| {
        let id = blank_id(&language);
        let value = id.clone();
        view! { <option value=value prop:selected=move || current.get().as_ref() == Some(&id)>{language.name}</option> }
    };
    let opener = move |name: &'static str, which: Dialog| {
        view! { <button class="whole" on:click=move |_| dialog.show(which.clone())>{name}</button> }
    };
    let summary = move || match library.entry(&workspace.id.read()) {
        Some(entry) => entry.summary,
        None => "Your edits are saved in this browser as you type.".to_owned(),
    };
    let share = move |_| workspace.when_ready(move || engine.send(Request::Share(untrack(|| workspace.title()))));
    Effect::new(move || document().set_title(format!("{} · Milieu", workspace.title()).trim_start_matches([' ', '·'])));
    view! {
        <header>
            <h1>"Milieu"</h1>
            <select class="whole language" aria-label="Language" hidden=move || !library.is_known()
                on:change=move |event| _ = workspace.open(&event_target_value(&event))>
                {move || library.catalogue.read().languages.iter().cloned().map(option).collect_view()}
            </select>
            <p title=summary><strong>{move || workspace.title()}</strong>" "<span class="extra">{summary}</span></p>
            <nav aria-label="Main menu">
                {opener("New", Dialog::New)}
                {opener("Examples", Dialog::Gallery)}
                {opener("Lessons", Dialog::Lessons)}
                {opener("Projects", Dialog::Projects)}
                {opener("Compare", Dialog::Compare)}
                <button class="whole extra" on:click=move |_| dialog.show(Dialog::Marking)>"Mark a class"</button>
                <ExportMenu />
                <button class="whole" on:click=share>"Share"</button>
                <Modes />
                {opener("Help", Dialog::Help(None))}
            </nav>
        </header>
        <NoticeBar />
    }
}

#[component]
fn NoticeBar() -> impl IntoView {
    let (notices, workspace): (Notices, Workspace) = (expect_context(), expect_context());
    let bar = move |Notice { text, offers_download }| {
        let download = move || view! { <button on:click=move |_| workspace.download()>"Download project"</button> };
        view! {
            <div class="notice" role="alert">
                <span>{crate::views::prose(&text)}</span>
                {offers_download.then(download)}
                <button on:click=move |_| notices.dismiss()>"Dismiss"</button>
            </div>
        }
    };
    move || notices.shown.get().map(bar)
}
