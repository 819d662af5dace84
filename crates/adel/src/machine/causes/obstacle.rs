//! Why an alert was not raised: the nearest place at which control stopped on its way there.

use super::Causes;
use super::question::{Target, targets};
use crate::check::program::{EventId, Id, Instruction, Program, Scope};
use crate::machine::Recogniser;
use crate::machine::retrace::What;
use milieu_base::did_you_mean;
use milieu_base::machine::causes::{Cause, Question, Tracker};

/// Waits that are listed, and alerts that are followed back from one wait to the next.
const MAX_WAITS: usize = 6;
const MAX_HOPS: usize = 4;

struct Search<'a> {
    causes: &'a Causes,
    machine: &'a Recogniser,
    program: &'a Program,
    tracker: Tracker,
    since: u64,
    has_ended: bool,
    /// The alerts that are being explained, outermost first.
    trail: Vec<Id>,
}

impl Causes {
    pub fn obstacle(&self, machine: &Recogniser, has_ended: bool) -> Option<Cause> {
        let (Question::Line { since, .. }, program) = (&self.question, &machine.code.program) else { return None };
        let tracker = self.tracker.clone();
        let mut search =
            Search { causes: self, machine, program, tracker, since: *since, has_ended, trail: Vec::new() };
        let target = search.nearest(targets(program, &self.question))?;
        let (id, found) = (target.id(), search.blocked(target));
        let instruction = program.instruction(id);
        let (what, span) = match (target, instruction.alert(), instruction.awaited()) {
            (Target::Alert(_), Some(alert), _) => {
                (format!("The alert `{}` was not raised", program.events[alert].title()), program.alert_span(id))
            }
            (Target::Event(_), _, Some(event)) => {
                (format!("Control did not get past `{}`", program.events[event].title()), program.span_of(id))
            }
            _ => ("Control did not get here".to_owned(), program.span_of(id)),
        };
        let (again, why) = (if *since > 0 { " since then" } else { "" }, found.first().map_or("", Cause::text));
        let text = format!("{what}{again}, because {why}.");
        Some(search.tracker.cause_of_kind(Some(span), "answer", text, found))
    }

    /// An input that came, and that may have been meant as the event `title`.
    pub(super) fn similar_input(&self, tracker: &mut Tracker, title: &str) -> Option<Cause> {
        let name = |title: &str| title.split('(').next().unwrap_or_default().to_owned();
        let names: Vec<_> = self.heard.keys().map(|heard| name(heard)).collect();
        let wanted = name(title);
        let near = names.iter().map(String::as_str).find(|it| *it == wanted);
        let near = near.or_else(|| did_you_mean(&wanted, names.iter().map(String::as_str)))?;
        let (heard, cause) = self.heard.iter().find(|(heard, _)| *heard != title && name(heard) == near)?;
        Some(tracker.cause_of_kind(None, heard, format!("a similar input did come: `{heard}`"), vec![cause.clone()]))
    }
}

impl Search<'_> {
    fn is_visited(&self, id: Id) -> bool {
        self.causes.visited.get(&id).is_some_and(|step| *step > self.since) || self.is_resting_in(id)
    }

    fn is_resting_in(&self, part: Id) -> bool {
        self.causes.resting.keys().any(|&id| self.program.is_within(id, part))
    }

    /// The target to which control came closest.
    fn nearest(&self, targets: Vec<Target>) -> Option<Target> {
        let distance =
            |target: &Target| self.program.ancestry(target.id()).take_while(|&id| !self.is_visited(id)).count();
        targets.into_iter().take(100).min_by_key(distance)
    }

    fn say(&mut self, at: Id, text: String, causes: Vec<Cause>) -> Cause {
        self.tracker.cause_of_kind(Some(self.program.span_of(at)), &text.clone(), text, causes)
    }

    fn outcome(&self, id: Id) -> Vec<Cause> {
        self.causes.outcomes.get(&id).map(|(_, cause)| cause.clone()).into_iter().collect()
    }

    /// Never empty.
    fn blocked(&mut self, target: Target) -> Vec<Cause> {
        let (program, id) = (self.program, target.id());
        let found = match program.ancestry(id).find(|&it| self.is_visited(it)) {
            None => Vec::new(),
            Some(reached) if reached == id => self.not_ended(id).into_iter().collect(),
            Some(reached) => self.not_entered(reached, id),
        };
        if !found.is_empty() {
            return found;
        }
        let text = match &self.machine.failure {
            Some((_, error)) => format!("the run failed first: {}", error.message),
            None if self.machine.state.is_empty() => "the scenario has not begun".to_owned(),
            None if self.causes.resting.is_empty() => "the scenario had ended".to_owned(),
            None => "control had moved on, and did not come back".to_owned(),
        };
        vec![self.tracker.cause_of_kind(
            None,
            "over",
            text,
            self.causes.resting.values().take(MAX_WAITS).cloned().collect(),
        )]
    }

    /// Why control, which was in `outer`, did not go on into the part of it that holds `id`.
    fn not_entered(&mut self, outer: Id, id: Id) -> Vec<Cause> {
        let program = self.program;
        let has_outcome = |what| self.causes.outcomes.get(&outer).is_some_and(|(it, _)| *it == what);
        match program.instruction(outer) {
            Instruction::Sequence(parts) => {
                let earlier = parts.iter().take_while(|&&part| !program.is_within(id, part));
                match earlier.filter(|&&part| self.is_visited(part)).last() {
                    Some(&part) => self.not_finished(part),
                    None => self.not_repeated(outer),
                }
            }
            Instruction::If(..) | Instruction::While(..) => self.outcome(outer),
            Instruction::Watch { body, .. } if program.is_within(id, *body) => self.not_repeated(outer),
            Instruction::Watch { body, .. } if has_outcome(What::Hit) => {
                [self.outcome(outer), self.not_finished(*body)].concat()
            }
            Instruction::Watch { body, .. } => self.not_finished(*body),
            Instruction::During { outer: right, .. } if !program.is_within(id, *right) => {
                if self.causes.resting.contains_key(&outer) {
                    let text =
                        "the left side of `during` starts an instant after the right, and no further instant came";
                    return vec![self.say(outer, text.to_owned(), Vec::new())];
                }
                let by = self.causes.dropped.get(&outer).map(|(_, by)| by.clone()).into_iter().collect();
                vec![self.say(outer, "the `during` was over before its left side could start".to_owned(), by)]
            }
            _ => self.not_repeated(outer),
        }
    }

    /// Why a loop around `id` did not come round again.
    fn not_repeated(&mut self, id: Id) -> Vec<Cause> {
        let program = self.program;
        let body = program.ancestry(id).find_map(|it| match program.instruction(it) {
            Instruction::While(_, body) => Some((it, *body)),
            _ => None,
        });
        match body {
            Some((_, body)) if self.is_resting_in(body) => self.not_finished(body),
            Some((repeat, _)) => self.outcome(repeat),
            None => Vec::new(),
        }
    }

    /// Why `part` did not end: a loop in it went on, or else waits in it did.
    fn not_finished(&mut self, part: Id) -> Vec<Cause> {
        let (program, causes) = (self.program, self.causes);
        let mut places: Vec<_> = causes.resting.keys().copied().filter(|&id| program.is_within(id, part)).collect();
        if places.is_empty() {
            let dropped = || causes.dropped.iter().filter(|(id, _)| program.is_within(**id, part));
            let last = dropped().map(|(_, (_, by))| by.step()).max();
            places.extend(dropped().filter(|(_, (_, by))| Some(by.step()) == last).map(|(id, _)| *id));
        }
        // The left side of a `during` does not hold up its end.
        places.retain(|&id| !super::enclosing_durings(program, id).any(|(during, _)| program.is_within(during, part)));
        let is_loop =
            |id: &Id| matches!(program.instruction(*id), Instruction::While(..)) && program.is_within(*id, part);
        let mut loops: Vec<_> = places.iter().filter_map(|&id| program.ancestry(id).filter(is_loop).last()).collect();
        loops.dedup();
        places.retain(|&id| !program.ancestry(id).any(|it| is_loop(&it)));
        let mut found = Vec::new();
        for repeat in loops.into_iter().take(MAX_WAITS) {
            found.push(self.say(repeat, "the `while` before it did not end".to_owned(), self.outcome(repeat)));
        }
        found.extend(places.into_iter().take(MAX_WAITS).filter_map(|id| self.not_ended(id)));
        found
    }

    /// Why the event of a wait, a `stop` or a `timeout` did not come while it was awaited.
    fn not_ended(&mut self, id: Id) -> Option<Cause> {
        let (program, causes) = (self.program, self.causes);
        let event = program.instruction(id).awaited()?;
        let (rest, by) = match (causes.resting.get(&id), causes.dropped.get(&id)) {
            (Some(rest), _) => (rest, None),
            (None, Some((rest, by))) => (rest, Some(by)),
            (None, None) => return self.outcome(id).pop(),
        };
        let (title, began) = (program.events[event].title(), rest.time());
        if let Some(by) = by {
            let more = self.absence(event, rest).1;
            let text = format!("the wait for `{title}`, begun at {began}, was dropped at {}: {}", by.time(), by.text());
            return Some(self.say(
                id,
                text,
                [by.clone()].into_iter().chain(more).chain(rest.causes().iter().cloned()).collect(),
            ));
        }
        let (text, mut more) = match self.machine.deadlines.get(&event) {
            Some(due) if self.has_ended => {
                (format!("the run ended first: the {title} would run out at {due}"), Vec::new())
            }
            Some(due) => (format!("the {title} is still counting, and runs out at {due}"), Vec::new()),
            None => self.absence(event, rest),
        };
        more.push(rest.clone());
        Some(self.say(id, text, more).awaiting(&program.events[event].name))
    }

    /// How an event failed to come after the wait `rest` began.
    fn absence(&mut self, event: EventId, rest: &Cause) -> (String, Vec<Cause>) {
        let (program, causes) = (self.program, self.causes);
        let title = program.events[event].title();
        if let Some(last) = causes.occurrences.get(&event) {
            let text = match last.time().cmp(&rest.time()) {
                std::cmp::Ordering::Less => format!("`{title}` came too early, before the wait for it began"),
                std::cmp::Ordering::Equal => {
                    format!("`{title}` came only as the wait began, and a wait ignores its first instant")
                }
                std::cmp::Ordering::Greater => format!("`{title}` came too late"),
            };
            return (text, vec![last.clone()]);
        }
        let mut more: Vec<_> = causes.similar_input(&mut self.tracker, &title).into_iter().collect();
        let raisers = (0..program.instructions.len()).filter(|&id| program.instruction(id).alert() == Some(event));
        let raiser = self.nearest(raisers.map(Target::Alert).collect());
        let Some(raiser) = raiser else {
            let why =
                if program.events[event].scope == Scope::Local { ": it is local, and nothing raises it" } else { "" };
            return (format!("the event `{title}` never came{why}"), more);
        };
        if self.trail.len() < MAX_HOPS && !self.trail.contains(&raiser.id()) {
            self.trail.push(raiser.id());
            let (found, span) = (self.blocked(raiser), program.alert_span(raiser.id()));
            more.push(self.tracker.cause(span, format!("control did not get to `alert {title}`"), found));
        }
        (format!("it is still waiting for the alert `{title}`, which never came"), more)
    }
}
