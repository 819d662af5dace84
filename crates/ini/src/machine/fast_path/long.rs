//! The instructions that have no brief form, or whose operands are references or other than numbers.

use super::registers::Registers;
use super::remainder;
use crate::machine::compile::ops::{Op, Register, Target, orders};
use crate::machine::heap::{Object, Value};

impl Registers<'_> {
    /// Gives the place of the next instruction. `outputs` are those of the running handler.
    #[inline(never)]
    pub fn execute(&mut self, pc: usize, outputs: &Value) -> Option<usize> {
        let (code, next) = (self.code, pc + 1);
        let branch = |jumps: bool, to: u32| if jumps { to as usize } else { next };
        match code.instructions[pc].op {
            Op::Test { operator, orders, left, right, to, .. } => {
                return self.order(operator, left, right).map(|order| branch(order & orders != 0, to));
            }
            Op::Branch { value, when, to } => return self.truth(value).map(|truth| branch(truth == when, to)),
            Op::IfGiven { param, to } => return Some(branch(param < self.calls[self.call as usize].given, to)),
            Op::Move(to, from) => self.transfer(to, from),
            Op::Compare(operator, to, left, right) => {
                let holds = self.order(operator, left, right)? & orders(operator)? != 0;
                self.set(to, Value::Bool(holds))
            }
            Op::Truth(to, value, truth) => self.set(to, Value::Bool(self.truth(value)? == truth)),
            Op::Text(to, text) => self.text(to, text),
            Op::Widen(to, from) => self.widen(to, from),
            Op::Add(to, a, b) => self.add(to, a, b, false),
            Op::Append(to, a, b) => self.add(to, a, b, true),
            Op::Subtract(to, a, b) => self.calculate(to, a, b, i64::checked_sub, |x, y| x - y),
            Op::Multiply(to, a, b) => self.calculate(to, a, b, i64::checked_mul, |x, y| x * y),
            Op::Remainder(to, a, b) => self.calculate(to, a, b, remainder, libm::fmod),
            Op::Divide(to, a, b) => self.divide(to, a, b),
            Op::Construct { target, constructor, fields, tracked: false } => {
                self.construct(target, constructor, fields)
            }
            Op::Get(to, place) => self.get(to, place),
            Op::Put(place, value) => self.put(place, value),
            Op::Bump { place, by, after, result } => self.bump(place, by.into(), after, result),
            Op::Swap(first, second) => self.swap(first, second),
            Op::Link(to, place) => self.link(to, place),
            Op::Enter(to, place) => self.enter(to, place),
            Op::Outputs(to) => self.set(to, *outputs),
            Op::Is(to, value, constructor) => self.is_made_by(to, value, constructor),
            Op::Builtin(builtin, to, operands) => self.builtin(builtin, to, code.operands(operands)),
            Op::Range(to, low, high) => self.range(to, low, high),
            Op::Select { set, variables } => match self.heap.get(self.all[self.base + set as usize]) {
                Object::Range(..) | Object::List(_) => self.select(set, code.operands(variables)),
                _ => None,
            },
            _ => None,
        }
        .map(|()| next)
    }

    #[inline(always)]
    fn add(&mut self, to: Target, left: Register, right: Register, in_place: bool) -> Option<()> {
        self.calculate(to, left, right, i64::checked_add, |x, y| x + y)
            .or_else(|| self.concatenate(to, [left, right], in_place))
    }
}
