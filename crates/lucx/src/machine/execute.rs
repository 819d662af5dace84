//! The loop over instructions.

use super::code::{Code, Op};
use super::evaluator::{Evaluator, Event, Flow};
use super::point::WHOLE;
use super::scope::{Closure, outer};
use crate::machine::boxes::{Head, Term};
use crate::machine::value::{Value, data, wrong};
use milieu_base::{Diagnostic, Fault};
use std::rc::Rc;

impl Evaluator {
    /// Runs to the next event. Every backward jump is one, so a step is no longer than the code. `code` is its own.
    pub fn step(&mut self, code: &Code) -> Result<Event, Fault> {
        self.steps(code, &mut 1)
    }

    /// Takes steps while some are `left`, as far as one that needs the caller. Gives the last step's event, or on a
    /// fault leaves `left` as it was before that step.
    #[inline(never)]
    pub fn steps(&mut self, code: &Code, left: &mut u64) -> Result<Event, Fault> {
        let mut count = *left;
        let outcome = loop {
            match self.execute_next::<true>(code) {
                Ok(None) => {}
                Ok(Some(event)) => {
                    (count, self.event) = (count - 1, event);
                    let is_wanted = || self.is_searched && (matches!(event, Event::Move) || self.frames.is_empty());
                    if count == 0 || matches!(event, Event::Await | Event::Done) || is_wanted() {
                        break Ok(event);
                    }
                }
                Err(fault) => break Err(fault),
            }
        };
        *left = count;
        outcome
    }

    /// For a caller that looks at every instruction.
    #[inline(never)]
    pub fn execute_one(&mut self, code: &Code) -> Flow {
        self.execute_next::<false>(code)
    }

    /// With `FUSES`, arithmetic on plain values takes the instructions next to it along, and so spares the stack.
    #[inline(always)]
    fn execute_next<const FUSES: bool>(&mut self, code: &Code) -> Flow {
        let op = code.ops[self.next as usize];
        self.next += 1;
        self.execute::<FUSES>(code, op).or_else(|fault| self.defer(op, self.locate(fault)).map(|()| None))
    }

    #[inline(always)]
    fn execute<const FUSES: bool>(&mut self, code: &Code, op: Op) -> Flow {
        match op {
            Op::Constant(index) => {
                let constant = &code.constants[index as usize];
                if let (true, Some(&Op::Binary(operator)), Some(left)) =
                    (FUSES, code.ops.get(self.next as usize), self.stack.last_mut())
                    && let Some(result) = data::quickly(operator, left, constant)
                {
                    std::mem::replace(left, result).discard();
                    self.next += 1;
                    self.branch_at_once(code);
                } else {
                    self.stack.push(constant.copy());
                }
            }
            Op::Demand { unit, hops, .. } => {
                let is_stored = self.fetch(unit, outer(&self.scope, hops).id);
                return if is_stored {
                    Ok(Some(Event::Hit(unit)))
                } else {
                    self.begin(unit, outer(&self.scope, hops).clone(), true)
                };
            }
            Op::Parameter { index, hops } => return self.parameter(index, hops),
            Op::Call(site) => return self.call(code, site),
            Op::Return => return Ok(Some(self.answer_demand())),
            Op::Binary(operator) => {
                if let [.., left, right] = &mut self.stack[..]
                    && let Some(result) = data::quickly(operator, left, right)
                {
                    // Neither operand owns anything.
                    std::mem::forget((std::mem::replace(left, result), self.stack.pop()));
                } else {
                    return self.binary(operator);
                }
            }
            Op::Jump(target) => self.next = target,
            Op::Decide { operator, skip } => self.decide(operator, skip)?,
            Op::If { otherwise } => {
                let condition = self.pop();
                let Value::Bool(holds) = condition else { return self.undecided_if(condition, otherwise) };
                condition.discard();
                if !holds {
                    self.next = otherwise;
                }
            }
            Op::Else { end } if !self.takes_both_branches(end) => self.next = end,
            Op::Else { .. } => {}
            Op::Fi => self.join_branches(),
            Op::Tag(axis) => {
                let slot = self.slot(axis);
                self.stack.push(self.point.read(slot).copy());
            }
            Op::Move { axis, shift, skip } => return self.shift(axis, shift, skip),
            Op::Fby { axis, first } => return self.fby(axis, first),
            Op::Place { place, skip } => return Ok(self.place_at(&code.places[place as usize], skip)),
            Op::Leave => self.point.leave(),
            _ => return self.execute_rare(code, op),
        }
        Ok(None)
    }

    /// Takes the `if` that follows, if one does and the condition is decided.
    #[inline(always)]
    fn branch_at_once(&mut self, code: &Code) {
        if let (Some(&Op::If { otherwise }), Some(&Value::Bool(holds))) =
            (code.ops.get(self.next as usize), self.stack.last())
        {
            self.pop().discard();
            self.next = if holds { self.next + 1 } else { otherwise };
        }
    }

    #[inline(never)]
    fn execute_rare(&mut self, code: &Code, op: Op) -> Flow {
        match op {
            Op::Function { unit, hops } => {
                let (name, scope) = (code.units[unit as usize].name.clone(), outer(&self.scope, hops).clone());
                self.produce(0, Value::Function(Rc::new(Closure { name, unit, scope })))
            }
            Op::Finish if self.top().has_box() => self.enumerate(1, None),
            Op::Finish if let Value::Error(Some(fault)) = self.top() => Err(Box::new(Diagnostic::clone(fault))),
            Op::Finish => Ok(Some(Event::Done)),
            Op::Local { index, hops } => {
                self.check_generations()?;
                let dimension = self.local(index, hops);
                self.produce(0, dimension)
            }
            Op::Recall { unit, recall, skip } => {
                self.recall = Some((unit, recall, skip));
                Ok(Some(Event::Move))
            }
            Op::Nest(unit) => self.nest(unit),
            Op::NoCase => Err(wrong("none of these cases applies").hint("add a last one: `default: …;`").into()),
            Op::Shortcut => self.take_shortcut(),
            Op::Input(index) => self.input(index),
            Op::Field(index) => match self.top() {
                Value::Tuple(parts) => self.produce(1, parts.get(index as usize).cloned().unwrap_or_default()),
                _ => Ok(None),
            },
            Op::Unary(operator) => self.unary(operator),
            Op::Builtin(builtin, count) => self.builtin(builtin, count as usize),
            Op::Tuple(count) | Op::Set(count) => {
                let items = self.stack.split_off(self.stack.len() - count as usize);
                self.collect(if matches!(op, Op::Set(_)) { Head::Set } else { Head::Tuple }, items)
            }
            Op::Range if self.operands(2).iter().any(Value::is_unknown) => self.produce(2, Term::opaque()),
            Op::Range => self.produce(2, data::range(&self.operands(2)[0], self.top(), self.room())?),
            Op::Context(count) => self.context(2 * count as usize),
            Op::Dimension(named) => match (self.top(), named) {
                (Value::Dimension(_), _) => Ok(None),
                (_, Some(slot)) => self.produce(1, Value::Dimension(code.dimensions[slot as usize].clone())),
                (other, None) => Err(wrong(format!("a dimension is needed here, but this is {}", other.described()))),
            },
            Op::Link { operator, skip } => self.link(operator, skip),
            Op::Choose { salt, count, skip } => self.choose(salt, count, skip),
            Op::Here => {
                self.point.reads |= WHOLE;
                let here = Value::context(self.point.pairs(&self.dimensions).collect())?;
                self.produce(0, if self.point.tags.iter().any(Value::is_unknown) { Term::opaque() } else { here })
            }
            Op::Pick { axis, count, skip } => self.pick(axis, count, skip),
            Op::Visit { selects, skip } => self.visit(selects, skip),
            Op::Revisit { again } => self.revisit(again),
            Op::Scan { again } => self.scan(again),
            Op::Advance => self.advance(),
            _ => self.execute_box(code, op),
        }
    }
}
