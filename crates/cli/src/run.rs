//! `milieu run`: drives a run to its end, writing its output, trace and report.

use crate::arguments::RunFlags;
use crate::{Failure, output_failure, usage};
use milieu_engine::base::{Datum, Lines, Severity};
use milieu_engine::marking::Check;
use milieu_engine::{End, Project, Run, Target};
use serde_json::{Map, Value, json};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Steps between writes of the output.
const FUEL: u64 = 5_000;

pub fn to_end(mut run: Run, project: &Project, flags: &RunFlags) -> Result<(), Failure> {
    let create = |path| OutputFile::create(path, flags.source.scenario.iter().chain([&flags.source.file]));
    let mut trace = flags.trace.as_deref().map(create).transpose()?;
    let report = flags.report.as_deref().map(create).transpose()?;
    let lines: Vec<_> = project.files.iter().map(|file| (file.name.as_str(), Lines::new(&file.text))).collect();
    let mut stdout = io::stdout().lock();
    let end = loop {
        let before = run.position().step;
        run.advance(if trace.is_some() { Target::Step(before + 1) } else { Target::End }, FUEL);
        let output = run.take_output();
        if let Some(trace) = trace.as_mut().filter(|_| run.position().step > before) {
            trace.write(&format!("{}\n", step(&run, &lines, &output)))?;
        }
        if let Err(error) = stdout.write_all(output.as_bytes()).and_then(|()| stdout.flush()) {
            return output_failure(error);
        }
        if let Some(end) = run.end() {
            break end.clone();
        }
    };
    trace.map(OutputFile::finish).transpose()?;
    if let Some(mut report) = report {
        report.write(&format!("{}\n", summary(&run, &end)))?;
        report.finish()?;
    }
    let problems = match end {
        End::Fault(fault) => vec![*fault],
        _ => run.goals().iter().filter_map(Check::problem).collect(),
    };
    if problems.is_empty() { Ok(()) } else { Err(problems) }
}

fn step(run: &Run, files: &[(&str, Lines<'_>)], output: &str) -> Value {
    let explanation = run.machine().explain().unwrap_or_default();
    let at = explanation.span.and_then(|span| {
        let (name, lines) = files.get(span.file as usize)?;
        Some(format!("{name}:{}", lines.line(span.start)))
    });
    let position = run.position();
    json!({
        "step": position.step, "time_us": position.time.0, "at": at,
        "rule": explanation.rule, "text": explanation.text, "output": output,
    })
}

fn summary(run: &Run, end: &End) -> Value {
    let end = match end {
        End::Finished => "finished",
        End::Idle => "idle",
        End::Until => "until",
        End::Fault(fault) if fault.severity == Severity::Limit => "limit",
        End::Fault(_) => "error",
    };
    let readings: Map<_, _> = run.readings().into_iter().map(|(name, datum)| (name, value(datum))).collect();
    json!({ "end": end, "time_ms": run.position().time.millis(), "steps": run.position().step, "readings": readings })
}

fn value(datum: Datum) -> Value {
    match datum {
        Datum::Null => Value::Null,
        Datum::Bool(b) => b.into(),
        Datum::Int(n) => n.into(),
        Datum::Float(x) => x.into(),
        Datum::Text(text) => text.into(),
        Datum::List(items) => items.into_iter().map(value).collect(),
    }
}

/// A file of results. It is made before the run, so that a wrong path wastes no time.
pub struct OutputFile<'a> {
    path: &'a Path,
    writer: BufWriter<File>,
}

impl<'a> OutputFile<'a> {
    pub fn create(path: &'a Path, mut inputs: impl Iterator<Item = impl AsRef<Path>>) -> Result<Self, Failure> {
        if path
            .canonicalize()
            .is_ok_and(|path| inputs.any(|input| input.as_ref().canonicalize().is_ok_and(|input| input == path)))
        {
            return Err(usage(format!("{} is an input of this run, and would be overwritten", path.display())));
        }
        Ok(Self { path, writer: BufWriter::new(File::create(path).map_err(|error| cannot_write(path, error))?) })
    }

    pub fn write(&mut self, text: &str) -> Result<(), Failure> {
        self.writer.write_all(text.as_bytes()).map_err(|error| cannot_write(self.path, error))
    }

    pub fn finish(mut self) -> Result<(), Failure> {
        self.writer.flush().map_err(|error| cannot_write(self.path, error))
    }
}

fn cannot_write(path: &Path, error: io::Error) -> Failure {
    usage(format!("cannot write {}: {error}", path.display()))
}
