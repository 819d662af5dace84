//! A search's progress, and then its verdict with the counterexample.

use super::{Search, deadlock, is_going_on};
use crate::model::{Engine, Mode, Text, Workspace};
use crate::problems::problem;
use crate::views::{bring_into_view, prose, widget};
use leptos::prelude::*;
use milieu_base::Span;
use milieu_engine::page::Request;
use milieu_engine::verification::{Counterexample, Ending, Outcome, Progress, Step, Wait};

#[component]
pub fn Verdict(asked: RwSignal<String>) -> impl IntoView {
    let (engine, Search(search)): (Engine, Search) = (expect_context(), expect_context());
    let outcome = Memo::new(move |_| search.read().as_ref().and_then(|it| it.outcome.clone()));
    let problems = Memo::new(move |_| search.read().as_ref().map(|it| it.problems.clone()).unwrap_or_default());
    let notices = Memo::new(move |_| search.read().as_ref().map(|it| it.notices.clone()).unwrap_or_default());
    let waits = Memo::new(move |_| search.read().as_ref().and_then(|it| it.waits.clone()));
    let progress = move || search.read().as_ref().map(|it| it.progress).unwrap_or_default();
    let word = move || outcome.read().as_ref().map(|it| it.verdict.to_string());
    let section = NodeRef::<leptos::html::Section>::new();
    Effect::new(move || {
        asked.track();
        outcome.track();
        section.get().into_iter().for_each(|section| request_animation_frame(move || bring_into_view(&section)));
    });
    view! {
        <section class="verdict" aria-label="Verdict" node_ref=section data-verdict=word
            hidden=move || search.read().is_none()>
            <strong role="status">
                {asked}" "<span class=word>{move || word().map(|word| format!("— {word}"))}</span>
            </strong>
            <div hidden=move || !search.with(is_going_on)>
                <progress aria-label="States" max=move || progress().max_states value=move || progress().states />
                <div class="tools property">
                    <span>{move || in_words(progress())}</span>
                    <button on:click=move |_| engine.send(Request::Verify(None))>"Cancel"</button>
                </div>
                {move || notices.get().into_iter().map(|it| problem(it, None)).collect_view()}
            </div>
            {move || outcome.get().map(|it| view! { <p>{prose(&it.summary)}</p> })}
            {move || problems.get().into_iter().map(|it| problem(it, None)).collect_view()}
            {move || outcome.get().map(|outcome| findings(outcome, waits.get()))}
        </section>
    }
}

fn in_words(Progress { states, expanded, bytes, .. }: Progress) -> String {
    format!("{states} states, {} to explore, {} MB", states - expanded, bytes >> 20)
}

fn findings(outcome: Outcome, waits: Option<Vec<Wait>>) -> impl IntoView {
    let Outcome { bounds, searched, unreachable, graph, counterexample, .. } = outcome;
    let is_deadlock = waits.is_some();
    let text: Text = expect_context();
    let dead = move |(span, words): (Span, String)| {
        view! { <p><button class="link" on:click=move |_| text.reveal(span)>{prose(&words)}</button></p> }
    };
    view! {
        {unreachable.into_iter().map(dead).collect_view()}
        {waits.map(deadlock::picture)}
        {counterexample.map(|it| steps(it, is_deadlock))}
        <small class="rests-on">{prose(&format!("{} states. Bounds: {}.", searched.states, bounds.join("; ")))}</small>
        {graph.map(|graph| view! { <h3>"All the states"</h3><div class="widgets">{widget(graph)}</div> })}
    }
}

fn steps(Counterexample { steps, ending }: Counterexample, is_deadlock: bool) -> impl IntoView {
    let (engine, workspace, Text { mode, .. }): (Engine, Workspace, Text) =
        (expect_context(), expect_context(), expect_context());
    let show = move |step: u64| {
        workspace.compare(None);
        engine.send(Request::Counterexample(true));
        engine.send(Request::SeekStep(step));
        mode.set(Mode::Text);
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
    let last = steps.last().map_or(0, |step| step.number);
    let last_words = if is_deadlock { "nothing can change any more".to_owned() } else { ending.to_string() };
    view! {
        <div class="tools">
            <button class="primary" on:click=move |_| show(0)>"Step through it"</button>
            <button on:click=move |_| show(last)>"Go to its end"</button>
        </div>
        <ol>{steps.into_iter().map(item).collect_view()}</ol>
        <p>"Then "{last_words}"."</p>
    }
}
