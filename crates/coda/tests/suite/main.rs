//! The paper's rules, the ML core and the diagnostics.

use milieu_base::testing::{self, Ran};
use milieu_base::view::Ask;
use milieu_base::{Input, Limits, Setup, SourceFile, Time};
use milieu_coda::Coda;

/// Runs for at most `steps`. After one second the event `cut` retracts `link(a)`.
fn run(source: &str, steps: u64) -> Ran {
    let cut = Input { retract: vec!["link(a)".into()], ..Input::event("cut", Vec::new()) };
    let limits = Limits { steps, memory: 64 << 20 };
    let setup = Setup { scripted: vec![(Time::from_millis(1000), cut)], limits, ..Setup::default() };
    testing::run(&Coda, &[SourceFile::new("main.coda", source)], &setup)
}

fn output(source: &str) -> String {
    let ran = run(source, u64::MAX);
    assert!(ran.diagnostics.iter().all(|each| !each.is_fatal()), "{source}: {:?}", ran.diagnostics);
    ran.host.output.trim_end().replace('\n', " ")
}

/// Each step's rule and Stack panel, which names the inductive rules.
fn trace(source: &str) -> String {
    let machines = (1..=run(source, u64::MAX).steps).filter_map(|steps| run(source, steps).machine);
    machines.map(|machine| format!("{:?}{:?}", machine.explain(), machine.view(&Ask::new()).panels[2])).collect()
}

const LINKS: &str = "context { link(a). link(b). }";

#[test]
fn each_rule_of_the_paper_fires() {
    let cases = [
        ("IF1 IF2", "if 1 + 1 = 2 then 3 else 4", "3"),
        ("IF3", "if false then 3 else 4", "4"),
        ("LET1 LET2 EEXPR", "let x = 1 + 1 in x", "2"),
        ("APP1 APP2 APP3", "(fun x y -> x - y) 5 (1 + 1)", "3"),
        ("TELL1 TELL2", "tell(link(1 + 1)); for <- link(L) do print L done", "2 a b"),
        ("RETRACT1 RETRACT2", "retract(link(if true then a else b)); for <- link(L) do print L done", "b"),
        ("DLET1 DLET2 DLET3 DYNVAR", "dlet ~x = 1 when true in (dlet ~x = ~x + 1 when link(a) in ~x) + ~x", "3"),
        ("APPEND1 APPEND2 APPEND3", "let v n = (x) { <- n > 1 . n } in #(v 1 ++ v 2, ())", "2"),
        ("VAAPP1 VAAPP2 VAAPP3 BRK1 BRK2", "let v n = (x) { <- true . n * x } in #(v 2, 1 + 2)", "6"),
        ("ENEW EMAN EHDR1 EHDR2", "on cut { print 1; sleep 5000; print 2 } sleep 2000; 3", "1 2 3"),
        ("BRK3", "#((x) { <- link(b) . print 1; sleep 2000; 2 }, ())", "1 2"),
        ("BRK4", "#((x) { <- link(L) . print L; sleep 2000 }, ())", "a b"),
    ];
    for (rules, source, printed) in cases {
        let source = format!("{LINKS} {source}");
        assert_eq!(output(&source), printed, "{rules}");
        let trace = trace(&source);
        rules.split(' ').for_each(|rule| assert!(trace.contains(rule), "{rule}"));
    }
}

#[test]
fn recovery_restarts_the_outermost_broken_case() {
    for (outer, printed) in [("link(_)", "0 a b"), ("link(M)", "0 a 0 b")] {
        let inner = "#((y) { <- link(L) . print L; sleep 2000 }, ())";
        assert_eq!(output(&format!("{LINKS} #((x) {{ <- {outer} . print 0; {inner} }}, ())")), printed);
    }
}

#[test]
fn the_core_computes() {
    assert_eq!(
        output("fold (fun a x -> a * 10 + x) 0 (map (fun x -> x + 1) (filter (fun x -> x > 1) [1; 2; 3]))"),
        "34"
    );
    assert_eq!(output("let (a, b) = (-7 / 2, 1 :: [2]) in (a, b, [], \"s\", 1.5)"), "(-3, [1; 2], [], \"s\", 1.5)");
    assert_eq!(output("let rec e n = n = 0 || o (n - 1) and o n = n <> 0 && e (n - 1) in e 7"), "false");
    assert_eq!(output("try #((x) { <- x > 1 . 1 }, 0) with 2"), "2");
}

#[test]
fn long_programs_and_deep_values_use_no_host_stack() {
    assert_eq!(output(&format!("0{}", "+1".repeat(50_000))), "50000");
    assert_eq!(output("let rec f n v = if n = 0 then v = v else f (n - 1) [v] in f 210000 []"), "true");
}

#[test]
fn a_fact_shows_its_proof() {
    let machine = run("context { link(a). up <- link(_), not down. } 1", 1).machine.expect("it compiles");
    let view = format!("{:?}", machine.view(&Ask::from([("why".into(), "up".into())])));
    assert!(view.contains("by up <- link(_), not down") && view.contains("is stated"), "{view}");
}

#[test]
fn diagnostics() {
    let sources = [
        "let x = in 1",
        "7 % 2",
        "let total = 1 in totl",
        "~theme",
        "context { far(X) <- not near(X). } 1",
        "context { p <- not q. q <- p. } 1",
        "tell(chargin); for <- charging do () done",
        "context { cell(80). low <- cell(B), B < 20. } #((x) { <- low . 1 <- not cell(_) . 2 }, 0)",
        "9223372036854775807 + 1",
        "let rec f n = 1 + f n in f 0",
        "let rec f l = f (l @ l) in f [1]",
    ];
    let report = sources.map(|source| {
        format!(
            "{source}\n{}",
            testing::render(&[SourceFile::new("main.coda", source)], &run(source, u64::MAX).diagnostics)
        )
    });
    insta::assert_snapshot!(report.join("\n"));
}
