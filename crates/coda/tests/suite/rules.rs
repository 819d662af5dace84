//! Each transition rule of the paper: a program whose output depends on it, and whose trace names it.

use crate::{LINKS, history, output};
use milieu_base::view::Ask;

/// An axiom names a step. An inductive rule is named by the Stack panel.
fn check(rule: &str, source: &str, printed: &str) {
    let (source, quoted) = (format!("{LINKS} {source}"), format!("{:?}", rule.to_uppercase()));
    assert_eq!(output(&source), printed);
    let mut trace = history(&source).map(|each| format!("{:?}", (each.explain(), &each.view(&Ask::new()).panels[2])));
    assert!(trace.any(|step| step.contains(&quoted)));
}

macro_rules! rules {
    ($($rule:ident: $source:literal => $printed:literal,)*) => {
        $(#[test] fn $rule() { check(stringify!($rule), $source, $printed); })*
    };
}

rules! {
    if1: "if 1 + 1 = 2 then 3 else 4" => "3",
    if2: "if true then 3 else 4" => "3",
    if3: "if false then 3 else 4" => "4",
    let1: "let x = 1 + 1 in x" => "2",
    let2: "let x = 1 in let x = (x, x) in x" => "(1, 1)",
    app1: "(print 1; fun x -> x) (print 2; 3)" => "1 2 3",
    app2: "(fun x -> 0) (print 1)" => "1 0",
    app3: "let rec f n = if n = 0 then 1 else n * f (n - 1) in f 4" => "24",
    tell1: "tell(link(1 + 1)); count_facts link" => "3",
    tell2: "tell(link(c)); for <- link(L) do print L done" => "a b c",
    retract1: "retract(link(if true then a else b)); count_facts link" => "1",
    retract2: "retract(link(a)); for <- link(L) do print L done" => "b",
    dlet1: "dlet ~x = (print 1; 2) when true in 3" => "3",
    dlet2: "let f () = ~x + 1 in dlet ~x = 1 when true in f ()" => "2",
    dlet3: "dlet ~x = 1 when true in (dlet ~x = ~x + 1 when link(a) in ~x) + ~x" => "3",
    append1: "#((print 1; () { <- true . 2 }) ++ () { <- true . 3 }, ())" => "1 2",
    append2: "#(() { <- true . 2 } ++ (print 1; () { <- true . 3 }), ())" => "1 2",
    append3: "#((x) { <- x > 1 . x } ++ (y) { <- true . y - 5 }, 1)" => "-4",
    vaapp1: "#((print 1; (x) { <- true . x }), (print 2; 3))" => "1 2 3",
    vaapp2: "#((x) { <- true . x }, 1 + 2)" => "3",
    vaapp3: "#(() { <- link(c) . 1  <- link(L) . L  <- true . 3 }, ())" => "a",
    dynvar: "dlet ~x = L when link(L) in print ~x; retract(link(a)); ~x" => "a b",
    brk1: "#(() { <- link(a) . retract(link(a)); 1 + 1  <- true . 0 }, ())" => "2",
    brk2: "print #(() { <- link(L) . L }, ()); sleep 2000; 1" => "a 1",
    brk3: "#(() { <- link(b) . print 1; sleep 2000; 2 }, ())" => "1 2",
    brk4: "#(() { <- link(L) . print L; sleep 2000 }, ())" => "a b",
    enew: "sleep 2000; count_facts link" => "1",
    eman: "on cut { print (count_facts link) } sleep 2000; 2" => "1 2",
    ehdr1: "on cut { print 1; sleep 5000; print 2 } sleep 2000; 3" => "1 2 3",
    ehdr2: "on cut { 1 } sleep 2000; 2" => "2",
    eexpr: "print 1; sleep 500; count_facts link" => "1 2",
}

#[test]
fn recovery_restarts_the_outermost_broken_case() {
    for (outer, printed) in [("link(_)", "0 a b"), ("link(M)", "0 a 0 b")] {
        let inner = "#((y) { <- link(L) . print L; sleep 2000 }, ())";
        assert_eq!(output(&format!("{LINKS} #((x) {{ <- {outer} . print 0; {inner} }}, ())")), printed);
    }
}

#[test]
fn recovery_restarts_a_parameter_with_its_saved_alternatives() {
    let inner = "(dlet ~x = 0 when true in print L; sleep 2000; L)";
    assert_eq!(output(&format!("{LINKS} dlet ~x = {inner} when link(L) in ~x")), "a b b");
}
