//! Evaluates one tick from any state, on the ordinary evaluator. Inputs are chosen as they are demanded.

use super::attempts::Attempts;
use super::inputs::Domain;
use super::memory::{Memory, Outcome, Register, Values};
use crate::check::TIME;
use crate::machine::boxes::Term;
use crate::machine::code::{Address, Code, Op, Recall};
use crate::machine::value::Value;
use crate::machine::{Evaluator, Event, Scope, UnitId};
use milieu_base::machine::explore::Choices;
use milieu_base::{Diagnostic, Fault, Severity};
use std::collections::BTreeMap;
use std::rc::Rc;

pub const MAX_STEPS_A_TICK: u64 = 3_000_000;
/// Finding a program's registers is given up after this many, or this many steps in all.
const MAX_REGISTERS: usize = 500;
const MAX_SURVEY_STEPS: u64 = 1_000_000;
const MAX_SURVEYED_TICKS: i64 = 200;

/// For each tag and input that has been read, the index of its value.
pub type Chosen = BTreeMap<(i64, u32), u32>;

/// Why a tick has no value.
pub enum Stop {
    Fault(Fault),
    /// It looks at another tick in a way that the registers do not cover.
    NeedsWholePast(Address),
    /// It reads an input at a tag past the bound.
    PastBound(i64),
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Stop::Fault(fault)
    }
}

/// What a tick is evaluated against.
pub struct Situation<'a> {
    pub clock: i64,
    /// The numbers of the registers' values.
    pub past: &'a [u32],
    pub chosen: &'a mut Chosen,
    pub last_input_tag: i64,
    /// With none, inputs and the past are unknown, every branch is taken, and registers are added as they are met.
    pub choices: Option<&'a mut Choices>,
    /// Whether every answer so far was the first, and whether every one was the last.
    pub extremes: (bool, bool),
}

pub struct Ticker {
    pub code: Rc<Code>,
    pub evaluator: Evaluator,
    /// `None` if a state is the whole past of the inputs.
    pub memory: Option<Memory>,
    pub domains: Vec<Domain>,
    pub values: Values,
    /// Since the tick began.
    pub steps: u64,
    attempts: Attempts,
}

impl Ticker {
    pub fn new(
        code: Code,
        mut memory: Option<Memory>,
        domains: Vec<Domain>,
        seed: u64,
        limits: milieu_base::Limits,
    ) -> Self {
        let code = Rc::new(code);
        let mut evaluator = Evaluator::new(code.clone(), seed, limits);
        (evaluator.shares_calls, evaluator.is_searched) = (memory.is_some(), true);
        if let Some(memory) = &mut memory {
            let late_starts = domains.iter().map(|domain| domain.nil_before).filter(|tag| *tag < i64::MAX);
            let delays = code
                .ops
                .iter()
                .filter_map(|op| if let Op::Recall { recall, .. } = op { Some(recall.first_tick()) } else { None });
            memory.last_distinct_tick = late_starts.chain(delays).fold(memory.last_distinct_tick, i64::max);
        }
        Self { code, evaluator, memory, domains, values: Values::default(), steps: 0, attempts: Attempts::default() }
    }

    /// Drops what may have read other inputs, or another state's past.
    pub fn begin_tick(&mut self, situation: &mut Situation) {
        match self.memory {
            Some(_) => self.attempts.begin(&mut self.evaluator.warehouse, situation),
            // Even a value that is the same at all times, such as `x asa p`, depends on the inputs.
            None => self.evaluator.warehouse.clear(),
        }
        self.steps = 0;
    }

    /// The values of registers in a state.
    fn width(&self) -> usize {
        self.memory.as_ref().map_or(0, |memory| memory.start.len())
    }

    /// The numbers of the registers' values before the first tick.
    pub fn start(&mut self) -> Vec<u32> {
        self.memory.iter().flat_map(|memory| &memory.start).map(|it| self.values.number(Ok(it.clone()))).collect()
    }

    /// Finds the registers. False if there is no end to them, or they would not do.
    pub fn survey(&mut self, horizon: i64) -> bool {
        let Some(last) = self.memory.as_ref().map(|memory| memory.last_distinct_tick.min(horizon)) else {
            return false;
        };
        let roots: Vec<_> = self.code.goals.iter().chain(&self.code.probes).map(|goal| goal.unit).collect();
        let (mut spent, top) = (0, Scope::default());
        // Every register is evaluated at every tick, so the ticks are gone through until one round finds no more.
        let (ticks, mut quiet) = ((0..last.min(MAX_SURVEYED_TICKS)).chain([last]), 0);
        for clock in ticks.cycle() {
            let known = self.width();
            let mut situation = Situation {
                clock,
                past: &[],
                chosen: &mut Chosen::new(),
                last_input_tag: 0,
                choices: None,
                extremes: (true, true),
            };
            self.begin_tick(&mut situation);
            for index in 0.. {
                let register = self
                    .memory
                    .as_ref()
                    .and_then(|it| it.registers.get(usize::checked_sub(index, roots.len())?))
                    .cloned();
                let evaluated = match (roots.get(index), register) {
                    (Some(unit), _) => self.unit(*unit, top.clone(), &[], &mut situation),
                    (None, Some(it)) => self.unit(it.unit, it.scope, &it.tags, &mut situation),
                    (None, None) => break,
                };
                if evaluated.is_err() || index > roots.len() + MAX_REGISTERS || spent + self.steps > MAX_SURVEY_STEPS {
                    return false;
                }
            }
            spent += self.steps;
            quiet = if self.width() == known { quiet + 1 } else { 0 };
            if quiet > last.min(MAX_SURVEYED_TICKS) {
                break;
            }
        }
        self.evaluator.warehouse.forget_values(u64::MAX);
        true
    }

    /// A goal or a probe, with its Boxes enumerated.
    pub fn goal(&mut self, entry: Address, situation: &mut Situation) -> Result<Value, Stop> {
        self.evaluator.restart(entry, situation.clock);
        self.run(situation, false)
    }

    fn unit(&mut self, unit: UnitId, scope: Scope, tags: &[Value], situation: &mut Situation) -> Result<Value, Stop> {
        self.evaluator.restart(self.code.goals[0].entry + 1, situation.clock);
        let slots = self.memory.iter().flat_map(|memory| &memory.slots);
        slots.zip(tags).for_each(|(slot, tag)| self.evaluator.point.enter(*slot, tag.clone()));
        match situation.choices {
            Some(_) => self.evaluator.begin(unit, scope, false)?,
            None => self.evaluator.survey(unit, scope)?,
        };
        self.run(situation, true)
    }

    /// The registers' values after this tick.
    pub fn remember(&mut self, situation: &mut Situation) -> Result<Vec<u32>, Stop> {
        let mut next = Vec::with_capacity(situation.past.len());
        for index in 0.. {
            let Some(register) = self.memory.as_ref().and_then(|memory| memory.registers.get(index)) else { break };
            let Register { unit, scope, tags, recall, offset } = register.clone();
            if recall == Recall::First && situation.clock > 0 {
                next.push(situation.past[offset]);
                continue;
            }
            let outcome: Outcome = match self.unit(unit, scope, &tags, situation) {
                Ok(value) => Ok(value),
                Err(Stop::Fault(fault)) if fault.severity == Severity::Error => Err(fault),
                Err(stop) => return Err(stop),
            };
            next.extend(&situation.past[offset + 1..offset + recall.width()]);
            next.push(self.values.number(outcome));
        }
        Ok(next)
    }

    fn run(&mut self, situation: &mut Situation, ends_with_unit: bool) -> Result<Value, Stop> {
        let code = self.code.clone();
        let most = if situation.choices.is_some() { MAX_STEPS_A_TICK } else { MAX_SURVEY_STEPS + 1 };
        while self.steps < most {
            let mut left = most - self.steps;
            let event = self.evaluator.steps(&code, &mut left);
            self.steps = most - left;
            match event? {
                Event::Done => return Ok(self.evaluator.pop()),
                Event::Return(_) if ends_with_unit && self.evaluator.frames.is_empty() => {
                    return Ok(self.evaluator.pop());
                }
                Event::Await => self.input(self.evaluator.time(), situation)?,
                Event::Move if self.memory.is_some() => self.moved(situation)?,
                _ => {}
            }
        }
        let message = format!("one tick passed the limit of {MAX_STEPS_A_TICK} steps");
        Err(Stop::Fault(Diagnostic::limit(self.evaluator.place(self.evaluator.next), message).into()))
    }

    fn input(&mut self, tag: i64, situation: &mut Situation) -> Result<(), Stop> {
        let at = self.evaluator.next;
        let Op::Input(index) = self.code.ops[at as usize] else { return Err(Stop::NeedsWholePast(at)) };
        let values = self.domains[index as usize].at(tag);
        let value = match situation.choices {
            None => Term::opaque(),
            Some(_) if tag > situation.last_input_tag => return Err(Stop::PastBound(tag)),
            Some(_) if values.is_empty() => {
                let name = &self.code.inputs[index as usize].name;
                let problem = Diagnostic::limit(
                    self.evaluator.place(at),
                    format!("`{name}` has too many values to try them all"),
                );
                return Err(Stop::Fault(
                    problem.hint(format!("list some in the scenario, under [verify.values]: `{name} = […]`")).into(),
                ));
            }
            Some(_) => {
                let answer = self.attempts.answer((tag, index), values.len(), &self.evaluator.warehouse, situation);
                values[answer as usize].clone()
            }
        };
        self.evaluator.stack.push(value);
        self.evaluator.next += 1;
        Ok(())
    }

    /// Answers a recall from the registers. No other move may lead to a tick that has been, or will be.
    fn moved(&mut self, situation: &Situation) -> Result<(), Stop> {
        let (evaluator, Some(memory)) = (&mut self.evaluator, &mut self.memory) else { return Ok(()) };
        let at = evaluator.next - 1;
        let tag = evaluator.time();
        if tag >= 0 && evaluator.point.saved.iter().any(|saved| saved.slot == TIME) {
            return Err(Stop::NeedsWholePast(at));
        }
        let Some((unit, recall, skip)) = evaluator.recall.take() else { return Ok(()) };
        if evaluator.slot(None) != TIME {
            return Ok(());
        }
        evaluator.point.reads |= memory.reads;
        let register = memory.find(unit, &evaluator.scope, &evaluator.point).map(|register| register.offset);
        if register.is_none() && situation.choices.is_none() && tag >= 0 {
            if evaluator.point.tags.iter().any(Value::is_unknown) {
                return Err(Stop::NeedsWholePast(at));
            }
            let at_start = match (recall, self.code.ops[evaluator.next as usize]) {
                (Recall::Primed(_), Op::Constant(index)) => self.code.constants[index as usize].clone(),
                _ => Value::Nil,
            };
            memory.add(unit, &evaluator.scope, &evaluator.point, recall, at_start);
        }
        let value = match (register, &situation.choices) {
            _ if recall == Recall::First && tag == 0 => {
                evaluator.next = skip;
                return Ok(evaluator.demand(unit, evaluator.scope.clone(), true).map(drop)?);
            }
            // The ordinary code follows, for what lies before tag 0.
            _ if tag < recall.first_tick() => return Ok(()),
            (_, None) => Term::opaque(),
            (Some(offset), _) => self.values.get(situation.past[offset]).clone()?,
            (None, _) => return Err(Stop::NeedsWholePast(at)),
        };
        evaluator.stack.push(value);
        evaluator.next = skip;
        Ok(())
    }
}
