//! Answers "why not?": walks back from a line to the nearest thing that kept it from running.

use super::question::{EventRecord, History, Target, callers};
use super::{Causes, Grounds};
use crate::machine::compile::code::{Code, Region, Source};
use crate::machine::{IniMachine, Status};
use milieu_base::machine::causes::{Cause, Tracker};
use milieu_base::{Span, did_you_mean};
use std::collections::BTreeSet;

/// Callers are followed this far out.
const MAX_CALLERS: usize = 32;
/// A false guard lists at most this many events that could have changed it.
const MAX_ABSENT: usize = 3;

/// Words that follow "because", and the causes to show for them.
type Obstacle = (String, Grounds);

struct Search<'a> {
    machine: &'a IniMachine,
    code: &'a Code,
    history: &'a History,
    tracker: Tracker,
    has_ended: bool,
    /// The functions whose callers have been asked.
    asked: BTreeSet<u32>,
}

impl Causes {
    pub fn obstacle(&self, machine: &IniMachine, has_ended: bool) -> Option<Cause> {
        let (code, history, tracker) = (&*machine.code, &self.history, self.tracker.clone());
        let mut search = Search { machine, code, history, tracker, has_ended, asked: BTreeSet::new() };
        let (span, subject, verb, (reason, grounds)) = match history.target {
            Target::Nothing => return None,
            Target::Statements(ref sites) => {
                let site = &code.sites[sites[0] as usize];
                (site.span, format!("`{}`", site.excerpt), "run", search.site(sites[0]))
            }
            Target::Guards(ref sites) => {
                let site = &code.sites[sites[0] as usize];
                (site.span, format!("the block of `{}`", site.excerpt), "run", search.guard(sites[0], true, sites[0]))
            }
            Target::Event(event) => {
                (code.event(event).span, code.event(event).label.clone(), "fire", search.event(event))
            }
            Target::Function(function) if function == code.main => {
                return Some(search.tracker.cause(
                    code.functions[function as usize].span,
                    "main ran, as every run begins there",
                    Vec::new(),
                ));
            }
            Target::Function(function) => {
                let defined = &code.functions[function as usize];
                (defined.span, defined.name.clone(), "run", search.uncalled(function))
            }
        };
        let again = if history.since > 0 { " again" } else { "" };
        Some(search.tracker.cause_of_kind(
            Some(span),
            "not",
            format!("{subject} did not {verb}{again}, because {reason}"),
            grounds,
        ))
    }
}

impl Search<'_> {
    fn note(&mut self, span: Span, text: String, grounds: Grounds) -> Cause {
        self.tracker.cause_of_kind(Some(span), "obstacle", text, grounds)
    }

    fn site(&mut self, index: u32) -> Obstacle {
        let site = &self.code.sites[index as usize];
        // The arms of a long `case` are passed in a loop, since there may be thousands.
        let mut after = site.after;
        let is_untried = |guard: u32| [true, false].iter().all(|it| !self.history.verdicts.contains_key(&(guard, *it)));
        while let Some((guard, wanted)) = after {
            if !is_untried(guard) || (wanted && self.is_asleep_after(guard)) {
                return self.guard(guard, wanted, index);
            }
            after = self.code.sites[guard as usize].after;
        }
        match site.region {
            Region::Handler(event) if self.record((site.function, event)).started.is_none() => {
                self.event((site.function, event))
            }
            _ if !self.is_entered(site.function) => self.uncalled(site.function),
            _ => self.interrupted(index),
        }
    }

    /// Whether a rule's guard was false when it was last tried, and nothing has been written since to try it for.
    fn is_asleep_after(&self, guard: u32) -> bool {
        let site = &self.code.sites[guard as usize];
        let is_parked = |it: &&crate::machine::threads::Thread| it.status == Status::Parked;
        site.region == Region::Rule(guard)
            && self.history.closest.contains_key(&guard)
            && self
                .machine
                .threads()
                .filter(is_parked)
                .any(|it| self.machine.calls[it.call as usize].function == site.function)
    }

    /// Why the site `blocked` was not reached, which needs this verdict of a guard.
    fn guard(&mut self, guard: u32, wanted: bool, blocked: u32) -> Obstacle {
        let (site, verdicts) = (&self.code.sites[guard as usize], &self.history.verdicts);
        let was_false = verdicts.contains_key(&(guard, false)) || self.is_asleep_after(guard);
        match (verdicts.get(&(guard, wanted)), verdicts.get(&(guard, true)), self.history.closest.get(&guard)) {
            (Some(passed), ..) => {
                let (reason, mut grounds) = self.interrupted(blocked);
                grounds.push(passed.clone());
                (reason, grounds)
            }
            (_, Some(winner), _) => {
                (format!("an earlier arm of its `case` won: `{}` held", site.excerpt), vec![winner.clone()])
            }
            (.., Some((closest, miss))) if was_false => {
                let absent = self.absent_writers(guard, miss.as_ref().map_or(&[], |miss| &miss.parts));
                let what = if self.code.is_event_guard(guard) { "condition" } else { "guard" };
                let text = format!("`{}` came closest to holding at {}", site.excerpt, closest.time());
                (format!("the {what} {}", closest.text()), vec![closest.retold(text, absent)])
            }
            _ => self.site(guard),
        }
    }

    /// The events that never fired, and that would have set a variable in the failing parts of a guard.
    fn absent_writers(&mut self, guard: u32, parts: &[u32]) -> Grounds {
        let (code, site) = (self.code, &self.code.sites[guard as usize]);
        let function = &code.functions[site.function as usize];
        let words = |pc: &u32| {
            code.details[*pc as usize].span.text(&code.files).split(|c: char| !c.is_alphanumeric() && c != '_')
        };
        let failed: Vec<&str> = parts.iter().flat_map(words).collect();
        let mut absent = Vec::new();
        for (index, event) in function.events.iter().enumerate() {
            let own = code.sites[function.sites.clone()].iter().filter(|it| it.region == Region::Handler(index));
            let mut written = own
                .flat_map(|it| &it.writes)
                .chain(&event.output_slots)
                .map(|slot| &function.variables[*slot as usize]);
            let is_absent = self.record((site.function, index)).started.is_none() && absent.len() < MAX_ABSENT;
            if let Some(name) = written.find(|name| is_absent && failed.contains(&name.as_str())) {
                let (reason, grounds) = self.event((site.function, index));
                absent.push(self.note(
                    event.span,
                    format!("{} sets {name}, but {reason}", event.label),
                    grounds.iter().flat_map(Cause::causes).cloned().collect(),
                ));
            }
        }
        absent
    }

    fn record(&self, event: (u32, usize)) -> EventRecord {
        self.history.events.get(&event).cloned().unwrap_or_default()
    }

    fn is_entered(&self, function: u32) -> bool {
        function == self.code.main
            || self.history.called.contains(&function)
            || self.machine.calls.iter().any(|call| call.is_running && call.function == function)
    }

    fn event(&mut self, key: (u32, usize)) -> Obstacle {
        let (event, record) = (self.code.event(key), self.record(key));
        let (label, until) =
            (&event.label, if self.has_ended { "the run ended first" } else { "the run has not got that far" });
        let mut listeners = self.machine.listeners.iter().filter(|(_, listener)| listener.event == key);
        let (text, grounds) = match (record.stopped.or(record.dropped.as_ref().and(record.last_stop)), event.source) {
            _ if !self.is_entered(key.0) => return self.uncalled(key.0),
            (Some(stop), _) => {
                (format!("the event {label} was stopped"), [stop].into_iter().chain(record.dropped).collect())
            }
            _ if let Some(wait) = record.waiting => match listeners.find(|(_, listener)| !listener.held.is_empty()) {
                Some((id, _)) => (format!("its thread is still waiting: {}", self.machine.holdup(*id)), vec![wait]),
                None => ("its thread was still waiting when its function ended".to_owned(), vec![wait]),
            },
            _ if !record.is_registered => {
                return self.stuck(key.0, None).unwrap_or_else(|| {
                    (format!("{label} begins to listen only after @init, and {until}"), Vec::new())
                });
            }
            _ if self.machine.threads().any(|it| it.event == Some(key)) => {
                (format!("{label} has occurred, but {until}"), Vec::new())
            }
            (_, Source::Every | Source::Cron) => match listeners.find_map(|(_, it)| Some(it.timer?.0)).or(record.due) {
                Some(due) if !self.history.returns.contains_key(&key.0) => {
                    (format!("its timer is due at {due}, and {until}"), Vec::new())
                }
                Some(_) => return self.stuck(key.0, None).unwrap_or_default(),
                None => ("its timer never comes due".to_owned(), Vec::new()),
            },
            (_, Source::Update) => ("the value that it watches never changed".to_owned(), Vec::new()),
            _ => return self.silent(key),
        };
        (text, vec![self.note(event.span, format!("{label} did not start"), grounds)])
    }

    /// An event that listens to the scene or the scenario, and has heard nothing.
    fn silent(&mut self, key: (u32, usize)) -> Obstacle {
        let (event, inputs) = (self.code.event(key), &self.history.inputs);
        let (kind, similar) = (&event.kind, did_you_mean(&event.kind, inputs.keys().map(String::as_str)));
        let (text, mut grounds) = match (inputs.get(kind), similar) {
            (Some(_), _) if self.history.since > 0 => (format!("the event {kind} never came again"), Vec::new()),
            (Some(input), _) => {
                (format!("the event {kind} came only while nothing listened to it"), vec![input.clone()])
            }
            (None, Some(other)) => {
                (format!("the event {kind} never came, although {other} did"), vec![inputs[other].clone()])
            }
            (None, None) => (format!("the event {kind} never came"), Vec::new()),
        };
        let ended =
            self.history.returns.get(&key.0).filter(|_| !self.machine.listeners.values().any(|it| it.event == key));
        let text = if ended.is_some() { format!("{text} before its function ended") } else { text };
        grounds.extend(ended.cloned());
        (text, vec![self.note(event.span, format!("{} did not start", event.label), grounds).awaiting(kind)])
    }

    fn uncalled(&mut self, function: u32) -> Obstacle {
        let (code, name) = (self.code, &self.code.functions[function as usize].name);
        self.asked.insert(function);
        let is_new =
            |site: &u32| !self.asked.contains(&code.sites[*site as usize].function) && self.asked.len() < MAX_CALLERS;
        let mut sites: Vec<u32> = callers(code, function).filter(is_new).collect();
        sites.dedup();
        let (mut reasons, mut grounds) = (Vec::new(), Vec::new());
        for index in sites.into_iter().take(MAX_ABSENT) {
            let (site, (reason, causes)) = (&code.sites[index as usize], self.site(index));
            grounds.push(self.note(site.span, format!("`{}` would have called it", site.excerpt), causes));
            reasons.push(reason);
        }
        match &reasons[..] {
            [] => (format!("nothing that runs calls {name}"), grounds),
            [first, ..] => (format!("{name} was not called: {first}"), grounds),
        }
    }

    /// The way to a site was open, and yet no thread came to it.
    fn interrupted(&mut self, index: u32) -> Obstacle {
        let site = &self.code.sites[index as usize];
        let until = if self.has_ended { "the run ended first" } else { "the run has not got that far" };
        self.stuck(site.function, Some(site.region)).unwrap_or((until.to_owned(), Vec::new()))
    }

    /// Where the thread that should run a region of a function is, or else how the function ended.
    fn stuck(&mut self, function: u32, region: Option<Region>) -> Option<Obstacle> {
        let (machine, name) = (self.machine, &self.code.functions[function as usize].name);
        let call = machine
            .calls
            .iter()
            .rfind(|call| call.is_running && call.function == function)
            .filter(|_| !machine.finished);
        let thread = match region {
            Some(Region::Handler(event)) => machine.threads().find(|it| it.event == Some((function, event))),
            _ => call.and_then(|call| machine.threads().find(|it| it.id == call.owner)),
        };
        let Some(thread) = thread else {
            let ending = self.history.returns.get(&function)?.clone();
            let skips = if region == Some(Region::End) { ", which skips @end" } else { " first" };
            return Some((format!("a `return` ended {name}{skips}"), vec![ending]));
        };
        let (who, inner) = (machine.name(thread), &machine.calls[thread.call as usize]);
        let live = inner
            .listeners
            .iter()
            .filter(|id| machine.listeners[id].is_alive())
            .map(|id| machine.event_of(*id).label.as_str());
        let live = live.collect::<Vec<_>>().join(", ");
        let text = match thread.status {
            Status::Sleeping((until, _)) => format!("{who} is still asleep, until {until}"),
            Status::Parked if inner.function != function => {
                format!(
                    "{who} is still waiting inside {}, for {live}",
                    self.code.functions[inner.function as usize].name
                )
            }
            Status::Parked if region == Some(Region::End) => {
                format!("@end waits until every event is stopped, and {live} still listens")
            }
            Status::Parked => format!("{who} is waiting for a handler to write a variable"),
            _ if self.has_ended => {
                format!("the run ended first, while {who} was at `{}`", self.code.excerpt(machine.whereabouts(thread)))
            }
            _ => format!(
                "the run has not got that far: {who} is at `{}`",
                self.code.excerpt(machine.whereabouts(thread))
            ),
        };
        Some((text, vec![self.note(machine.whereabouts(thread), format!("{who} had come this far"), Vec::new())]))
    }
}
