//! The laws of the context calculus on random contexts, and the solver against trying every tag.

use crate::*;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// Each law must be true under the definitions that `definitions` draws.
fn hold(cases: u32, laws: &[&str], definitions: impl Strategy<Value = String>) {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let all = laws.iter().map(|law| format!("({law})")).collect::<Vec<_>>().join(", ");
    let test = |definitions| {
        let found = value(&format!("<{all}> where dimension x, y, z; {definitions} end"));
        prop_assert_eq!(found, format!("<{}>", vec!["true"; laws.len()].join(", ")));
        Ok(())
    };
    runner.run(&definitions, test).expect("the laws hold");
}

fn dimensions() -> impl Strategy<Value = Vec<&'static str>> {
    subsequence(vec!["x", "y", "z"], 0..=3)
}

fn literal(pairs: impl IntoIterator<Item = (&'static str, u8)>) -> String {
    format!("[{}]", pairs.into_iter().map(|(name, tag)| format!("{name}: {tag}")).collect::<Vec<_>>().join(", "))
}

fn context() -> impl Strategy<Value = String> {
    prop::collection::vec((select(&["x", "y", "z"][..]), 0..3u8), 0..5).prop_map(literal)
}

fn simple() -> impl Strategy<Value = String> {
    (dimensions(), [0..3u8, 0..3, 0..3]).prop_map(|(names, tags)| literal(names.into_iter().zip(tags)))
}

/// A set whose contexts all have the same dimensions.
fn relation() -> impl Strategy<Value = String> {
    (dimensions(), prop::collection::vec([0..3u8, 0..3, 0..3], 1..5)).prop_map(|(names, rows)| {
        let contexts: Vec<_> = rows.into_iter().map(|tags| literal(names.iter().copied().zip(tags))).collect();
        format!("{{{}}}", contexts.join(", "))
    })
}

#[test]
fn on_contexts() {
    let laws = [
        "c ↑ D ∩ c ↓ D == []",
        "c ↑ D ∪ c ↓ D == c",
        "c ↑ D == c ⊖ c ↓ D",
        "c ↓ D ↓ D == c ↓ D && dim(c ↓ D) == dim(c) ∩ D",
        "c ∪ e == e ∪ c && c ∩ e == e ∩ c",
        "c ∩ (e ∪ s) == (c ∩ e) ∪ (c ∩ s)",
        "(c ⊖ e) ∪ (c ∩ e) == c && c ∩ e ⊆ c && c ∪ e ⊇ c",
        "(c ⊕ s) ⊕ t == c ⊕ (s ⊕ t) && c ⊕ [] == c && s ⊆ c ⊕ s",
        "c ⊕ s == s ∪ c ↑ dim(s)",
        "s / <x, 9> == (if x in dim(s) then s ⊕ [x: 9] else s)",
        "s ⇌ t == t ⇌ s && s ⇌ s == {s} && t ⊕ s in s ⇌ t",
        "E @ s ⊕ t == E @ t @ s",
        "(c | e) in {c, e}",
    ];
    let definitions = (context(), context(), simple(), simple(), dimensions()).prop_map(|(c, e, s, t, names)| {
        format!("c = {c}; e = {e}; s = {s}; t = {t}; D = {{{}}}; E = <#.x, #.y, #.z>;", names.join(", "))
    });
    hold(60, &laws, definitions);
}

#[test]
fn on_sets_of_contexts() {
    let laws = [
        "a ⊠ b == b ⊠ a && a ⊠ a == a && (a ⊠ b) ⊠ c == a ⊠ (b ⊠ c)",
        "a ⊡ b == (a ⊠ b) ↓ (dim(a) ∩ dim(b))",
        "a ⊞ b == b ⊞ a && a ⊠ b ⊆ a ⊞ b",
        "(a ⊠ b) ↓ dim(a) ⊆ a",
        "(a ⊕ b) ⊕ c == a ⊕ (b ⊕ c)",
        "E @ (a ∪ b) == (E @ a) ∪ (E @ b)",
    ];
    let definitions =
        [relation(), relation(), relation()].prop_map(|[a, b, c]| format!("a = {a}; b = {b}; c = {c}; E = #.x - #.z;"));
    hold(60, &laws, definitions);
}

fn filled(forms: &'static [&str], operand: impl Strategy<Value = String> + Clone) -> impl Strategy<Value = String> {
    (select(forms), [operand.clone(), operand.clone(), operand]).prop_map(|(form, operands)| {
        operands.iter().fold(form.to_owned(), |text, operand| text.replacen('$', operand, 1))
    })
}

/// A condition on `p` and `q` that never fails with an error.
fn condition() -> impl Strategy<Value = String> {
    const NUMBERS: &[&str] = &[
        "($ + $)",
        "($ - $)",
        "($ * $)",
        "(-$)",
        "abs($)",
        "($ / 3)",
        "($ / (1 + q))",
        "($ div 2)",
        "($ % (p + 2))",
        "($ ^ 2)",
        "min($, $)",
        "floor($)",
        "(if $ < $ then $ else 1)",
        "slow(p)",
    ];
    const TESTS: &[&str] =
        &["$ < $", "$ <= $", "$ == $", "$ != $", "$ >= $", "$ < $ <= $", "$ in {1, 2, 6}", "distinct($, $, $)"];
    let atom = select(&["p", "q", "p", "q", "0", "1", "3", "0.5"][..]).prop_map(str::to_owned);
    let number = atom.prop_recursive(3, 8, 2, |inner| filled(NUMBERS, inner)).boxed();
    filled(TESTS, number).prop_recursive(2, 4, 2, |inner| filled(&["($ && $)", "($ || $)", "!($)"], inner))
}

#[test]
fn a_box_has_the_contexts_that_trying_every_tag_finds() {
    let laws = [
        "{nil} ∪ (<#.x, #.y> @ a) == {nil} ∪ ((if f(#.x, #.y) then <#.x, #.y> else nil) @ [x: 0, y: 0] ⇌ [x: 6, y: 5])",
        "a ⊠ b == listed(a) ⊠ listed(b) && a ⊠ listed(b) == a ⊠ b",
        "a ↓ {x} == listed(a) ↓ {x} && a ⊡ b == listed(a) ⊡ listed(b)",
        "([x: 2, y: 1] in a) == f(2, 1)",
    ];
    let definitions = [condition().boxed(), condition().boxed()].prop_map(|[f, g]| {
        format!(
            "f(p, q) = {f}; g(p, q) = {g}; slow(n) = (0 fby 3 fby #.time) @.time n; listed(s) = s ∪ {{}};
             a = Box[x, y | x < 7 && y < 6 && f(x, y)]; b = Box[y, z | y < 4 && z < 3 && g(y, z)];"
        )
    });
    hold(150, &laws, definitions);
}
