//! The states of a search, and the step from one tick to the next.

use super::Plan;
use super::tick::{Chosen, MAX_STEPS_A_TICK, Situation, Stop};
use crate::check::Source;
use crate::machine::Eduction;
use crate::machine::value::{Value, mix};
use milieu_base::machine::explore::{
    Assumptions, Bound, Brief, Choices, Gauge, Model, Move, Subject, put_number, take_number,
};
use milieu_base::view::Explanation;
use milieu_base::{Context, Datum, Diagnostic, Fault, Machine, Severity};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// `next x` at the last tick needs an input beyond it.
const TICKS_OF_LOOKAHEAD: i64 = 2;
/// The random runs that try whether the registers cover what the program looks back at.
const TRIAL_RUNS: u64 = 4;
const TRIAL_TICKS: usize = 25;
/// A step of a small program, which is the search's unit of work, is worth about this many of the evaluator's.
const STEPS_A_UNIT: u64 = 8;

struct Shared {
    plan: Plan,
    /// The earliest tick at which each state was met, by its hash. The search is breadth first, so that is when the state
    /// has the most ticks left, and meeting it later adds nothing.
    earliest: BTreeMap<u64, i64>,
    /// Whether the state that is being expanded has a next tick that `assume` allows.
    has_way_on: bool,
}

#[derive(Clone, Default)]
struct State {
    /// The next tick, or the last that the program can tell from later ones.
    clock: i64,
    /// The numbers of the values of the registers, and of the formula's terms.
    past: Vec<u32>,
    terms: Vec<u32>,
    /// The inputs so far, if there are no registers.
    chosen: Chosen,
}

#[derive(Clone)]
pub struct Ticks {
    assumptions: Rc<Assumptions>,
    shared: Option<Rc<RefCell<Shared>>>,
    state: State,
    /// These three move on only when a counterexample is played.
    shown: Rc<Eduction>,
    played: Chosen,
    tick: i64,
}

enum Ticked {
    To(State),
    Excluded,
    Ended,
}

impl State {
    fn digest(&self) -> u64 {
        self.numbers().fold(0, mix)
    }

    fn numbers(&self) -> impl Iterator<Item = u64> {
        let chosen = self.chosen.iter().flat_map(|(&(tag, input), &value)| [tag as u64, input.into(), value.into()]);
        [self.clock as u64]
            .into_iter()
            .chain(self.past.iter().chain(&self.terms).map(|it| u64::from(*it)))
            .chain(chosen)
    }
}

impl Plan {
    fn start(&mut self) -> State {
        State { past: self.ticker.start(), terms: vec![0; self.terms.len()], ..State::default() }
    }

    /// Whether a state stands for every later tick too.
    fn is_timeless(&self, state: &State) -> bool {
        self.ticker.memory.as_ref().is_some_and(|memory| state.clock == memory.last_distinct_tick)
    }

    fn situation<'a>(&self, state: &'a State, chosen: &'a mut Chosen, choices: &'a mut Choices) -> Situation<'a> {
        let last_input_tag = self.horizon + TICKS_OF_LOOKAHEAD;
        Situation {
            clock: state.clock,
            past: &state.past,
            chosen,
            last_input_tag,
            choices: Some(choices),
            extremes: (true, true),
        }
    }

    fn tick(&mut self, situation: &mut Situation) -> Result<Ticked, Stop> {
        let (ticker, code) = (&mut self.ticker, &self.code);
        ticker.begin_tick(situation);
        if let Some(probe) = self.assumption
            && ticker.goal(code.probes[probe].entry, situation)? == Value::Bool(false)
        {
            return Ok(Ticked::Excluded);
        }
        let mut result = Value::Nil;
        for goal in &code.goals {
            result = ticker.goal(goal.entry, situation)?;
        }
        if matches!(result, Value::Eod) {
            return Ok(Ticked::Ended);
        }
        let mut terms = Vec::new();
        for (_, probe) in &self.terms {
            let value =
                probe.map_or_else(|| Ok(result.clone()), |probe| ticker.goal(code.probes[probe].entry, situation))?;
            terms.push(ticker.values.number(Ok(value)));
        }
        let (past, clock) = (ticker.remember(situation)?, situation.clock + 1);
        Ok(Ticked::To(match &ticker.memory {
            Some(memory) => State { clock: clock.min(memory.last_distinct_tick), past, terms, chosen: Chosen::new() },
            None => State { clock, past, terms, chosen: situation.chosen.clone() },
        }))
    }

    /// Whether random runs look back only through the registers. The survey cannot follow a move to an unknown tag.
    fn passes_trials(&mut self) -> bool {
        (0..TRIAL_RUNS).all(|seed| {
            let (mut state, mut choices) = (self.start(), Choices::random(seed));
            for _ in 0..TRIAL_TICKS.min(self.horizon as usize) {
                choices.reset();
                match self.tick(&mut self.situation(&state, &mut Chosen::new(), &mut choices)) {
                    Ok(Ticked::To(next)) => state = next,
                    Err(Stop::NeedsWholePast(_)) => return false,
                    Err(Stop::Fault(_)) => break,
                    _ => {}
                }
            }
            true
        })
    }

    fn value_of(&self, (tag, input): (i64, u32), answer: u32) -> &Value {
        &self.ticker.domains[input as usize].at(tag)[answer as usize]
    }
}

impl Ticks {
    pub fn new(machine: &Eduction, assumptions: &Assumptions) -> Self {
        let (assumptions, shown) = (Rc::new(assumptions.clone()), Rc::new(machine.clone()));
        Self { assumptions, shared: None, state: State::default(), shown, played: Chosen::new(), tick: 0 }
    }

    /// In a replay, says what the inputs were taken to be, and runs the ordinary machine on them for one tick.
    fn play(&mut self, plan: &Plan, chosen: &Chosen, choices: &mut Choices, cx: &mut Context<'_>) {
        let (shift, mut is_replay) = (self.tick - self.state.clock, false);
        let new = || chosen.iter().filter(|(key, _)| !self.state.chosen.contains_key(key));
        choices.assume(|| {
            is_replay = true;
            let phrases = new().map(|(&(tag, input), &answer)| {
                let when = if tag == self.state.clock { String::new() } else { format!(" at time {}", tag + shift) };
                format!(
                    "`{}` is {}{when}",
                    plan.code.inputs[input as usize].name,
                    plan.value_of((tag, input), answer).brief(40)
                )
            });
            Some(phrases.collect::<Vec<_>>().join(", "))
                .filter(|it| !it.is_empty())
                .unwrap_or_else(|| "no new input".to_owned())
        });
        if !is_replay {
            return;
        }
        self.played.extend(new().map(|(&(tag, input), &answer)| ((tag + shift, input), answer)));
        let shown = Rc::make_mut(&mut self.shown);
        for (index, input) in plan.code.inputs.iter().enumerate().filter(|(_, input)| input.source != Source::Listed) {
            let own = self.played.iter().filter(|((_, own), _)| *own as usize == index);
            shown.give(&input.name, own.map(|(&key, &answer)| (key.0, plan.value_of(key, answer).clone())));
        }
        shown.run_tick(self.tick, MAX_STEPS_A_TICK, cx);
    }
}

impl Model for Ticks {
    fn prepare(&mut self, brief: &Brief) -> Result<(), Fault> {
        let plan = |keeps_whole_past| Plan::new(&self.shown.program, &self.assumptions, brief, keeps_whole_past);
        let mut merging = plan(false)?;
        let mut plan = if merging.ticker.memory.is_none() || merging.passes_trials() { merging } else { plan(true)? };
        (self.state, self.shown) = (plan.start(), Rc::new(plan.shown.clone()));
        self.shared = Some(Rc::new(RefCell::new(Shared { plan, earliest: BTreeMap::new(), has_way_on: false })));
        Ok(())
    }

    fn subject(&self) -> Subject {
        self.shared.as_ref().map(|shared| shared.borrow().plan.subject.clone()).unwrap_or_default()
    }

    fn bound(&self) -> Option<Bound> {
        Some(Bound::Horizon(self.shared.as_ref()?.borrow().plan.horizon as u64))
    }

    fn step(&mut self, choices: &mut Choices, cx: &mut Context<'_>) -> Result<Option<Move>, Fault> {
        let Some(shared) = self.shared.clone() else { return Ok(None) };
        let Shared { plan, earliest, has_way_on } = &mut *shared.borrow_mut();
        let met_at = plan.is_timeless(&self.state).then(|| earliest.get(&self.state.digest())).flatten();
        let tick = met_at.copied().unwrap_or(self.state.clock);
        if tick >= plan.horizon {
            choices.cut();
            return Ok(None);
        }
        let mut chosen = self.state.chosen.clone();
        let mut situation = plan.situation(&self.state, &mut chosen, choices);
        let (ticked, (is_first, is_last)) = (plan.tick(&mut situation), situation.extremes);
        choices.spend(plan.ticker.steps / STEPS_A_UNIT);
        *has_way_on = *has_way_on && !is_first || !matches!(ticked, Ok(Ticked::Excluded));
        let limit = |message: &str| Diagnostic::new(Severity::Limit, message);
        match ticked {
            Ok(Ticked::To(next)) => {
                self.play(plan, &chosen, choices, cx);
                if plan.is_timeless(&next) {
                    let known = earliest.entry(next.digest()).or_insert(tick + 1);
                    *known = (tick + 1).min(*known);
                }
                (self.state, self.tick) = (next, self.tick + 1);
                return Ok(Some(Move { external: true, ..Move::default() }));
            }
            Ok(Ticked::Ended) => choices.may_rest(),
            Ok(Ticked::Excluded) if !is_last || *has_way_on => {}
            Ok(Ticked::Excluded) if tick == 0 => {
                choices.doubt(|| limit("`assume` is false at the first tick, whatever the inputs are"))
            }
            // A run that the assumption gives no way on is not one that stays as it is.
            Ok(Ticked::Excluded) => choices.cut(),
            Err(Stop::PastBound(tag)) => {
                let message = "some ticks were not checked, because they need inputs from after the bound";
                choices.warn(0, || Diagnostic::new(Severity::Warning, message));
                if chosen.keys().all(|(known, _)| *known < plan.horizon) {
                    choices.doubt(|| {
                        limit(&format!("the program reads an input at time {tag}, which is past the bound"))
                            .hint("raise it with --horizon")
                    });
                }
                choices.cut();
            }
            Err(Stop::NeedsWholePast(at)) => {
                let problem = Diagnostic::limit(
                    plan.ticker.evaluator.place(at),
                    "the search did not foresee this look at another tick",
                );
                choices.doubt(|| problem.hint("give it a definition that is demanded at every tick"));
            }
            Err(Stop::Fault(fault)) => {
                if fault.severity == Severity::Error {
                    self.play(plan, &chosen, choices, cx);
                }
                return Err(fault);
            }
        }
        Ok(None)
    }

    fn key(&self, out: &mut Vec<u8>) {
        self.state.numbers().for_each(|number| put_number(out, number));
    }

    fn restore(&mut self, mut key: &[u8]) -> bool {
        let State { clock, past, terms, chosen } = &mut self.state;
        *clock = take_number(&mut key) as i64;
        past.iter_mut().chain(terms).for_each(|number| *number = take_number(&mut key) as u32);
        chosen.clear();
        while !key.is_empty() {
            let [tag, input, value] = [(); 3].map(|()| take_number(&mut key));
            chosen.insert((tag as i64, input as u32), value as u32);
        }
        true
    }

    fn fork(&self) -> Box<dyn Model> {
        Box::new(self.clone())
    }

    fn machine(&self) -> &dyn Machine {
        &*self.shown
    }

    fn machine_mut(&mut self) -> Option<&mut dyn Machine> {
        Some(Rc::<Eduction>::make_mut(&mut self.shown))
    }

    fn explain(&self) -> Option<Explanation> {
        let result = self.shown.evaluator.latest[0].as_ref()?;
        let text = format!("At time {}, the result is {}", self.tick - 1, result.brief(60));
        Some(Explanation { rule: None, text, span: Some(self.shown.code.units[0].span) })
    }

    fn has_begun(&self) -> bool {
        self.state.clock > 0
    }

    fn watch(&mut self, term: &str) -> Option<usize> {
        self.shared.as_ref()?.borrow().plan.terms.iter().position(|(known, _)| known == term)
    }

    fn value(&self, watched: usize) -> Option<Datum> {
        let shared = self.shared.as_ref()?.borrow();
        shared.plan.ticker.values.get(self.state.terms[watched]).as_ref().ok().map(Value::to_datum)
    }

    fn why_unknown(&self, term: &str) -> Option<String> {
        // A plain name that is unknown gets the verifier's own message, with the nearest name.
        self.shared.as_ref()?.borrow().plan.refused.get(term).filter(|_| term.contains(['(', '[', '.'])).cloned()
    }

    /// The bound on time already ends the search.
    fn gauges(&self) -> Vec<Gauge> {
        Vec::new()
    }
}
