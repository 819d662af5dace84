//! Results that are easy to get wrong: selections, keys, lists, Floats, wake-ups, matches and references.

use crate::{output, run, script};
use milieu_base::{Datum, Input, Setup, Severity, Time};

const LIBRARY: &str = r#"
type Tree = Leaf[] | Fork[weight:Int, left:Tree, right:Tree]
type Note = Number[body:Int] | Words[body:String]
type Tally = [counts:Int*]
type Scale = [marks:Float*]
function half(n) { n == 0 { return 0 }  true { return n / 2 } }
function same(x) { @init() { return x } }
function grow(n) { @init() { n++ } }
function both(a, b) { @init() { a++
  return b } }
function apply(f, x) { @init() { return eval(f, x) } }
"#;

fn printed(statements: &str) -> String {
    output(&script(statements, LIBRARY), &Setup::default())
}

fn error(statements: &str) -> String {
    let ran = run(&script(statements, LIBRARY), &Setup::default());
    ran.diagnostics.into_iter().find(|it| it.is_fatal()).expect(statements).message
}

#[test]
fn collections_go_by_their_contents() {
    for (statements, expected) in [
        ("m[[1, 2]] = 1; m[[1, 2]]++; m[[2, 1]] = 5; print(m)", "[[1,2]=2,[2,1]=5]"),
        ("k = [1]; m[k] = 1; k[0] = 2; keys(m)[0][0] = 3; print(m[[1]]); print(m[k])", "1null"),
        ("m[Fork[weight = 1, left = Leaf[]]]++; m[Fork[weight = 1, left = Leaf[]]]++; print(size(m))", "1"),
        ("a['x'] = 1; a['y'] = 2; b['y'] = 2; b['x'] = 1; m[a] = 7; print(m[b])", "7"),
        ("t = Fork[]; t.left = t; m[t] = 1; print(m[t])", "1"),
        (
            "l[2] = 30; l[0] = 10; print(l); l[1] = 20; print(l); print(rest(l)); print(first(l))",
            "[2=30,0=10][10,20,30][20,30]10",
        ),
        ("l[1] = 'b'; l[0] = 'a'; m[\"ab\"] = 1; print(\"\" & l); print(m[l]); print(l < \"b\")", "ab1true"),
        (
            "g = [['x', 'o'], ['o', 'x']]; print(g); print(\" \" + g[0]); print(to_json(g[1]))",
            "[[x,o],[o,x]] [x,o][\"o\",\"x\"]",
        ),
        ("l = [4, 5, 6, 7]; print(l[1..2] & [9] & l[3..8] & l[2..1]); print(\"robot\"[0..2])", "[5,6,9,7]rob"),
        ("m[[1, 2]] = 3; print(to_json(m))", r#"{"[1,2]":3}"#),
    ] {
        assert_eq!(printed(statements), expected, "{statements}");
    }
}

#[test]
fn a_selection_that_finds_nothing_leaves_its_variables() {
    assert_eq!(printed("i = 7; case { i, j of [0..2] | i > 5 {} }; print(i); print(j)"), "7null");
    assert_eq!(printed("i = 7; case { i of [0..5000] | i < 0 {} }; print(i)"), "7");
}

#[test]
fn whole_numbers_widen_and_floats_never_narrow() {
    assert_eq!(
        printed("print(half(0)); m[\"a\"] = 0.5; m[\"b\"] = 2; print(m); print([[1], [0.5]])"),
        "0.0[a=0.5,b=2.0][[1.0],[0.5]]"
    );
    assert_eq!(
        printed("s = Scale[marks = [1, 2]]; s.marks[0] = 0.5; print(s.marks); print(same(1)); print(same(1.5))"),
        "[0.5,2.0]11.5"
    );
    assert_eq!(printed("m[\"a\"] = 0.5; m[\"b\"]++; print(m)"), "[a=0.5,b=1.0]");
    assert_eq!(printed("w = [0.5]; w = copy([1, 2]); w[0] = 0.25; print(w)"), "[0.25,2.0]");
    for shared in
        ["n = [1]; w = [0.5]; w = n; w[1] = 0.5", "t = Tally[counts = [1]]; Scale[marks = t.counts].marks[0] = 0.5"]
    {
        assert!(error(shared).contains("cannot take a Float"), "{shared}");
    }
    assert_eq!(error("n = Number[]; n.body = \"one\""), "the field `body` holds Int, so it cannot take \"one\"");
    let setup = Setup { scripted: vec![(Time(5), Input::event("wind", vec![Datum::Int(9)]))], ..Setup::default() };
    assert_eq!(output("@wind(Float) => \"a.B\"\nfunction main() { @wind(speed) { print(speed) } }", &setup), "9.0");
}

#[test]
fn a_match_may_name_and_test_fields() {
    let matches =
        |pattern: &str| printed(&format!("limit = 2; t = Fork[weight = 3, left = Leaf[]]; print(t ~ {pattern})"));
    for pattern in ["Fork[left, right]", "Fork[weight > limit, !right]", "Fork[weight = 3, left ~ Leaf[]]", "Fork"] {
        assert_eq!(matches(pattern), "true", "{pattern}");
    }
    for pattern in ["Leaf[]", "Fork[weight > 3]", "Fork[weight, !left]", "Fork[left ~ Fork[weight == 3]]"] {
        assert_eq!(matches(pattern), "false", "{pattern}");
    }
    assert_eq!(error("print(Leaf[] ~ Fork[wieght])"), "Fork has no field `wieght`");
}

#[test]
fn functions_and_variables_are_passed_by_reference() {
    assert_eq!(printed("n = 1; eval(function(grow), n); print(n); print(apply(function(half), 5))"), "22.5");
    assert_eq!(printed("n = 1; print(both(n, n)); l = [1]; print(both(l[0], l[0]))"), "22");
    assert_eq!(error("eval(function(grow))"), "`grow` takes 1 argument, not 0");
}

#[test]
fn a_write_wakes_whichever_function_waits_for_it() {
    let waits = "function until(flag) { flag { return }  @every(9000) {} }
        function filled(list) { size(list) > 0 { return }  @every(9000) {} }
        function raise(flag) { @every(10) { flag = true\nreturn } }";
    for body in [
        "!begun { begun = true\nuntil(go)\nprint(\"on\")\nreturn } @every(50) { go = true }",
        "!l { l = []\nfilled(l)\nprint(\"on\")\nreturn } @every(50) { l[0] = 1 }",
        "@every(50) { asked = true\nuntil(go)\nprint(\"on\")\nreturn } asked && !go { sleep(5)\ngo = true }",
        "@every(50) { raise(go) } go { print(\"on\")\nreturn }",
    ] {
        let setup = Setup { until: Some(Time::from_millis(90)), ..Setup::default() };
        assert_eq!(output(&format!("function main() {{ {body} }}\n{waits}"), &setup), "on", "{body}");
    }
}

#[test]
fn an_update_does_not_hear_its_own_outputs() {
    let source = "function main() { !v { v = 1\nv = 2\nv = 3 } @update(v)(v, next) { print(next) } }";
    assert_eq!(output(source, &Setup::default()), "123");
}

#[test]
fn a_missing_value_and_an_unheard_input_are_warned_of() {
    let source = "function main() { @init() { print(quiet())\nprint(\"a\" ~ regexp(\"a\", g)) } @knock() {} }
        function quiet() {}\nfunction some(n) { n > 0 { return n } true { return } }\n@knock() => \"a.B\"";
    let input = Input { span: Some(Default::default()), ..Input::event("knok", Vec::new()) };
    let ran = run(source, &Setup { scripted: vec![(Time(9), input)], ..Setup::default() });
    assert_eq!(ran.diagnostics.iter().map(|it| it.severity).collect::<Vec<_>>(), [Severity::Warning; 4]);
    assert_eq!(
        (ran.diagnostics[3].hint.as_deref(), ran.host.output.as_str()),
        (Some("did you mean `knock`?"), "nulltrue")
    );
}
