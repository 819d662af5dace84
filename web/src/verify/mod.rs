//! The Verify tab: questions to ask of a program, and properties to build and keep.

mod deadlock;
mod verdict;

use crate::model::{Engine, Mode, News, Text};
use leptos::prelude::*;
use milieu_base::Span;
use milieu_engine::page::{Answer, Request, Verifying};
use milieu_engine::verification::{Bound, Menu, Offer, Property, Question, Task, Topic};

/// Each pattern's name, its formula over `P` and `Q`, and its words.
const PATTERNS: [(&str, &str, &str); 5] = [
    ("Never", "[] !(P)", "Never P"),
    ("Always", "[] (P)", "Always P"),
    ("Leads to", "[] ((P) -> <> (Q))", "P leads to Q"),
    ("Eventually", "<> (P)", "Eventually P"),
    ("Formula", "P", "P"),
];

/// Figures that change more often than this cannot be read, and drawing them takes time from the search.
const PROGRESS_MS: f64 = 250.0;

/// The latest search of the open project, while it goes on and when it is over.
#[derive(Clone, Copy, Default)]
pub struct Search(RwSignal<Option<Box<Verifying>>>);

impl Search {
    /// The code that no run reaches.
    pub fn unreachable(self) -> Vec<Span> {
        self.0.read().iter().flat_map(|it| &it.outcome).flat_map(|it| &it.unreachable).map(|(span, _)| *span).collect()
    }
}

fn is_going_on(search: &Option<Box<Verifying>>) -> bool {
    search.as_ref().is_some_and(|it| it.outcome.is_none() && it.problems.is_empty())
}

pub fn provide() {
    let (engine, search): (Engine, _) = (expect_context(), Search::default());
    let (shown_at, now) = (StoredValue::new(0.0), js_sys::Date::now);
    engine.on_news(move |news| match news {
        News::Edited | News::Sent => search.0.set(None),
        News::Answer(Answer::Verifying(latest)) => {
            let is_only_progress = is_going_on(latest) && search.0.with(is_going_on);
            if !is_only_progress || (now() - shown_at.get_value()).abs() >= PROGRESS_MS {
                shown_at.set_value(now());
                search.0.set(latest.clone());
            }
        }
        _ => {}
    });
    provide_context(search);
}

/// The user's bounds, and the words of the question last asked.
#[derive(Clone, Copy)]
struct Asker {
    engine: Engine,
    bounds: RwSignal<Task>,
    asked: RwSignal<String>,
}

impl Asker {
    fn ask(self, words: String, question: Question, fair: bool) {
        let mut task = self.bounds.get_untracked();
        (task.query.question, task.query.fair) = (question, fair);
        self.send(words, task);
    }

    fn seek_deadlock(self, words: String) {
        let mut task = self.bounds.get_untracked();
        task.seeks_deadlock = true;
        self.send(words, task);
    }

    fn send(self, words: String, task: Task) {
        self.asked.set(words);
        self.engine.send(Request::Verify(Some(task)));
    }
}

#[component]
pub fn Verify() -> impl IntoView {
    let (engine, text): (Engine, Text) = (expect_context(), expect_context());
    let questions = RwSignal::new(None::<Result<Menu, String>>);
    engine.on_answer(move |answer| {
        if let Answer::Questions(menu) = answer {
            questions.set(Some(menu.clone()));
        }
    });
    let asker = Asker { engine, bounds: RwSignal::default(), asked: RwSignal::default() };
    let is_shown = Memo::new(move |_| text.mode.get() == Mode::Verify);
    Effect::new(move || {
        text.analysis.track();
        if is_shown.get() {
            engine.send(Request::Questions);
        }
    });
    let offer = Memo::new(move |_| Some(questions.get()?.ok()?.offer));
    let bound = Memo::new(move |_| questions.get()?.ok()?.bound);
    let deadlock = move || {
        let words = questions.get()?.ok()?.deadlock?;
        let label = words.clone();
        Some(view! { <button on:click=move |_| asker.seek_deadlock(words.clone())>{label}</button> })
    };
    let obstacle = move || Some(format!("There is nothing to verify: {}.", questions.get()?.err()?));
    let topic = move |(topic, words): (Topic, String)| {
        let question = match topic {
            Topic::Errors => Question::Errors,
            Topic::Loops => Question::Loops,
            Topic::Unreachable => Question::Unreachable,
            Topic::Ltl => return None,
        };
        let label = words.clone();
        let ask = move |_| asker.ask(words.clone(), question.clone(), asker.bounds.read_untracked().query.fair);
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
                <div class="tools questions">
                    {move || each().flat_map(|it| it.topics).map(topic).collect_view()}{deadlock}
                </div>
                <div hidden=move || !has_formulas()>
                    <h2>"Properties"</h2>
                    {move || each().flat_map(|it| it.properties).map(property).collect_view()}
                    {builder(asker, offer)}
                </div>
                {bounds(asker, offer, bound)}
                <verdict::Verdict asked=asker.asked />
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
    let property = move || Property {
        name: fill(pattern.get().2),
        ltl: fill(pattern.get().1),
        fair: asker.bounds.read().query.fair,
    };
    let has_second = move || pattern.get().1.contains('Q');
    let is_incomplete = move || parts[..=usize::from(has_second())].iter().any(|part| part.read().trim().is_empty());
    let check = move |submit: web_sys::SubmitEvent| {
        submit.prevent_default();
        let Property { name, ltl, fair } = untrack(property);
        asker.ask(name, Question::Ltl(ltl), fair);
    };
    let save = move |_| asker.engine.send(Request::SaveProperty(untrack(property)));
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

fn bounds(asker: Asker, offer: Memo<Option<Offer>>, bound: Memo<Option<Bound>>) -> impl IntoView {
    let ticks = move || if let Some(Bound::Horizon(ticks)) = bound.get() { Some(ticks) } else { None };
    view! {
        <div class="tools bounds">
            <label>
                <input type="checkbox"
                    on:change=move |event| asker.bounds.write().query.fair = event_target_checked(&event) />
                " Fair runs only"
            </label>
            <label hidden=move || bound.get() != Some(Bound::Instances)>
                "Instances of an event "
                <input type="number" min="1" placeholder=move || offer.get().map(|it| it.instances)
                    on:change=move |event| asker.bounds.write().query.instances = event_target_value(&event).parse().ok() />
            </label>
            <label hidden=move || ticks().is_none()>
                "Ticks "
                <input type="number" min="1" placeholder=ticks
                    on:change=move |event| asker.bounds.write().horizon = event_target_value(&event).parse().ok() />
            </label>
            <label>
                "Most states "
                <input type="number" min="1" placeholder=move || offer.get().map(|it| it.max_states)
                    on:change=move |event| asker.bounds.write().query.max_states = event_target_value(&event).parse().ok() />
            </label>
        </div>
    }
}
