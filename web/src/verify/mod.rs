//! The Verify tab: questions to ask of a program, and properties to build and keep.

mod verdict;

use crate::model::{Mode, Model};
use leptos::prelude::*;
use milieu_engine::verification::{Offer, Property, Query, Question, Topic};
use milieu_engine::workbench::Request;

/// Each pattern's name, its formula over `P` and `Q`, and its words.
const PATTERNS: [(&str, &str, &str); 5] = [
    ("Never", "[] !(P)", "Never P"),
    ("Always", "[] (P)", "Always P"),
    ("Leads to", "[] ((P) -> <> (Q))", "P leads to Q"),
    ("Eventually", "<> (P)", "Eventually P"),
    ("Formula", "P", "P"),
];

/// The user's bounds, and the words of the question last asked.
#[derive(Clone, Copy)]
struct Asker {
    model: Model,
    bounds: RwSignal<Query>,
    asked: RwSignal<String>,
}

impl Asker {
    fn ask(self, words: String, question: Question, fair: bool) {
        self.asked.set(words);
        self.model.request(Request::Verify(Some(Query { question, fair, ..self.bounds.get_untracked() })));
    }
}

#[component]
pub fn Verify(model: Model) -> impl IntoView {
    let asker = Asker { model, bounds: RwSignal::default(), asked: RwSignal::default() };
    let is_shown = Memo::new(move |_| model.mode.get() == Mode::Verify);
    Effect::new(move || {
        model.analysis.track();
        if is_shown.get() {
            model.request(Request::Questions);
        }
    });
    let offer = Memo::new(move |_| model.questions.get().and_then(Result::ok));
    let obstacle = move || Some(format!("There is nothing to verify: {}.", model.questions.get()?.err()?));
    let topic = move |(topic, words): (Topic, String)| {
        let question = match topic {
            Topic::Errors => Question::Errors,
            Topic::Loops => Question::Loops,
            Topic::Unreachable => Question::Unreachable,
            Topic::Ltl => return None,
        };
        let label = words.clone();
        let ask = move |_| asker.ask(words.clone(), question.clone(), asker.bounds.read_untracked().fair);
        Some(view! { <button on:click=ask>{label}</button> })
    };
    let property = move |Property { name, ltl, fair }| {
        let (label, words, formula) = (format!("Check {name}"), name.clone(), ltl.clone());
        let ask = move |_| asker.ask(words.clone(), Question::Ltl(formula.clone()), fair);
        view! {
            <div class="tools property">
                <span>{name}" "<code>{ltl}</code>{fair.then_some(" (fair runs)")}</span>
                <button aria-label=label on:click=ask>"Check"</button>
            </div>
        }
    };
    let each = move || offer.get().into_iter();
    let has_formulas = move || each().any(|offer| offer.topics.iter().any(|(topic, _)| *topic == Topic::Ltl));
    view! {
        <section class="verify" aria-label="Verification" hidden=move || !is_shown.get()>
            <p>{obstacle}</p>
            <div hidden=move || offer.read().is_none()>
                <h2>"Ask of every possible run"</h2>
                <div class="tools">{move || each().flat_map(|it| it.topics).map(topic).collect_view()}</div>
                <div hidden=move || !has_formulas()>
                    <h2>"Properties"</h2>
                    {move || each().flat_map(|it| it.properties).map(property).collect_view()}
                    {builder(asker, offer)}
                </div>
                {bounds(asker, offer)}
                <verdict::Verdict model asked=asker.asked />
            </div>
        </section>
    }
}

fn builder(asker: Asker, offer: Memo<Option<Offer>>) -> impl IntoView {
    let (pattern, parts) = (RwSignal::new(PATTERNS[0]), [(); 2].map(|()| RwSignal::new(String::new())));
    let fill = move |template: &str| -> String {
        let piece = |c| "PQ".find(c).map_or(String::from(c), |part| parts[part].read().trim().to_owned());
        template.chars().map(piece).collect()
    };
    let property =
        move || Property { name: fill(pattern.get().2), ltl: fill(pattern.get().1), fair: asker.bounds.read().fair };
    let has_second = move || pattern.get().1.contains('Q');
    let is_incomplete = move || parts[..=usize::from(has_second())].iter().any(|part| part.read().trim().is_empty());
    let check = move |submit: web_sys::SubmitEvent| {
        submit.prevent_default();
        let Property { name, ltl, fair } = untrack(property);
        asker.ask(name, Question::Ltl(ltl), fair);
    };
    let save = move |_| asker.model.request(Request::SaveProperty(untrack(property)));
    let choose = move |event| {
        pattern.set(PATTERNS.into_iter().find(|it| it.0 == event_target_value(&event)).unwrap_or(PATTERNS[0]))
    };
    let names = move || offer.get().into_iter().flat_map(|offer| offer.names).map(|name| name.text);
    let hint = move || match pattern.get().1 {
        "P" => "LTL, with [] <> U X ! && || ->".to_owned(),
        _ => format!("a condition on {}", names().take(3).collect::<Vec<_>>().join(", ")),
    };
    view! {
        <form on:submit=check>
            <div class="tools">
                <select aria-label="Pattern" on:change=choose>
                    {PATTERNS.map(|it| view! { <option>{it.0}</option> })}
                </select>
                <input aria-label="Condition" list="terms" spellcheck="false" placeholder=hint bind:value=parts[0] />
                <input aria-label="Consequence" list="terms" spellcheck="false" placeholder="what must follow"
                    hidden=move || !has_second() bind:value=parts[1] />
                <datalist id="terms">
                    {move || names().map(|name| view! { <option value=name /> }).collect_view()}
                </datalist>
            </div>
            <div class="tools property">
                <span><code>{move || (!is_incomplete()).then(|| property().ltl)}</code></span>
                <button class="primary" disabled=is_incomplete>"Check property"</button>
                <button type="button" disabled=is_incomplete on:click=save>"Save property"</button>
            </div>
        </form>
    }
}

fn bounds(asker: Asker, offer: Memo<Option<Offer>>) -> impl IntoView {
    view! {
        <div class="tools bounds">
            <label>
                <input type="checkbox"
                    on:change=move |event| asker.bounds.write().fair = event_target_checked(&event) />
                " Fair runs only"
            </label>
            <label>
                "Instances of an event "
                <input type="number" min="1" placeholder=move || offer.get().map(|it| it.instances)
                    on:change=move |event| asker.bounds.write().instances = event_target_value(&event).parse().ok() />
            </label>
            <label>
                "Most states "
                <input type="number" min="1" placeholder=move || offer.get().map(|it| it.max_states)
                    on:change=move |event| asker.bounds.write().max_states = event_target_value(&event).parse().ok() />
            </label>
        </div>
    }
}
