//! An answer: one sentence, and under it the tree of its causes.

use super::Asking;
use crate::model::Workspace;
use crate::views::prose;
use leptos::prelude::*;
use milieu_base::machine::causes::Reason;
use milieu_base::{Lines, Span};
use milieu_engine::Project;
use milieu_engine::editing::assist::text_of;
use milieu_engine::page::Explained;

/// Deeper causes are indented no further, so that their words keep their room.
const MAX_INDENT: u32 = 14;

#[component]
pub fn Answer() -> impl IntoView {
    let (asking, workspace): (Asking, Workspace) = (expect_context(), expect_context());
    let preface = Memo::new(move |_| asking.question.read().as_ref().and_then(|it| it.preface.clone()));
    let answer = Memo::new(move |_| asking.question.read().as_ref().map(|it| it.answer.clone()));
    let is_replaying = Memo::new(move |_| matches!(*answer.read(), Some(Explained::Replaying(_))));
    let shown = move || match answer.get() {
        Some(Explained::Reasons(reasons)) => {
            let project = workspace.project.read_untracked();
            let rows = reasons.into_iter().enumerate().map(|(index, reason)| row(asking, &project, index, reason));
            view! { <ol aria-label="Causes" translate="no">{rows.collect_view()}</ol> }.into_any()
        }
        Some(Explained::Replaying(step)) => {
            view! { <p class="aside">{format!("Replaying the run: step {step}")}</p> }.into_any()
        }
        Some(Explained::Unknown(why)) => view! { <p>{prose(&why)}</p> }.into_any(),
        _ => view! {
            <p class="aside">
                "Click a line of output, a value in Live or a bar of the timeline to see what caused it. "
                "For a line that did not run, put the cursor on it and press Why not."
            </p>
        }
        .into_any(),
    };
    view! {
        <div class="answer" aria-live="polite" aria-busy=move || is_replaying.get().to_string()>
            {move || preface.get().map(|words| view! { <p>{prose(&words)}</p> })}
            {shown}
            <button hidden=move || !is_replaying.get() on:click=move |_| asking.cancel()>"Cancel"</button>
        </div>
    }
}

fn row(asking: Asking, project: &Project, index: usize, reason: Reason) -> AnyView {
    let place = reason.span.map(|span| place(project, span));
    let earlier = reason.folded.map(|folded| folded.previous_step).filter(|_| reason.input.is_none());
    let aside = reason.aside().map(|words| {
        let go_on = earlier.map(|step| view! { <button class="link" on:click=move |_| asking.about_step(step)>"Go on to the one before"</button> });
        let in_full = reason.traced_from.map(|_| view! { <button class="link" on:click=move |_| asking.trace_in_full()>"Go on to the start of the run"</button> });
        view! { <div class="aside">{words}". "{go_on}" "{in_full}</div> }
    });
    let (words, time, is_input) = (prose(&reason.text), reason.time.on_clock(), reason.input.is_some());
    let style = format!("--depth:{}", reason.depth.min(MAX_INDENT));
    let is_chosen = move || asking.question.read().as_ref().is_some_and(|it| it.chosen == Some(index));
    view! {
        <li class:input=is_input style=style>
            <button class="cause" title="Go to this moment" aria-pressed=move || is_chosen().to_string()
                on:click=move |_| asking.choose(index, &reason)>
                <span>{words}</span><time>{time}</time><cite>{place}</cite>
            </button>
            {aside}
        </li>
    }
    .into_any()
}

fn place(project: &Project, span: Span) -> String {
    let name = project.files.get(span.file as usize).map_or("scenario", |file| &file.name);
    format!("{name}:{}", Lines::new(text_of(project, span.file)).line(span.start))
}
