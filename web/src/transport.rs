//! The controls of a run, and the line that explains its last step.

use crate::model::Model;
use crate::views::prose;
use leptos::prelude::*;
use milieu_base::Schedule;
use milieu_engine::protocol::{Command, Status};
use milieu_engine::workbench::Request;

const SPEEDS: [(&str, &str); 7] = [
    ("0.001", "Slow motion"),
    ("0.1", "0.1×"),
    ("1", "1×"),
    ("3", "3×"),
    ("10", "10×"),
    ("100", "100×"),
    ("most", "Flat out"),
];

/// As in [`Command::Run`].
pub type Speed = RwSignal<Option<f64>>;

#[component]
pub fn Transport(model: Model, speed: Speed) -> impl IntoView {
    let status = Memo::new(move |_| model.frame.read().status);
    let position = move || model.frame.read().position;
    let button = move |name: &'static str, icon: &'static str, command: Option<Command>| {
        let is_run = command.is_none();
        let press = move |_| model.send(command.clone().unwrap_or(Command::Run(speed.get_untracked())));
        view! {
            <button class:primary=is_run disabled=move || status.get() == Status::Broken on:click=press>
                <svg viewBox="0 0 12 12" aria-hidden="true"><path d=icon /></svg><span>{name}</span>
            </button>
        }
    };
    let change_speed = move |event| {
        speed.set(event_target_value(&event).parse().ok());
        if status.get_untracked() == Status::Running {
            model.send(Command::Run(speed.get_untracked()));
        }
    };
    let change_schedule = move |event| {
        model.schedule.set(if event_target_value(&event) == "random" { Schedule::Random } else { Schedule::Fifo });
        model.load();
    };
    let is_random = move || model.schedule.get() == Schedule::Random;
    // The thumb follows the hand, not the run, until the hand lets go.
    let held = RwSignal::new(None::<u64>);
    let seek = move |event| {
        held.set(event_target_value(&event).parse().ok());
        model.send(Command::SeekStep(held.get_untracked().unwrap_or(0)));
    };
    let slider = NodeRef::<leptos::html::Input>::new();
    Effect::new(move || {
        let frame = model.frame.read();
        if let Some(slider) = slider.get().filter(|_| held.get_untracked().is_none()) {
            slider.set_max(&frame.furthest.step.to_string());
            slider.set_value(&frame.position.step.to_string());
        }
    });
    let leave = move |_| model.request(Request::Counterexample(false));
    let last_step = Memo::new(move |_| model.frame.read().explanation.clone());
    let explanation = move || last_step.get();
    let fault = Memo::new(move |_| model.frame.read().fault.as_ref().map(|fault| fault.message.clone()));
    let words = move || {
        let told = explanation().map(|it| it.text).or_else(|| fault.get());
        told.unwrap_or_else(|| "Press Run, or take one step at a time.".to_owned())
    };
    view! {
        <div class="controls">
            <div class="transport">
                {button("Run", "M2 1l9 5-9 5z", None)}
                {button("Pause", "M2 1h3v10H2zM7 1h3v10H7z", Some(Command::Pause))}
                {button("Step back", "M11 1L4 6l7 5zM1 1h2v10H1z", Some(Command::StepBack))}
                {button("Step", "M1 1l7 5-7 5zM9 1h2v10H9z", Some(Command::Step))}
                {button("Next event", "M7 0L2 7h3l-1 5 6-7H7z", Some(Command::NextEvent))}
                {button("Restart", "M6 1L0 6l6 5zM12 1L6 6l6 5z", Some(Command::Restart))}
                <select aria-label="Speed" on:change=change_speed>
                    {SPEEDS.map(|(value, name)| view! { <option value=value selected=value == "1">{name}</option> })}
                </select>
                <select class="extra" aria-label="Schedule" on:change=change_schedule>
                    <option value="fifo" prop:selected=move || !is_random()>"In turn (fifo)"</option>
                    <option value="random" prop:selected=is_random>"Random turns"</option>
                </select>
                <input type="range" aria-label="Position" min="0" node_ref=slider on:input=seek
                    on:change=move |_| held.set(None) />
                <span class="clock">{move || format!("{} · step {}", position().time, position().step)}</span>
            </div>
            <p class="explanation" title=words aria-atomic="true"
                aria-live=move || if status.get() == Status::Running { "off" } else { "polite" }>
                <span class=move || format!("status {:?}", status.get())>{move || status_name(status.get())}</span>
                <span class="chip" hidden=move || !model.extras.read().is_counterexample>
                    "Counterexample "
                    <button class="link" on:click=leave>"Leave"</button>
                </span>
                {move || explanation().and_then(|it| it.rule).map(|rule| view! { <span class="chip">{rule}</span> })}
                {move || prose(&words())}
            </p>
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
