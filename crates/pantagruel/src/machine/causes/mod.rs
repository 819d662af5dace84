//! Why an action was triggered: its rule, the entities that the rule bound, and the edge or level that fired it.

mod firing;
mod miss;
mod obstacle;

use super::Orchestrator;
use super::input::Change;
use super::orchestrate::Witness;
use crate::check::program::*;
use crate::check::scene;
use crate::view::narration;
use milieu_base::machine::causes::{Cause, Question, Tracker};
use milieu_base::{Context, Input, Span};
use miss::Miss;
use std::collections::BTreeMap;

/// The different inputs that are remembered, to tell of one with a similar name.
const MAX_HEARD: usize = 256;
/// Actions that the answer about a whole step lists.
const MAX_LISTED: usize = 12;

/// An entity and one of its members.
type Key = (Name, Name);

#[derive(Clone)]
pub struct Causes {
    tracker: Tracker,
    question: Question,
    answer: Option<Cause>,
    /// The declaration or the input that brought each entity, or took it away.
    arrivals: BTreeMap<Name, Cause>,
    /// The latest input for each event, and for those set since the last step, the one that that step saw.
    inputs: BTreeMap<Key, Cause>,
    replaced: BTreeMap<Key, Option<Cause>>,
    /// The actions of the last step, which are implicit events now, and those of the step before.
    actions: [BTreeMap<Key, Cause>; 2],
    /// The latest input of each name, whether or not it means anything to the program.
    heard: BTreeMap<String, Cause>,
    /// The rule that is asked about, and its actions on that line.
    target: Option<(usize, Vec<Span>)>,
    /// How close that rule has come to firing, and each rule whose action it waits for.
    misses: BTreeMap<usize, Option<Miss>>,
}

impl Causes {
    pub fn new(program: &Program, question: &Question, mut tracker: Tracker) -> Self {
        // Midway, an entity may have been removed and added again.
        let is_as_declared = !tracker.is_midway();
        let declare = |(name, span): (&Name, &Span)| {
            (name.clone(), tracker.cause(*span, format!("`{name}` is declared"), Vec::new()))
        };
        let arrivals = program.places.iter().filter(|_| is_as_declared).map(declare).collect();
        let target = obstacle::target(program, question);
        let followed = target.iter().flat_map(|(rule, _)| obstacle::upstream(program, *rule));
        Self {
            misses: followed.map(|rule| (rule, None)).collect(),
            tracker,
            question: question.clone(),
            answer: None,
            arrivals,
            inputs: BTreeMap::new(),
            replaced: BTreeMap::new(),
            actions: Default::default(),
            heard: BTreeMap::new(),
            target,
        }
    }

    pub fn hear(&mut self, input: &Input, changes: &[Change], cx: &Context<'_>) {
        self.tracker.begin_input(cx);
        let event = input.event.as_ref().map(|name| (name, self.tracker.input(input)));
        if let Some((name, cause)) =
            event.clone().filter(|(name, _)| self.heard.len() < MAX_HEARD || self.heard.contains_key(*name))
        {
            self.heard.insert(name.clone(), cause);
        }
        for change in changes {
            let key = match change {
                Change::Event(entity, event, _) => (entity.clone(), event.clone()),
                Change::Pulse(event) => (scene::ENTITY.into(), event.clone()),
                Change::Remove(name) | Change::Add(Entity { name, .. }) => {
                    let verb = if matches!(change, Change::Add(_)) { "added" } else { "removed" };
                    let cause =
                        self.tracker.reading(name, input.span, format!("an input {verb} `{name}` at {}", cx.now));
                    self.arrivals.insert(name.clone(), cause);
                    for (key, cause) in self.inputs.extract_if(.., |(entity, _), _| entity == name) {
                        self.replaced.entry(key).or_insert(Some(cause));
                    }
                    continue;
                }
            };
            let old = event.as_ref().and_then(|(_, cause)| self.inputs.insert(key.clone(), cause.clone()));
            self.replaced.entry(key).or_insert(old);
        }
    }

    /// Takes in the step that the machine has just been through.
    pub fn follow(&mut self, machine: &Orchestrator, witnesses: &[Witness], cx: &Context<'_>) {
        self.tracker.begin_step(cx);
        let Orchestrator { program, store, effects, .. } = machine;
        // A later action of a sequence overwrites an earlier one, whose witness then stands for nothing.
        let mut winners = BTreeMap::new();
        for witness in witnesses.iter().filter(|_| machine.seen) {
            if effects
                .get(&witness.target)
                .is_some_and(|it| it.span == witness.effect.span && it.value == witness.effect.value)
            {
                winners.entry(&witness.target).or_insert(witness);
            }
        }
        let answer = match self.question.clone() {
            Question::Step => Some(self.whole_step(machine, witnesses, winners.values().copied())),
            Question::Output(line) => {
                let prints =
                    |it: &&&Witness| line == format!("{} {}.{}({})", cx.now, it.target.0, it.target.1, it.effect.value);
                winners.values().find(prints).map(|it| self.sentence(machine, it))
            }
            Question::Value(name) => {
                let is_action = |it: &&Witness| name.split_once('.') == Some((&it.target.0, &it.target.1));
                let is_rule = |it: &&Witness| name == format!("rule({})", program.rules[it.effect.rule].label);
                let found = winners.values().copied().find(is_action).or_else(|| witnesses.iter().find(is_rule));
                found.map(|it| self.sentence(machine, it))
            }
            Question::Line { since, .. } if self.answer.is_none() && cx.steps >= since => {
                let is_asked =
                    |it: &&Witness| self.target.as_ref().is_some_and(|(_, calls)| calls.contains(&it.effect.span));
                let found = witnesses.iter().find(is_asked).map(|it| self.sentence(machine, it));
                if found.is_none() {
                    self.note_misses(machine);
                }
                found
            }
            _ => None,
        };
        self.answer = answer.or(self.answer.take());
        let is_read =
            |(entity, action): &Key| store.now(entity).is_some_and(|it| program.is_read(entity, it.interface, action));
        let read = winners.into_iter().filter(|(key, _)| is_read(key));
        let actions = read.map(|(key, witness)| (key.clone(), self.triggered(machine, witness))).collect();
        self.actions = [actions, std::mem::take(&mut self.actions[0])];
        self.replaced.clear();
    }

    fn sentence(&mut self, machine: &Orchestrator, witness: &Witness) -> Cause {
        let cause = self.triggered(machine, witness);
        cause.retold(format!("At {}, {}.", cause.time(), cause.text()), [])
    }

    fn whole_step<'w>(
        &mut self,
        machine: &Orchestrator,
        all: &'w [Witness],
        winners: impl Iterator<Item = &'w Witness>,
    ) -> Cause {
        let mut firsts = BTreeMap::new();
        let is_blamed =
            |it: &&Witness| machine.failure.iter().flat_map(|error| &error.labels).any(|(at, _)| *at == it.effect.span);
        let clash = all.iter().filter(is_blamed).find_map(|witness| {
            let first: &Witness = firsts.entry(&witness.target).or_insert(witness);
            (first.effect.value != witness.effect.value).then_some(vec![first, witness])
        });
        let shown = clash.unwrap_or_else(|| winners.take(MAX_LISTED).collect());
        let mut own: Vec<_> = shown.into_iter().map(|witness| self.triggered(machine, witness)).collect();
        if own.is_empty() {
            let inputs = self.replaced.keys().filter_map(|key| self.inputs.get(key));
            let arrivals = machine
                .store
                .changed
                .keys()
                .filter(|name| machine.store.before(name).is_none() || machine.store.now(name).is_none());
            let arrivals = arrivals.filter_map(|name| self.arrivals.get(name)).filter(|_| self.answer.is_some());
            own.extend(inputs.chain(self.actions[0].values()).chain(arrivals).take(MAX_LISTED).cloned());
        }
        let told = narration::explain(machine).unwrap_or_default();
        self.tracker.cause_of_kind(told.span, "step", told.text, own)
    }

    pub fn answer(&self, machine: &Orchestrator) -> Option<Cause> {
        let (Question::Value(name), None) = (&self.question, &self.answer) else { return self.answer.clone() };
        let (program, mut tracker) = (&machine.program, self.tracker.clone());
        if let Some(rule) = program.rules.iter().find(|rule| *name == format!("rule({})", rule.label)) {
            return Some(tracker.cause(rule.span, format!("So far, {} has not fired.", rule.title), Vec::new()));
        }
        let (entity, member) = name.split_once('.')?;
        let (found, key) = (machine.store.now(entity)?, (entity.into(), member.into()));
        let (text, source) = match (program.kind_of(found.interface, member)?, found.values.get(member)) {
            (Kind::Action, _) => (format!("No rule has triggered `{name}` so far."), None),
            (Kind::Event, None) => {
                (format!("`{name}` is undefined, because no input has set it."), self.similar_input(&mut tracker, &key))
            }
            (Kind::Event, Some(value)) => {
                (format!("`{name}` is {value}, as its latest input left it."), self.inputs.get(&key).cloned())
            }
            (Kind::Attribute, value) => (
                format!("`{name}` is {}, as it was declared.", super::probe::value_text(value)),
                self.arrivals.get(entity).cloned(),
            ),
        };
        Some(tracker.cause_of_kind(program.places.get(entity).copied(), "value", text, source.into_iter().collect()))
    }
}
