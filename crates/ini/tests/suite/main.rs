//! INI programs, and what they print or are told.
#![cfg(test)]

mod diagnostics;
mod events;
mod values;

use milieu_base::testing::{self, Ran};
use milieu_base::{Setup, SourceFile};

fn run(source: &str, setup: &Setup) -> Ran {
    testing::run(&milieu_ini::Ini, &[SourceFile::new("main.ini", source)], setup)
}

fn output(source: &str, setup: &Setup) -> String {
    let ran = run(source, setup);
    assert_eq!(ran.diagnostics, [], "{source}");
    ran.host.output
}

/// A program whose `@init` is these statements, with `;` for a line break.
fn script(statements: &str, declarations: &str) -> String {
    format!("function main() {{ @init() {{\n{}\n}} }}\n{declarations}", statements.replace("; ", "\n"))
}
