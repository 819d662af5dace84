//! What the [inner loop](super) does with plain values in the current call's own registers. `None` means that nothing
//! was changed, and that the instruction's long form must take over.

use super::registers::{bit, by_type};
use crate::machine::calls::Call;
use crate::machine::compile::brief::{FieldAt, Output, Slot};
use crate::machine::heap::{Object, Value};
use std::hint::cold_path;

pub struct Plain<'a, const RECORDS: bool> {
    /// All registers before the call's first, and all from there on.
    pub before: &'a [Value],
    pub values: &'a mut [Value],
    pub calls: &'a mut [Call],
    pub objects: &'a mut [Object],
    pub written: &'a mut Vec<Value>,
    pub call: u32,
}

/// Replaces a value by one of the same type, which needs no widening and no check.
#[inline(always)]
fn overwrite(held: &mut Value, value: &Value) -> Option<()> {
    if let (Value::Int(old), Value::Int(new)) = (&mut *held, value) {
        *old = *new;
        return Some(());
    }
    match (held, value) {
        (Value::Float(old), Value::Float(new)) => *old = *new,
        (Value::Bool(old), Value::Bool(new)) => *old = *new,
        _ => return None,
    }
    Some(())
}

impl<const RECORDS: bool> Plain<'_, RECORDS> {
    #[inline(always)]
    fn at(&self, slot: Slot) -> Option<&Value> {
        self.values.get(usize::from(slot))
    }

    /// The number of an object. A collection is often passed by reference, so this looks through one.
    #[inline(always)]
    fn index(&self, slot: Slot) -> Option<u32> {
        let held = self.at(slot)?;
        if let Value::Object(index) = held {
            return Some(*index);
        }
        let &Value::Variable(call, slot) = held else { return None };
        let address = self.calls.get(call as usize)?.base as usize + slot as usize;
        match self.before.get(address).or_else(|| self.values.get(address - self.before.len()))? {
            Value::Object(index) => Some(*index),
            _ => None,
        }
    }

    #[inline(always)]
    fn object(&self, slot: Slot) -> Option<&Object> {
        self.objects.get(self.index(slot)? as usize)
    }

    #[inline(always)]
    fn note(&mut self, container: Value) {
        if RECORDS {
            self.written.push(container);
        }
    }

    #[inline(always)]
    fn set(&mut self, Output { slot, is_variable }: Output, value: Value) -> Option<()> {
        let held = self.values.get_mut(usize::from(slot))?;
        if is_variable {
            let is_special = match (&*held, value) {
                (Value::Int(_), Value::Int(_)) | (Value::Float(_), Value::Float(_)) => false,
                (Value::Float(_), Value::Int(_)) => true,
                (held, _) => matches!(held, Value::Variable(..) | Value::Element(_)),
            };
            if is_special {
                cold_path();
                return None;
            }
        }
        *held = value;
        if is_variable {
            self.note(Value::Variable(self.call, slot.into()));
        }
        Some(())
    }

    #[inline(always)]
    fn set_float(&mut self, to: Output, x: f64) -> Option<()> {
        if x.is_finite() { self.set(to, Value::Float(x)) } else { None }
    }

    #[inline(always)]
    pub fn transfer(&mut self, to: Output, from: Slot) -> Option<()> {
        let source = self.at(from).filter(|it| !matches!(it, Value::Variable(..) | Value::Element(_)))?;
        by_type!(source, |value| self.set(to, value))
    }

    #[inline(always)]
    pub fn calculate(
        &mut self,
        to: Output,
        [left, right]: [Slot; 2],
        whole: impl Fn(i64, i64) -> Option<i64>,
        float: impl Fn(f64, f64) -> Option<f64>,
    ) -> Option<()> {
        let result = match (self.at(left)?, self.at(right)?) {
            (&Value::Int(a), &Value::Int(b)) => return self.set(to, Value::Int(whole(a, b)?)),
            (&Value::Float(a), &Value::Float(b)) => float(a, b)?,
            (a, b) => {
                cold_path();
                float(a.number()?, b.number()?)?
            }
        };
        self.set_float(to, result)
    }

    #[inline(always)]
    pub fn divide(&mut self, to: Output, left: Slot, right: Slot) -> Option<()> {
        self.set_float(to, self.at(left)?.number()? / self.at(right)?.number()?)
    }

    #[inline(always)]
    pub fn compare(
        &self,
        [left, right]: [Slot; 2],
        whole: impl Fn(&i64, &i64) -> bool,
        float: impl Fn(&f64, &f64) -> bool,
    ) -> Option<bool> {
        let (left, right) = (self.at(left)?, self.at(right)?);
        if let (Value::Int(a), Value::Int(b)) = (left, right) {
            return Some(whole(a, b));
        }
        match (left, right) {
            (Value::Float(a), Value::Float(b)) if !a.is_nan() && !b.is_nan() => Some(float(a, b)),
            (Value::Char(a), Value::Char(b)) => Some(whole(&u32::from(*a).into(), &u32::from(*b).into())),
            (a, b) => {
                let (a, b) = (a.number()?, b.number()?);
                (!a.is_nan() && !b.is_nan()).then(|| float(&a, &b))
            }
        }
    }

    #[inline(always)]
    pub fn set_comparison(&mut self, to: Output, operands: [Slot; 2], orders: u8) -> Option<()> {
        let holds = self.compare(operands, |a, b| bit(a, b) & orders != 0, |x, y| bit(x, y) & orders != 0)?;
        self.set(to, Value::Bool(holds))
    }

    #[inline(always)]
    pub fn set_truth(&mut self, to: Output, value: Slot, truth: bool) -> Option<()> {
        self.set(to, Value::Bool(self.truth(value)? == truth))
    }

    #[inline(always)]
    pub fn negate(&mut self, to: Output, value: Slot) -> Option<()> {
        match *self.at(value)? {
            Value::Int(n) => self.set(to, Value::Int(n.checked_neg()?)),
            Value::Float(x) => self.set(to, Value::Float(-x)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn truth(&self, slot: Slot) -> Option<bool> {
        match self.at(slot)? {
            Value::Bool(truth) => Some(*truth),
            Value::Null => Some(false),
            _ => None,
        }
    }

    #[inline(always)]
    fn position(&self, key: Slot) -> Option<usize> {
        if let Value::Int(at) = self.at(key)? { usize::try_from(*at as u64).ok() } else { None }
    }

    #[inline(always)]
    pub fn get(&mut self, to: Output, container: Slot, key: Slot) -> Option<()> {
        let at = self.position(key)?;
        match self.object(container)? {
            Object::List(items) => by_type!(items.get(at)?, |value| self.set(to, value)),
            Object::Text(chars) => self.set(to, Value::Char(*chars.get(at)?)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn get_field(&mut self, to: Output, record: Slot, at: FieldAt) -> Option<()> {
        match self.object(record)? {
            Object::Record(made_by, fields) if *made_by == at.constructor.into() => {
                by_type!(fields.get(usize::from(at.position))?, |value| self.set(to, value))
            }
            _ => None,
        }
    }

    #[inline(always)]
    pub fn put(&mut self, container: Slot, key: Slot, value: Slot) -> Option<()> {
        let (at, index) = (self.position(key)?, self.index(container)?);
        let Object::List(items) = self.objects.get_mut(index as usize)? else { return None };
        overwrite(items.get_mut(at)?, self.values.get(usize::from(value))?)?;
        self.note(Value::Object(index));
        Some(())
    }

    #[inline(always)]
    pub fn put_field(&mut self, record: Slot, at: FieldAt, value: Slot) -> Option<()> {
        let index = self.index(record)?;
        let Object::Record(made_by, fields) = self.objects.get_mut(index as usize)? else { return None };
        let held = fields.get_mut(usize::from(at.position)).filter(|_| *made_by == at.constructor.into())?;
        overwrite(held, self.values.get(usize::from(value))?)?;
        self.note(Value::Object(index));
        Some(())
    }

    #[inline(always)]
    pub fn is_made_by(&mut self, to: Output, value: Slot, constructor: u32) -> Option<()> {
        let is = matches!(self.object(value)?, Object::Record(made_by, _) if *made_by == constructor);
        self.set(to, Value::Bool(is))
    }

    #[inline(always)]
    pub fn bump(&mut self, slot: Slot, by: i8) -> Option<()> {
        let Value::Int(count) = self.values.get_mut(usize::from(slot))? else { return None };
        *count = count.checked_add(by.into())?;
        self.note(Value::Variable(self.call, slot.into()));
        Some(())
    }

    #[inline(always)]
    pub fn size(&mut self, to: Output, of: Slot) -> Option<()> {
        let size = match self.object(of)? {
            Object::List(items) => items.len(),
            Object::Text(chars) => chars.len(),
            _ => return None,
        };
        self.set(to, Value::Int(size as i64))
    }

    #[inline(always)]
    pub fn abs(&mut self, to: Output, of: Slot) -> Option<()> {
        match *self.at(of)? {
            Value::Int(n) => self.set(to, Value::Int(n.checked_abs()?)),
            Value::Float(x) => self.set_float(to, x.abs()),
            _ => None,
        }
    }

    /// Binds the next candidate of a selection of one variable.
    #[inline(always)]
    pub fn bind(&mut self, set: Slot, variable: Slot) -> Option<()> {
        let (to, counter) = (Output { slot: variable, is_variable: true }, usize::from(set) + 1);
        let &Value::Int(tried) = self.values.get(counter)? else { return None };
        match self.object(set)? {
            Object::Range(low, high) => self.set(to, Value::Int(low.checked_add(tried).filter(|it| it <= high)?))?,
            Object::List(items) => by_type!(items.get(usize::try_from(tried).ok()?)?, |value| self.set(to, value))?,
            _ => return None,
        }
        self.values[counter] = Value::Int(tried.saturating_add(1));
        Some(())
    }
}
