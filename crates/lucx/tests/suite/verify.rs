//! The model that the verifier searches can do just what runs can.

use crate::*;
use milieu_base::machine::claim::Claim;
use milieu_base::machine::explore::{Assumptions, Brief, Choices, Model};
use milieu_base::testing::Recorder;
use milieu_base::{Context, Progress, Random, Span};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

const TICKS: usize = 5;

/// A program over the free Boolean `p`.
fn setup() -> Setup {
    Setup { scripted: vec![(Time::ZERO, Input::event("p", vec![Datum::Bool(false)]))], ..taking(TICKS as u64) }
}

/// The states that a model reaches, breadth first, as the verifier finds them.
#[derive(Default)]
struct Graph {
    start: Vec<u8>,
    /// From each state, the value of the watched term at the next tick, or `failed`, and the state after it.
    edges: BTreeMap<Vec<u8>, Vec<(String, Vec<u8>)>>,
    bounds: Vec<String>,
    doubt: Option<String>,
}

fn with_context<T>(host: &mut Recorder, work: impl FnOnce(&mut Context<'_>) -> T) -> T {
    work(&mut Context { now: Time::ZERO, steps: 0, step_bound: 0, time_bound: Time::MAX, noting: false, host })
}

fn model(source: &str, term: &str, setup: &Setup, assumptions: &Assumptions) -> Box<dyn Model> {
    let machine = Lucx.compile(&files(source), setup).machine.expect(source);
    let (mut model, mut brief, span) =
        (machine.explore(setup, assumptions).unwrap(), Brief::default(), Span::default());
    brief.formula =
        Some(Claim { name: String::new(), fair: false, span, nodes: Vec::new(), terms: vec![(term.to_owned(), span)] });
    model.prepare(&brief).unwrap();
    assert_eq!(model.watch(term), Some(0));
    model
}

fn search(mut model: Box<dyn Model>) -> Graph {
    let (mut graph, mut choices) = (Graph { bounds: model.subject().bounds, ..Graph::default() }, Choices::default());
    model.key(&mut graph.start);
    let mut pending = VecDeque::from([graph.start.clone()]);
    while let Some(from) = pending.pop_front() {
        let mut edges = Vec::new();
        while !graph.edges.contains_key(&from) {
            model.restore(&from);
            match with_context(&mut Recorder::default(), |cx| model.step(&mut choices, cx)) {
                Ok(None) => {}
                Ok(Some(_)) => {
                    let mut to = Vec::new();
                    model.key(&mut to);
                    pending.push_back(to.clone());
                    edges.push((model.value(0).unwrap().to_string().replace("null", "nil"), to));
                }
                Err(_) => edges.push(("failed".to_owned(), Vec::new())),
            }
            if !choices.advance() {
                graph.edges.insert(from.clone(), std::mem::take(&mut edges));
            }
        }
    }
    Graph { doubt: choices.doubted().map(|doubt| doubt.message.clone()), ..graph }
}

impl Graph {
    /// What can be printed in so many ticks from a state.
    fn outputs(&self, from: &[u8], ticks: usize) -> BTreeSet<String> {
        let Some(edges) = self.edges.get(from).filter(|_| ticks > 0) else { return [String::new()].into() };
        let longer = |(value, to): &(String, Vec<u8>)| {
            self.outputs(to, ticks - 1).into_iter().map(|rest| format!("{value}\n{rest}")).collect::<Vec<_>>()
        };
        edges.iter().flat_map(longer).collect()
    }

    fn values(&self) -> BTreeSet<&str> {
        self.edges.values().flatten().map(|(value, _)| value.as_str()).collect()
    }
}

/// What runs print, for every way in which `p` can go at `ticks` ticks.
fn runs(source: &str, ticks: usize) -> BTreeSet<String> {
    let start = Lucx.compile(&files(source), &setup()).machine.expect(source);
    let run = |bits: usize| {
        let (mut machine, mut host) = (start.fork(), Recorder::default());
        let has_failed = with_context(&mut host, |cx| {
            for tick in 0..ticks {
                cx.now = Time::from_millis(100 * tick as u64);
                machine.deliver(&Input::event("p", vec![Datum::Bool(bits >> tick & 1 == 1)]), cx).unwrap();
            }
            cx.now = Time::MAX;
            std::iter::repeat_with(|| machine.step(cx)).find(|it| *it != Ok(Progress::Stepped)).unwrap().is_err()
        });
        host.output + if has_failed { "failed\n" } else { "" }
    };
    (0..1 << ticks).map(run).collect()
}

/// `$` is a number. The last few forms need the whole past.
#[rustfmt::skip]
const FORMS: &[&str] = &[
    "($ + $) % 3", "(if p then $ else $)", "(if $ > 0 && !p then $ else 2)", "($ fby $)", "(1 fby $)", "(first $)", "(6 div ($ + 1 - $))",
    "(if #.time < 2 then $ else $ @.time (#.time - 2))", "(if isnil(prev $) then 0 else $)", "age($ > 0)", "count($ == 1)",
    "(if #.time < 3 then 1 else $ @.time (#.time - 3))", "(if #.time < 3 then 1 else $ @.time (#.time - 2))",
    "(<$, 0 fby $> d) @.d 1", "(<0 fby $, 1 fby $> d) @.d (if p then 0 else 1)", "(#.time * $) % 2", "sum_along.d($) @.d 2",
    "($ upon p)", "($ @.time (#.time div 2))", "($ | $)",
];

pub fn expression(random: &mut Random, depth: u32, leaves: &[&str], forms: &[&str]) -> String {
    if depth == 0 {
        return leaves[random.below(leaves.len())].to_owned();
    }
    let parts: Vec<_> = forms[random.below(forms.len())].split('$').collect();
    let operand = |text: String, part: &&str| {
        let depth = random.below(depth as usize) as u32;
        format!("{text}({}){part}", expression(random, depth, leaves, forms))
    };
    parts[1..].iter().fold(parts[0].to_owned(), operand)
}

#[test]
fn the_search_has_exactly_the_runs_of_generated_programs() {
    let (mut random, mut merged) = (Random::new(20), 0);
    for _ in 0..40 {
        let [result, n] = [(); 2].map(|()| expression(&mut random, 3, &["0", "1", "n", "if p then 1 else 0"], FORMS));
        let source = format!(
            "{result} where dimension d; n = 0 fby ({n}) % 3; age(x) = if x then 1 + (0 fby age(x)) else 0;
             sum_along.k(x) = t where t = x fby.k t + (0 fby x); end; end"
        );
        let graph = search(model(&source, "result", &setup(), &Assumptions::default()));
        assert_eq!((graph.outputs(&graph.start, TICKS), graph.doubt), (runs(&source, TICKS), None), "{source}");
        merged += usize::from(graph.edges.len() < 1 << TICKS);
    }
    assert!(merged > 20, "states were merged in only {merged} searches");
}

#[test]
fn a_delay_that_begins_with_a_constant_needs_no_clock() {
    let source = "if #.time < 3 then true else p @.time (#.time - 3)";
    let graph = search(model(source, "result", &Setup { take: Some(20), ..setup() }, &Assumptions::default()));
    assert_eq!(graph.outputs(&graph.start, TICKS), runs(source, TICKS));
    assert_eq!(graph.edges.len(), 1 + 16, "the start, and then three inputs with the result");
}

#[test]
fn a_look_ahead_chooses_the_future() {
    let source = "if p && !next p then 1 else 0";
    let graph = search(model(source, "result", &setup(), &Assumptions::default()));
    assert_eq!(graph.outputs(&graph.start, TICKS), runs(source, TICKS + 1));
    let far = search(model("p @.time 500", "result", &setup(), &Assumptions::default()));
    assert!(far.doubt.unwrap().contains("at time 500"));
}

#[test]
fn a_counter_is_followed_as_far_as_the_bound_and_no_further() {
    let graph = search(model("0", "count(p)", &Setup { take: Some(30), ..setup() }, &Assumptions::default()));
    assert_eq!(graph.values().iter().map(|it| it.parse::<u32>().unwrap()).max(), Some(30));
    assert_eq!(graph.bounds, ["the first 30 ticks", "at each tick `p` is false or true"]);
}

#[test]
fn an_input_has_the_listed_values_the_scripted_ones_and_nil_before_those() {
    let setup = Setup { scripted: vec![(Time::from_millis(150), Input::event("t", vec![Datum::Int(9)]))], ..taking(4) };
    let assumptions = Assumptions { values: vec![("t".to_owned(), vec![Datum::Int(1)])], ..Assumptions::default() };
    let graph = search(model("t", "t", &setup, &assumptions));
    assert_eq!(graph.bounds[1], "at each tick `t` is 1 or 9, or nil before tick 2");
    assert_eq!(graph.outputs(&graph.start, 4).len(), 3 * 3 * 2 * 2);
}

#[test]
fn an_assumption_leaves_runs_out_but_never_all_of_them_unsaid() {
    let values = |assumption| {
        search(model(
            &format!("p && (false fby p) where assume = {assumption}; end"),
            "result",
            &setup(),
            &Assumptions::default(),
        ))
    };
    assert_eq!(values("true").values(), ["false", "true"].into());
    assert_eq!(values("!(p && (false fby p))").values(), ["false"].into());
    assert!(values("p && !p").doubt.unwrap().contains("`assume` is false"));
}

#[test]
fn a_counterexample_is_played_on_the_ordinary_machine() {
    let (mut model, mut host) = (model("count(p)", "result", &setup(), &Assumptions::default()), Recorder::default());
    for is_true in [true, false, true] {
        let mut choices = Choices::default();
        choices.either();
        let mut choices = if is_true && choices.advance() { choices } else { Choices::default() }.replay();
        with_context(&mut host, |cx| model.step(&mut choices, cx)).unwrap();
        assert_eq!(choices.assumed(), [format!("`p` is {is_true}")]);
    }
    assert_eq!(
        (host.output.as_str(), model.explain().unwrap().text.as_str()),
        ("1\n1\n2\n", "At time 2, the result is 2")
    );
}

/// The gallery's crossing with a tenth of the ticks to its second, which a debug build searches quickly.
#[test]
fn the_crossing_is_safe_unless_its_controller_is_slow() {
    let text = include_str!("../../../../public/examples/lucx-railroad/main.lucx");
    let coarse = [("40", "4"), ("20", "3"), ("60", "6"), ("10", "1")]
        .iter()
        .fold(text.to_owned(), |text, (from, to)| text.replace(from, to));
    let words =
        |list: &str| list.split(' ').map(|it| it.parse().map_or(Datum::Text(it.to_owned()), Datum::Int)).collect();
    let listed = [
        ("north_phase", "away near in out"),
        ("south_phase", "away near in out"),
        ("crossing_trains", "0 1 2"),
        ("gate_state", "up lowering down raising"),
    ];
    let assumptions = Assumptions {
        values: listed.map(|(name, list)| (name.to_owned(), words(list))).into(),
        ..Assumptions::default()
    };
    let setup = Setup {
        scripted: listed.map(|(name, _)| (Time::ZERO, Input::event(format!("{name}[]"), Vec::new()))).into(),
        ..taking(12)
    };
    for (lag, expected) in [("lag = 1", &["true"][..]), ("lag = 3", &["false", "true"])] {
        let graph = search(model(&coarse.replace("lag = 3", lag), "safe", &setup, &assumptions));
        assert_eq!((Vec::from_iter(graph.values()), &graph.doubt), (expected.to_vec(), &None));
        assert!(graph.edges.len() > 50);
    }
}

#[test]
fn a_value_that_ignores_time_still_follows_the_inputs() {
    let bodies = [
        "p asa true",
        "p @.time 1",
        "first next p",
        "f(0) where f(n) = if first next p then (n > 0 fby f(n + 1)) else (false fby f(n)); end",
        "size(Box[X | X < 3 && f(X)]) > 1 where f(n) = if n == 0 then p else f(n - 1); end",
    ];
    for body in bodies {
        let graph = search(model(&format!("y where y = {body}; end"), "y", &setup(), &Assumptions::default()));
        assert_eq!(Vec::from_iter(graph.values()), ["false", "true"], "{body}");
    }
}
