//! `milieu verify`.

use crate::arguments::Source;
use crate::{Failure, output_failure, render, usage};
use indicatif::{HumanBytes, HumanCount, ProgressBar};
use milieu_engine::base::{Diagnostic, Limits, Lines, SourceFile, Span};
use milieu_engine::verification::{
    self, Check, Counterexample, Ending, FORMULA_FILE, Outcome, Query, Question, Verdict,
};
use milieu_engine::{Options, Project};
use std::io::{self, Write};
use std::time::Duration;

const SLICE: u64 = 50_000;
/// Shorter work shows no progress.
const PATIENCE: Duration = Duration::from_millis(300);

#[derive(clap::Args)]
pub struct Flags {
    #[command(flatten)]
    pub source: Source,
    /// A formula that every run must satisfy, such as '[](x >= 0)'. With no question, look for run-time errors
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    ltl: Vec<String>,
    /// Look for rules that fire for ever with no event needed
    #[arg(long)]
    loops: bool,
    /// List the code that no run reaches
    #[arg(long)]
    unreachable: bool,
    /// Check each [[property]] of the scenario
    #[arg(long)]
    properties: bool,
    /// Count only weakly fair runs
    #[arg(long)]
    fair: bool,
    /// The most occurrences of one event that run or wait at once [default: 2]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    instances: Option<u32>,
    /// The limit on states [default: 5000000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    max_states: Option<u64>,
    /// The limit on the search's memory, in megabytes
    #[arg(long, value_name = "MB", default_value_t = Limits::NATIVE.memory >> 20)]
    max_memory: u64,
}

impl Flags {
    /// Each with a title.
    fn queries(&self, project: &Project, options: &Options) -> Result<Vec<(String, Query)>, Failure> {
        let ask =
            |question| Query { question, fair: self.fair, instances: self.instances, max_states: self.max_states };
        let mut queries: Vec<_> = self.ltl.iter().map(|ltl| (ltl.clone(), ask(Question::Ltl(ltl.clone())))).collect();
        if self.properties {
            let saved = verification::offer(project, options)?.properties;
            if saved.is_empty() {
                return Err(usage("--properties needs a --scenario that has a [[property]]".to_owned()));
            }
            queries.extend(
                saved
                    .into_iter()
                    .map(|it| (it.name, Query { fair: it.fair || self.fair, ..ask(Question::Ltl(it.ltl)) })),
            );
        }
        queries.extend(self.loops.then(|| ("loops".to_owned(), ask(Question::Loops))));
        queries.extend(self.unreachable.then(|| ("unreachable code".to_owned(), ask(Question::Unreachable))));
        if queries.is_empty() {
            queries.push(("errors".to_owned(), ask(Question::Errors)));
        }
        Ok(queries)
    }
}

pub fn run(project: &Project, flags: &Flags) -> Result<u8, Failure> {
    let limits = Limits { memory: flags.max_memory.saturating_mul(1 << 20), ..Limits::NATIVE };
    let options = Options { limits, ..flags.source.options() };
    crate::start(project, &flags.source, &options)?;
    // Every formula is read before any search begins, so that a slip in the last costs no wait.
    let mut checks = Vec::new();
    for (title, query) in flags.queries(project, &options)? {
        match (Check::start(project, &options, &query), query.question) {
            (Ok(check), _) => checks.push((title, check)),
            (Err(problems), Question::Ltl(formula)) => return refuse_formula(formula, problems),
            (Err(problems), _) => return Err(problems),
        }
    }
    let outcomes: Vec<_> = checks.into_iter().filter_map(|(title, check)| Some((title, finish(check)?))).collect();
    let verdict = outcomes.iter().map(|(_, outcome)| outcome.verdict).max().unwrap_or(Verdict::Inconclusive);

    let mut report = vec![verdict.to_string()];
    for (title, outcome) in &outcomes {
        if outcomes.len() > 1 || flags.properties {
            report.push(format!("\n{title}: {}", outcome.verdict));
        }
        report.extend(describe(project, outcome));
    }
    writeln!(io::stdout(), "{}", report.join("\n")).or_else(output_failure)?;
    for (_, outcome) in &outcomes {
        render::show(project, flags.source.scenario.as_deref(), &outcome.problems);
    }
    Ok(match verdict {
        Verdict::Holds => 0,
        Verdict::Violated => 1,
        Verdict::Inconclusive => 3,
    })
}

/// Shows a formula from the command line as if it were a file, so that its mistake is underlined.
fn refuse_formula(formula: String, mut problems: Vec<Diagnostic>) -> Result<u8, Failure> {
    if !problems.iter().filter_map(Diagnostic::span).any(|span| span.file == FORMULA_FILE) {
        return Err(problems);
    }
    problems.iter_mut().flat_map(|problem| &mut problem.labels).for_each(|(span, _)| span.file = 0);
    render::show(&Project { files: vec![SourceFile::new("--ltl", formula)], ..Project::default() }, None, &problems);
    Ok(problems.iter().map(crate::exit_code).max().unwrap_or(0))
}

/// The spinner draws on standard error, and only if that is a terminal.
fn finish(mut check: Check) -> Option<Outcome> {
    let spinner = ProgressBar::new_spinner();
    while !check.work(SLICE) {
        if spinner.elapsed() > PATIENCE {
            let progress = check.progress();
            let (states, waiting) = (HumanCount(progress.states), HumanCount(progress.states - progress.expanded));
            spinner.set_message(format!("{states} states, {waiting} to explore, {}", HumanBytes(progress.bytes)));
            spinner.tick();
        }
    }
    spinner.finish_and_clear();
    check.outcome().cloned()
}

/// Words spans as `FILE:LINE`.
struct Places<'a>(Vec<(&'a str, Lines<'a>)>);

impl Places<'_> {
    fn of(&self, span: Option<Span>) -> String {
        let place = span.and_then(|span| Some((self.0.get(span.file as usize)?, span.start)));
        place.map(|((name, lines), at)| format!("{name}:{}", lines.line(at))).unwrap_or_default()
    }
}

fn describe(project: &Project, outcome: &Outcome) -> Vec<String> {
    let places = Places(project.files.iter().map(|file| (file.name.as_str(), Lines::new(&file.text))).collect());
    let mut lines = vec!["bounds:".to_owned()];
    lines.extend(outcome.bounds.iter().map(|bound| format!("  {bound}")));
    lines.push(format!("searched: {} states, {} steps", outcome.searched.states, outcome.searched.transitions));
    lines.push(outcome.summary.clone());
    lines.extend(outcome.unreachable.iter().map(|(span, words)| format!("  {}: {words}", places.of(Some(*span)))));
    if let Some(counterexample) = &outcome.counterexample {
        lines.extend(describe_run(counterexample, &places));
    }
    lines
}

fn describe_run(Counterexample { steps, ending }: &Counterexample, places: &Places) -> Vec<String> {
    let width = steps.iter().map(|step| places.of(step.span).chars().count()).max().unwrap_or(0);
    let (mut lines, mut previous) = (vec!["counterexample:".to_owned()], 0);
    for step in steps {
        if step.number > previous + 1 {
            lines.push(format!("  … {} more steps …", step.number - previous - 1));
        }
        if *ending == Ending::Loops(step.number) {
            lines.push("  the loop begins:".to_owned());
        }
        let mut line = format!("{:5}  {:width$}  {}", step.number, places.of(step.span), step.text);
        if !step.assumed.is_empty() {
            line += &format!(" (assuming {})", step.assumed.join(", and "));
        }
        line.extend(step.changes.iter().map(|(term, value)| format!("  [{term} = {value}]")));
        lines.push(line);
        previous = step.number;
    }
    lines.push(format!("  {ending}"));
    lines
}
