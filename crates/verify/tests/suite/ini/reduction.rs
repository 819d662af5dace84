//! A reduced search gives the verdicts of a full one, and counterexamples that replay.

use super::generate::Generator;
use super::{Case, philosophers};
use milieu_base::testing::Recorder;
use milieu_base::{Context, Progress, Time};
use milieu_verify::{Ending, Goal, Outcome, Question, Search, Strategy, Verdict};

fn unreduced(case: &Case) -> Case {
    Case { strategy: Strategy { reduces: false, ..case.strategy }, ..case.clone() }
}

/// With no full search to fall back on, as for a large program.
fn reduced_only(case: &Case) -> Case {
    Case { strategy: Strategy { states_for_shortest: 0, ..case.strategy }, ..case.clone() }
}

fn assert_replays(outcome: &Outcome, search: &Search, context: &str) {
    let counterexample = outcome.counterexample.as_ref().unwrap_or_else(|| panic!("no counterexample: {context}"));
    let (mut playback, host) = (search.playback().unwrap(), &mut Recorder::default());
    let cx = &mut Context { now: Time::ZERO, steps: 0, step_bound: 0, time_bound: Time::MAX, noting: true, host };
    for (index, step) in counterexample.steps.iter().enumerate() {
        let fails = counterexample.ending == Ending::Fails && index + 1 == counterexample.steps.len();
        assert_eq!(playback.step(cx).is_err(), fails, "{context}");
        assert!(fails || playback.explain().unwrap().span == step.span, "{context}");
    }
    assert_eq!(playback.step(cx), Ok(Progress::Finished), "{context}");
}

/// `MILIEU_SEEDS=100..400` chooses other programs.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let chosen = std::env::var("MILIEU_SEEDS").ok();
    let range = chosen.as_deref().and_then(|range| range.split_once(".."));
    range.map_or(0..count, |(first, end)| first.parse().unwrap()..end.parse().unwrap())
}

#[test]
fn reduction_changes_no_verdict() {
    let (mut states, mut verdicts) = ([0, 0], Vec::new());
    for seed in seeds(20) {
        let mut generator = Generator::new(seed);
        let mut case = Case { max_states: 300, ..Case::new(&generator.program(), generator.instances()) };
        case.assumptions.fair = seed % 5 == 0;
        if unreduced(&case).ltl("[] true").verdict == Verdict::Inconclusive {
            continue;
        }
        case.max_states *= 4;
        let formulas = [generator.invariant(), generator.formula(), generator.formula()].map(Question::Ltl);
        let questions = [Question::Errors, Question::Unreachable];
        for goal in questions.iter().chain(&formulas).map(Goal::Answer).chain([Goal::Deadlock]) {
            let context = format!("seed {seed}, {goal:?}, {:?}\n{}", case.assumptions, case.text());
            let ((full, _), (reduced, search)) = (unreduced(&case).search(goal), reduced_only(&case).search(goal));
            assert_eq!((reduced.verdict, &reduced.unreachable), (full.verdict, &full.unreachable), "{context}");
            if full.counterexample.is_some() {
                assert_replays(&reduced, &search, &context);
            }
            if full.verdict == Verdict::Holds {
                states = [states[0] + full.searched.states, states[1] + reduced.searched.states];
            }
            verdicts.push(full.verdict);
        }
    }
    let holding = verdicts.iter().filter(|verdict| **verdict == Verdict::Holds).count();
    assert!(holding * 4 > verdicts.len() && holding * 4 < verdicts.len() * 3, "{holding} of {}", verdicts.len());
    assert!(states[1] * 10 < states[0] * 9, "hardly anything was reduced: {states:?}");
}

#[test]
fn an_output_is_forgotten_unless_something_else_reads_it() {
    let members =
        "@init() { n = 0 }; @every[time = 1]() { n = (n + 1) % 3 }; @update[variable = n](was, now) { sleep(now) }";
    let with = |more: &str| {
        reduced_only(&Case::of(&format!("{members}; {more}"), "function test(x) { @init() { y = 1 % (x - 2) } }"))
    };
    let states = |formula| with("").ltl(formula).searched.states;
    assert!(states("[] n < 3") < states("[] (n < 3 || was == 7 || now == 7)"));
    assert_eq!(with("").ltl("[] was != 2").verdict, Verdict::Violated);
    for reader in ["@button() was == 2 { n = 1 % 0 }", "was == 2 { n = 1 % 0 }", "@button() was != null { test(was) }"]
    {
        assert_eq!(with(reader).ask(Question::Errors).verdict, Verdict::Violated, "{reader}");
    }
}

#[test]
fn each_philosopher_multiplies_the_states_by_less_than_four() {
    let states = |seats| {
        let outcome = philosophers(seats, true).ltl("[] !(h0 == 2 && h1 == 2)");
        assert_eq!(outcome.verdict, Verdict::Holds);
        outcome.searched.states
    };
    assert!(states(5) < 4 * states(4) && states(4) < 200);
}

#[test]
fn a_counterexample_leaves_out_the_threads_that_play_no_part() {
    let (case, formula) = (philosophers(4, true), Question::Ltl("[] !(h0 == 2 && h2 == 1)".into()));
    let length = |case: &Case| {
        let (outcome, search) = case.search(Goal::Answer(&formula));
        assert_replays(&outcome, &search, "philosophers");
        outcome.counterexample.unwrap().steps.len()
    };
    // `main` takes 9 steps, the first philosopher 7 and the third 4.
    assert_eq!([length(&unreduced(&case)), length(&case), length(&reduced_only(&case))], [20; 3]);
}

#[test]
fn a_thread_that_loops_on_its_own_hides_nothing() {
    let spinner = "@every[time = 1]() { spin() }; @every[time = 1]() { n = 1 }";
    let case = Case::of(&format!("@init() {{ n = 0 }}; {spinner}"), "function spin() { true { t = !t } }");
    assert_eq!(case.ltl("[] n == 0").verdict, Verdict::Violated);
    assert_eq!(case.ltl("<> n == 1").verdict, Verdict::Violated);
}

#[test]
fn a_local_step_that_fails_hides_no_other_run() {
    let case = Case::of(
        "@init() {; n = 0; z = 0; }; @every[time = 1]() {; sleep(1); z = 1 % z; }; @every[time = 1]() { n = 1 }",
        "",
    );
    assert_eq!(case.ltl("[] n == 0").verdict, Verdict::Violated);
    assert_eq!(reduced_only(&case).ask(Question::Errors).problems[0].message, "division by zero");
}
