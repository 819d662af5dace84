//! The stack of direct evaluation, and the variables on it.

use super::simple::Scalar;
use super::{Direct, Scope};
use crate::machine::matching::{self, Bound};
use crate::machine::value::{List, Value};
use crate::syntax::tree::Pattern;
use std::mem;

impl Bound for &mut Vec<Value> {
    #[inline(always)]
    fn add(&mut self, value: &Value) {
        push_copy(self, value);
    }

    fn count(&self) -> usize {
        self.len()
    }

    fn keep(&mut self, count: usize) {
        self.truncate(count);
    }

    fn at(&self, distance: usize) -> Value {
        self[self.len() - 1 - distance].clone()
    }
}

#[inline(always)]
pub fn push_scalar(stack: &mut Vec<Value>, scalar: Scalar) {
    match scalar {
        Scalar::Int(n) => stack.push(Value::int(n)),
        Scalar::Float(x) => stack.push(Value::float(x)),
        Scalar::Bool(truth) => stack.push(Value::Bool(truth)),
    }
}

#[inline(always)]
pub fn push_copy(stack: &mut Vec<Value>, value: &Value) {
    match (Scalar::of(value), value) {
        (Some(scalar), _) => push_scalar(stack, scalar),
        (_, Value::List(list)) => stack.push(Value::List(list.clone())),
        _ => stack.push(value.clone()),
    }
}

impl Direct<'_> {
    /// `None` if it is too far away to be found quickly.
    #[inline(always)]
    pub(super) fn variable<'v>(&'v self, distance: u32, scope: &'v Scope) -> Option<&'v Value> {
        match (distance as usize).checked_sub(scope.top - scope.base) {
            None => self.stack.get(scope.top - 1 - distance as usize),
            Some(beyond) => scope.outer.peek(beyond),
        }
    }

    pub(super) fn push_variable(&mut self, distance: u32, scope: &Scope) {
        let far = || scope.outer.variable(distance - (scope.top - scope.base) as u32);
        let value = self.variable(distance, scope).map_or_else(far, Value::clone);
        self.stack.push(value);
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or_default()
    }

    /// As `truncate`, which would make a call for each number too.
    #[inline(always)]
    pub(super) fn drop_to(&mut self, height: usize) {
        while self.stack.len() > height {
            match self.stack.last() {
                Some(value) if matches!(value, Value::Unit) || Scalar::of(value).is_some() => {
                    mem::forget(self.stack.pop())
                }
                _ => self.stack.truncate(self.stack.len() - 1),
            }
        }
    }

    /// Drops the values from `height` up to `first`, and moves those above them down.
    #[inline(always)]
    pub(super) fn lower(&mut self, first: usize, height: usize) {
        if first > height {
            let count = self.stack.len() - first;
            (0..count).for_each(|index| self.stack.swap(height + index, first + index));
            self.drop_to(height + count);
        }
    }

    /// Makes sure that the next value on the stack can become a variable of the scope.
    #[inline(always)]
    pub(super) fn make_room(&mut self, scope: &mut Scope) {
        if scope.top != self.stack.len() {
            let base = self.stack.len();
            self.stack.extend_from_within(scope.base..scope.top);
            (scope.base, scope.top) = (base, self.stack.len());
        }
    }

    /// Puts the values that a pattern binds on the stack, if it matches.
    #[inline(always)]
    pub(super) fn matches(&mut self, pattern: &Pattern, value: &Value) -> bool {
        let height = self.stack.len();
        let is_match = matching::matches(pattern, value, &mut self.stack, &self.machine.heap);
        if !is_match {
            self.drop_to(height);
        }
        is_match
    }

    /// The variables, as the rest of the machine holds them.
    pub(super) fn list(&self, scope: &Scope) -> List {
        self.stack[scope.base..scope.top].iter().cloned().fold(scope.outer.clone(), List::with)
    }
}
