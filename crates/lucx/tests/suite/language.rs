//! Syntax, data, scopes, functions and streams.

use crate::*;

#[test]
fn data_operators() {
    check(
        "",
        r#"
        <6 / 3, 7 / 2, 7 div 2, -7 div 2, -7 % 3, 2 ^ 10, 2 ^ -1, -2 ^ 2, 2 ^ 3 ^ 2>
            ⟹ <2, 3.5, 3, -3, -1, 1024, 0.5, -4, 512>
        <1.5 + 0.5, 2 × 3, sqrt(4), abs(-3), min(3, 1.5), max({1, 7}), 1e3, 1 ^ 9999999999>
            ⟹ <2.0, 6, 2.0, 3, 1.5, 7, 1000.0, 1>
        <1 == 1.0, 1 ≠ 2, "a" < "b", 1 == "1", 0 <= 2 < 3, 3 < 2 < 1 / 0> ⟹ <true, true, true, false, true, false>
        <not true or true, true ∧ !false, false && 1 / 0 == 1, 2 ∉ {1}, 2 not in {2}> ⟹ <true, true, false, true, false>
        <eod + 1, nil * 2, nil + eod, -nil, nil == nil, iseod eod, isnil(nil), abs(eod)>
            ⟹ <eod, nil, eod, nil, nil, true, true, eod>
        <1 @.time nil, 1 @ eod, 1 @ [d: eod], if nil then 1 else 2, nil && true> ⟹ <nil, eod, eod, nil, nil>
        {3, 1, 2, 1.0, 2.5} ⟹ {1, 2, 2.5, 3}
        <{1..3} ∪ {7}, {1, 2} inter {2}, {1, 2} minus {1}, {1} ⊆ {1, 2}, {3..1}> ⟹ <{1, 2, 3, 7}, {2}, {2}, true, {}>
        <"a\"b" + "\n", text("n = ", 3, <1>), size("é!"), floor(-1.5), round(2.5)> ⟹ <"a\"b\n", "n = 3<1>", 2, -2, 3>
        "#,
    );
}

#[test]
fn tuples_are_told_from_comparisons() {
    check(
        "dimension d; a = 2; b = 1;",
        "
        <a > b, a < b, a >= b, a > 1, a > -1> ⟹ <true, false, true, true, true>
        <<1, 2>, <3>, <>> ⟹ <<1, 2>, <3>, <>>
        <1,2>==<1,2> ⟹ true
        <if a>b then a else b, 0> ⟹ <2, 0>
        next.d <a, b> d ⟹ 1
        next.d < a, b > d ⟹ 1
        <1, 2> in {<1, 2>} ⟹ true
        <select([d: 1], <5, 6> d), select([d: 2], <5, 6> d), select([d: 1], <5, 6>), select(0, {9, 8})> ⟹ <6, eod, 6, 8>
        select([d: 1], <<1, 2>, <3, 4>> d) ⟹ <3, 4>
        <#.d, #.d> d @.d 1 ⟹ 0
        ",
    );
}

#[test]
fn precedence() {
    check_with(
        "n = 0 fby n + 1;",
        "
        if n < 1 then 7 else 8 fby 9 ⟹ 7 9 9
        if n < 1 then 7 else 8 fby n fi ⟹ 7 0 1
        1 + if n == 1 then 10 else 20 fi * 2 ⟹ 41 21 41
        n wvr n % 2 == 1 fby n ⟹ 1 0 1
        10 * n @.time 2 + 1 ⟹ 21 21 21
        next n @.time next n ⟹ 2 3 4
        prev n ⟹ nil 0 1
        ",
        |source| stream(source, 3),
    );
}

#[test]
fn a_stream_stops_at_eod() {
    assert_eq!(stream("s wvr s > 1 where s = <1, 2, 0, 3> time; end", 9), "2 3");
    assert_eq!(stream("s upon true where s = 1 fby 2 fby eod; end", 9), "1 2");
    assert_eq!(stream("#.time where dimension time; end", 3), "0 1 2");
    assert_eq!(stream("1", 0), "");
}

#[test]
fn scopes_and_dimensions() {
    check(
        "dimension d, e; power(x, n) = p @.d n where dimension d; p = 1 fby.d p * x; end;
         inside(c) = #.d @ c where dimension d; end; pair(sender, k) = [sender: sender, k: 1]; E' = 4;",
        r#"
        (#.d where dimension d; end) @.d 5 ⟹ 0
        power(#.d, 2) @.d 3 ⟹ 9
        power(power(2, 2), 3) ⟹ 64
        inside([d: 3]) ⟹ 3
        pair("ann", e) ⟹ [e: 1, sender: "ann"]
        # @ [f: 2] ⟹ [d: 0, e: 0, f: 2]
        x where x = y + E'; where y = 1 end z = 2 end ⟹ 5
        #.f @ [f: [g: 1]] ⟹ [g: 1]
        (#.axis where axis = e; end) @ [e: 7] ⟹ 7
        join + meet where join = 1; meet = 2; end ⟹ 3
        "#,
    );
}

#[test]
fn functions() {
    check(
        "dimension x, y; fact(n) = if n == 0 then 1 else n * fact(n - 1); twice(f, v) = f(f(v)); here.d = #.d;
         total.d(s) = t where t = s fby.d t + next.d s; end; both.a.b(s) = total.a(total.b(s)); one(unused) = 1;
         adder(n) = add where add(m) = n + m; end; even(n) = n == 0 || odd(n - 1); odd(n) = n != 0 && even(n - 1);",
        "
        <fact(20), twice(fact, 3), twice(adder(5), 1), even(10), one(1 / 0)> ⟹ <2432902008176640000, 720, 11, true, 1>
        <total.x(#.x), total.y(#.x), total(#.time), here.y, both.x.y(1)> @ [x: 3, y: 1, time: 4] ⟹ <6, 6, 10, 1, 8>
        ",
    );
}

#[test]
fn a_choice_follows_the_seed_and_is_the_same_for_one_demand() {
    let source = "<c, c, c @.time #.time> where c = 1 | 2 | 3; end";
    let draws: std::collections::BTreeSet<_> =
        (0..30).map(|seed| outcome(source, &Setup { seed, ..Setup::default() })).collect();
    assert_eq!(Vec::from_iter(draws), ["<1, 1, 1>", "<2, 2, 2>", "<3, 3, 3>"]);
}

#[test]
fn a_value_is_stored_under_the_dimensions_that_it_read() {
    let steps =
        |count| play("slow + #.time where slow = n @.d 500; dimension d; n = 0 fby.d n + 1; end", &taking(count)).steps;
    assert!(steps(100) < steps(1) + 1_000);
    assert_eq!(stream("a where a = if #.time == 0 then 5 else #.d @.d #.time; dimension d; end", 3), "5 1 2");
}

#[test]
fn filters_take_linear_time() {
    for filter in ["(n wvr n % 3 == 0) @.time COUNT", "(n upon n % 3 == 0) @.time COUNT", "n asa n == COUNT"] {
        let steps = |count| {
            let source = format!("{filter} where n = 0 fby n + 1; end").replace("COUNT", count);
            play(&source, &Setup::default()).steps
        };
        assert!(steps("3000") < 11 * steps("300"), "{filter}");
    }
}

#[test]
fn long_and_deep_programs_need_no_host_stack() {
    assert_eq!(value("n @.time 200000 where n = 0 fby n + 1; end"), "200000");
    assert_eq!(value("f(100000) where f(n) = if n == 0 then 0 else 1 + f(n - 1); end"), "100000");
    assert_eq!(value(&format!("{}1", "1 + ".repeat(5_000))), "5001");
    assert_eq!(value(&format!("{}1", "- ".repeat(5_000))), "1");
    assert_eq!(value(&format!("{}7", "if false then 0 else ".repeat(2_000))), "7");
    assert_eq!(value(&format!("({}7) @.time 2000", "0 fby ".repeat(2_000))), "7");
    assert_eq!(value(&format!("{}1{}", "(".repeat(250), ")".repeat(250))), "1");
    assert_eq!(value(&format!("{}1{}", "x where x = ".repeat(200), " end".repeat(200))), "1");
}
