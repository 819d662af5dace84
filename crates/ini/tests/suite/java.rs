//! Java members, regular expressions and cron patterns, against what Java 17 and cron4j do.

use crate::{output, run, script};
use milieu_base::{Setup, Time};

const BINDINGS: &str = r#"
split(String, String) -> String* => "java.lang.String", "split(..)"
trim(String) -> String => "java.lang.String", "trim(..)"
length(String) -> Int => "java.lang.String", "length(..)"
text(Double) -> String => "java.lang.String", "valueOf(..)"
round(Double) -> Long => "java.lang.Math", "round(..)"
floor(Double) -> Int => "java.lang.Math", "floor(..)"
least(Double, Double) -> Double => "java.lang.Math", "min(..)"
double(String) -> Double => "java.lang.Double", "parseDouble(..)"
"#;

#[test]
fn members_agree_with_java() {
    for (call, expected) in [
        (r#"split("xyz", "")"#, r#"["x","y","z"]"#),
        (r#"split(";;", ";")"#, "[]"),
        (r#"split("", ";")"#, r#"[""]"#),
        (r#"split(";a;;b;", ";")"#, r#"["","a","","b"]"#),
        (r#"split("baac", "a*")"#, r#"["b","","c"]"#),
        (r#"size(trim("\t\u00a0a "))"#, "2"),
        (r#"length("😀")"#, "2"),
        ("[text(4), text(12345678.0), text(0.0001)]", r#"["4.0","1.2345678E7","1.0E-4"]"#),
        ("[round(0.49999999999999994), round(-2.5), round(2.5), floor(2.7)]", "[0,-2,3,2]"),
        (r#"double(" 2.5f")"#, "2.5"),
        ("[least(0.0, -0.0), least(1.5, 2.5)]", "[-0.0,1.5]"),
    ] {
        assert_eq!(
            output(&script(&format!("print(to_json({call}))"), BINDINGS), &Setup::default()),
            expected,
            "{call}"
        );
    }
}

fn matching(pattern: &str, subject: &str) -> String {
    let source = format!("function main() {{ @init() {{ print({subject:?} ~ regexp({pattern:?})) }} }}");
    source.replace(r"\u{301}", r"\u0301")
}

#[test]
fn a_turn_that_matches_nothing_is_the_last_of_its_repetition() {
    for (pattern, subject, expected) in [
        ("(k*)+", "kk", "true <>"),
        ("(k?)*m", "km", "true <>"),
        ("(k|)+?", "kk", "true <k>"),
        ("((?:k*m?)*,?)*", "km,k", "true <>"),
        ("(^k?){2}", "k", "false <null>"),
    ] {
        let statements = format!("ok = {subject:?} ~ regexp({pattern:?}, g); print(ok + \" <\" + g + \">\")");
        assert_eq!(output(&script(&statements, ""), &Setup::default()), expected, "{pattern}");
    }
}

#[test]
fn patterns_mean_what_they_do_in_java() {
    for (pattern, taken, refused) in [
        (r"\<i\>", "<i>", "i"),
        (r"[\d-x]+", "1-x", "a"),
        (r"[a-z&&[^aeiou]]+", "xyz", "axe"),
        (r"[a[0-9]]", "7", "["),
        (r"[^a[b]]", "c", "b"),
        (r"[]a]+", "]a", "b"),
        (r"\Q1+1\E=2", "1+1=2", "11=2"),
        (r"\p{Upper}\P{Digit}", "Ab", "A1"),
        (r"a.b", "a b", "a\rb"),
        (r"(?s)a.b", "a\nb", "ab"),
        (r"(?i)[^a]b(?-i)c", "xBc", "ABc"),
        ("(?x) a \\  b # two letters", "a b", "ab"),
        (r"a\Rb\h\x41\0101\u0041", "a\r\nb AAA", "ab AAA"),
        (r"\bé\b.", "é!", "éa"),
        (r"a$\s*", "a\r\n", "a\n\n"),
        (r"(?m)a$\s^b", "a\nb", "a b"),
        (r"(?<word>a|b){2,3}?", "aba", "a"),
        (r"(?x) [a - c] {2} ( ?: d + ? ) e {1, 2}", "bbdee", "-ade"),
        (r"[&&a][b&&]", "ab", "&b"),
        (r"\x{0000041}", "A", "A}"),
        (r"(?iu)é[α-γ]\W", "ÉΒé", "EΒé"),
        (r"e\B.\b", "e\u{301}", "e!"),
    ] {
        let verdicts = [taken, refused].map(|subject| output(&matching(pattern, subject), &Setup::default()));
        assert_eq!(verdicts, ["true", "false"], "{pattern}");
    }
}

#[test]
fn what_the_matcher_lacks_is_refused_by_name() {
    for (pattern, name) in [
        ("b*+", "possessive"),
        ("(?>b)", "atomic"),
        (r"\R{2}", "a count after"),
        ("(?<!b)c", "look-around"),
        (r"(b)\1", "back-reference"),
        (r"\p{L}", "Unicode class"),
        ("(?U)b", "flag `U`"),
        ("[[:digit:]]", "[:alpha:]"),
        (r"\pL", "Unicode class"),
        (r"\u41", "digits"),
    ] {
        let ran = run(&matching(pattern, "é"), &Setup::default());
        assert!(ran.diagnostics[0].message.contains(name), "{pattern}: {:?}", ran.diagnostics);
    }
}

#[test]
fn cron_patterns_mean_what_they_do_in_cron4j() {
    // The clock starts on Monday 1 January 2024. Each firing prints its day, counted from 1, and its hour.
    for (pattern, days, expected) in [
        ("0 8 * * fri-mon", 7, "1:8 5:8 6:8 7:8 "),
        ("0 22-2/2 1 * *", 9, "1:2 1:22 "),
        ("0 8 * * 7-4/2", 7, "2:8 4:8 7:8 "),
        ("0 6 L-3 * *", 7, ""),
        ("0 6 L * *", 70, "31:6 60:6 "),
        ("0 6 1-10 * wed", 20, "3:6 10:6 "),
        ("0 6 2 * *|0 7 * * sun", 8, "2:6 7:7 "),
    ] {
        let source = format!(
            "function main() {{ @cron({pattern:?}) {{ h = to_int((time() - 1704067200000) / 3600000)
             print(to_int(h / 24) + 1 + \":\" + h % 24 + \" \") }} }}"
        );
        let ran = run(&source, &Setup { until: Some(Time::from_millis(days * 86_400_000)), ..Setup::default() });
        assert_eq!(ran.host.output, expected, "{pattern}");
    }
}

#[test]
fn an_event_declared_with_unnamed_parameters_takes_any_names() {
    let program = |types: &str| {
        format!(
            "@gust[{types}](Float) => \"farm.Gust\"\nfunction main() {{ @gust[mast = \"north\", every = 5](speed) {{ }} }}"
        )
    };
    assert_eq!(run(&program("String, Integer"), &Setup::default()).diagnostics, []);
    assert!(run(&program("String, Integr"), &Setup::default()).diagnostics[0].message.contains("no type `Integr`"));
}
