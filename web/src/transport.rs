//! The controls of a run, and the sentence that tells its latest step, in one row.

use crate::colours::lane_style;
use crate::icons::{self, icon};
use crate::model::{Engine, Playback, Text};
use crate::room::{Maximise, Pane};
use crate::views::prose;
use crate::why::WhyButton;
use leptos::prelude::*;
use milieu_base::Severity;
use milieu_engine::page::{Problem, Request};
use milieu_engine::protocol::Status;

const SPEEDS: [(&str, &str); 7] = [
    ("0.001", "Slow motion"),
    ("0.1", "0.1×"),
    ("1", "1×"),
    ("3", "3×"),
    ("10", "10×"),
    ("100", "100×"),
    ("most", "Flat out"),
];

#[component]
pub fn Transport() -> impl IntoView {
    let (engine, playback): (Engine, Playback) = (expect_context(), expect_context());
    let status = Memo::new(move |_| playback.frame.read().status);
    let button = move |name: &'static str, class: &'static str, path: &'static str, request: Option<Request>| {
        let press = move |_| request.clone().map_or_else(|| playback.run(), |request| engine.send(request));
        view! {
            <button class=class title=name disabled=move || status.get() == Status::Broken on:click=press>
                {icon(path)}<span>{name}</span>
            </button>
        }
        .into_any()
    };
    let change_speed = move |event| {
        playback.speed.set(event_target_value(&event).parse().ok());
        if status.get_untracked() == Status::Running {
            playback.run();
        }
    };
    view! {
        <div class="transport">
            <div class="buttons">
                {button("Run", "primary", icons::RUN, None)}
                {button("Pause", "terse", icons::PAUSE, Some(Request::Pause))}
                {button("Step back", "terse", icons::BACK, Some(Request::StepBack))}
                {button("Step", "", icons::FORWARD, Some(Request::Step))}
                {button("Next event", "terse", icons::EVENT, Some(Request::NextEvent))}
                {button("Restart", "terse", icons::RESTART, Some(Request::Restart))}
                <select aria-label="Speed" title="Speed" on:change=change_speed>
                    {SPEEDS.map(|(value, name)| view! { <option value=value selected=value == "1">{name}</option> })}
                </select>
            </div>
            <div class="narration"><Sentence /><WhyButton /></div>
            <Progress />
            <Maximise pane=Pane::Timeline />
        </div>
    }
}

#[component]
fn Sentence() -> impl IntoView {
    let (engine, playback): (Engine, Playback) = (expect_context(), expect_context());
    let (frame, text): (_, Text) = (playback.frame, expect_context());
    let rule = Memo::new(move |_| frame.read().explanation.as_ref().and_then(|step| step.rule.clone()));
    let is_error = |problem: &Problem| problem.severity != Severity::Warning;
    let words = Memo::new(move |_| {
        let frame = frame.read();
        let told = frame.explanation.as_ref().map(|step| &step.text).or(frame.fault.as_ref().map(|it| &it.message));
        match told {
            Some(words) => words.clone(),
            None if !text.is_checked() => "Waiting for the engine, which runs the program…".to_owned(),
            None if playback.is_stale.get() => "The program has an error. Fix it to run it again.".to_owned(),
            None if frame.status == Status::Broken && text.analysis.read().problems.iter().any(is_error) => {
                "The program has an error. Fix it to run it.".to_owned()
            }
            None => "Press Run, or take one step at a time.".to_owned(),
        }
    });
    let style = Memo::new(move |_| lane_style(frame.read().live.lane.as_deref()));
    let is_running = Memo::new(move |_| frame.read().status == Status::Running);
    view! {
        <p class="explanation" title=words style=style aria-atomic="true"
            aria-live=move || if is_running.get() { "off" } else { "polite" }>
            <span class="chip" hidden=move || !frame.read().is_counterexample>
                "Counterexample "
                <button class="link" on:click=move |_| engine.send(Request::Counterexample(false))>"Leave"</button>
            </span>
            {move || rule.get().map(|rule| view! { <b class="rule-name" translate="no"
                title="The rule of the language's semantics that this step follows">{rule}</b>" " })}
            {move || prose(&words.read())}
        </p>
    }
}

/// The status and the clock, over the slider.
#[component]
fn Progress() -> impl IntoView {
    let (engine, Playback { frame, .. }): (Engine, Playback) = (expect_context(), expect_context());
    let status = Memo::new(move |_| frame.read().status);
    // The thumb follows the hand, not the run, until the hand lets go.
    let held = RwSignal::new(None::<u64>);
    let seek = move |event| {
        held.set(event_target_value(&event).parse().ok());
        engine.send(Request::SeekStep(held.get_untracked().unwrap_or(0)));
    };
    let slider = NodeRef::<leptos::html::Input>::new();
    Effect::new(move || {
        let frame = frame.read();
        if let Some(slider) = slider.get().filter(|_| held.get_untracked().is_none()) {
            slider.set_max(&frame.furthest.step.to_string());
            slider.set_value(&frame.position.step.to_string());
        }
    });
    let clock =
        move || frame.with(|frame| format!("{} · step {}", frame.position.time.on_clock(), frame.position.step));
    view! {
        <div class="progress">
            <span class=move || format!("status {:?}", status.get())>{move || status_name(status.get())}</span>
            <span class="clock" translate="no">{clock}</span>
            <input type="range" aria-label="Position" min="0" node_ref=slider on:input=seek
                disabled=move || status.get() == Status::Broken on:change=move |_| held.set(None) />
        </div>
    }
}

fn status_name(status: Status) -> &'static str {
    match status {
        Status::Broken => "Not ready",
        Status::Paused => "Paused",
        Status::AtBreakpoint => "Breakpoint",
        Status::Running => "Running",
        Status::Seeking => "Seeking",
        Status::Finished => "Finished",
        Status::Idle => "Idle",
        Status::ReachedUntil => "Time is up",
        Status::Failed => "Failed",
    }
}
