//! What a run shows of itself.

use crate::{LINKS, after_rule, run};
use milieu_base::view::{Ask, Tone};
use milieu_base::{Note, Span, ThreadState};

const SEND: &str = "let v = (n) { <- link(a) . sleep 2000; n  <- link(L), n > 0 . L  <- link(c) . 0 } in #v(7)";

#[test]
fn a_fact_shows_its_proof() {
    let machine = run("context { link(a). up <- link(_), not down. } 1", 1).machine.expect("it compiles");
    let view = format!("{:?}", machine.view(&Ask::from([("why".into(), "up".into())])));
    assert!(view.contains("by up <- link(_), not down") && view.contains("is stated"), "{view}");
}

#[test]
fn a_recovery_shows_what_vanished_and_what_broke() {
    let view = after_rule(&format!("{LINKS} {SEND}"), "BRK4").view(&Ask::from([("query".into(), "link(X)".into())]));
    let [context, _, stack] = [0, 1, 2].map(|panel| format!("{:?}", view.panels[panel]));
    assert!(context.contains(r#""link(a)", tone: Gone"#) && context.contains(r#"text: "b""#), "{context}");
    assert!(stack.contains(r#""restarted", tone: Bad"#), "{stack}");
}

#[test]
fn a_case_is_lit_while_its_goal_holds() {
    let lights = |rule| {
        let lights = after_rule(&format!("{LINKS} {SEND}"), rule).lights().into_iter();
        lights.map(|(_, cell)| (cell.text, cell.tone)).collect::<Vec<_>>()
    };
    let lit = |text: &str, tone| (text.to_owned(), tone);
    assert_eq!(lights("LET2")[0], lit("holds", Tone::Good));
    assert_eq!(
        lights("VAAPP3"),
        [lit("running", Tone::Active), lit("holds, L = a", Tone::Good), lit("fails", Tone::Muted)]
    );
    assert_eq!(lights("EMAN")[0], lit("broken", Tone::Bad));
    assert_eq!(
        lights("BRK2")[1..],
        [lit("holds, L = b", Tone::Good), lit("fails", Tone::Muted), lit("retracted", Tone::Gone)]
    );
}

#[test]
fn a_rule_that_applies_is_lit_with_its_predicate() {
    let machine = run(&format!("{LINKS} context {{ up(L) <- link(L). down <- not up(_). }} 1"), 1).machine;
    let lights = machine.expect("it compiles").lights();
    assert_eq!(lights.iter().map(|(_, cell)| &cell.text).collect::<Vec<_>>(), ["applies", "2 hold"]);
}

#[test]
fn a_hover_gives_the_present_value() {
    let source = format!("{LINKS} dlet ~pause = 5 when link(b) in {SEND}");
    let machine = after_rule(&source, "ENEW");
    let hover = |name: &str, written: &str| {
        let at = source.find(written).expect("it is written");
        machine.inspect(name, Span::new(0, at, at + name.len()))
    };
    assert_eq!(hover("n", "n > 0").as_deref(), Some("7"));
    assert_eq!(hover("link", "link").as_deref(), Some("link(a), link(b)"));
    assert_eq!(hover("pause", "pause").as_deref(), Some("5 when link(b)"));
    assert_eq!(hover("L", "L)"), None);
}

#[test]
fn the_application_waits_in_its_lane_for_a_handler() {
    let notes = run("on cut { () } sleep 2000", u64::MAX).host.notes.into_iter();
    let threads = notes.filter_map(|(_, note)| match note {
        Note::Thread { lane, state, .. } => Some((lane, state)),
        _ => None,
    });
    let expected = [
        ("application", ThreadState::Running),
        ("application", ThreadState::Sleeping),
        ("handlers", ThreadState::Running),
        ("application", ThreadState::Waiting(vec![1])),
        ("application", ThreadState::Sleeping),
        ("application", ThreadState::Running),
    ];
    assert_eq!(threads.collect::<Vec<_>>(), expected.map(|(lane, state)| (lane.to_owned(), state)));
}
