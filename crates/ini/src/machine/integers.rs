//! Short cuts for instructions whose operands are integers, which keep their results in registers. Each gives `None`,
//! having changed nothing, wherever the general instruction has more to do.

use super::IniMachine;
use super::heap::{Object, Value};
use super::operators::{calculate, compare};
use crate::compile::code::{Op, Operand};
use crate::syntax::ast::Operator;

impl IniMachine {
    /// An operand where it lies, looking through a reference to a variable. `above` operands are stacked on it.
    #[inline(always)]
    fn peek(&self, operand: Operand, above: usize) -> Option<&Value> {
        match operand {
            Operand::Stack => self.thread.stack.get(self.thread.stack.len().wrapping_sub(1 + above)),
            Operand::Slot(slot) => match self.calls.get(self.thread.call as usize)?.slots.get(slot as usize)? {
                Value::Variable(call, slot) => self.calls.get(*call as usize)?.slots.get(*slot as usize),
                value => Some(value),
            },
            Operand::Int(_) => None,
        }
    }

    #[inline(always)]
    pub(super) fn peek_integer(&self, operand: Operand, above: usize) -> Option<i64> {
        match operand {
            Operand::Int(n) => Some(n.into()),
            _ if let Value::Int(n) = self.peek(operand, above)? => Some(*n),
            _ => None,
        }
    }

    #[inline(always)]
    fn discard(&mut self, left: Operand, right: Operand) {
        self.thread.stack.truncate(self.thread.stack.len() - left.stacked() - right.stacked());
    }

    /// Gives the next `pc`, as do those below.
    #[inline(always)]
    pub(super) fn on_integers(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
        ops: &[Op],
        pc: u32,
    ) -> Option<u32> {
        let (b, a) = (self.peek_integer(right, 0)?, self.peek_integer(left, right.stacked())?);
        if let Some(holds) = compare(operator, a.cmp(&b)) {
            self.discard(left, right);
            return Some(self.pass_verdict(holds, ops, pc));
        }
        let result = calculate(operator, a, b)?;
        self.discard(left, right);
        Some(self.pass_integer(result, ops, pc))
    }

    #[inline(always)]
    pub(super) fn integer_item(&mut self, list: Operand, index: Operand, ops: &[Op], pc: u32) -> Option<u32> {
        let at = usize::try_from(self.peek_integer(index, 0)?).ok()?;
        let Value::Object(object) = self.peek(list, index.stacked())? else { return None };
        let Object::List(items) = self.heap.objects.get(*object as usize)? else { return None };
        let &Value::Int(item) = items.get(at)? else { return None };
        self.discard(list, index);
        Some(self.pass_integer(item, ops, pc))
    }

    #[inline(always)]
    pub(super) fn bump_integer(&mut self, slot: u32, by: i64, after: bool, ops: &[Op], pc: u32) -> Option<u32> {
        let held = self.own_integer(slot)?;
        let (old, new) = (*held, held.checked_add(by)?);
        (*held, self.wrote) = (new, true);
        Some(self.pass_integer(if after { old } else { new }, ops, pc))
    }

    /// Binds the next candidate of a selection of one variable from a range.
    #[inline(always)]
    pub(super) fn next_integer(&mut self, slots: &[u32]) -> Option<()> {
        let (&[slot], &[.., Value::Object(set), Value::Int(tried)]) = (slots, self.thread.stack.as_slice()) else {
            return None;
        };
        let &Object::Range(low, high) = self.heap.objects.get(set as usize)? else { return None };
        *self.own_integer(slot)? = low.checked_add(tried).filter(|candidate| *candidate <= high)?;
        self.wrote = true;
        if let Some(Value::Int(tried)) = self.thread.stack.last_mut() {
            *tried = tried.saturating_add(1);
        }
        Some(())
    }

    #[inline(always)]
    fn own_integer(&mut self, slot: u32) -> Option<&mut i64> {
        match self.calls.get_mut(self.thread.call as usize)?.slots.get_mut(slot as usize)? {
            Value::Int(held) => Some(held),
            _ => None,
        }
    }

    /// Hands a result straight to the instruction at `pc` if that takes it, and else pushes it.
    #[inline(always)]
    pub(super) fn pass_integer(&mut self, n: i64, ops: &[Op], pc: u32) -> u32 {
        match ops[pc as usize] {
            Op::Pop => {}
            Op::Store(slot) if let Some(held) = self.own_integer(slot) => (*held, self.wrote) = (n, true),
            _ => {
                self.thread.stack.push(Value::Int(n));
                return pc;
            }
        }
        pc + 1
    }

    #[inline(always)]
    fn pass_verdict(&mut self, holds: bool, ops: &[Op], pc: u32) -> u32 {
        self.branch(&ops[pc as usize], holds, pc + 1).unwrap_or_else(|| {
            self.thread.stack.push(Value::Bool(holds));
            pc
        })
    }
}
