//! Stream functions that call themselves: their values, and what they cost.

use crate::*;
use milieu_base::Limits;

const HAMMING: &str = "
    h = 1 fby m(m(2 * h, 3 * h), 5 * h);
    m(a, b) = if first a < first b then first a fby m(next a, b)
              else if first b < first a then first b fby m(a, next b)
              else first a fby m(next a, next b) fi fi;";

fn hamming(expression: &str) -> String {
    format!("{expression} where {HAMMING} end")
}

/// The steps of a run that ends well.
fn steps(source: &str, setup: &Setup) -> u64 {
    let ran = play(source, setup);
    assert_eq!(render(&files(source), &ran.diagnostics), "");
    ran.steps
}

#[test]
fn a_merge_that_calls_itself_gives_hamming_numbers() {
    assert_eq!(stream(&hamming("h"), 12), "1 2 3 4 5 6 8 9 10 12 15 16");
    assert_eq!(value(&hamming("<h @.time 1690, h @.time 999, h @.time 7>")), "<2125764000, 51200000, 9>");
}

#[test]
fn ten_times_the_tags_take_about_ten_times_the_steps() {
    let sources = [
        hamming("h"),
        hamming("h").replace("first a fby", "a fby").replace("first b fby", "b fby"),
        "odd.d(#.d) @.d #.time where dimension d; odd.k(a) = next.k a fby.k odd.k(next.k next.k a); end".to_owned(),
        "go(#.time) where go(a) = a fby by(next a); by(a) = if first a % 3 == 0 then by(next a) else go(a); end"
            .to_owned(),
    ];
    for source in sources {
        let (few, many) = (steps(&source, &taking(40)), steps(&source, &taking(400)));
        assert!(many < 15 * few, "{few} steps, then {many}: {source}");
    }
}

#[test]
fn so_do_one_far_tag_and_falling_tags() {
    let falling = "(n @.d COUNT where dimension d; n = 0 fby.d n + s @.time (COUNT - #.d); s = m(h, 7 * h); end)";
    for expression in ["h @.time COUNT", falling] {
        let steps = |count| steps(&hamming(&expression.replace("COUNT", count)), &Setup::default());
        let (few, many) = (steps("40"), steps("400"));
        assert!(many < 15 * few, "{few} steps, then {many}: {expression}");
    }
}

#[test]
fn a_call_is_skipped_only_where_it_does_not_depend_on_the_context() {
    check_with(
        "dimension d; same(a) = a fby same(next a);
         timed(a) = if #.time % 2 == 0 then a fby timed(next a) else a fby timed(10 * a) fi;
         after(a) = a fby if #.time == 0 then after(next a) else after(10 + a);
         aside(a) = if #.d == 0 then a fby aside(next a) else a fby aside(2 * a) fi;",
        "
        timed(1 + #.time) ⟹ 1 10 20 200 300
        after(#.time) ⟹ 0 1 11 21 31
        aside(1 + #.time) @.d (#.time % 2) ⟹ 1 2 3 8 5
        same(#.time) @.time (6 - 2 * #.time) ⟹ 6 4 2 0 -2
        same(#.time) @.time (if #.time == 2 then nil else 3) ⟹ 3 3 nil 3 3
        ",
        |source| stream(source, 5),
    );
}

#[test]
fn shortcuts_are_retired_like_values() {
    let source = "f(#.time) where f(a) = first a fby f(next a); end";
    let limits = Limits { memory: 200_000, ..Limits::NATIVE };
    let ran = play(source, &Setup { limits, ..taking(3_000) });
    assert_eq!(ran.host.output.lines().last(), Some("2999"));
    assert!(ran.steps < 11 * steps(source, &taking(300)));
    assert!(ran.machine.unwrap().weight() < limits.memory);
}
