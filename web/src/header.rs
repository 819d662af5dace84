//! The top bar, and the gallery that it opens.

use crate::model::{Model, blank_id};
use leptos::prelude::*;
use milieu_engine::protocol::LanguageEntry;

#[component]
pub fn Header(model: Model) -> impl IntoView {
    let dialog = NodeRef::<leptos::html::Dialog>::new();
    let close = move || dialog.get_untracked().iter().for_each(|dialog| dialog.close());
    let languages = move || model.catalogue.read().languages.clone();
    let current = Memo::new(move |_| model.language().map(|language| blank_id(&language)));
    let option = move |language: LanguageEntry| {
        let id = blank_id(&language);
        view! { <option value=id.clone() prop:selected=move || current.get().as_ref() == Some(&id)>{language.name}</option> }
    };
    let card = move |id: String, title: String, summary: String| {
        let choose = move |_| {
            model.open(&id);
            close();
        };
        view! { <button class="card" on:click=choose><strong>{title}</strong><span>{summary}</span></button> }
    };
    let shelf = move |language: LanguageEntry| {
        let examples = model.catalogue.get().examples.into_iter().filter(|example| example.language == language.name);
        let cards = examples.map(|example| card(example.id, example.title, example.summary)).collect_view();
        let own = card(
            blank_id(&language),
            format!("Your own {} program", language.name),
            "Starts small, and keeps what you write.".into(),
        );
        view! { <h3>{language.name}</h3><div class="cards">{cards}{own}</div> }
    };
    let about = move || match model.example() {
        Some(example) => (example.title, example.summary),
        None if model.id.read().is_empty() => ("Starting…".to_owned(), String::new()),
        None => ("Your own program".to_owned(), "It is saved in this browser as you type.".to_owned()),
    };
    view! {
        <header>
            <h1>"Milieu"</h1>
            <select aria-label="Language" on:change=move |event| _ = model.open(&event_target_value(&event))>
                {move || languages().into_iter().map(option).collect_view()}
            </select>
            <button on:click=move |_| _ = dialog.get_untracked().map(|dialog| dialog.show_modal())>"Examples"</button>
            <p><strong>{move || about().0}</strong>" "{move || about().1}</p>
        </header>
        <dialog node_ref=dialog aria-label="Gallery">
            <div class="bar"><h2>"Gallery"</h2><button on:click=move |_| close()>"Close"</button></div>
            {move || languages().into_iter().map(shelf).collect_view()}
        </dialog>
    }
}
