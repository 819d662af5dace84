//! Threads, timers, `$(…)` and schedules.

use crate::output;
use milieu_base::{Datum, Input, Schedule, Setup, Time};
use std::collections::BTreeSet;

fn with_inputs(inputs: &[(u64, i64)]) -> Setup {
    let input = |&(at, value)| (Time::from_millis(at), Input::event("e", vec![Datum::Int(value)]));
    Setup { scripted: inputs.iter().map(input).collect(), until: Some(Time::from_millis(5000)), ..Setup::default() }
}

#[test]
fn handlers_overlap_wait_and_end_as_described() {
    for (body, printed) in [
        ("@e(n) { sleep(400 - 100 * n)\nprint(n) }", "321"),
        ("$(a) a: @e(n) { sleep(400 - 100 * n)\nprint(n) }", "123"),
        ("@e(n) n != 2 { print(n) }", "13"),
        ("$(a) a: @e(n) { sleep(100)\nstop_event(a)\nprint(n) } @end() { print(\"!\") }", "1!"),
        ("@e(n) {} n == 3 && !seen { seen = true\nprint(n) }", "3"),
        ("@e(n) { sleep(50)\nprint(n)\nreturn } true { sleep(1000) }", "1"),
        (
            "@init() { l = [0] } @e(n) { l[0] = min(n, 2) } @update[variable = l](a, b) { print(\"\" + a + b) }",
            "[0][1][1][2]",
        ),
        ("t: @every[time = 2000]() { print(time() % 10000) } @e(n) n == 3 { restart_event(t) }", "20204020"),
    ] {
        assert_eq!(
            output(&format!("function main() {{ {body} }}"), &with_inputs(&[(0, 1), (10, 2), (20, 3)])),
            printed,
            "{body}"
        );
    }
}

#[test]
fn a_return_in_a_handler_ends_the_call_and_its_nested_events() {
    let source = "function main() { @init() { print(race())\nsleep(3000) } }
        function race() { @every[time = 100]() { chatter() } @every[time = 190]() { return 7 } }
        function chatter() { @every[time = 40]() { print(\".\") } }";
    assert_eq!(output(source, &Setup::default()), "..7");
}

#[test]
fn the_random_schedule_finds_a_race_that_waiting_cures() {
    let totals = |sync: &str| {
        let source = format!(
            "function main() {{ @init() {{ t = 0 }} {sync} a: @e(n) {{ x = t\nt = x + 1 }} \
             @every[time = 4000]() {{ print(t) }} }}"
        );
        let total =
            |seed| output(&source, &Setup { seed, schedule: Schedule::Random, ..with_inputs(&[(1, 0), (1, 0)]) });
        (0..40).map(total).collect::<BTreeSet<_>>().into_iter().collect::<Vec<_>>()
    };
    assert_eq!((totals(""), totals("$(a)")), (vec!["1".to_owned(), "2".to_owned()], vec!["2".to_owned()]));
}

#[test]
fn cron_knows_leap_days() {
    let source = "function main() { @cron[pattern = \"*/30 12 29 feb *\"]() { println(time()) } }";
    let setup = Setup { until: Some("1000d".parse().unwrap()), ..Setup::default() };
    assert_eq!(output(source, &setup), "1709208000000\n1709209800000\n");
}
