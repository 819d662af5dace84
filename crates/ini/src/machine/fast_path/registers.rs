//! What the [inner loop](super) does with registers that may hold references. `None` means that nothing was changed, and
//! that the case is left to the general instruction.

use crate::machine::calls::Call;
use crate::machine::compile::code::Code;
use crate::machine::compile::ops::{EQUAL, GREATER, LESS, Register, Target};
use crate::machine::heap::{Heap, Object, Value};
use crate::syntax::ast::Operator;
use crate::syntax::builtins::Builtin;
use std::cmp::Ordering;

pub struct Registers<'a> {
    pub all: &'a mut [Value],
    pub calls: &'a mut [Call],
    pub heap: &'a mut Heap,
    pub written: &'a mut Vec<Value>,
    pub code: &'a Code,
    pub call: u32,
    pub base: usize,
    /// Whether to keep what is written.
    pub records: bool,
}

#[inline(always)]
pub fn bit<T: PartialOrd>(a: T, b: T) -> u8 {
    if a < b {
        LESS
    } else if a == b {
        EQUAL
    } else {
        GREATER
    }
}

/// Runs `$then` with a value, in a copy of its own for each common type. A value that has just been written as a tag
/// and a number is slow to load in one piece.
macro_rules! by_type {
    ($source:expr, |$value:ident| $then:expr) => {
        match *$source {
            Value::Int(n) => {
                let $value = Value::Int(n);
                $then
            }
            Value::Float(x) => {
                let $value = Value::Float(x);
                $then
            }
            Value::Object(index) => {
                let $value = Value::Object(index);
                $then
            }
            $value => $then,
        }
    };
}

pub(super) use by_type;

impl Registers<'_> {
    #[inline(always)]
    fn address(&self, call: u32, slot: u32) -> usize {
        self.calls[call as usize].base as usize + slot as usize
    }

    /// A register's value, looking through a reference.
    #[inline(always)]
    pub fn value(&self, register: Register) -> Option<&Value> {
        match self.all.get(self.base + register as usize)? {
            link @ (Value::Variable(..) | Value::Element(_)) => {
                follow(link, self.all, self.calls, self.heap, self.code)
            }
            value => Some(value),
        }
    }

    #[inline(always)]
    pub fn object(&self, register: Register) -> Option<u32> {
        if let Value::Object(index) = self.value(register)? { Some(*index) } else { None }
    }

    #[inline(always)]
    pub fn note(&mut self, container: Value) {
        if self.records {
            self.written.push(container);
        }
    }

    #[inline(always)]
    pub fn set(&mut self, Target { register, is_variable }: Target, value: Value) -> Option<()> {
        let held = self.all.get_mut(self.base + register as usize)?;
        match *held {
            _ if !is_variable => {
                *held = value;
                return Some(());
            }
            Value::Variable(call, slot) => {
                let held = &mut self.all[self.address(call, slot)];
                *held = value.over(*held);
                self.note(Value::Variable(call, slot));
                return Some(());
            }
            Value::Element(_) => return None,
            Value::Float(_) if let Value::Int(n) = value => *held = Value::Float(n as f64),
            _ => *held = value,
        }
        self.note(Value::Variable(self.call, register));
        Some(())
    }

    #[inline(always)]
    pub fn transfer(&mut self, to: Target, from: Register) -> Option<()> {
        by_type!(self.value(from)?, |value| self.set(to, value))
    }

    #[inline(always)]
    pub fn widen(&mut self, to: Target, from: Register) -> Option<()> {
        self.set(to, Value::Float(self.value(from)?.number()?))
    }

    #[inline(always)]
    pub fn copy(&mut self, from: Register, address: usize) -> Option<()> {
        by_type!(self.value(from)?, |value| *self.all.get_mut(address)? = value);
        Some(())
    }

    /// The operands of arithmetic or a comparison. References are looked for only if they are not two Ints or Floats.
    #[inline(always)]
    fn pair(&self, left: Register, right: Register) -> Option<(&Value, &Value)> {
        match (self.all.get(self.base + left as usize)?, self.all.get(self.base + right as usize)?) {
            pair @ ((Value::Int(_), Value::Int(_)) | (Value::Float(_), Value::Float(_))) => Some(pair),
            _ => Some((self.value(left)?, self.value(right)?)),
        }
    }

    #[inline(always)]
    pub fn calculate(
        &mut self,
        to: Target,
        left: Register,
        right: Register,
        whole: impl Fn(i64, i64) -> Option<i64>,
        float: impl Fn(f64, f64) -> f64,
    ) -> Option<()> {
        let result = match self.pair(left, right)? {
            (&Value::Int(a), &Value::Int(b)) => return self.set(to, Value::Int(whole(a, b)?)),
            (&Value::Float(a), &Value::Float(b)) => float(a, b),
            (a, b) => float(a.number()?, b.number()?),
        };
        self.set_float(to, result)
    }

    #[inline(always)]
    fn set_float(&mut self, to: Target, x: f64) -> Option<()> {
        if x.is_finite() { self.set(to, Value::Float(x)) } else { None }
    }

    #[inline(always)]
    pub fn divide(&mut self, to: Target, left: Register, right: Register) -> Option<()> {
        self.set_float(to, self.value(left)?.number()? / self.value(right)?.number()?)
    }

    #[inline(always)]
    pub fn order(&self, operator: Operator, left: Register, right: Register) -> Option<u8> {
        match self.pair(left, right)? {
            (Value::Int(a), Value::Int(b)) => Some(bit(a, b)),
            (Value::Float(a), Value::Float(b)) if !a.is_nan() && !b.is_nan() => Some(bit(a, b)),
            (Value::Char(a), Value::Char(b)) => Some(bit(a, b)),
            (a, b) => other_order(self.heap, operator, a, b).map(|order| bit(order, Ordering::Equal)),
        }
    }

    #[inline(always)]
    pub fn truth(&self, register: Register) -> Option<bool> {
        match self.value(register)? {
            Value::Bool(truth) => Some(*truth),
            Value::Unknown => None,
            value => Some(self.heap.is_true(*value)),
        }
    }

    #[inline(always)]
    pub fn is_made_by(&mut self, to: Target, value: Register, constructor: u32) -> Option<()> {
        let object = &self.heap.objects[self.object(value)? as usize];
        self.set(to, Value::Bool(matches!(object, Object::Record(made_by, _) if *made_by == constructor)))
    }

    #[inline(always)]
    pub fn builtin(&mut self, builtin: Builtin, to: Target, operands: &[Register]) -> Option<()> {
        let first = self.value(*operands.first()?)?;
        let whole = match (builtin, first, operands) {
            (Builtin::Size, Value::Object(index), _) => i64::try_from(self.heap.objects[*index as usize].len()).ok()?,
            (Builtin::Abs, Value::Int(n), _) => n.checked_abs()?,
            (Builtin::ToInt, Value::Int(n), _) => *n,
            (Builtin::ToInt, Value::Char(c), _) => u32::from(*c).into(),
            (Builtin::ToInt, Value::Float(x), _) if x.abs() < 9e18 => *x as i64,
            (Builtin::Abs, Value::Float(x), _) => return self.set_float(to, x.abs()),
            (Builtin::Sqrt, x, _) => return self.set_float(to, x.number()?.sqrt()),
            (Builtin::Pow, x, &[_, y]) => return self.set_float(to, libm::pow(x.number()?, self.value(y)?.number()?)),
            (Builtin::ToFloat, x, _) => return self.set_float(to, x.number()?),
            (Builtin::Min | Builtin::Max, _, &[_, second]) => {
                match (first, self.value(second)?, builtin == Builtin::Min) {
                    (&Value::Int(a), &Value::Int(b), is_min) => {
                        if is_min {
                            a.min(b)
                        } else {
                            a.max(b)
                        }
                    }
                    (&Value::Float(a), &Value::Float(b), is_min) => {
                        return self.set_float(to, if (is_min && b < a) || (!is_min && b > a) { b } else { a });
                    }
                    _ => return None,
                }
            }
            _ => return None,
        };
        self.set(to, Value::Int(whole))
    }
}

#[inline(always)]
fn follow<'a>(link: &Value, all: &'a [Value], calls: &[Call], heap: &'a Heap, code: &Code) -> Option<&'a Value> {
    match *link {
        Value::Variable(call, slot) => all.get(calls.get(call as usize)?.base as usize + slot as usize),
        Value::Element(element) => follow_element(element, heap, code),
        _ => None,
    }
}

#[inline(never)]
#[cold]
fn follow_element<'a>(element: u32, heap: &'a Heap, code: &Code) -> Option<&'a Value> {
    let [Value::Object(container), key] = heap.element(element) else { return None };
    heap.part(code, container, key)
}

#[inline(never)]
fn other_order(heap: &Heap, operator: Operator, left: &Value, right: &Value) -> Option<Ordering> {
    let is_plain = |value: &Value| matches!(value, Value::Null | Value::Bool(_));
    match (heap.get(*left), heap.get(*right)) {
        _ if *left == Value::Unknown || *right == Value::Unknown => None,
        // These have no order, but any will do to tell whether they are equal.
        _ if is_plain(left) || is_plain(right) => {
            matches!(operator, Operator::Equal | Operator::Unequal).then(|| (left == right).cmp(&true))
        }
        (Object::Text(a), Object::Text(b)) => Some(a.cmp(b)),
        _ => left.number()?.partial_cmp(&right.number()?),
    }
}
