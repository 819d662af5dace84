//! The views of a frame.

mod charts;
mod export;
mod goals;
mod graph;
mod lanes;
mod output;
mod rival;
mod scene;
mod state;
pub mod svg;
mod timeline;
mod widgets;

pub use goals::{Goals, checks};
pub use output::Output;
pub use rival::Rival;
pub use scene::Scene;
pub use state::State;
pub use timeline::Timeline;
pub use widgets::widget;

use leptos::prelude::*;

/// The engine's words, in which code stands between backticks.
pub fn prose(words: &str) -> AnyView {
    let part = |(text, code): (&str, bool)| view! { <span class:code=code>{text.to_owned()}</span> };
    words.split('`').zip([false, true].into_iter().cycle()).map(part).collect_view().into_any()
}

/// Scrolls as little as it takes.
pub fn bring_into_view(element: &web_sys::Element) {
    let options = web_sys::ScrollIntoViewOptions::new();
    options.set_block(web_sys::ScrollLogicalPosition::Nearest);
    element.scroll_into_view_with_scroll_into_view_options(&options);
}
