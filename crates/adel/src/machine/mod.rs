//! Runs the circuit, one instant a step, and keeps the timers that it arms.

pub mod automaton;
#[cfg(test)]
mod behaviour;
pub mod causality;
mod causes;
pub mod circuit;
mod code;
pub mod equations;
pub mod retrace;
pub mod simulator;

pub use code::{Code, Instant};

use crate::check::program::{EventId, Id, Instruction, Scope};
use crate::machine::automaton::has_ended;
use crate::machine::circuit::{Reaction, State};
use crate::machine::equations::Output;
use crate::machine::simulator::Simulator;
use causes::Causes;
use milieu_base::machine::causes::{Cause, Question, Tracker};
use milieu_base::machine::context::MarkKind;
use milieu_base::machine::explore::{Assumptions, Model};
use milieu_base::view::live::Live;
use milieu_base::view::{Ask, Cell, Explanation, MachineView};
use milieu_base::{Context, Datum, Diagnostic, Fault, Input, Machine, Note, Progress, Setup, Span, Time};
use retrace::{Retraced, retrace};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

/// Instants kept for the waveform.
const HISTORY: usize = 24;

#[derive(Clone)]
pub struct Recogniser {
    pub code: Rc<Code>,
    simulator: Rc<RefCell<Simulator>>,
    pub state: State,
    /// The inputs of the coming instant, if one is due.
    pending: Option<BTreeSet<EventId>>,
    pub deadlines: BTreeMap<EventId, Time>,
    pub history: VecDeque<Rc<Instant>>,
    /// The latest instant and its error, if it failed.
    pub failure: Option<(Rc<Instant>, Rc<Diagnostic>)>,
    /// Whether someone watched the latest instant. A trace file, which nobody watches, keeps its fixed wording.
    is_watched: bool,
    causes: Option<Box<Causes>>,
}

impl Recogniser {
    pub fn new(code: Code) -> Self {
        Self {
            simulator: Rc::new(RefCell::new(Simulator::new(&code.circuit, Some(false)))),
            code: Rc::new(code),
            state: State::new(),
            pending: Some(BTreeSet::new()),
            deadlines: BTreeMap::new(),
            history: VecDeque::new(),
            failure: None,
            is_watched: false,
            causes: None,
        }
    }

    /// The instructions in which control rests.
    pub fn positions(&self) -> impl Iterator<Item = &(Instruction, Span)> {
        let Code { program, circuit, .. } = &*self.code;
        self.state.iter().filter_map(|&register| Some(&program.instructions[circuit.registers[register]?]))
    }

    /// The latest instant, even if it failed.
    pub fn latest(&self) -> Option<&Instant> {
        self.failure.as_ref().map(|(instant, _)| instant).or(self.history.back()).map(Rc::as_ref)
    }

    pub fn resting(&self) -> BTreeSet<Id> {
        self.code.resting(&self.state)
    }

    /// What control did in the latest instant.
    pub fn retraced(&self) -> Option<Retraced> {
        self.latest().map(|instant| retrace(&self.code.program, &self.code.resting(&instant.from), instant))
    }

    /// A timer lives only as long as control rests in its instruction.
    fn deadlines_after(&self, reaction: &Reaction, now: Time) -> BTreeMap<EventId, Time> {
        let deadlines = self.positions().filter_map(|(instruction, _)| {
            let event = instruction.awaited()?;
            let Scope::Timer(duration) = self.code.program.events[event].scope else { return None };
            let deadline =
                if reaction.has(Output::Arm(event)) { now + duration } else { *self.deadlines.get(&event)? };
            (deadline < Time::MAX).then_some((event, deadline))
        });
        deadlines.collect()
    }

    /// One instant, in which exactly `inputs` come in.
    pub fn react(&mut self, inputs: BTreeSet<EventId>, cx: &mut Context<'_>) -> Result<(), Fault> {
        let Code { program, circuit, .. } = &*self.code;
        self.simulator.borrow_mut().enter(circuit, &self.state, inputs.iter().map(|&event| (event, true)));
        let reaction = self.simulator.borrow().reaction(circuit);
        let paradox = causality::explain(program, &reaction, || format!("at {}", cx.now));
        let next = if paradox.is_some() { self.state.clone() } else { reaction.next() };
        let instant =
            Rc::new(Instant { time: cx.now, from: std::mem::replace(&mut self.state, next), inputs, reaction });
        let result = match paradox {
            Some(error) => Err(error.into()),
            None => {
                self.deadlines = self.deadlines_after(&instant.reaction, cx.now);
                if self.history.len() == HISTORY {
                    self.history.pop_front();
                }
                self.history.push_back(instant.clone());
                self.report(&instant, cx)
            }
        };
        self.is_watched = cx.noting;
        self.failure = result.as_ref().err().map(|error| (instant.clone(), Rc::new((**error).clone())));
        if let Some(mut causes) = self.causes.take() {
            causes.follow(self, &instant, cx);
            self.causes = Some(causes);
        }
        result
    }

    /// Starts the scene's sampled sensors for which the program waits.
    fn listen(&self, cx: &mut Context<'_>) -> Result<(), Fault> {
        for (id, event) in self.code.sampled() {
            cx.listen(id as u64, &event.name, &[]).map_err(|message| Diagnostic::error(event.span, message))?;
        }
        Ok(())
    }

    fn report(&self, instant: &Instant, cx: &mut Context<'_>) -> Result<(), Fault> {
        let Code { program, world, .. } = &*self.code;
        let mark = |lane: &str, kind, text| Note::Mark { lane: lane.to_owned(), kind, text };
        for &event in &instant.inputs {
            cx.note(|| mark("events", MarkKind::Event, program.events[event].title()));
        }
        for _ in instant.reaction.0.iter().filter(|output| matches!(output, Output::Dropped(_))) {
            cx.note(|| mark(&program.name, MarkKind::Dropped, "`during` ended before its first operand".to_owned()));
        }
        let mut alerts: Vec<_> = instant.reaction.alerts().map(|event| &program.events[event]).collect();
        alerts.sort_by_key(|alert| &alert.name);
        for alert in alerts {
            cx.print(&format!("{} alert {}\n", cx.now, alert.printed()));
            cx.note(|| mark("alerts", MarkKind::Alert, alert.printed()));
            if world.actuator(&alert.name).is_some() {
                cx.act(&alert.name, &alert.values).map_err(|message| Diagnostic::error(alert.span, message))?;
            }
        }
        if instant.reaction.has(Output::Finish) {
            cx.print(&format!("{} end {}\n", cx.now, program.name));
            cx.note(|| mark(&program.name, MarkKind::Stopped, "end".to_owned()));
        }
        Ok(())
    }
}

impl Machine for Recogniser {
    fn step(&mut self, cx: &mut Context<'_>) -> Result<Progress, Fault> {
        if has_ended(&self.state) {
            return Ok(Progress::Finished);
        }
        let deadline = self.deadlines.values().min().copied();
        if self.pending.is_none() && deadline.is_none_or(|deadline| cx.now < deadline) {
            return Ok(Progress::Waiting(deadline));
        }
        if self.state.is_empty() {
            self.listen(cx)?;
        }
        let mut inputs = self.pending.take().unwrap_or_default();
        inputs.extend(self.deadlines.iter().filter(|(_, deadline)| **deadline <= cx.now).map(|(timer, _)| *timer));
        self.react(inputs, cx)?;
        Ok(Progress::Stepped)
    }

    fn deliver(&mut self, input: &Input, cx: &mut Context<'_>) -> Result<(), Fault> {
        if input.event.is_none() {
            return Ok(());
        }
        let event = self.code.event_of(input);
        if let Some(causes) = &mut self.causes {
            causes.hear(input, event, cx);
        }
        // A scripted event makes an instant even if nothing tests it. The chatter of a scene does not.
        let from_scene = input.span.is_none() && !self.code.world.sensors.is_empty();
        if event.is_some() || !from_scene {
            self.pending.get_or_insert_default().extend(event);
        }
        Ok(())
    }

    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn weight(&self) -> u64 {
        16 * (self.state.len() * HISTORY + self.deadlines.len() + HISTORY) as u64
    }

    fn place(&self) -> Option<Span> {
        // Where control has just arrived, if it has moved.
        let arrived = self.history.back().and_then(|last| {
            let mut new = self.state.iter().filter(|register| last.from.binary_search(register).is_err());
            new.find_map(|&register| self.code.circuit.registers[register])
        });
        arrived.map(|id| &self.code.program.instructions[id]).or_else(|| self.positions().next()).map(|(_, span)| *span)
    }

    fn explain(&self) -> Option<Explanation> {
        if self.is_watched { crate::view::narration::explain(self) } else { crate::view::narration::trace_line(self) }
    }

    fn live(&self, ask: &Ask) -> Live {
        crate::view::live::live(self, ask)
    }

    fn lane(&self) -> Option<String> {
        self.latest().map(|instant| instant.reaction.alerts().next().map_or("events", |_| "alerts").to_owned())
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
        self.causes = Some(Box::new(Causes::new(&self.code.program, question, tracker)));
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

    fn explore(&self, _: &Setup, assumptions: &Assumptions) -> Result<Box<dyn Model>, Fault> {
        Ok(Box::new(crate::explore::Instants::new(self.clone(), assumptions.fair)))
    }

    fn inspect(&self, name: &str, _: Span) -> Option<String> {
        crate::view::inspect(self, name)
    }

    fn lights(&self) -> Vec<(Span, Cell)> {
        crate::view::lights(self)
    }
}
