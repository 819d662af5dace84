//! Random programs give the same stream with the warehouse, without it, while it forgets, and after translation.

use super::Eduction;
use crate::{check, export};
use milieu_base::testing::Recorder;
use milieu_base::{Context, Machine, Progress, Setup, Time};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use std::cell::Cell;

const CASES: u32 = 120;
/// Without a warehouse, a few programs take exponential time.
const MAX_STEPS: u64 = 20_000;

/// `$` is an operand, and `D` a dimension. Every condition of a filter holds now and then.
const FORMS: &[&str] = &[
    "($ + $)",
    "(($ * $) % 50)",
    "(if $ < $ then $ else 3)",
    "(first.D $)",
    "(next.D $)",
    "(prev.D $)",
    "($ fby.D $)",
    "(2 fby.D $ fby.D $)",
    "($ wvr.D ($ > 2 || #.D % 3 == 1))",
    "($ asa.D ($ > 4 || #.D > 2))",
    "($ upon.D $ % 2 == 0)",
    "($ upon.D #.D % 2)",
    "($ @.D ($ % 3))",
    "($ @ [D: 1, e: $ % 2])",
    "(<$, 1, $, 2, 3, 4, 5> D)",
    "max($ @ [D: 0] ⇌ [D: 2])",
    "($ | $)",
    "($ where dimension e; end)",
    "(running.D($))",
    "size(Box[e | e < 3 && $ > e])",
];

fn expression(names: &'static [&'static str]) -> impl Strategy<Value = String> {
    let leaves = ["0", "1", "4", "#.time", "#.d", "#.e"].into_iter().chain(names.iter().copied());
    select(leaves.map(str::to_owned).collect::<Vec<_>>()).prop_recursive(3, 12, 3, |inner| {
        (select(FORMS), select(&["time", "d"][..]), [inner.clone(), inner.clone(), inner]).prop_map(
            |(form, dimension, operands)| {
                operands.iter().fold(form.replace('D', dimension), |it, x| it.replacen('$', x, 1))
            },
        )
    })
}

fn program() -> impl Strategy<Value = String> {
    (expression(&["a", "b"]), expression(&["b"]), expression(&[])).prop_map(|(result, a, b)| {
        let running = "running.k(x) = t where t = x fby.k (t + next.k x) % 50; end";
        format!("{result} @.d 1 where dimension d, e; a = 1 fby (a + {a}) % 50; b = {b}; {running}; end")
    })
}

/// The first values of a program, or `None` if they take too long. `meddle` is called before each step.
fn values(source: &str, meddle: impl Fn(&mut Eduction, u64)) -> Option<String> {
    let setup = Setup { take: Some(4), ..Setup::default() };
    let mut machine = Eduction::new(&check::accept(source, &setup).expect(source), &setup);
    let mut host = Recorder::default();
    let mut cx =
        Context { now: Time::MAX, steps: 0, step_bound: 0, time_bound: Time::MAX, noting: false, host: &mut host };
    for step in 0..MAX_STEPS {
        meddle(&mut machine, step);
        if machine.step(&mut cx).expect(source) == Progress::Finished {
            return Some(host.output);
        }
    }
    None
}

#[test]
fn a_program_agrees_with_itself_however_it_is_run() {
    let config = Config { cases: CASES, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let compared = Cell::new(0);
    let agrees = |source: String| {
        let Some(plain) = values(&source, |_, _| {}) else { return Ok(()) };
        let gipl = export::export(&source, &Setup::default(), "gipl").unwrap();
        let operators = ["first", "next", "prev", "fby", "wvr", "asa", "upon"];
        prop_assert!(!operators.iter().any(|operator| gipl.contains(operator)), "{}", gipl);
        let others = [
            values(&source, |machine, _| machine.evaluator.storing = false),
            values(&source, |machine, step| {
                if step % 7 == 0 {
                    machine.evaluator.warehouse.retire()
                }
            }),
            values(&gipl, |_, _| {}),
        ];
        for other in others.iter().flatten() {
            prop_assert_eq!(other, &plain, "{}", gipl);
            compared.set(compared.get() + 1);
        }
        Ok(())
    };
    runner.run(&program(), agrees).unwrap();
    assert!(compared.get() > CASES * 3 * 9 / 10, "only {} runs ended", compared.get());
}
