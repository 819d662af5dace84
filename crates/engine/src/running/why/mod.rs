//! Answers "why?" and "why not?" by replaying a run with its machine keeping [causes](milieu_base::machine::causes).

mod replay;

use crate::{Position, Rewindable, Run, Target};
use milieu_base::machine::causes::{Question, Reason, Tracker};
use milieu_base::{Input, Span, Time};
use replay::{Counter, Replay};
use serde::{Deserialize, Serialize};
use std::rc::Rc;

/// What a user asks about.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Subject {
    /// The step that brought the run to this many steps.
    Step(u64),
    /// The first line of output that contains a text.
    OutputContaining(String),
    /// The line of output that holds this byte of all that was printed.
    OutputAt(u64),
    /// A named value, as it is at the end of the replay.
    Value(String),
    /// Code that has not run after the step `since`.
    Line { span: Span, since: u64 },
    /// The last print or actuator call, which is where to start on a missed goal.
    LastAction,
}

/// Why a question has no answer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Unanswered {
    /// The run has no such output or action.
    NotFound,
    /// The machine knows no cause, as for a line that holds no code.
    NoCause,
}

/// The step at which a counter reaches `count`. It comes after the step `after`.
#[derive(Clone, Copy)]
struct Moment {
    after: u64,
    counter: Counter,
    count: u64,
}

enum Phase {
    /// A plain replay looks for the output or action. It holds the unfinished line, and the latest action so far.
    Locate { line: String, latest: Option<Moment> },
    /// A plain replay goes from a checkpoint to the step at which tracking begins.
    Approach(u64),
    /// A tracked replay goes to the moment, or else to the end. It began at the start, or else at this time.
    Track(Option<Time>),
}

/// One question about one run, answered a slice at a time. To cancel it, drop it.
pub struct Inquiry {
    start: Run,
    checkpoints: Vec<Rc<Run>>,
    interventions: Vec<(Position, Input)>,
    subject: Subject,
    /// The replay goes no further than this.
    end: Option<Position>,
    /// How many steps before its subject are tracked, if not all.
    reach: Option<u64>,
    /// What the machine is asked, and when, once the subject has been located.
    question: Question,
    moment: Option<Moment>,
    replay: Replay,
    phase: Phase,
}

impl Inquiry {
    /// Asks about the whole of a run that has not begun.
    pub fn new(start: Run, subject: Subject) -> Self {
        Self::unbegun(start, subject, None).begun()
    }

    /// Asks about a recorded run, as far as `end`.
    pub fn of(rewindable: &Rewindable, subject: Subject, end: Position) -> Self {
        Self::within(rewindable, subject, end, None)
    }

    /// As [`of`](Self::of), but traces only the last `reach` steps before the subject, if there are twice as many. The
    /// answer then has a [`Reason::traced_from`]. "Why not?" is about the whole run, and so is never cut short.
    pub fn within(rewindable: &Rewindable, subject: Subject, end: Position, reach: Option<u64>) -> Self {
        let (checkpoints, interventions) = (rewindable.checkpoints().to_vec(), rewindable.interventions().to_vec());
        Self { checkpoints, interventions, reach, ..Self::unbegun(rewindable.start().clone(), subject, Some(end)) }
            .begun()
    }

    fn unbegun(start: Run, subject: Subject, end: Option<Position>) -> Self {
        Self {
            replay: Replay::of(&start, &[]),
            start,
            checkpoints: Vec::new(),
            interventions: Vec::new(),
            end: if let Subject::Step(step) = subject { Some(Position { step, time: Time::ZERO }) } else { end },
            subject,
            reach: None,
            question: Question::Step,
            moment: None,
            phase: Phase::Locate { line: String::new(), latest: None },
        }
    }

    fn begun(mut self) -> Self {
        match self.subject.clone() {
            Subject::Step(_) => self.ask(Question::Step),
            Subject::Value(name) => self.ask(Question::Value(name)),
            Subject::Line { span, since } => self.ask(Question::Line { span, since }),
            Subject::OutputAt(byte) => {
                // A checkpoint keeps the end of its output, which has the start of the line if it has a line break.
                let is_before = |it: &&Rc<Run>| it.output.length() <= byte && it.output.text.contains('\n');
                let from = self.checkpoints.iter().rfind(is_before).map_or(&self.start, Rc::as_ref);
                self.replay = Replay::of(from, &self.interventions);
            }
            Subject::OutputContaining(_) | Subject::LastAction => {
                self.replay = Replay::of(&self.start, &self.interventions)
            }
        }
        self
    }

    fn ask(&mut self, question: Question) {
        let step = self.moment.map(|moment| moment.after).or(self.end.map(|end| end.step));
        let reach = self.reach.filter(|_| !matches!(question, Question::Line { .. }));
        self.question = question;
        let Some((step, reach)) = step.zip(reach).filter(|(step, reach)| *step > reach.saturating_mul(2)) else {
            return self.track_from_start();
        };
        let from =
            self.checkpoints.iter().rfind(|it| it.position().step <= step - reach).map_or(&self.start, Rc::as_ref);
        (self.replay, self.phase) = (Replay::of(from, &self.interventions), Phase::Approach(step - reach));
    }

    fn track_from_start(&mut self) {
        (self.replay, self.phase) = (Replay::of(&self.start, &self.interventions), Phase::Track(None));
        self.replay.run.machine_mut().track(&self.question);
    }

    fn track_from_here(&mut self) {
        let Position { step, time } = self.replay.run.position();
        match self.replay.run.machine_mut().track_midway(&self.question, Tracker::midway(step, time)) {
            true => self.phase = Phase::Track(Some(time)),
            false => self.track_from_start(),
        }
    }

    pub fn subject(&self) -> &Subject {
        &self.subject
    }

    /// The run as far as it has been replayed.
    pub fn run(&self) -> &Run {
        &self.replay.run
    }

    /// Works for about `fuel` steps. The answer is a tree, listed depth first, whose root is a whole sentence.
    pub fn advance(&mut self, fuel: u64) -> Option<Result<Vec<Reason>, Unanswered>> {
        let has_arrived = match (&self.phase, self.moment) {
            (Phase::Locate { .. }, _) => return self.locate(fuel).err().map(Err),
            (&Phase::Approach(step), _) => self.replay.advance(Target::Step(step), fuel),
            (Phase::Track(_), Some(moment)) => self.go_to(moment, fuel),
            (Phase::Track(_), None) => {
                let is_line = matches!(self.subject, Subject::Line { .. });
                self.go_on(fuel) || (is_line && self.replay.run.machine().cause().is_some())
            }
        };
        self.replay.take_output();
        match self.phase {
            _ if !has_arrived => {}
            Phase::Track(None) => return Some(self.answer()),
            Phase::Track(traced_from) => match self.answer() {
                Ok(mut reasons) if reasons.len() > 1 && reasons.iter().any(|it| it.span.is_some()) => {
                    reasons[0].traced_from = traced_from;
                    return Some(Ok(reasons));
                }
                // All of its causes lie further back.
                _ => self.track_from_start(),
            },
            _ => self.track_from_here(),
        }
        None
    }

    /// True at the end of the replay.
    fn go_on(&mut self, fuel: u64) -> bool {
        let Some(end) = self.end else { return self.replay.advance(Target::End, fuel) };
        self.replay.advance(Target::Step(end.step), fuel) && self.replay.advance(Target::Time(end.time), fuel)
    }

    fn go_to(&mut self, Moment { after, counter, count }: Moment, fuel: u64) -> bool {
        let replay = &mut self.replay;
        replay.advance(Target::Step(after), fuel)
            && (0..fuel).any(|_| {
                replay.advance(Target::Step(replay.run.position().step + 1), fuel);
                replay.count(counter) >= count || replay.run.end().is_some()
            })
    }

    fn locate(&mut self, fuel: u64) -> Result<(), Unanswered> {
        let (after, actions) = (self.replay.run.position().step, self.replay.count(Counter::Actions));
        let is_over = self.go_on(fuel);
        let (offset, text) = self.replay.take_output();
        let Phase::Locate { line, latest } = &mut self.phase else { return Ok(()) };
        let found = if self.subject == Subject::LastAction {
            let count = self.replay.count(Counter::Actions);
            if count > actions {
                *latest = Some(Moment { after, counter: Counter::Actions, count });
            }
            latest.filter(|_| is_over).map(|moment| (Question::Step, moment))
        } else {
            find_output(&self.subject, line, offset, &text)
                .map(|count| (Question::Output(line.clone()), Moment { after, counter: Counter::Bytes, count }))
        };
        let Some((question, moment)) = found else { return if is_over { Err(Unanswered::NotFound) } else { Ok(()) } };
        self.moment = Some(moment);
        self.ask(question);
        Ok(())
    }

    fn answer(&mut self) -> Result<Vec<Reason>, Unanswered> {
        let cause = self.replay.run.machine().cause().or_else(|| {
            let has_ended = self.replay.is_about_to_end();
            self.replay.run.machine_mut().obstacle(has_ended)
        });
        let mut reasons = cause.ok_or(Unanswered::NoCause)?.reasons();
        if matches!(self.subject, Subject::Line { .. }) && self.replay.run.machine().cause().is_none() {
            self.add_silence(&mut reasons);
        }
        Ok(reasons)
    }

    /// Under the first input that did not come, says why its sensor senses nothing at the end of the replay.
    fn add_silence(&self, reasons: &mut Vec<Reason>) {
        let (world, Position { step, time }) = (self.replay.run.world(), self.replay.run.position());
        let explain = |(at, reason): (usize, &Reason)| {
            let text = format!("in the scene at {time}, {}", world.why_silent(time, reason.awaited.as_ref()?)?);
            Some((at, reason.outside_cause(text, step, time)))
        };
        if let Some((at, cause)) = reasons.iter().enumerate().find_map(explain) {
            reasons.insert(at + 1, cause);
        }
    }
}

/// Looks in `text`, which was printed at `offset` and continues `line`. If the subject is there, `line` becomes its
/// line, and the result is how many bytes of output it takes to print it.
fn find_output(subject: &Subject, line: &mut String, mut offset: u64, text: &str) -> Option<u64> {
    for piece in text.split_inclusive('\n') {
        let (known, end) = (line.len(), offset + piece.len() as u64);
        line.push_str(piece.trim_end_matches('\n'));
        let found = match subject {
            Subject::OutputAt(byte) => (*byte < end).then_some(byte + 1),
            Subject::OutputContaining(wanted) => {
                // What was searched before is not searched again, so that one endless line costs linear time.
                let from = line.floor_char_boundary(known.saturating_sub(wanted.len()));
                let at = line[from..].find(wanted.as_str());
                at.map(|at| offset + (from + at + wanted.len()).saturating_sub(known).max(1) as u64)
            }
            _ => None,
        };
        if found.is_some() {
            return found;
        }
        if piece.ends_with('\n') {
            line.clear();
        }
        offset = end;
    }
    None
}
