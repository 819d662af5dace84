//! What a user is told about wrong programs.

use crate::{run, script};
use milieu_base::{Limits, Random, Setup, SourceFile, testing};

const LIBRARY: &str = "type P = [age:Int]\nfunction twice(x) { @init() { return 2 * x } }";

fn told(source: &str) -> String {
    let ran = run(source, &Setup::default());
    assert!(!ran.diagnostics.is_empty(), "{source}");
    format!(
        "{}\n--\n{}\n",
        source.replace(LIBRARY, "").trim(),
        testing::render(&[SourceFile::new("main.ini", source)], &ran.diagnostics)
    )
}

#[test]
fn statements() {
    let statements = [
        "a = 1; a = 1.5; b = \"s\"; b = true",
        "m[\"k\"] = 1; m[2] = 1; l = [1, \"two\"]",
        "total = 1; print(totl); printn(1); size(1, 2)",
        "twice(1); twice(\"s\")",
        "p = P[age = \"old\"]; print(p.aeg); Q[]",
        "print(1 == \"1\"); x = print(1); swap(1, 2)",
        "print(\"a\" ~ regexp(\"(?=a)\")); print(\"a\" ~ regexp(\"a\", g))",
        "x = 1;",
        "x = “hi”",
        "x = \"open",
        "if x > 1 { x = 2 }",
        "1 = 2",
        "z = 0; print(twice(1 / z))",
        "print(twice(9223372036854775807))",
        "l = [1]; print(l[3] + 1)",
        "print(parse_number(\"12a\"))",
    ];
    insta::assert_snapshot!(statements.map(|it| told(&script(it, LIBRARY))).concat());
}

#[test]
fn declarations() {
    let programs = [
        "",
        "[display]\nwidth = 80",
        "import \"gone.ini\"",
        "f(Int) -> Int => \"java.lang.Math\", \"sine(..)\"\nfunction main() {}\nfunction main() {}",
        "function main() {\n@evry[time = 1]() {}\n$(x) @every[period = 1](n) {}\n@cron[pattern = \"61 * * * *\"]() {}\n}",
        "function main() {\ne: @every[time = 1]() { reconfigure_event(e, [time = \"soon\"]) }\n}",
        "function main() { @every[time = 0]() {} }",
    ];
    insta::assert_snapshot!(programs.map(told).concat());
}

#[test]
fn damaged_programs_never_panic() {
    let programs = [
        include_str!("../../../../public/examples/ini-race/main.ini"),
        include_str!("../../../../public/examples/ini-trees/main.ini"),
    ];
    let setup = Setup { limits: Limits { steps: 2000, memory: 1 << 20 }, ..Setup::default() };
    let (mut random, mut ran) = (Random::new(1), 0);
    for round in 0..600 {
        let mut words: Vec<_> = programs[round % 2].split_inclusive([' ', '(', ')', '\n']).collect();
        let (to, from) = (random.below(words.len()), random.below(words.len()));
        words[to] = words[from];
        ran += usize::from(run(&words.concat(), &setup).machine.is_some());
    }
    assert!(ran > 50);
}
