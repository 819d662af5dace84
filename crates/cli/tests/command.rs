//! The command as a user meets it: files in, text and an exit code out.
#![cfg(test)]

use serde_json::Value;
use std::fs;
use std::process::Command;
use tempfile::TempDir;

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, bytes) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, bytes).unwrap();
        }
        Self(folder)
    }

    /// The exit code, standard output and standard error.
    fn milieu(&self, arguments: &str) -> (i32, String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_milieu"));
        let done = command.args(arguments.split(' ')).current_dir(&self.0).output().unwrap();
        (done.status.code().unwrap(), String::from_utf8(done.stdout).unwrap(), String::from_utf8(done.stderr).unwrap())
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

const GREETING: &str = "function main() {\n  @init() { println(\"café\") }\n}\n";
const TICKER: &[u8] = b"function main() {\n  @every[time=1000]() { println(\"tick\") }\n}\n";

#[test]
fn reads_programs_however_they_were_saved() {
    let utf16: Vec<u8> = GREETING.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let variants = [
        format!("\u{feff}{GREETING}").into_bytes(),
        GREETING.replace('\n', "\r\n").into_bytes(),
        GREETING.chars().map(|c| c as u8).collect(),
        [&[0xff, 0xfe], &utf16[..]].concat(),
        utf16,
    ];
    for bytes in variants {
        assert_eq!(Folder::with(&[("a.ini", &bytes)]).milieu("run a.ini"), (0, "café\n".into(), String::new()));
    }
}

#[test]
fn imports_are_relative_to_the_importing_file() {
    let folder = Folder::with(&[
        ("app/main.ini", b"import \"../lib/two.ini\"\nfunction main() { @init() { println(two()) } }"),
        ("lib/two.ini", b"import \"one.ini\"\nfunction two() { @init() { return one() + 1 } }"),
        ("lib/one.ini", b"import \"two.ini\"\nfunction one() { @init() { return 1 } }"),
    ]);
    for path in ["app/main.ini", "./app/main.ini", &format!("{}/app/main.ini", folder.0.path().display())] {
        assert_eq!(folder.milieu(&format!("run {path}")), (0, "2\n".into(), String::new()), "{path}");
    }
}

#[test]
fn each_kind_of_fault_has_its_exit_code_and_place() {
    let folder = Folder::with(&[
        ("cut.ini", b"function main() {\n  @init() { x = "),
        ("long.ini", format!("function main() {{ @init() {{ x = {} ? }} }}", "1 + ".repeat(100)).as_bytes()),
        ("tick.ini", TICKER),
        ("tick.txt", TICKER),
        ("bad.toml", b"seed = 1\nuntill = \"1s\"\n"),
    ]);
    for (arguments, code, words) in [
        ("check cut.ini", 1, "cut.ini:2:"),
        ("check long.ini", 1, "long.ini:1:434"),
        ("run missing.ini", 2, "cannot read missing.ini"),
        ("run tick.txt", 2, "--lang"),
        ("run tick.ini --scenario bad.toml", 2, "bad.toml:2:1"),
        ("run tick.ini --until soon", 2, "not a time"),
        ("run tick.ini --trace tick.ini", 2, "overwritten"),
        ("export tick.ini --to blif", 2, "blif"),
        ("run tick.txt --lang ini --max-steps 50", 3, "--max-steps"),
    ] {
        let (exit, _, stderr) = folder.milieu(arguments);
        assert!(exit == code && stderr.contains(words), "{arguments}: {exit} {stderr}");
    }
}

#[test]
fn flags_win_and_the_trace_and_report_describe_the_run() {
    let folder =
        Folder::with(&[("a.ini", TICKER), ("s.toml", b"until = \"1h\"\n[scene]\nkind = \"robot\"\nball = [3.0, 4.0]")]);
    let (exit, stdout, _) = folder.milieu("run a.ini --scenario s.toml --until 2500ms --trace t.jsonl --report r.json");
    assert_eq!((exit, stdout.as_str()), (0, "tick\ntick\n"));
    let report: Value = serde_json::from_str(&folder.read("r.json")).unwrap();
    assert_eq!((&report["end"], &report["time_ms"]), (&"until".into(), &2500.into()));
    assert_eq!(report["readings"]["ballDistance"], 5.0);
    let steps: Vec<Value> = folder.read("t.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(report["steps"], steps.len());
    assert_eq!(steps.iter().filter(|step| step["output"] == "tick\n" && step["at"] == "a.ini:2").count(), 2);
}
