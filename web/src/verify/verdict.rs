//! A search's progress, and then its verdict with the counterexample.

use crate::model::{Mode, Model};
use crate::problems::problem;
use crate::views::{bring_into_view, prose, widget};
use leptos::prelude::*;
use milieu_base::Span;
use milieu_engine::protocol::Command;
use milieu_engine::verification::{Counterexample, Ending, Outcome, Step};
use milieu_engine::workbench::Request;

#[component]
pub fn Verdict(model: Model, asked: RwSignal<String>) -> impl IntoView {
    let outcome = Memo::new(move |_| model.verifying.read().as_ref().and_then(|it| it.outcome.clone()));
    let problems =
        Memo::new(move |_| model.verifying.read().as_ref().map(|it| it.problems.clone()).unwrap_or_default());
    let progress = move || model.verifying.read().as_ref().map(|it| it.progress).unwrap_or_default();
    let is_over = move || outcome.read().is_some() || !problems.read().is_empty();
    let word = move || outcome.read().as_ref().map(|it| it.verdict.to_string());
    let section = NodeRef::<leptos::html::Section>::new();
    Effect::new(move || {
        asked.track();
        outcome.track();
        section.get().into_iter().for_each(|section| request_animation_frame(move || bring_into_view(&section)));
    });
    view! {
        <section class="verdict" aria-label="Verdict" node_ref=section hidden=move || model.verifying.read().is_none()>
            <strong role="status">
                {asked}" "<span class=word>{move || word().map(|word| format!("— {word}"))}</span>
            </strong>
            <div hidden=is_over>
                <progress aria-label="States" max=move || progress().max_states value=move || progress().states />
                <div class="tools property">
                    <span>{move || format!("{} states, {} MB", progress().states, progress().bytes >> 20)}</span>
                    <button on:click=move |_| model.request(Request::Verify(None))>"Cancel"</button>
                </div>
            </div>
            {move || outcome.get().map(|it| view! { <p>{prose(&it.summary)}</p> })}
            {move || problems.get().into_iter().map(|it| problem(model, it, None)).collect_view()}
            {move || outcome.get().map(|it| findings(model, it))}
        </section>
    }
}

fn findings(
    model: Model,
    Outcome { bounds, searched, unreachable, graph, counterexample, .. }: Outcome,
) -> impl IntoView {
    let dead = move |(span, words): (Span, String)| {
        view! { <p><button class="link" on:click=move |_| model.reveal(span)>{prose(&words)}</button></p> }
    };
    view! {
        <small>{prose(&format!("{} states. Bounds: {}.", searched.states, bounds.join("; ")))}</small>
        {unreachable.into_iter().map(dead).collect_view()}
        {counterexample.map(|it| steps(model, it))}
        {graph.map(|graph| view! { <h3>"All the states"</h3><div class="widgets">{widget(model, graph)}</div> })}
    }
}

fn steps(model: Model, Counterexample { steps, ending }: Counterexample) -> impl IntoView {
    let show = move |step: u64| {
        model.compare(None);
        model.request(Request::Counterexample(true));
        model.send(Command::SeekStep(step));
        model.mode.set(Mode::Text);
    };
    let item = move |Step { number, text, assumed, changes, .. }| {
        let assumed = assumed.into_iter().map(|words| format!("assuming {words}"));
        let notes: Vec<_> =
            assumed.chain(changes.into_iter().map(|(term, value)| format!("`{term}` is {value}"))).collect();
        view! {
            <li value=number class:looping=matches!(ending, Ending::Loops(from) if number >= from)>
                <button class="link" on:click=move |_| show(number)>{prose(&text)}</button>
                <small>{prose(&notes.join("; "))}</small>
            </li>
        }
    };
    view! {
        <div class="tools"><button class="primary" on:click=move |_| show(0)>"Step through it"</button></div>
        <ol>{steps.into_iter().map(item).collect_view()}</ol>
        <p>"Then "{ending.to_string()}"."</p>
    }
}
