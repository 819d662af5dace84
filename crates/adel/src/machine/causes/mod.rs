//! Why an alert was raised: the events and timers that brought control to it, with their instants.

mod obstacle;
mod question;

use super::code::input_title;
use super::retrace::{Happening, Life, Retraced, What};
use super::{Instant, Recogniser};
use crate::check::program::{EventId, Id, Instruction, Program};
use milieu_base::machine::causes::{Cause, Question, Tracker};
use milieu_base::{Context, Input};
use question::Target;
use std::collections::BTreeMap;

/// The different inputs that are remembered, to tell of one with a similar name.
const MAX_HEARD: usize = 256;

/// A cause for each point of control, and the latest thing that happened at each instruction.
#[derive(Clone)]
pub struct Causes {
    tracker: Tracker,
    question: Question,
    targets: Vec<Target>,
    answer: Option<Cause>,
    /// The inputs of the coming instant.
    arrived: BTreeMap<EventId, Cause>,
    /// The latest input of each title, whether or not it means anything to the program.
    heard: BTreeMap<String, Cause>,
    /// The latest occurrence of each event.
    occurrences: BTreeMap<EventId, Cause>,
    resting: BTreeMap<Id, Cause>,
    branch_ends: BTreeMap<Id, Cause>,
    /// How each condition, wait, `stop` and `timeout` last came out.
    outcomes: BTreeMap<Id, (What, Cause)>,
    /// The waits that were dropped before they ended: how each began, and what dropped it.
    dropped: BTreeMap<Id, (Cause, Cause)>,
    /// The last step in which control was in each instruction.
    visited: BTreeMap<Id, u64>,
}

impl Causes {
    pub fn new(program: &Program, question: &Question, tracker: Tracker) -> Self {
        Self {
            tracker,
            question: question.clone(),
            targets: question::targets(program, question),
            answer: None,
            arrived: BTreeMap::new(),
            heard: BTreeMap::new(),
            occurrences: BTreeMap::new(),
            resting: BTreeMap::new(),
            branch_ends: BTreeMap::new(),
            outcomes: BTreeMap::new(),
            dropped: BTreeMap::new(),
            visited: BTreeMap::new(),
        }
    }

    pub fn hear(&mut self, input: &Input, event: Option<EventId>, cx: &Context<'_>) {
        self.tracker.begin_input(cx);
        let (cause, title) = (self.tracker.input(input), input_title(input));
        self.arrived.extend(event.map(|event| (event, cause.clone())));
        if self.heard.len() < MAX_HEARD || self.heard.contains_key(&title) {
            self.heard.insert(title, cause);
        }
    }

    /// Takes in the instant that the machine has just been through.
    pub fn follow(&mut self, machine: &Recogniser, instant: &Instant, cx: &Context<'_>) {
        self.tracker.begin_step(cx);
        let (program, retraced) = (&machine.code.program, machine.retraced().unwrap_or_default());
        // In a counterexample the search chooses the events, and no input brings them.
        for &event in instant.inputs.iter().filter(|&&it| program.events[it].duration().is_none()) {
            let (name, text) = (
                &program.events[event].name,
                format!("the event {} came at {}", program.events[event].title(), cx.now),
            );
            self.arrived.entry(event).or_insert_with(|| self.tracker.reading(name, None, text));
        }
        let causes = self.causes_of(program, &retraced.happenings);
        self.consider(machine, instant, &retraced, &causes, cx.steps + 1);
        if machine.failure.is_none() {
            self.remember(machine, &retraced, &causes, cx.steps + 1);
        }
    }

    /// A branch may hear an alert that a later one raises, so happenings are taken up as their own causes get ready.
    fn causes_of(&mut self, program: &Program, happenings: &[Happening]) -> Vec<Cause> {
        let (mut causes, mut raisers) = (vec![None::<Cause>; happenings.len()], BTreeMap::<Life, Cause>::new());
        let (mut pending, mut is_stuck) = ((0..happenings.len()).collect::<Vec<_>>(), false);
        while !pending.is_empty() {
            let before = pending.len();
            pending.retain(|&index| {
                let happening = &happenings[index];
                let Some(mut own) = happening.after.iter().map(|&it| causes[it].clone()).collect::<Option<Vec<_>>>()
                else {
                    return true;
                };
                if !matches!(happening.what, What::Raised(_)) {
                    let present =
                        happening.events.iter().filter(|(life, is)| *is && program.events[life.0].duration().is_none());
                    let sources: Vec<_> =
                        present.map(|(life, _)| self.arrived.get(&life.0).or(raisers.get(life))).collect();
                    // In `if a or x then alert x`, `x` is present and yet no cause of the test.
                    let may_do_without = sources.iter().any(Option::is_some) && std::mem::take(&mut is_stuck);
                    if sources.iter().any(Option::is_none) && !may_do_without {
                        return true;
                    }
                    own.splice(..0, sources.into_iter().flatten().cloned());
                }
                let cause = self.cause_of(program, happenings, happening, own);
                if let What::Raised(_) = happening.what {
                    raisers.entry(happening.events[0].0).or_insert(cause.clone());
                }
                causes[index] = Some(cause);
                false
            });
            if pending.len() == before && std::mem::replace(&mut is_stuck, true) {
                // Only an instant with a causality error gets here.
                for index in pending.drain(..) {
                    causes[index] = Some(self.cause_of(program, happenings, &happenings[index], Vec::new()));
                }
            }
        }
        causes.into_iter().flatten().collect()
    }

    fn cause_of(&mut self, program: &Program, all: &[Happening], happening: &Happening, mut own: Vec<Cause>) -> Cause {
        let Happening { at, what, .. } = *happening;
        let rest = self.resting.get(&at).filter(|_| matches!(what, What::Met | What::Hit | What::GoesOn));
        let since = rest.map_or("earlier".to_owned(), |rest| format!("at {}", rest.time()));
        if let Some(rest) = rest {
            own.extend_from_slice(rest.causes());
            own.extend(self.still_running(program, at, what).cloned());
        }
        let instruction = program.instruction(at);
        let awaited = instruction.awaited().map(|event| &program.events[event]);
        let (title, duration) =
            (awaited.map(|it| it.title()).unwrap_or_default(), awaited.and_then(|it| it.duration()));
        let (word, mut span) = (instruction.watch_word(), program.span_of(at));
        let text = match (what, instruction, duration) {
            (What::BranchEnded, ..) if !own.is_empty() => return own.swap_remove(0),
            (What::Began | What::Ended | What::BranchEnded, ..) => {
                span = program.span;
                format!("the scenario `{}` {}", program.name, if what == What::Began { "began" } else { "ended" })
            }
            (What::Raised(event), ..) => {
                span = program.alert_span(at);
                format!("the alert `{}` was raised", program.events[event].title())
            }
            (What::Rests, Instruction::Wait(_), None) => format!("a wait for `{title}` began"),
            (What::Rests, Instruction::Wait(_), Some(duration)) => format!("a wait of {duration} began"),
            (What::Rests, Instruction::Watch { .. }, None) => format!("the `{word}` began to watch for `{title}`"),
            (What::Rests, _, Some(duration)) => format!("the `{word}` began to count {duration}"),
            (What::Rests, Instruction::While(..), _) => "the loop's body took no time, so the loop paused".to_owned(),
            (What::Rests, ..) => "the right side of `during` began".to_owned(),
            (What::Met, _, None) => format!("`{title}` ended the wait that began {since}"),
            (What::Hit, _, None) => format!("`{title}` set off the `{word}` that began {since}"),
            (What::Met, _, Some(duration)) => format!("the wait of {duration} that began {since} ran out"),
            (What::Hit, _, Some(duration)) => format!("the `{word}` of {duration} that began {since} ran out"),
            (What::InTime, _, None) => format!("the body of the `{word}` ended before `{title}` came"),
            (What::InTime, _, Some(duration)) => format!("the body of the `{word}` ended within its {duration}"),
            (What::GoesOn, Instruction::While(..), _) => "the loop went on in the next instant".to_owned(),
            (What::GoesOn, ..) => "the left side of `during` began, an instant after the right".to_owned(),
            (What::Joined, ..) => {
                let ended_now: Vec<_> = happening.after.iter().map(|&end| all[end].at).collect();
                let earlier = instruction.children().into_iter().filter(|branch| !ended_now.contains(branch));
                own.extend(earlier.filter_map(|branch| self.branch_ends.get(&branch).cloned()));
                "every branch of the `||` had ended".to_owned()
            }
            (What::Tested(holds), ..) => tested(program, happening, holds),
        };
        self.tracker.cause_of_kind(Some(span), &format!("{what:?}"), text, own)
    }

    /// The waits elsewhere that had not ended, and whose end would have taken control away from `at`.
    fn still_running<'a>(&'a self, program: &'a Program, at: Id, what: What) -> impl Iterator<Item = &'a Cause> {
        let body = program.instruction(at).children().into_iter().take(usize::from(what == What::Hit));
        body.chain(enclosing_durings(program, at).map(|(_, outer)| outer)).flat_map(move |part| {
            self.resting.iter().filter(move |(id, _)| program.is_within(**id, part)).map(|(_, cause)| cause)
        })
    }

    fn remember(&mut self, machine: &Recogniser, retraced: &Retraced, causes: &[Cause], step: u64) {
        let (program, now_resting) = (&machine.code.program, machine.resting());
        self.occurrences.extend(std::mem::take(&mut self.arrived));
        self.visited
            .extend(retraced.active.iter().chain(retraced.started.iter().map(|(id, _)| id)).map(|id| (*id, step)));
        for (&Happening { at, what, .. }, cause) in retraced.happenings.iter().zip(causes) {
            match what {
                What::Rests => _ = (self.dropped.remove(&at), self.resting.insert(at, cause.clone())),
                What::Raised(event) => _ = self.occurrences.insert(event, cause.clone()),
                What::BranchEnded => _ = self.branch_ends.insert(at, cause.clone()),
                What::Met | What::Hit | What::InTime | What::GoesOn => _ = self.resting.remove(&at),
                What::Tested(_) | What::Began | What::Joined | What::Ended => {}
            }
            if matches!(what, What::Met | What::Hit | What::InTime | What::Tested(_)) {
                self.outcomes.insert(at, (what, cause.clone()));
            }
        }
        let lost: Vec<_> = self.resting.extract_if(.., |id, _| !now_resting.contains(id)).collect();
        for (id, rest) in lost {
            let happenings = || retraced.happenings.iter().zip(causes);
            let hit = happenings().find(|(it, _)| it.what == What::Hit && program.is_within(id, it.at));
            let by = hit.map(|(_, cause)| cause.clone()).or_else(|| {
                let (during, outer) = enclosing_durings(program, id).next()?;
                let end = happenings().rfind(|(it, _)| it.after.is_empty() && program.is_within(it.at, outer));
                let end = end.map(|(_, cause)| cause.clone()).into_iter().collect();
                Some(self.tracker.cause(program.span_of(during), "the right side of `during` ended", end))
            });
            self.dropped.extend(by.map(|by| (id, (rest, by))));
        }
    }
}

fn tested(program: &Program, happening: &Happening, holds: bool) -> String {
    let (Instruction::While(condition, _) | Instruction::If(condition, ..)) = program.instruction(happening.at) else {
        return String::new();
    };
    let condition = program.text_of(condition);
    if program.initial_wait(happening.at).is_some() {
        return format!("the initial state `{condition}` was {}", if holds { "present" } else { "not there at once" });
    }
    let status = |((event, _), is_present): &(Life, bool)| {
        format!("`{}` was {}", program.events[*event].title(), if *is_present { "present" } else { "absent" })
    };
    let statuses = happening.events.iter().take(8).map(status).reduce(|all, one| format!("{all} and {one}"));
    format!("the condition `{condition}` was {holds}{}", statuses.map(|it| format!(", as {it}")).unwrap_or_default())
}

/// Each `during` whose end would drop `id`, with its right side.
fn enclosing_durings(program: &Program, id: Id) -> impl Iterator<Item = (Id, Id)> {
    program.ancestry(id).filter_map(move |during| match *program.instruction(during) {
        Instruction::During { outer, .. } if !program.is_within(id, outer) => Some((during, outer)),
        _ => None,
    })
}
