//! Turns a path through the graph back into steps. The graph keeps no choices, so they are found again by trying.

use crate::cycles::Lasso;
use crate::explorer::{has_failed, stored_key};
use crate::graph::{Edge, Graph, Way};
use crate::meter::Meter;
use crate::playback::{Playback, attempt};
use crate::{Counterexample, Ending, Step};
use milieu_base::explore::{Choices, Model};
use milieu_base::{Fault, Severity, Time};

/// Steps put into words at each end of a long counterexample.
const STEPS_AT_EACH_END: usize = 500;
const MAX_VALUE_CHARS: usize = 40;

/// A term of a formula, with the number that the model knows it by.
pub type Watched = (String, usize);

pub struct Path {
    /// Each state after the first, with the edge that must lead to it if that matters.
    pub hops: Vec<(u32, Option<Edge>)>,
    pub ending: Ending,
}

impl Path {
    pub fn to_newest(graph: &Graph) -> Self {
        let newest = graph.states() - 1;
        let ending = if has_failed(graph.key(newest)) { Ending::Fails } else { Ending::Broken };
        Self { hops: graph.path_to(newest).into_iter().map(|state| (state, None)).collect(), ending }
    }

    pub fn along(graph: &Graph, Lasso { stem, cycle }: &Lasso) -> Self {
        let edges = || stem.iter().chain(cycle).map(|edge| graph.edges[*edge as usize]);
        let ending = match () {
            () if edges().any(|edge| edge.way == Way::Fails) => Ending::Fails,
            () if edges().any(|edge| edge.way == Way::Rests) => Ending::Rests,
            () if cycle.is_empty() => Ending::Broken,
            () => Ending::Loops(stem.len() as u64 + 1),
        };
        Self { hops: edges().filter(|edge| edge.way != Way::Rests).map(|edge| (edge.to, Some(edge))).collect(), ending }
    }
}

pub struct Trace {
    pub counterexample: Counterexample,
    pub playback: Playback,
    /// How its last step fails, if it does.
    pub fault: Option<Fault>,
}

/// `None` if the model does not repeat what it did in the search.
pub async fn retrace(
    start: &dyn Model,
    graph: &Graph,
    path: &Path,
    watched: &[Watched],
    meter: &Meter,
) -> Option<Trace> {
    let (mut model, mut now, mut fault, mut key) = (start.fork(), Time::ZERO, None, Vec::new());
    let (mut script, mut steps, mut shown) = (Vec::new(), Vec::new(), vec![String::new(); watched.len()]);
    for (index, &(state, edge)) in path.hops.iter().enumerate() {
        let mut choices = Choices::default();
        let taken = loop {
            let (mut next, mut then, mut trial) = (model.fork(), now, choices.replay());
            let arrives = match attempt(next.as_mut(), &mut trial, &mut then, index as u64) {
                Ok(None) => false,
                Ok(Some(taken)) => {
                    stored_key(next.as_ref(), &mut key);
                    key == graph.key(state) && edge.is_none_or(|edge| edge == Edge::of(taken, state))
                }
                Err(failure) => {
                    fault = Some(failure).filter(|it| it.severity == Severity::Error && has_failed(graph.key(state)));
                    fault.is_some()
                }
            };
            meter.spend(4 + next.machine().weight() / 64).await;
            if arrives {
                (model, now) = (next, then);
                break trial;
            }
            choices = trial;
            if !choices.advance() {
                return None;
            }
        };
        if index < STEPS_AT_EACH_END || path.hops.len() - index <= STEPS_AT_EACH_END {
            let changes = if fault.is_some() { Vec::new() } else { changes(model.as_ref(), watched, &mut shown) };
            let (text, span) = match (&fault, model.explain()) {
                (Some(fault), _) => (format!("error: {}", fault.message), fault.span()),
                (None, explanation) => explanation.map(|it| (it.text, it.span)).unwrap_or_default(),
            };
            steps.push(Step { number: index as u64 + 1, text, span, assumed: taken.assumed().to_vec(), changes });
        }
        script.push(taken.replay());
    }
    let counterexample = Counterexample { steps, ending: path.ending };
    Some(Trace { counterexample, playback: Playback::new(start.fork(), script, path.ending), fault })
}

/// The terms whose values are no longer as `shown`.
fn changes(model: &dyn Model, watched: &[Watched], shown: &mut [String]) -> Vec<(String, String)> {
    let mut changes = Vec::new();
    for ((name, number), shown) in watched.iter().zip(shown).filter(|_| model.has_begun()) {
        let value = value_in_words(model, *number);
        if value != *shown {
            shown.clone_from(&value);
            changes.push((name.clone(), value));
        }
    }
    changes
}

pub fn value_in_words(model: &dyn Model, watched: usize) -> String {
    model.value(watched).map_or_else(|| "unknown".to_owned(), |value| shorten(&value.to_string(), MAX_VALUE_CHARS))
}

pub fn shorten(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}
