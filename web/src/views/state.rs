//! The machine's panels, and the ways to intervene: choosing a thread and firing an event.

use super::widgets::{flash_changes, widget};
use crate::model::Model;
use crate::tabs::tabs;
use leptos::prelude::*;
use milieu_base::view::Widget;
use milieu_base::{Datum, Input};
use milieu_engine::protocol::{Command, Status};
use serde_json::Value;

#[component]
pub fn State(model: Model) -> impl IntoView {
    let chosen = RwSignal::new(0);
    let titles = Memo::new(move |_| {
        model.frame.read().machine.panels.iter().map(|panel| panel.title.clone()).collect::<Vec<_>>()
    });
    let shown = move || if chosen.get() < titles.read().len() { chosen.get() } else { 0 };
    let plain = Memo::new(move |_| {
        model.frame.read().machine.panels.get(shown()).map(|it| it.widgets.clone()).unwrap_or_default()
    });
    let widgets = Memo::new(move |old: Option<&Vec<Widget>>| {
        let mut widgets = plain.get();
        flash_changes(old.map_or(&[], |old| old), &mut widgets);
        widgets
    });
    let names = move || titles.get().into_iter().zip(0..).collect();
    let choices = Memo::new(move |_| match &*model.frame.read() {
        frame if frame.machine.choices.len() > 1 && matches!(frame.status, Status::Paused | Status::AtBreakpoint) => {
            frame.machine.choices.clone()
        }
        _ => Vec::new(),
    });
    let choice = move |(thread, name): (u64, String)| {
        let pick = move |_| {
            model.send(Command::Intervene(Input { pick: Some(thread), ..Input::default() }));
            model.send(Command::Step);
        };
        view! { <button on:click=pick>{name}</button> }
    };
    view! {
        <section class="pane state" aria-label="State">
            <div class="bar"><h2>"State"</h2>{tabs("Panels", names, shown, move |index| chosen.set(index))}</div>
            <div class="widgets" tabindex="0" role="tabpanel" aria-label=move || titles.read().get(shown()).cloned()>
                {move || widgets.get().into_iter().map(|it| widget(model, it)).collect_view()}
            </div>
            <div class="tools" role="group" aria-label="Next thread" hidden=move || choices.read().is_empty()>
                "Who goes next?"{move || choices.get().into_iter().map(choice).collect_view()}
            </div>
            <FireEvent model />
        </section>
    }
}

#[component]
fn FireEvent(model: Model) -> impl IntoView {
    let events = Memo::new(move |_| model.frame.read().machine.events.clone());
    let (chosen, values) = (RwSignal::new(0), RwSignal::new(String::new()));
    let event =
        Memo::new(move |_| events.read().get(chosen.get()).or(events.read().first()).cloned().unwrap_or_default());
    Effect::new(move || values.set(written(&event.read().args)));
    let fire = move |submit: web_sys::SubmitEvent| {
        submit.prevent_default();
        match serde_json::from_str(&format!("[{}]", values.get_untracked())).ok().and_then(datum) {
            Some(Datum::List(args)) => model.send(Command::Intervene(Input { args, ..event.get_untracked() })),
            _ => model.warn(
                "Write the event's values with commas between them, and text in double quotes: 1.5, \"left\", true",
            ),
        }
    };
    let option = move |(index, input): (usize, Input)| {
        view! { <option value=index prop:selected=move || chosen.get() == index>{input.event}</option> }
    };
    let choose = move |change| chosen.set(event_target_value(&change).parse().unwrap_or(0));
    view! {
        <form class="tools" on:submit=fire hidden=move || events.read().is_empty()>
            <select aria-label="Event" on:change=choose>
                {move || events.get().into_iter().enumerate().map(option).collect_view()}
            </select>
            <input aria-label="Values" placeholder="no values" bind:value=values />
            <button>"Fire"</button>
        </form>
    }
}

fn written(data: &[Datum]) -> String {
    let one = |datum: &Datum| match datum {
        Datum::Text(text) => serde_json::to_string(text).unwrap_or_default(),
        Datum::List(items) => format!("[{}]", written(items)),
        other => other.to_string(),
    };
    data.iter().map(one).collect::<Vec<_>>().join(", ")
}

fn datum(value: Value) -> Option<Datum> {
    Some(match value {
        Value::Null => Datum::Null,
        Value::Bool(b) => Datum::Bool(b),
        Value::Number(n) => n.as_i64().map(Datum::Int).or(n.as_f64().map(Datum::Float))?,
        Value::String(text) => Datum::Text(text),
        Value::Array(items) => Datum::List(items.into_iter().map(datum).collect::<Option<_>>()?),
        Value::Object(_) => return None,
    })
}
