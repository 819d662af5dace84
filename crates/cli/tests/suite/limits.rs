//! Past a limit, the answer is a refusal that names it.

use crate::Folder;

const LONG: usize = 3_000;

fn ini(statements: &str) -> String {
    format!("function main() {{ @init() {{\n{statements}\n}} }}")
}

fn adel(behaviour: &str) -> String {
    format!("Scenario s: Start {behaviour} End")
}

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
}

fn assert_refused(name: &str, program: &str, command: &str, words: &str) {
    let (exit, _, stderr) = Folder::of_texts(&[(name, program)]).milieu(&format!("{command} {name}"));
    assert!(exit == 3 && stderr.contains(words), "{command} {name}, for `{words}`: {exit} {stderr}");
}

#[test]
fn every_command_refuses_a_text_that_is_too_large_or_too_deep() {
    let brackets = nested("(", "1", ")", LONG);
    let cases = [
        ("a.ini", ini(&brackets), "limit of 256"),
        ("a.ini", ini(&format!("x = {}1", "1 + ".repeat(LONG))), "1000 operators"),
        ("a.lucx", brackets.clone(), "limit of 256"),
        ("a.coda", brackets, "limit of 256"),
        ("a.coda", format!("context {{ p <- {}q. }} 1", "q, ".repeat(LONG)), "1000 words"),
        ("a.adel", adel(&nested("{", "a", "}", LONG)), "limit of 256"),
        ("a.adel", adel(&nested("if a then b else ", "c", "", LONG)), "limit of 256"),
        ("a.panta", " ".repeat((4 << 20) + 1), "4 MB"),
    ];
    for (name, program, words) in cases {
        let export = match name {
            "a.ini" => Some("export --to promela"),
            "a.lucx" | "a.adel" => Some("export --to dot"),
            _ => None,
        };
        for command in ["run", "fmt", "verify"].into_iter().chain(export) {
            assert_refused(name, &program, command, words);
        }
    }
}

#[test]
fn a_runaway_program_is_stopped() {
    let doubling_calls: String =
        (0..30).map(|n| format!("Scenario c{n}: Start call(c{0}) || call(c{0}) End\n", n + 1)).collect();
    let nested_calls: String = (0..700).map(|n| format!("Scenario c{n}: Start call(c{}) End\n", n + 1)).collect();
    let tests = "event e from m value = true and ".repeat(300);
    let rule = format!("rules when {tests} event e from m value = true trigger action a() on m end end");
    for (name, program, words) in [
        ("a.ini", "function main() { true { main() } }", "memory limit"),
        ("a.ini", "function main() { @init() { s = \"ab\" } true { s = s + s } }", "memory limit"),
        ("a.lucx", "x where x = next x + 1; end", "memory limit"),
        ("a.lucx", "s @.time 60 where s = \"ab\" fby s + s; end", "memory limit"),
        ("a.lucx", "s @.time 6000 where s = 1 fby <s>; end", "1000 levels"),
        ("a.lucx", "{1..9000000000000}", "10000000 parts"),
        ("a.lucx", "[a: 0, b: 0, c: 0] <-> [a: 9999, b: 9999, c: 9999]", "10000000 parts"),
        ("a.coda", "let rec f s = f (s @ s) in f [1]", "memory limit"),
        ("a.coda", "context { n(0). n(X + 1) <- n(X). } 1", "facts"),
        ("a.adel", &format!("{doubling_calls}Scenario c30: Start a End"), "500000 parts"),
        ("a.adel", &nested_calls, "600 blocks and calls"),
        ("a.adel", &adel(&format!("a{}", " timeout 1s".repeat(LONG))), "limit of 1024"),
        ("a.panta", &format!("interface M {{ event e: Boolean action a() }} m: M {{}} {rule}"), "256 tests"),
    ] {
        assert_refused(name, program, "run --max-memory 2", words);
    }
    assert_refused("a.ini", "function main() { @every[time = 1]() { sleep(1e9) } }", "run", "100000 at once");
    assert_refused("a.coda", "let rec f n = 1 + f n in f 1", "run", "200000 call frames");
}

#[test]
fn long_chains_and_nesting_within_the_limit_work() {
    for (name, program, output) in [
        ("a.ini", ini(&format!("println({})", nested("(", "1", " + 1)", 200))), "201\n"),
        ("a.lucx", nested("(", "1", " + 1)", 200), "201\n"),
        ("a.lucx", nested("1 + ", "0", "", LONG), "3000\n"),
        ("a.lucx", nested("next ", "#.time", "", LONG), "3000\n"),
        ("a.coda", format!("print {}", nested("(", "1", " + 1)", 200)), "201\n"),
        ("a.coda", format!("let x = 0 in {}print x", "let x = x + 1 in ".repeat(LONG)), "3000\n"),
    ] {
        let folder = Folder::of_texts(&[(name, &program)]);
        assert_eq!(folder.milieu(&format!("fmt {name}")).0, 0, "{name}");
        assert_eq!(folder.milieu(&format!("run {name}")), (0, output.into(), String::new()), "{name}");
    }
}

/// The cap leaves about 50 MB beside the command's stack.
#[cfg(target_os = "linux")]
#[test]
fn a_program_is_refused_before_it_outgrows_a_cap_on_the_process() {
    let (a, b) = ("([a: 0] <-> [a: 1500])", "([b: 0] <-> [b: 1500])");
    for (name, program) in [
        ("a.ini", "function main() { @init() { s = \"ab\" } true { s = s + s } }"),
        ("a.ini", "function main() { @init() { n = 0 } true { m[n++] = [n] } }"),
        ("a.lucx", &format!("{a} join {b}")),
        ("a.lucx", &format!("{a} override {b}")),
        ("a.lucx", "[a: 0, b: 0] <-> [a: 1500, b: 1500]"),
        ("a.lucx", "{1..9000000}"),
        ("a.lucx", "Box[A, B | A < 1500 && B < 1500]"),
        ("a.coda", "let rec f s = f (s @ s) in f [1]"),
        ("a.coda", "let rec f s = f (s ^ s) in f \"ab\""),
        ("a.coda", "context { n(0). n(X + 1) <- n(X). } 1"),
    ] {
        let folder = Folder::of_texts(&[(name, program)]);
        let (exit, _, stderr) = folder.milieu_after("ulimit -d 120000", &format!("run {name} --max-memory 4"));
        assert!(exit == 3 && stderr.contains("--max-memory") && stderr.contains(name), "{program}: {exit} {stderr}");
    }
}
