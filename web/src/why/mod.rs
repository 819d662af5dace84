//! The Why tab: asks why something happened or did not, and shows the answer as a tree of causes.

mod answer;
mod asking;
mod marks;
mod menu;

pub use asking::Asking;
pub use marks::CauseArrows;

use crate::model::Playback;
use leptos::prelude::*;
use milieu_engine::protocol::Status;

#[component]
pub fn Why() -> impl IntoView {
    marks::dim_other_lines();
    view! { <div class="why"><menu::Menu /><answer::Answer /></div> }
}

/// Asks about the latest step.
#[component]
pub fn WhyButton() -> impl IntoView {
    let (asking, Playback { frame, .. }): (Asking, Playback) = (expect_context(), expect_context());
    let ask = move |_| asking.about_step(frame.read_untracked().position.step);
    let has_no_run = move || frame.read().status == Status::Broken;
    view! { <button class="link" title="Trace this step back to its causes" hidden=has_no_run on:click=ask>"Why?"</button> }
}
