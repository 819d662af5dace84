//! The scenario's goals, ticked off as the run goes.

use crate::model::{Engine, Playback};
use crate::why::Asking;
use leptos::prelude::*;
use milieu_engine::page::Request;
use milieu_engine::teaching::marking::{GoalState, GoalStatus};

#[component]
pub fn Goals() -> impl IntoView {
    let Playback { frame, .. } = expect_context();
    let goals = Memo::new(move |_| frame.read().goals.clone());
    let met = move || goals.read().iter().filter(|goal| goal.state == GoalState::Met).count();
    // Check has a run of its own, so a lesson can be passed while this one has not begun.
    let has_begun = Memo::new(move |_| frame.read().furthest.step > 0);
    let tally = move || {
        if has_begun.get() { format!("{} of {} met", met(), goals.read().len()) } else { "not run yet".to_owned() }
    };
    view! {
        <section class="goals" aria-label="Goals" hidden=move || goals.read().is_empty()>
            <h2>"Goals"<span>{tally}</span></h2>
            <div tabindex="0">{move || checks(goals.get())}</div>
        </section>
    }
}

/// A missed goal seeks to the moment when it was missed, and asks why.
pub fn checks(all: Vec<GoalStatus>) -> impl IntoView {
    let (engine, asking): (Engine, Asking) = (expect_context(), expect_context());
    let item = move |GoalStatus { text, state, decided, why, .. }| {
        let (sign, word) = match state {
            GoalState::Pending => ("○", "Pending:"),
            GoalState::Met => ("✓", "Met:"),
            GoalState::Missed => ("✕", "Missed:"),
        };
        let text = match decided.filter(|_| state == GoalState::Missed) {
            Some(at) => {
                let (goal, why) = (text.clone(), why.clone());
                let seek = move |_| {
                    engine.send(Request::Seek(at));
                    asking.about_goal(&goal, &why, at);
                };
                view! { <button class="link" title="Go to the moment, and ask why" on:click=seek>{text}</button> }
                    .into_any()
            }
            None => view! { <span>{text}</span> }.into_any(),
        };
        let why = (state == GoalState::Missed).then(|| view! { <small>{super::prose(&why)}</small> });
        view! { <li class=format!("{state:?}")><b role="img" aria-label=word>{sign}</b>{text}{why}</li> }
    };
    view! { <ul class="checks">{all.into_iter().map(item).collect_view()}</ul> }
}
