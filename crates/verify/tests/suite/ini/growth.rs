//! A search that cannot end names what keeps growing.

use super::Case;
use milieu_verify::{Question, Strategy, Verdict};

/// Each thing that is blamed, with its line.
fn blamed(members: &str, functions: &str) -> Vec<(String, u32)> {
    let case = Case { max_states: 5, strategy: Strategy::default(), ..Case::of(members, functions) };
    let outcome = case.ask(Question::Errors);
    assert_eq!(outcome.verdict, Verdict::Inconclusive, "{members}");
    outcome.problems[1..].iter().map(|it| (it.message.clone(), case.line(it.span()))).collect()
}

fn endless(name: &str, line: u32) -> [(String, u32); 1] {
    [(format!("{name} keeps growing, so the states never end"), line)]
}

#[test]
fn the_variable_that_grows_is_named_with_its_line() {
    let counter = "@init() {; n = 0; phase = 0; }; @every[time = 1]() {; phase = (phase + 1) % 7; n--; }";
    assert_eq!(blamed(counter, ""), endless("`n`", 8));
    assert_eq!(blamed("@init() { log = [] }; @button() {; log[size(log)] = true; }", ""), endless("`log`", 4));
    assert_eq!(
        blamed("@init() { f() }", "function f() {; @init() { i = 0 }; true { i++ }; }"),
        endless("`i` of `f`", 6)
    );
    let stoppable = "@init() { n = 0 }; @every[time = 1]() { n++ }; @button() { return }";
    assert_eq!(blamed(stoppable, ""), endless("`n`", 3));
}

#[test]
fn growth_that_a_random_run_would_undo_or_stop_is_found() {
    let streak = "@init() { n = 0 }; @level(x) { case {; x > 8 { n++ }; default { n = 0 }; } }";
    assert_eq!(blamed(streak, ""), endless("`n`", 4));
    let watched =
        format!("{streak}; @update[variable = n](was, is) is == 3 {{ println(is) }}; @button() {{ println(n) }}");
    assert_eq!(blamed(&watched, ""), endless("`n`", 4));
    let closing = "@every[time = 9]() {; stop_event(till); println(n); }";
    let shop =
        format!("@init() {{ n = 0 }}; till: @every[time = 1]() {{; old = n; sleep(3); n = old + 10; }}; {closing}");
    assert_eq!(blamed(&shop, ""), endless("`n`", 6));
}

#[test]
fn a_counter_with_a_far_limit_is_not_called_endless() {
    for rule in ["n < 900000 { n++ }", "n < limit { n++ }", "true { n = (n + 1) % 900000 }", "limit > 0 { limit-- }"] {
        let blamed = blamed(&format!("@init() {{; n = 0; limit = 900 * 1000; }}; {rule}"), "");
        assert!(blamed.len() == 1 && blamed[0].0.ends_with("so the states are many"), "{rule}: {blamed:?}");
    }
}

#[test]
fn a_bounded_variable_is_not_blamed() {
    assert_eq!(blamed("@init() { n = 0 }; @every[time = 1]() {; n = (n + 1) % 40; die = random(200); }", ""), []);
}
