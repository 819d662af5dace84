//! The reactive loop of Figure 11: one orchestration step per tick, while there is anything to react to.

mod causes;
pub mod input;
pub mod join;
pub mod orchestrate;
pub mod probe;
pub mod store;

use crate::check::program::{Name, Program, Value};
use crate::check::scene;
use crate::machine::input::{Change, changes};
use crate::machine::orchestrate::{Effects, Firing, orchestrate};
use crate::machine::store::Store;
use causes::Causes;
use milieu_base::machine::causes::{Cause, Question, Tracker};
use milieu_base::machine::context::MarkKind;
use milieu_base::machine::explore::{Assumptions, Model};
use milieu_base::view::live::Live;
use milieu_base::view::{Ask, Cell, Explanation, MachineView};
use milieu_base::{Context, Datum, Diagnostic, Fault, Input, Interface, Machine, Note, Progress, Setup, Span, Time};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// A rough cost, in a fork, of one entity, effect, firing or set of the index.
const RECORD_BYTES: u64 = 256;

/// Actions whose latest values are kept for the views.
const REMEMBERED_ACTIONS: usize = 48;

#[derive(Clone)]
pub struct Orchestrator {
    pub program: Rc<Program>,
    pub store: Store,
    /// What the last step did. Its effects are the next step's implicit events.
    pub effects: Effects,
    pub firings: Vec<Firing>,
    /// Whether the store is still as the last step saw it.
    pub seen: bool,
    /// The implicit events that are defined in the store.
    implicit: Vec<(Name, Name)>,
    /// The events of `scene` that go back to false after the step that sees them.
    pulses: Vec<Name>,
    tick: Time,
    /// The earliest time of the next step.
    next: Time,
    pub world: Rc<Interface>,
    actuators: Rc<BTreeSet<String>>,
    /// The scene's sampled sensors that the program has events for, with the settings that it gives them.
    sampled: Rc<[scene::Sampled]>,
    /// Why the last step failed, if it did.
    pub failure: Option<Rc<Diagnostic>>,
    /// Whether someone watched the last step. A trace file, which nobody watches, keeps its fixed wording.
    is_watched: bool,
    /// The latest value of some actions, while someone watches.
    pub remembered: BTreeMap<(Name, Name), Value>,
    causes: Option<Box<Causes>>,
}

impl Orchestrator {
    pub fn new(program: Program, setup: &Setup) -> Self {
        let mut store = Store::default();
        for entity in &program.entities {
            store.put(&program, &entity.name, Some(entity.clone()));
        }
        Self {
            sampled: scene::sampled(&program, setup).into(),
            program: Rc::new(program),
            store,
            effects: Effects::new(),
            firings: Vec::new(),
            seen: false,
            implicit: Vec::new(),
            pulses: Vec::new(),
            world: Rc::new(setup.interface.clone()),
            failure: None,
            is_watched: false,
            remembered: BTreeMap::new(),
            causes: None,
            tick: setup.tick.max(Time(1)),
            next: Time::ZERO,
            actuators: Rc::new(setup.interface.actuators.iter().map(|actuator| actuator.name.clone()).collect()),
        }
    }

    /// Makes the store that the last step saw the previous one, and applies the paper's update-internal.
    fn turn(&mut self) {
        if !std::mem::take(&mut self.seen) {
            return;
        }
        self.store.changed.clear();
        for event in std::mem::take(&mut self.pulses) {
            self.store.update(&self.program, &scene::ENTITY.into(), &event, Some(Value::Boolean(false)));
        }
        for (entity, action) in std::mem::replace(&mut self.implicit, self.effects.keys().cloned().collect()) {
            self.store.update(&self.program, &entity, &action, None);
        }
        for ((entity, action), effect) in &self.effects {
            self.store.update(&self.program, entity, action, Some(effect.value.clone()));
        }
    }

    /// The time of the first tick that can have a step, from `now` on.
    pub fn due(&self, now: Time) -> Time {
        Time(now.max(self.next).0.next_multiple_of(self.tick.0))
    }

    pub fn has_begun(&self) -> bool {
        self.next > Time::ZERO
    }

    /// One orchestration step.
    pub fn react(&mut self, cx: &mut Context<'_>) -> Result<(), Fault> {
        if !self.has_begun() {
            self.program.rules.iter().for_each(|rule| cx.note(|| Note::Lane(rule.title.clone())));
        }
        self.turn();
        let mut witnesses = Vec::new();
        let outcome = orchestrate(&self.program, &self.store, self.causes.is_some().then_some(&mut witnesses));
        let result = outcome.and_then(|outcome| {
            (self.effects, self.firings) = outcome;
            (self.seen, self.next) = (true, cx.now + self.tick);
            self.perform(cx)
        });
        (self.failure, self.is_watched) = (result.as_ref().err().map(|error| Rc::new((**error).clone())), cx.noting);
        for (target, effect) in self.effects.iter().filter(|_| cx.noting).take(REMEMBERED_ACTIONS) {
            if self.remembered.len() < REMEMBERED_ACTIONS || self.remembered.contains_key(target) {
                self.remembered.insert(target.clone(), effect.value.clone());
            }
        }
        if let Some(mut causes) = self.causes.take() {
            causes.follow(self, &witnesses, cx);
            self.causes = Some(causes);
        }
        result
    }

    /// Whether a rule fired in the last step. In a step that failed, those to blame count.
    pub fn has_fired(&self, rule: usize) -> bool {
        match &self.failure {
            Some(error) => error.labels.iter().any(|(span, _)| self.program.rules[rule].has_at(*span)),
            None => self.firings.get(rule).is_some_and(|firing| firing.acted),
        }
    }

    fn listen(&self, cx: &mut Context<'_>) -> Result<(), Fault> {
        for (listener, scene::Sampled { sensor, settings, span }) in (0..).zip(self.sampled.iter()) {
            cx.listen(listener, sensor, settings).map_err(|message| Diagnostic::error(*span, message))?;
        }
        Ok(())
    }

    fn perform(&self, cx: &mut Context<'_>) -> Result<(), Fault> {
        for ((entity, action), effect) in &self.effects {
            let name = format!("{entity}.{action}");
            let text = format!("{name}({})", effect.value);
            cx.print(&format!("{} {text}\n", cx.now));
            let lane = &self.program.rules[effect.rule].title;
            cx.note(|| Note::Mark { lane: lane.clone(), kind: MarkKind::Alert, text });
            let actuator = if **entity == *scene::ENTITY { &**action } else { &name };
            if self.actuators.contains(actuator) {
                cx.act(actuator, &effect.value.data()).map_err(|message| Diagnostic::error(effect.span, message))?;
            } else if self.actuators.iter().any(|known| known.split_once('.').is_some_and(|(_, of)| of == &**action)) {
                // The scene may have gained this device during the run. If not, the entity exists only here.
                cx.act(&name, &effect.value.data()).ok();
            }
        }
        Ok(())
    }
}

impl Machine for Orchestrator {
    fn step(&mut self, cx: &mut Context<'_>) -> Result<Progress, Fault> {
        let due = self.due(cx.now);
        let is_idle = self.seen && self.effects.is_empty() && self.implicit.is_empty() && self.pulses.is_empty();
        if is_idle || due >= Time::MAX {
            return Ok(Progress::Waiting(None));
        }
        if cx.now < due {
            return Ok(Progress::Waiting(Some(due)));
        }
        if !self.has_begun() {
            self.listen(cx)?;
        }
        self.react(cx)?;
        Ok(Progress::Stepped)
    }

    fn deliver(&mut self, input: &Input, cx: &mut Context<'_>) -> Result<(), Fault> {
        let changes = changes(&self.program, &self.world, input, |name| Some(self.store.now(name)?.interface))?;
        if let Some(causes) = &mut self.causes {
            causes.hear(input, &changes, cx);
        }
        for change in changes {
            self.turn();
            cx.note(|| {
                let (kind, text) = match &change {
                    Change::Remove(name) => (MarkKind::Stopped, format!("{name} leaves")),
                    Change::Add(entity) => (MarkKind::Restarted, format!("{} joins", entity.name)),
                    Change::Event(entity, event, value) => (MarkKind::Event, format!("{entity}.{event} = {value}")),
                    Change::Pulse(event) => (MarkKind::Event, format!("{}.{event}", scene::ENTITY)),
                };
                Note::Mark { lane: "entities".to_owned(), kind, text }
            });
            match change {
                Change::Remove(name) => self.store.put(&self.program, &name, None),
                Change::Add(entity) => self.store.put(&self.program, &entity.name.clone(), Some(entity)),
                Change::Event(entity, event, value) => self.store.update(&self.program, &entity, &event, Some(value)),
                Change::Pulse(event) => {
                    self.store.update(&self.program, &scene::ENTITY.into(), &event, Some(Value::Boolean(true)));
                    self.pulses.push(event);
                }
            }
        }
        Ok(())
    }

    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn weight(&self) -> u64 {
        let stored = self.store.current.len() + self.store.index_sets();
        (stored + self.effects.len() + self.firings.len()) as u64 * RECORD_BYTES
    }

    fn place(&self) -> Option<Span> {
        self.firings.iter().position(|firing| firing.acted).map(|index| self.program.rules[index].span)
    }

    fn explain(&self) -> Option<Explanation> {
        if self.is_watched { crate::view::narration::explain(self) } else { crate::view::narration::trace_line(self) }
    }

    fn live(&self, _: &Ask) -> Live {
        crate::view::live::live(self)
    }

    fn lane(&self) -> Option<String> {
        (0..self.program.rules.len())
            .find(|&rule| self.has_fired(rule))
            .map(|rule| self.program.rules[rule].title.clone())
    }

    fn context(&self) -> Vec<(String, Datum)> {
        crate::view::watch::context(self)
    }

    fn watch(&self, expression: &str) -> Result<Datum, String> {
        crate::view::watch::watch(self, expression)
    }

    fn track(&mut self, question: &Question) -> bool {
        self.track_midway(question, Tracker::default())
    }

    fn track_midway(&mut self, question: &Question, tracker: Tracker) -> bool {
        self.causes = Some(Box::new(Causes::new(&self.program, question, tracker)));
        true
    }

    fn cause(&self) -> Option<Cause> {
        self.causes.as_ref()?.answer(self)
    }

    fn obstacle(&mut self, has_ended: bool) -> Option<Cause> {
        self.causes.clone()?.obstacle(self, has_ended)
    }

    fn view(&self, _: &Ask) -> MachineView {
        crate::view::view(self)
    }

    fn explore(&self, setup: &Setup, assumptions: &Assumptions) -> Result<Box<dyn Model>, Fault> {
        Ok(Box::new(crate::explore::Steps::new(self.clone(), setup, assumptions)))
    }

    fn inspect(&self, name: &str, at: Span) -> Option<String> {
        crate::view::inspect(self, name, at)
    }

    fn lights(&self) -> Vec<(Span, Cell)> {
        crate::view::lights(self)
    }
}
