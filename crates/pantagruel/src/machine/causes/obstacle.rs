//! Why a rule did not fire: the closest that it came, and what became of the event that it lacked.

use super::miss::Miss;
use super::{Causes, Key};
use crate::check::program::*;
use crate::check::scene;
use crate::machine::Orchestrator;
use milieu_base::machine::causes::{Cause, Question, Tracker};
use milieu_base::{Span, did_you_mean};

/// Rules that are followed back from an implicit event to the rule that would trigger it.
const MAX_UPSTREAM: usize = 8;

/// The rule that a question is about, and its actions on that line, or else all of them.
pub fn target(program: &Program, question: &Question) -> Option<(usize, Vec<Span>)> {
    let Question::Line { span: line, .. } = question else { return None };
    let overlaps =
        |span: Span| span.file == line.file && span.start < line.end.max(line.start + 1) && line.start < span.end;
    let index = program.rules.iter().position(|rule| overlaps(rule.extent))?;
    let calls = || program.rules[index].calls().map(|call| call.span);
    let here: Vec<_> = calls().filter(|span| overlaps(*span)).collect();
    Some((index, if here.is_empty() { calls().collect() } else { here }))
}

/// A rule, and those whose actions it waits for as implicit events.
pub fn upstream(program: &Program, rule: usize) -> Vec<usize> {
    let mut found = vec![rule];
    for index in 0..MAX_UPSTREAM {
        let Some(&reader) = found.get(index) else { break };
        let feeds = |it: &usize| {
            program.rules[*it].calls().any(|call| program.rules[reader].reads().any(|(_, read)| *read == call.action))
        };
        let more: Vec<_> = (0..program.rules.len()).filter(|it| !found.contains(it)).filter(feeds).collect();
        found.extend(more);
    }
    found.truncate(MAX_UPSTREAM);
    found
}

impl Causes {
    pub fn obstacle(&self, machine: &Orchestrator, has_ended: bool) -> Option<Cause> {
        let ((index, calls), mut tracker) = (self.target.as_ref()?, self.tracker.clone());
        let rule = &machine.program.rules[*index];
        let found = self.hindrances(machine, &mut tracker, &mut vec![*index], has_ended);
        let call = rule.calls().find(|call| calls.contains(&call.span))?;
        let again = if matches!(self.question, Question::Line { since: 1.., .. }) { " since then" } else { "" };
        let why = found.first().map_or("no step has been taken", Cause::text);
        let text = format!("The action `{}` of {} was not triggered{again}, because {why}.", call.action, rule.title);
        Some(tracker.cause_of_kind(Some(call.span), "answer", text, found))
    }

    /// What kept the last rule of `trail` from firing, and then the tests of it that held.
    fn hindrances(
        &self,
        machine: &Orchestrator,
        tracker: &mut Tracker,
        trail: &mut Vec<usize>,
        has_ended: bool,
    ) -> Vec<Cause> {
        let Some(Some(Miss { cause, met, awaited, .. })) = trail.last().and_then(|rule| self.misses.get(rule)) else {
            return Vec::new();
        };
        let program = &machine.program;
        let mut closest = cause.clone();
        if let Some((key @ (entity, event), is_undefined)) = awaited {
            let kind = machine.store.now(entity).and_then(|entity| program.kind_of(entity.interface, event));
            let unseen = if kind == Some(Kind::Action) {
                self.actions[0].get(key)
            } else {
                self.replaced.get(key).and(self.inputs.get(key))
            };
            let never_came = *is_undefined && !self.inputs.contains_key(key);
            if let Some(unseen) = unseen {
                let words = if has_ended { "the run ended first, before a step saw" } else { "no step has yet seen" };
                closest = tracker.cause_of_kind(
                    None,
                    "unseen",
                    format!("{words} the latest `{entity}.{event}`"),
                    vec![unseen.clone(), closest],
                );
            } else if never_came && kind == Some(Kind::Action) {
                let triggers = |rule: &usize| program.rules[*rule].calls().any(|call| call.action == *event);
                let mut more = Vec::new();
                if let Some(rule) = self.misses.keys().copied().filter(|rule| !trail.contains(rule)).find(triggers) {
                    trail.push(rule);
                    let (found, rule) = (self.hindrances(machine, tracker, trail, has_ended), &program.rules[rule]);
                    more.push(tracker.cause(
                        rule.span,
                        format!("{}, which would trigger it, did not fire", rule.title),
                        found,
                    ));
                }
                closest = closest.retold(
                    format!(
                        "the implicit event `{entity}.{event}` did not come: no rule had just triggered that action"
                    ),
                    more,
                );
            } else if never_came {
                closest = closest
                    .retold(format!("the event `{entity}.{event}` never came"), self.similar_input(tracker, key));
                if let Some(sensor) = scene::plain_sensor(&machine.world, entity, event) {
                    closest = closest.awaiting(&sensor.name);
                }
            }
        }
        [closest].into_iter().chain(met.iter().cloned()).collect()
    }

    /// An input that came, and that may have been meant for this event.
    pub(super) fn similar_input(&self, tracker: &mut Tracker, (entity, event): &Key) -> Option<Cause> {
        let (heard, wanted) = (|| self.heard.keys().map(String::as_str), format!("{entity}.{event}"));
        let plain = if **entity == *scene::ENTITY { event } else { entity };
        let shares =
            |name: &&str| *name != wanted && name.split_once('.').is_some_and(|(_, member)| member == &**event);
        let near =
            did_you_mean(&wanted, heard()).or_else(|| did_you_mean(plain, heard())).or_else(|| heard().find(shares))?;
        Some(tracker.cause_of_kind(
            None,
            near,
            format!("a similar input did come: `{near}`"),
            vec![self.heard[near].clone()],
        ))
    }
}
