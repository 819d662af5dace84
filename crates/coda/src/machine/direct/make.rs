//! Operators, closures and data.

use super::forms::Form;
use super::{Direct, Scope};
use crate::machine::reduce::close;
use crate::machine::state::Pending;
use crate::machine::value::{List, Value};
use crate::syntax::library;
use crate::syntax::primitive::Primitive;
use crate::syntax::tree::{Expr, Id, Operator, Shape};
use std::mem;

/// A larger tuple or list, or a longer string, counts against the memory limit by itself.
const MAX_PARTS: usize = 8;
const MAX_TEXT_BYTES: usize = 256;

impl Direct<'_> {
    /// Pushes the value of an expression that has no part in tail position.
    #[inline(never)]
    pub(super) fn other(&mut self, id: Id, scope: &Scope) -> Option<()> {
        let value = match &self.tree[id].expr {
            Expr::Variable(distance) => {
                self.push_variable(*distance, scope);
                return Some(());
            }
            // It has failed as a simple assignment.
            _ if let Form::Store { head, first } = *self.form(id) => {
                return self.apply_any(head, &self.links[first as usize..][..3], scope).map(drop);
            }
            Expr::Binary(op, left, right) => {
                self.operands(id, *left, *right, scope)?;
                return self.operate(id, *op, scope);
            }
            Expr::Build(shape, items) if items.len() <= MAX_PARTS => return self.build(id, shape, items, scope),
            Expr::Constant(constant) => Value::Constant(constant.clone()),
            Expr::Primitive(primitive) => Value::Primitive(*primitive, List::default()),
            Expr::Defined { function, distance } => close(self.tree, *function, scope.of_definition(*distance)),
            Expr::Function { .. } | Expr::Variation { .. } => close(self.tree, id, self.list(scope)),
            _ => return self.stop_before(id, scope),
        };
        self.stack.push(value);
        Some(())
    }

    #[inline(always)]
    pub(super) fn operands(&mut self, id: Id, left: Id, right: Id, scope: &Scope) -> Option<()> {
        let base = self.stack.len();
        self.part(left, scope).or_else(|| self.wait(id, scope, Pending::First))?;
        self.part(right, scope).or_else(|| self.wait_with_operand(id, base, scope))
    }

    #[cold]
    fn wait_with_operand(&mut self, id: Id, at: usize, scope: &Scope) -> Option<()> {
        let left = mem::take(&mut self.stack[at]);
        self.wait(id, scope, Pending::Second(left))
    }

    /// Puts an operator's result in place of its operands.
    #[inline(never)]
    pub(super) fn operate(&mut self, id: Id, op: Operator, scope: &Scope) -> Option<()> {
        let base = self.stack.len() - 2;
        let [left, right] = &mut self.stack[base..] else { return None };
        let is_short = |value: &Value| value.string().is_ok_and(|text| text.len() <= MAX_TEXT_BYTES);
        let result = match op {
            Operator::Library(index) => {
                return self
                    .builtin(library::at(index).builtin, base)
                    .or_else(|| self.wait_with_operand(id, base, scope));
            }
            _ if self.left.get() <= 0 => None,
            Operator::Cons => match right {
                Value::List(tail) => Some(Value::List(mem::take(tail).with(mem::take(left)))),
                _ => None,
            },
            // Only `not` and `!` come here.
            Operator::Apply if let Value::Primitive(Primitive::Library(index), _) = left => {
                self.machine.compute(library::at(*index).builtin, std::slice::from_ref(right)).ok()
            }
            Operator::Arith(_) | Operator::Float(_) | Operator::Compare(_) => {
                self.machine.binary(op, left.clone(), right.clone()).ok()
            }
            Operator::Concat if is_short(left) && is_short(right) => {
                self.machine.binary(op, left.clone(), right.clone()).ok()
            }
            _ => None,
        };
        self.conclude(result, base).or_else(|| self.wait_with_operand(id, base, scope))
    }

    fn build(&mut self, id: Id, shape: &Shape, items: &[Id], scope: &Scope) -> Option<()> {
        let base = self.stack.len();
        let wait = |direct: &mut Self, count: usize| {
            let earlier = direct.list(&Scope { outer: &List::default(), base, top: base + count });
            direct.wait(id, scope, Pending::Parts(earlier))
        };
        for (count, item) in items.iter().enumerate() {
            self.part(*item, scope).or_else(|| wait(self, count))?;
        }
        let mut parts = List::default();
        while self.stack.len() > base {
            parts = parts.with(self.pop());
        }
        let is_step = matches!(shape, Shape::SetField(_));
        let made = match shape {
            Shape::Tuple => Value::Tuple(parts),
            Shape::List => Value::List(parts),
            Shape::Data(constructor) => Value::Data(constructor.clone(), parts),
            _ if (!is_step || self.left.get() > 0)
                && let Ok(made) = self.machine.make(shape, parts.clone()) =>
            {
                made
            }
            _ => {
                self.stack.extend(parts.iter().cloned());
                return self.hand_back().or_else(|| wait(self, items.len() - 1));
            }
        };
        self.left.update(|left| left - i64::from(is_step));
        self.stack.push(made);
        Some(())
    }
}
