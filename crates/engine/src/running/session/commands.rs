//! A session driven through the [`protocol`](crate::protocol), for callers that need only a run.

use super::{Move, Session};
use crate::End;
use crate::editing::analysis::Locator;
use crate::page::{self, Highlights, Utf16Span};
use crate::protocol::{Analysis, Catalogue, Command, Frame, Problem, ProblemLabel, Reply};
use milieu_base::{Span, Token};

impl Session {
    pub fn handle(&mut self, command: Command) -> Vec<Reply> {
        let mut replies = Vec::new();
        match command {
            _ if let Some(it) = command.to_move() => replies.extend(self.begin(it).err().map(Reply::Refused)),
            Command::Load(project, schedule) => {
                self.load(project, schedule);
                replies.push(Reply::Analysis(Analysis::of(Locator::new(&self.project).analysis(&self.findings))));
            }
            Command::Breakpoints(lines) => self.set_breakpoints(lines),
            Command::Ask(key, value) => drop(self.ask.insert(key, value)),
            Command::Window(window) => self.window = window,
            Command::ReadFile(path) => {
                return vec![self.read_file(&path).map_or_else(Reply::Refused, |bytes| Reply::File(path, bytes))];
            }
            _ => return vec![Reply::Catalogue(Catalogue::of_this_release())],
        }
        if self.finish_short_seek() {
            replies.push(Reply::Frame(self.frame()));
        }
        replies
    }

    /// Works until `out_of_time` says so. `elapsed_ms` is the real time since the last call.
    pub fn work(&mut self, elapsed_ms: f64, out_of_time: &mut dyn FnMut() -> bool) -> Option<Reply> {
        self.advance(elapsed_ms, out_of_time).then(|| Reply::Frame(self.frame()))
    }

    pub(crate) fn frame(&self) -> Box<Frame> {
        let Some(rewindable) = &self.rewindable else { return Box::default() };
        let (run, locator) = (rewindable.run(), Locator::new(&self.project));
        let in_units = |span| locator.utf16(span).map(Utf16Span::untyped);
        let mut machine = run.machine().view(&self.ask);
        machine.cursors.retain_mut(|cursor| in_units(cursor.span).map(|span| cursor.span = span).is_some());
        let mut explanation = run.machine().explain();
        if let Some(explanation) = &mut explanation {
            explanation.span = explanation.span.and_then(in_units);
        }
        let fault = if let Some(End::Fault(fault)) = run.end() { Some(locator.problem(fault)) } else { None };
        Box::new(Frame {
            status: self.status(),
            position: run.position(),
            furthest: rewindable.furthest(),
            explanation,
            fault: fault.map(Problem::of),
            output: run.output.text.clone(),
            output_skipped: run.output.skipped,
            machine,
            ask: self.ask.clone(),
            scene: run.world().picture(run.position().time),
            readings: run.readings(),
            files: run.world().files(),
            log: run.world().log(),
            timeline: rewindable.timeline(self.window),
        })
    }
}

impl Command {
    /// `None` for a command that does not move the run.
    fn to_move(&self) -> Option<Move> {
        Some(match *self {
            Command::Run(speed) => Move::Play(speed),
            Command::Pause => Move::Pause,
            Command::Step => Move::Step,
            Command::StepBack => Move::StepBack,
            Command::NextEvent => Move::NextEvent,
            Command::Restart => Move::Restart,
            Command::SeekStep(step) => Move::ToStep(step),
            Command::SeekTime(time) => Move::ToTime(time),
            Command::Intervene(ref input) => Move::Intervene(input.clone()),
            _ => return None,
        })
    }
}

impl Utf16Span {
    /// The [`protocol`](crate::protocol) has one type of span, whatever it counts.
    pub(crate) fn untyped(self) -> Span {
        Span { file: self.file, start: self.start, end: self.end }
    }
}

impl Problem {
    pub(crate) fn of(page::Problem { severity, message, hint, labels, .. }: page::Problem) -> Self {
        let label = |page::ProblemLabel { span, place, text }| ProblemLabel { span: span.untyped(), place, text };
        Self { severity, message, hint, labels: labels.into_iter().map(label).collect() }
    }
}

impl Analysis {
    pub(crate) fn of(page::Analysis { tokens, scenario_tokens, problems, .. }: page::Analysis) -> Self {
        let of_file = |Highlights(all)| all.into_iter().map(|(start, end, kind)| Token { start, end, kind }).collect();
        Self {
            tokens: tokens.into_iter().map(of_file).collect(),
            scenario_tokens: of_file(scenario_tokens),
            problems: problems.into_iter().map(Problem::of).collect(),
        }
    }
}
