//! Milieu's page, which draws frames and sends commands, and its worker, which owns the engine.

mod client;
mod editor;
mod header;
mod model;
mod program;
pub mod storage;
mod transport;
mod views;
pub mod wire;
pub mod worker;

use leptos::prelude::*;

#[component]
pub fn App() -> impl IntoView {
    let model = model::Model::start();
    let has_scene = Memo::new(move |_| model.frame.read().scene.is_some());
    let notice = move |text: String| {
        view! { <div class="notice" role="alert"><span>{text}</span><button on:click=move |_| model.notice.set(None)>"Dismiss"</button></div> }
    };
    view! {
        <header::Header model />
        {move || model.notice.get().map(notice)}
        <main class:no-scene=move || !has_scene.get()>
            <program::Program model />
            <views::Scene model />
            <views::State model />
            <views::Output model />
        </main>
        <footer class="pane">
            <transport::Transport model />
            <views::Timeline model />
        </footer>
    }
}
