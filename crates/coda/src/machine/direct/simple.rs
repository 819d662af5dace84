//! Simple expressions, which are evaluated whole or not at all, and make no [`Value`] on the way.

use super::forms::Form;
use super::{Direct, Scope};
use crate::machine::value::Value;
use crate::syntax::tree::{Expr, Id, Shape};
use milieu_datalog::{Arith, Constant};

#[derive(Clone, Copy)]
pub enum Scalar {
    Int(i64),
    Float(f64),
    Bool(bool),
}

impl Scalar {
    #[inline(always)]
    pub fn of(value: &Value) -> Option<Self> {
        if let Value::Constant(Constant::Int(n)) = value {
            return Some(Scalar::Int(*n));
        }
        match value {
            Value::Constant(Constant::Float(x)) => Some(Scalar::Float(*x)),
            Value::Bool(truth) => Some(Scalar::Bool(*truth)),
            _ => None,
        }
    }

    #[inline(always)]
    fn number(self) -> Option<f64> {
        match self {
            Scalar::Float(x) => Some(x),
            Scalar::Int(n) => Some(n as f64),
            Scalar::Bool(_) => None,
        }
    }

    #[inline(always)]
    pub fn calculate(self, op: Arith, other: Self) -> Option<Self> {
        match (self, other) {
            (Scalar::Int(a), Scalar::Int(b)) => op.on_integers(a, b).map(Scalar::Int),
            _ => self.calculate_floats(op, other),
        }
    }

    #[inline(always)]
    fn calculate_floats(self, op: Arith, other: Self) -> Option<Self> {
        Some(op.on_floats(self.number()?, other.number()?)).filter(|x| x.is_finite()).map(Scalar::Float)
    }
}

impl Direct<'_> {
    /// `None` means that no step was taken, and nothing has stopped.
    #[inline(always)]
    pub(super) fn simple(&self, id: Id, scope: &Scope) -> Option<Scalar> {
        if !self.forms[id.0 as usize].is_simple {
            return None;
        }
        let left = self.left.get();
        let result = self.operand(id, scope).filter(|_| self.left.get() >= 0);
        if result.is_none() {
            self.left.set(left);
        }
        result
    }

    /// Carries out an assignment of a scalar. False means that no step was taken, and nothing has stopped.
    #[inline(always)]
    pub(super) fn assign(&mut self, id: Id, scope: &Scope) -> bool {
        matches!(self.form(id), Form::Assign(..) | Form::Store { .. }) && self.try_assignment(id, scope)
    }

    #[inline(never)]
    fn try_assignment(&mut self, id: Id, scope: &Scope) -> bool {
        let left = self.left.get();
        let assignment = self.assignment(id, scope).filter(|_| self.step());
        let Some((held, scalar)) =
            assignment.and_then(|(block, at, scalar)| Some((self.machine.heap.items_mut(block).get_mut(at)?, scalar)))
        else {
            self.left.set(left);
            return false;
        };
        match (held, scalar) {
            (Value::Constant(Constant::Int(old)), Scalar::Int(n)) => *old = n,
            (Value::Bool(old), Scalar::Bool(truth)) => *old = truth,
            (held, Scalar::Int(n)) => *held = Value::int(n),
            (held, Scalar::Float(x)) => *held = Value::float(x),
            (held, Scalar::Bool(truth)) => *held = Value::Bool(truth),
        }
        true
    }

    /// The block, the position in it, and the new value.
    #[inline(always)]
    fn assignment(&self, id: Id, scope: &Scope) -> Option<(u32, usize, Scalar)> {
        let (block, at, value) = match *self.form(id) {
            Form::Assign(cell, value) if let Value::Ref(block) = self.within(cell, scope)? => (*block, 0, value),
            Form::Store { first, .. }
                if let [array, at, value, ..] = self.links[first as usize..]
                    && let Value::Array(block) = self.within(array.argument, scope)?
                    && let Scalar::Int(at) = self.operand(at.argument, scope)? =>
            {
                (*block, usize::try_from(at).ok()?, value.argument)
            }
            _ => return None,
        };
        Some((block, at, self.operand(value, scope)?))
    }

    /// Counts a step even if none is left.
    #[inline(always)]
    fn count(&self) {
        self.left.update(|left| left - 1);
    }

    #[inline(always)]
    fn operand(&self, id: Id, scope: &Scope) -> Option<Scalar> {
        match *self.form(id) {
            Form::Variable(distance) => Scalar::of(self.variable(distance, scope)?),
            Form::Int(n) => Some(Scalar::Int(n)),
            _ => self.operation(id, scope),
        }
    }

    fn operation(&self, id: Id, scope: &Scope) -> Option<Scalar> {
        let result = match *self.form(id) {
            Form::Float(x) => return Some(Scalar::Float(x)),
            Form::Bool(truth) => return Some(Scalar::Bool(truth)),
            Form::Arith(op, a, b) => self.operand(a, scope)?.calculate(op, self.operand(b, scope)?)?,
            Form::FloatArith(op, a, b) => self.operand(a, scope)?.calculate_floats(op, self.operand(b, scope)?)?,
            Form::Compare(op, a, b) => {
                Scalar::Bool(op.accepts(match (self.operand(a, scope)?, self.operand(b, scope)?) {
                    (Scalar::Int(a), Scalar::Int(b)) => a.cmp(&b),
                    (Scalar::Float(x), Scalar::Float(y)) => Constant::Float(x).compare(&Constant::Float(y)),
                    _ => return None,
                }))
            }
            Form::Not(a) => Scalar::Bool(!self.truth(a, scope)?),
            Form::If(condition, then, otherwise) => {
                self.operand(if self.truth(condition, scope)? { then } else { otherwise }, scope)?
            }
            _ => return Scalar::of(self.place(id, scope)?),
        };
        self.count();
        Some(result)
    }

    fn truth(&self, id: Id, scope: &Scope) -> Option<bool> {
        if let Scalar::Bool(truth) = self.operand(id, scope)? { Some(truth) } else { None }
    }

    /// A value that is already somewhere.
    #[inline(always)]
    fn place<'v>(&'v self, id: Id, scope: &'v Scope) -> Option<&'v Value> {
        let (heap, within) = (&self.machine.heap, |id| self.within(id, scope));
        let value = match *self.form(id) {
            Form::Read(cell) if let Value::Ref(block) = within(cell)? => heap.items(*block).first()?,
            Form::Item(array, at)
                if let (Value::Array(block), Scalar::Int(at)) = (within(array)?, self.operand(at, scope)?) =>
            {
                heap.items(*block).get(usize::try_from(at).ok()?)?
            }
            // Reading a field is no step.
            Form::Field(record)
                if let (Value::Data(kind, fields), Expr::Build(Shape::Field(name), _)) =
                    (within(record)?, &self.tree[id].expr) =>
            {
                let position = kind.position(&name.name)?;
                return fields
                    .peek(position)
                    .map(|it| if kind.fields[position].is_mutable { it.content(heap) } else { it });
            }
            _ => return None,
        };
        self.count();
        Some(value)
    }

    #[inline(always)]
    fn within<'v>(&'v self, id: Id, scope: &'v Scope) -> Option<&'v Value> {
        match *self.form(id) {
            Form::Variable(distance) => self.variable(distance, scope),
            _ => self.inner_place(id, scope),
        }
    }

    #[inline(never)]
    fn inner_place<'v>(&'v self, id: Id, scope: &'v Scope) -> Option<&'v Value> {
        self.place(id, scope)
    }
}
