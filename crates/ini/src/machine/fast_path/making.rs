//! The common cases of making strings and records. As in [`super::registers`], `None` means that nothing changed.

use super::registers::Registers;
use crate::machine::compile::code::Shape;
use crate::machine::compile::ops::{Register, Target};
use crate::machine::heap::{CHAR_BYTES, MAX_ITEMS, Object, Value};

/// The most characters of a whole number.
const MAX_DIGITS: usize = 20;

impl Registers<'_> {
    /// Whether a new object may be made for a target. If so, [`set`](Self::set) will not refuse it.
    #[inline(always)]
    fn has_room_for(&self, to: Target) -> bool {
        let is_element = to.is_variable && matches!(self.all[self.base + to.register as usize], Value::Element(_));
        !is_element && !self.heap.is_due()
    }

    #[inline(always)]
    pub fn construct(&mut self, to: Target, constructor: u32, fields: u32) -> Option<()> {
        let declared = &self.code.constructors[constructor as usize].fields;
        let mut values = self.has_room_for(to).then(|| Vec::with_capacity(declared.len()))?;
        for (field, register) in declared.iter().zip(&self.code.operands[fields as usize..]) {
            values.push(match (self.value(*register)?, field.shape) {
                (&Value::Int(n), Shape::Whole) => Value::Int(n),
                (&Value::Float(x), Shape::Float) => Value::Float(x),
                (value, shape) => self.heap.fit(self.code, *value, shape)?,
            });
        }
        let record = self.heap.add(Object::Record(constructor, values));
        self.set(to, record)
    }

    #[inline(always)]
    pub fn text(&mut self, to: Target, literal: u32) -> Option<()> {
        let text = self.has_room_for(to).then(|| self.heap.copy(Value::Literal(literal)))?;
        self.set(to, text)
    }

    /// `+` on a string and a plain value. With `in_place`, nothing else holds the string.
    #[inline(always)]
    pub fn concatenate(&mut self, to: Target, [left, right]: [Register; 2], in_place: bool) -> Option<()> {
        let (left, right) = (*self.value(left)?, *self.value(right)?);
        let Object::Text(start) = self.heap.get(left) else { return None };
        let most = match (right, self.heap.get(right)) {
            (_, Object::Text(end)) if left != right => end.len(),
            (Value::Int(_) | Value::Char(_), _) => MAX_DIGITS,
            _ => return None,
        };
        if !self.has_room_for(to) || start.len() + most > MAX_ITEMS {
            return None;
        }
        let length = start.len();
        if let (Value::Object(index), true) = (left, in_place) {
            let Object::Text(mut chars) = std::mem::take(&mut self.heap.objects[index as usize]) else { return None };
            self.heap.print_plainly(&mut chars, right);
            self.heap.bytes += CHAR_BYTES * (chars.len() - length) as u64;
            self.heap.objects[index as usize] = Object::Text(chars);
            return self.set(to, left);
        }
        let mut chars = Vec::with_capacity(length + most);
        chars.extend_from_slice(start);
        self.heap.print_plainly(&mut chars, right);
        let text = self.heap.add(Object::Text(chars));
        self.set(to, text)
    }
}
