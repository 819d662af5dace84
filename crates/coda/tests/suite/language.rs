//! Syntax, the ML core, and large programs.

use crate::{LINKS, output, run, with_large_stack};
use milieu_base::Severity;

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
fn constructs_end_where_they_should() {
    let cases = [
        ("2 - 3 - 4 * -1, not true = false, 1 :: 2 :: [] @ [3]", "(3, true, [1; 2; 3])"),
        ("if false then print 1; print 2", "2"),
        ("if true then if false then 1 else 2", "2"),
        ("if true then let x = 1 in print x; 2 else 3", "1 2"),
        ("1 + if false then 1 else 2 + 3", "6"),
        ("[1; 2, 3;], [let x = 1 in x; 2]", "([1; 2; 3], [2])"),
        ("let v = (a, b) { <- a < b . a, <- true . b; } in [#v(1, 2); #(v, 4, 3); abs #v(-5, 0)]", "[1; 3; 5]"),
        ("tell(job(done, in)); for :- job(J, in), \\+ job(J, let), J != do do print J; done", "done"),
        ("(* a (* b *) *) 7 mod 4 // c\n% d\n", "3"),
        ("let é' = -9223372036854775808 in é', 1.5e3", "(-9223372036854775808, 1500.0)"),
    ];
    for (source, printed) in cases {
        assert_eq!(output(&format!("\u{feff}({source})")), printed, "{source}");
    }
}

#[test]
fn chains_have_no_limit() {
    for (link, end) in [("let x = 1 in ", "x"), ("(); ", "1"), ("- - ", "1"), ("if false then 0 else ", "1")] {
        assert_eq!(output(&(link.repeat(5000) + end)), "1", "{link}");
    }
}

#[test]
fn distant_items_and_variables_are_found() {
    let upto = "let rec upto n l = if n = 0 then l else upto (n - 1) (n - 1 :: l) in let l = upto 700 [] in";
    assert_eq!(output(&format!("{upto} (length l, map (nth l) l = l)")), "(700, true)");
    assert!(!run(&format!("{upto} nth l 700"), u64::MAX).diagnostics.is_empty());
    assert_eq!(output(&format!("let far = 7 in {} far", "let near = 1 in ".repeat(500))), "7");
}

#[test]
fn nesting_works_to_its_limit() {
    with_large_stack(|| {
        let forms =
            [("(", ")"), ("let x = ", " in x"), ("try ", " with 0"), ("#() { <- true . ", " }()"), ("hd [", "]")];
        for (open, close) in forms {
            let nested = |depth| format!("{}1{}", open.repeat(depth), close.repeat(depth));
            assert_eq!(output(&nested(200)), "1");
            assert_eq!(run(&nested(5000), 1).diagnostics[0].severity, Severity::Limit);
            assert_eq!(run(&(open.repeat(200) + "1 +"), 1).diagnostics[0].severity, Severity::Error);
        }
    });
}

#[test]
fn long_updates_and_searches_are_spread_over_steps() {
    let numbers = "context { n(1). n(N + 1) <- n(N), N < 150. pair(A, B) <- n(A), n(B), link(_). }";
    let program = |rest: &str| format!("{LINKS} {numbers} {rest}");
    assert!(run(&program("()"), u64::MAX).steps > 10);
    assert_eq!(output(&program("retract(link(a)); retract(link(b)); count_facts pair")), "0");
    assert_eq!(output(&program("for <- pair(A, B), A + B = 299 do print A done")), "149 150");
    let slow = "link(L), pair(_, _), pair(150, 150), link(a)";
    let cases = format!("<- pair(A, B), A + B < 0 . 0  <- {slow} . print L; sleep 2000  <- link(L) . L");
    assert_eq!(output(&program(&format!("#(() {{ {cases} }}, ())"))), "a b");
}

#[test]
fn an_integer_and_its_float_are_one_constant() {
    assert_eq!(output("context { p(1.0). q(1). r(X / 2) <- q(X), p(X). } for <- r(X), p(1) do print X done"), "0");
}
