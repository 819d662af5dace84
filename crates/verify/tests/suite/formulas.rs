//! How formulas are read, and refused.

use crate::structure::{Structure, by};
use crate::{SETTINGS, check};
use milieu_base::{Random, SourceFile, testing};
use milieu_verify::ltl::Formula;
use milieu_verify::{Question, Search, Verdict};

/// `n` counts from 0 to 2, and stays there.
fn counter() -> Structure {
    Structure::new([(1, vec![(1, by(0))]), (1, vec![(2, by(0))]), (2, vec![])])
}

#[test]
fn operators_bind_as_expected() {
    for formula in [
        "[] n >= 0 && <> n == 2",
        "n < 2 U q",
        "!n == 1",
        "X X n * 2 + 1 == 5",
        "[](n > -1 -> n / 2 <= 1.0) <-> true",
        "□(p → ◇q) ∧ ¬q",
        "X(n % 2 == 1) /\\ \"a\" < \"b\" \\/ false",
        "!(n / 0 >= 0) && n != null",
    ] {
        assert_eq!(check(&counter(), formula, false).0.verdict, Verdict::Holds, "{formula}");
    }
}

#[test]
fn mistakes_are_located() {
    let (deep, wide) = ("(".repeat(300), (0..70).map(|n| format!("<> n == {n}")).collect::<Vec<_>>().join(" || "));
    let mut report = String::new();
    for formula in
        ["", "[](p", "p q", "[] n = 1", "<> done", "[]p > 1 U", "([]p) + 1", "n < 99999999999999999999", &deep, &wide]
    {
        let question = Question::Ltl(formula.to_owned());
        let mut problem = Search::new(Box::new(counter()), &question, SETTINGS).err().unwrap();
        problem.labels.iter_mut().for_each(|(span, _)| span.file = 0);
        report += &format!("{:.24}\n{}\n", formula, testing::render(&[SourceFile::new("ltl", formula)], &[problem]));
    }
    insta::assert_snapshot!(report);
}

#[test]
fn deep_and_long_formulas_are_checked() {
    let nested = format!("[]{}n < 3{}", "(".repeat(200), ")".repeat(200));
    let assumptions: Vec<_> = (0..20).map(|k| format!("[]<> n + {k} > 0")).collect();
    for formula in [nested, "!".repeat(200) + "p", "p && ".repeat(1500) + "p", assumptions.join(" && ") + " -> <> q"] {
        assert_eq!(check(&counter(), &formula, false).0.verdict, Verdict::Holds, "{formula:.40}");
    }
}

#[test]
fn no_text_makes_the_parser_panic() {
    let pieces = ["[]", "<>", "(", ")", "p", " U ", "X", "-", "->", "1", ".", "\"", "[", "]", "!", "é", "<", "==", " "];
    let mut random = Random::new(3);
    let texts =
        (0..20_000).map(|_| (0..random.below(9)).map(|_| pieces[random.below(pieces.len())]).collect::<String>());
    assert!(texts.filter(|text| Formula::parse(text).is_ok()).count() > 100);
}
