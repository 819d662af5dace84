//! The exported forms, and BLIF as a real tool reads it.

use crate::scenario;
use milieu_adel::Adel;
use milieu_base::{Language, Setup};
use std::process::Command;

fn export(body: &str, format: &str) -> String {
    Adel.export(&scenario(body), &Setup::default(), format).expect("the program is sound")
}

#[test]
fn formats() {
    let body = "enter(ann, hall) timeout 5s {} alert late";
    insta::assert_snapshot!(["equations", "smv", "dot"].map(|format| export(body, format)).join("\n"));
}

/// ABC's verdict on whether two programs are the same sequential circuit.
fn compare(name: &str, bodies: [&str; 2]) -> String {
    let folder = env!("CARGO_TARGET_TMPDIR");
    for (index, body) in bodies.iter().enumerate() {
        std::fs::write(format!("{folder}/{name}{index}.blif"), export(body, "blif")).expect("the folder is writable");
    }
    let script = format!("dsec {name}0.blif {name}1.blif");
    let run = |tool: &&str| Command::new(tool).current_dir(folder).args(["-c", &script]).output().ok();
    let output = ["berkeley-abc", "abc", "yosys-abc"].iter().find_map(run).expect("install berkeley-abc for this test");
    String::from_utf8_lossy(&output.stdout).into_owned()
}

#[test]
fn abc_reads_the_blif_and_tells_programs_apart() {
    let same =
        compare("same", ["a then b then alert o", "local (x) { { x then b then alert o } || { a then alert x } }"]);
    assert!(same.contains("Networks are equivalent"), "{same}");
    let different = compare("different", ["a then b then alert o", "a || b then alert o"]);
    assert!(different.contains("NOT EQUIVALENT"), "{different}");
}
