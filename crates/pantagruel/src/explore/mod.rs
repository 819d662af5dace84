//! The machine with its sensors left free, for a search of its states. A step is an orchestration step.

mod domain;
mod usage;

use crate::check::program::{Entity, Kind, Name, Value, describe};
use crate::check::{lone_entity, scene};
use crate::machine::Orchestrator;
use crate::machine::input::{Change, changes};
use domain::{Given, Sensor};
use milieu_base::machine::explore::{
    self, Assumptions, Bound, Brief, Choices, Model, Move, Subject, Topic, put_number, put_text,
};
use milieu_base::{Context, Datum, Diagnostic, Fault, Input, Machine, Setup, Severity};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use usage::{Usage, split_call};

/// Up to this many combinations of the sensors' values, any of them may follow any other. Beyond it, only
/// [`Assumptions::instances`] events change in one step, or as many as the scenario changes at once.
const MAX_COMBINATIONS: u64 = 1024;
/// Events whose values are listed among the bounds.
const LISTED: usize = 8;

#[derive(Clone)]
enum Term {
    /// The value of an event, by its place among the sensors.
    Event(usize),
    /// An action was triggered in this step: with these arguments, if any are given.
    Action((Name, Name), Option<Value>),
    Fired(usize),
}

#[derive(Clone)]
pub struct Steps {
    machine: Orchestrator,
    /// Those declared, then those that the scenario adds.
    entities: Rc<[Entity]>,
    sensors: Rc<[Sensor]>,
    given: Rc<Given>,
    instances: u32,
    /// The scenario's additions and removals, and how many of them have happened.
    changes: Rc<[Input]>,
    changes_made: usize,
    watched: Rc<Vec<Term>>,
    /// With no formula, terms are watched only to label states, and an event that no rule reads need not change.
    has_formula: bool,
}

impl Steps {
    pub fn new(machine: Orchestrator, setup: &Setup, assumptions: &Assumptions) -> Self {
        let program = &machine.program;
        let comings = setup.scripted.iter().filter(|(_, input)| input.add.is_some() || input.remove.is_some());
        let comings: Rc<[_]> = comings.map(|(_, input)| Input { event: None, ..input.clone() }).collect();
        let added = comings.iter().filter_map(|it| lone_entity(program, it.add.as_ref()?).ok());
        let entities: Rc<[_]> = program.entities.iter().cloned().chain(added).collect();
        let interfaces: BTreeMap<_, _> = entities.iter().map(|it| (&*it.name, it.interface)).collect();
        let mut given = Given { assumptions: assumptions.clone(), scripted: BTreeMap::new() };
        let mut by_tick = BTreeMap::<_, BTreeSet<_>>::new();
        for (at, input) in &setup.scripted {
            let event = Input { add: None, remove: None, ..input.clone() };
            for change in
                changes(program, &setup.interface, &event, |it| interfaces.get(it).copied()).into_iter().flatten()
            {
                let Change::Event(entity, event, value) = change else { continue };
                by_tick.entry(machine.due(*at)).or_default().insert((entity.clone(), event.clone()));
                given.scripted.entry((entity, event)).or_default().insert(value);
            }
        }
        let instances = by_tick.values().map(|events| events.len() as u32).fold(assumptions.instances, u32::max);
        let sensors = domain::sensors(program, &entities, &Usage::of(program, &entities, None), &given).into();
        let (given, watched) = (Rc::new(given), Rc::default());
        Self {
            machine,
            entities,
            sensors,
            given,
            instances,
            changes: comings,
            changes_made: 0,
            watched,
            has_formula: false,
        }
    }

    fn free_sensors(&self) -> impl Iterator<Item = &Sensor> {
        let is_watched = |index| self.watched.iter().any(|term| matches!(term, Term::Event(it) if *it == index));
        self.sensors
            .iter()
            .enumerate()
            .filter(move |(index, it)| it.is_read || (self.has_formula && is_watched(*index)))
            .map(|(_, it)| it)
    }

    /// The most events that change in one step, if there is a most.
    fn simultaneous(&self) -> Option<u32> {
        let combinations = self.free_sensors().fold(1u64, |all, sensor| all.saturating_mul(sensor.values.len() as u64));
        (combinations > MAX_COMBINATIONS).then_some(self.instances)
    }

    fn choose_events(&self, choices: &mut Choices) -> Vec<Input> {
        let (mut inputs, most) = (Vec::new(), self.simultaneous());
        for sensor in self.free_sensors() {
            if let Some(why) = sensor.doubt.or(sensor.doubt_if_limited.filter(|_| most.is_some())) {
                choices.doubt(|| {
                    let message = format!("no few values can stand for all those of `{}`, because {why}", sensor.event);
                    let hint =
                        format!("list its values in the scenario: `{} = […]` under `[verify.values]`", sensor.event);
                    Diagnostic::new(Severity::Limit, message).hint(hint)
                });
            }
            let Some(entity) = self.machine.store.now(&sensor.entity).filter(|it| it.interface == sensor.interface)
            else {
                continue;
            };
            if let Some(most) = most.filter(|most| inputs.len() >= *most as usize) {
                choices.warn(0, || {
                    let message = format!("steps in which more than {most} events change were left out");
                    Diagnostic::new(Severity::Warning, message).hint("raise the bound with --instances")
                });
                continue;
            }
            let mut others = sensor.values.iter().filter(|value| entity.values.get(&sensor.event) != Some(value));
            if let Some(value) = choices.choose(others.clone().count() + 1).checked_sub(1).and_then(|n| others.nth(n)) {
                choices.assume(|| format!("`{}.{}` becomes {value}", sensor.entity, sensor.event));
                inputs.push(Input::event(format!("{}.{}", sensor.entity, sensor.event), value.data()));
            }
        }
        inputs
    }

    fn actions(&self) -> impl Iterator<Item = (Name, Name)> {
        self.entities.iter().flat_map(|entity| {
            let members = self.machine.program.interfaces[entity.interface].members.iter();
            members.filter(|(_, it)| it.kind == Kind::Action).map(|(action, _)| (entity.name.clone(), action.clone()))
        })
    }

    fn bounds(&self) -> Vec<String> {
        let mut bounds = vec![match self.simultaneous() {
            Some(most) => format!("at most {most} events change in one step"),
            None => "any events may change in one step".to_owned(),
        }];
        let sampled = self.free_sensors().filter(|sensor| sensor.values != [false, true].map(Value::Boolean));
        let sampled: BTreeSet<_> = sampled.map(|sensor| (&sensor.event, &sensor.values)).collect();
        let listed = sampled.into_iter().take(LISTED);
        bounds.extend(listed.map(|(event, values)| format!("`{event}` is one of {}", Value::Tuple(values.clone()))));
        if !self.changes.is_empty() {
            bounds.push("entities come and go in the scenario's order, at any step".to_owned());
        }
        bounds
    }
}

impl Model for Steps {
    fn prepare(&mut self, brief: &Brief) -> Result<(), Fault> {
        if let Some(formula) = &brief.formula {
            self.has_formula = true;
            let usage = Usage::of(&self.machine.program, &self.entities, Some(formula));
            self.sensors = domain::sensors(&self.machine.program, &self.entities, &usage, &self.given).into();
        }
        Ok(())
    }

    fn subject(&self) -> Subject {
        let rules = &self.machine.program.rules;
        let name = |text: String, kind: &str| explore::Name { text, kind: kind.to_owned() };
        let events = self.sensors.iter().map(|it| name(format!("{}.{}", it.entity, it.event), "event"));
        let actions = self.actions().map(|(entity, action)| name(format!("{entity}.{action}"), "action"));
        let firings = rules.iter().map(|rule| name(format!("rule({})", rule.label), "rule"));
        Subject {
            topics: vec![
                (Topic::Errors, "Can two rules conflict?".into()),
                (Topic::Ltl, "Do events and actions always come in this order?".into()),
                (Topic::Unreachable, "Is there a rule that can never fire?".into()),
                (Topic::Loops, "Can rules go on firing for ever while no sensor changes?".into()),
            ],
            names: events.chain(actions).chain(firings).collect(),
            sites: rules.iter().map(|rule| (rule.extent, format!("{} never fires", rule.title))).collect(),
            bounds: self.bounds(),
        }
    }

    fn bound(&self) -> Option<Bound> {
        Some(Bound::Instances)
    }

    fn step(&mut self, choices: &mut Choices, cx: &mut Context<'_>) -> Result<Option<Move>, Fault> {
        cx.now = self.machine.due(cx.now);
        let made_before = self.changes_made;
        while let Some(change) = self.changes.get(self.changes_made).filter(|_| choices.either()) {
            change.remove.iter().for_each(|name| choices.assume(|| format!("`{name}` leaves")));
            change.add.iter().for_each(|entity| choices.assume(|| format!("`{entity}` joins")));
            self.machine.deliver(change, cx)?;
            self.changes_made += 1;
        }
        let events = self.choose_events(choices);
        events.iter().try_for_each(|event| self.machine.deliver(event, cx))?;
        let result = self.machine.react(cx);
        (0..self.machine.program.rules.len())
            .filter(|&rule| self.machine.has_fired(rule))
            .for_each(|rule| choices.reach(rule));
        result?;
        // The search has no scene, so it must itself refuse what the scene would.
        for ((entity, action), effect) in &self.machine.effects {
            if let Some(message) = scene::misfit(&self.machine.world, entity, action, &effect.value.types()) {
                return Err(Diagnostic::error(effect.span, message).into());
            }
        }
        let external = self.changes_made > made_before || !events.is_empty();
        Ok(Some(Move { actor: 0, external, fires: !self.machine.effects.is_empty() }))
    }

    /// Which entities are present, and their attributes, follow from the number of changes made.
    fn key(&self, out: &mut Vec<u8>) {
        let Orchestrator { program, store, effects, .. } = &self.machine;
        put_number(out, if self.has_begun() { self.changes_made as u64 + 1 } else { 0 });
        for entity in store.current.values() {
            for (name, member) in &program.interfaces[entity.interface].members {
                if member.kind != Kind::Attribute {
                    put_value(out, entity.values.get(name));
                }
                if member.kind == Kind::Action {
                    put_value(out, effects.get(&(entity.name.clone(), name.clone())).map(|effect| &effect.value));
                }
            }
        }
        for term in self.watched.iter() {
            if let Term::Fired(rule) = term {
                out.push(u8::from(self.machine.firings.get(*rule).is_some_and(|firing| firing.acted)));
            }
        }
    }

    fn fork(&self) -> Box<dyn Model> {
        Box::new(self.clone())
    }

    fn machine(&self) -> &dyn Machine {
        &self.machine
    }

    fn machine_mut(&mut self) -> Option<&mut dyn Machine> {
        Some(&mut self.machine)
    }

    fn has_begun(&self) -> bool {
        self.machine.has_begun()
    }

    /// Besides the listed names, `lamp.switch(true)` is an action with those arguments.
    fn watch(&mut self, text: &str) -> Option<usize> {
        let (head, arguments) = split_call(text);
        let is_head = |entity: &str, member: &str| head.split_once('.') == Some((entity, member));
        let term = match (head, self.sensors.iter().position(|it| is_head(&it.entity, &it.event))) {
            ("rule", _) => Term::Fired(self.machine.program.rules.iter().position(|it| Some(&*it.label) == arguments)?),
            (_, Some(sensor)) if arguments.is_none() => Term::Event(sensor),
            _ => {
                let action = self.actions().find(|(entity, action)| is_head(entity, action))?;
                let entity = self.entities.iter().find(|entity| entity.name == action.0)?;
                let types = &self.machine.program.interfaces[entity.interface].members.get(&action.1)?.types;
                Term::Action(action, arguments.map_or(Some(None), |it| usage::arguments(it, types).map(Some))?)
            }
        };
        Rc::make_mut(&mut self.watched).push(term);
        Some(self.watched.len() - 1)
    }

    fn why_unknown(&self, text: &str) -> Option<String> {
        let (entity, name) = split_call(text).0.split_once('.')?;
        let entity = self.entities.iter().find(|it| *it.name == *entity)?;
        let member = self.machine.program.interfaces[entity.interface].members.get(name)?;
        Some(match member.kind {
            Kind::Action => format!("`{name}` takes {}", describe(&member.types)),
            Kind::Event => format!("`{name}` is an event: compare it, as in `{}.{name} == …`", entity.name),
            Kind::Attribute => format!("`{name}` is an attribute, which never changes"),
        })
    }

    fn value(&self, watched: usize) -> Option<Datum> {
        Some(match self.watched.get(watched)? {
            Term::Event(sensor) => {
                let Sensor { entity, event, values, .. } = &self.sensors[*sensor];
                match self.machine.store.now(entity).and_then(|entity| entity.values.get(event)) {
                    Some(value) => value.data().pop()?,
                    // As in a rule, an undefined event passes no test.
                    None if matches!(values[0], Value::Boolean(_)) => Datum::Bool(false),
                    None => Datum::Null,
                }
            }
            Term::Action(action, arguments) => Datum::Bool(
                self.machine
                    .effects
                    .get(action)
                    .is_some_and(|effect| arguments.as_ref().is_none_or(|wanted| effect.value == *wanted)),
            ),
            Term::Fired(rule) => Datum::Bool(self.machine.firings.get(*rule).is_some_and(|firing| firing.acted)),
        })
    }
}

/// A member has one type, so its values need no mark of theirs.
fn put_value(out: &mut Vec<u8>, value: Option<&Value>) {
    out.push(u8::from(value.is_some()));
    match value {
        None => {}
        Some(Value::Integer(n)) => put_number(out, *n as u64),
        Some(Value::Float(x)) => put_number(out, x.0.to_bits()),
        Some(Value::Boolean(b)) => out.push(u8::from(*b)),
        Some(Value::String(text)) => put_text(out, text),
        Some(Value::Tuple(values)) => values.iter().for_each(|value| put_value(out, Some(value))),
    }
}
