//! The `milieu` command.

mod arguments;
mod load;
mod render;
mod run;

use arguments::{Arguments, Command};
use clap::Parser;
use milieu_engine::Project;
use milieu_engine::base::{Diagnostic, Severity};
use std::io::{self, Write};
use std::process::ExitCode;

/// Nesting is bounded, but the main thread's stack is as small as 1 MB on some systems.
const STACK_BYTES: usize = 64 << 20;

/// What stopped a command.
type Failure = Vec<Diagnostic>;

fn main() -> ExitCode {
    let command = Arguments::parse().command;
    let work = move || {
        let mut project = Project::default();
        let problems = execute(&command, &mut project).err().unwrap_or_default();
        render::show(&project, command.source(), &problems);
        ExitCode::from(problems.iter().map(exit_code).max().unwrap_or(0))
    };
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
    worker.ok().and_then(|worker| worker.join().ok()).unwrap_or(ExitCode::from(101))
}

fn execute(command: &Command, project: &mut Project) -> Result<(), Failure> {
    let options = command.options();
    *project = load::project(command.source(), options.language)?;
    if let Command::Export { to, .. } = command {
        let text = milieu_engine::export(project, &options, to)?;
        return io::stdout().write_all(text.as_bytes()).or_else(output_failure);
    }
    let started = milieu_engine::start(project, &options);
    let Some(run) = started.run else { return Err(started.diagnostics) };
    render::show(project, command.source(), &started.diagnostics);
    match command {
        Command::Run(flags) => run::to_end(run, project, flags),
        _ => Ok(()),
    }
}

fn exit_code(problem: &Diagnostic) -> u8 {
    match problem.severity {
        Severity::Warning => 0,
        Severity::Error => 1,
        Severity::Usage => 2,
        Severity::Limit => 3,
    }
}

fn usage(message: String) -> Failure {
    vec![Diagnostic::new(Severity::Usage, message)]
}

/// A reader that has seen enough is no failure.
fn output_failure(error: io::Error) -> Result<(), Failure> {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Ok(()),
        _ => Err(usage(format!("cannot write the output: {error}"))),
    }
}
