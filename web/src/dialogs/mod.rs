//! The page's one dialog, and what it can hold.

mod chooser;
mod projects;
mod shelves;

use crate::model::{Engine, Library, Workspace};
use crate::{courses, files, help, history, marking, modes};
use leptos::prelude::*;
use milieu_engine::page::Answer;

const PREVIEW_BYTES: usize = 100_000;

#[derive(Clone, PartialEq)]
pub enum Dialog {
    New,
    Gallery,
    Lessons,
    Projects,
    Compare,
    History,
    Marking,
    /// With the course's title.
    HandIn(String),
    Help(Option<help::Topic>),
    /// With the link.
    Share(String),
    /// A file of the simulated disk.
    File(String, Vec<u8>),
}

#[derive(Clone, Copy, Default)]
pub struct OpenDialog(RwSignal<Option<Dialog>>);

impl OpenDialog {
    pub fn show(self, dialog: Dialog) {
        self.0.set(Some(dialog));
    }

    pub fn close(self) {
        self.0.set(None);
    }
}

pub fn provide() {
    let (engine, workspace, open): (Engine, Workspace, _) = (expect_context(), expect_context(), OpenDialog::default());
    engine.on_answer(move |answer| {
        if let Answer::File(path, bytes) = answer {
            open.show(Dialog::File(path.clone(), bytes.clone()));
        }
    });
    Effect::new(move || match workspace.link.get() {
        Some(link) => open.show(Dialog::Share(link)),
        None => open.0.maybe_update(|dialog| dialog.take_if(|it| matches!(it, Dialog::Share(_))).is_some()),
    });
    provide_context(open);
}

#[component]
pub fn Dialogs() -> impl IntoView {
    let (open, library): (OpenDialog, Library) = (expect_context(), expect_context());
    let has_engine = Memo::new(move |_| library.is_known());
    let element = NodeRef::<leptos::html::Dialog>::new();
    Effect::new(move || {
        let Some(element) = element.get() else { return };
        element.close();
        match *open.0.read() {
            // The run can still be seen and stepped beside its link.
            Some(Dialog::Share(_)) => element.show(),
            Some(_) => drop(element.show_modal()),
            None => {}
        }
    });
    let title = move || {
        open.0.read().as_ref().map(|dialog| match dialog {
            Dialog::New => "New project",
            Dialog::Gallery => "Gallery",
            Dialog::Lessons => "Lessons",
            Dialog::Projects => "Projects",
            Dialog::Compare => "Side by side",
            Dialog::History => "History",
            Dialog::Marking => "Mark a class",
            Dialog::HandIn(_) => "Hand in",
            Dialog::Help(_) => "Help",
            Dialog::Share(_) => "Link to this moment",
            Dialog::File(..) => "File",
        })
    };
    let body = move |dialog| match dialog {
        Dialog::New | Dialog::Gallery | Dialog::Lessons | Dialog::Compare if !has_engine.get() => {
            view! { <p role="status">"This list comes with the engine, which has not arrived yet."</p> }.into_any()
        }
        Dialog::New => chooser::chooser().into_any(),
        Dialog::Gallery => shelves::gallery().into_any(),
        Dialog::Lessons => shelves::lessons().into_any(),
        Dialog::Projects => projects::projects().into_any(),
        Dialog::Compare => shelves::second_programs().into_any(),
        Dialog::History => history::dialog(),
        Dialog::Marking => marking::dialog(),
        Dialog::HandIn(course) => courses::hand_in::dialog(&course).into_any(),
        Dialog::Help(topic) => help::dialog(topic),
        Dialog::Share(link) => share(link).into_any(),
        Dialog::File(path, bytes) => file(path, bytes).into_any(),
    };
    // The browser tells of a closing late, when another dialog may already be open.
    let closed = move |_| {
        if element.get_untracked().is_some_and(|element| !element.open()) {
            open.close();
        }
    };
    let escape = move |event: web_sys::KeyboardEvent| {
        if event.key() == "Escape" && !event.is_composing() {
            open.close();
        }
    };
    view! {
        <dialog node_ref=element aria-label=title on:close=closed on:keydown=escape>
            <div class="bar"><h2>{title}</h2><button on:click=move |_| open.close()>"Close"</button></div>
            {move || open.0.get().map(body)}
        </dialog>
    }
}

fn share(link: String) -> impl IntoView {
    let frame = format!(
        r#"<iframe src="{}" width="100%" height="640" title="Milieu"></iframe>"#,
        modes::address_with("?embed")
    );
    view! {
        <p>"The link holds the files, the scenario, what you did to the run, and this step. Nothing is uploaded."</p>
        {copyable("Link", link)}
        <p>"To put it in slides or a course page:"</p>
        {copyable("Embed code", frame)}
    }
}

fn copyable(label: &'static str, text: String) -> impl IntoView {
    let (field, outcome) = (NodeRef::<leptos::html::Input>::new(), RwSignal::new(""));
    let copy = move |_| {
        let Some(field) = field.get_untracked() else { return };
        field.select();
        // A page served over plain HTTP has no clipboard.
        let clipboard = window().navigator().clipboard();
        let written = (!clipboard.is_undefined()).then(|| clipboard.write_text(&field.value()));
        leptos::task::spawn_local(async move {
            let is_copied = match written {
                Some(promise) => wasm_bindgen_futures::JsFuture::from(promise).await.is_ok(),
                None => false,
            };
            outcome.try_set(if is_copied { "Copied" } else { "Selected: press Ctrl+C" });
        });
    };
    view! {
        <div class="tools">
            <input readonly aria-label=label node_ref=field prop:value=text />
            <button on:click=copy>"Copy "{label.to_ascii_lowercase()}</button>
            <span role="status">{outcome}</span>
        </div>
    }
}

fn file(path: String, bytes: Vec<u8>) -> impl IntoView {
    let shown = String::from_utf8_lossy(&bytes[..bytes.len().min(PREVIEW_BYTES)]);
    let preview = match bytes.contains(&0) {
        true => "This file is not text. Download it to open it.".to_owned(),
        false if bytes.len() > PREVIEW_BYTES => format!("{shown}\n(download it for the rest)"),
        false => shown.into_owned(),
    };
    let name = path.clone();
    view! {
        <div class="tools">
            <strong>{name}</strong><button on:click=move |_| files::download(&path, &bytes)>"Download"</button>
        </div>
        <pre translate="no">{preview}</pre>
    }
}
