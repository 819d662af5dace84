//! The common cases of elements, fields and selections. As in [`super::registers`], `None` means that nothing changed.

use super::registers::{Registers, by_type};
use crate::machine::compile::code::Shape;
use crate::machine::compile::ops::{Place, Register, Target};
use crate::machine::heap::{Heap, ITEM_BYTES, MAX_ITEMS, Object, Value};
use crate::machine::places::field;
use std::mem::discriminant;

impl Registers<'_> {
    #[inline(always)]
    pub fn get(&mut self, to: Target, Place { container, key }: Place) -> Option<()> {
        let (container, key) = (self.object(container)?, self.value(key)?);
        let part = match (&self.heap.objects[container as usize], key) {
            (Object::List(items), Value::Int(at)) => {
                items.get(*at as usize).filter(|_| *at as u64 <= u32::MAX.into())?
            }
            (Object::Record(constructor, fields), Value::Field(name)) => {
                fields.get(field(self.code, *constructor, *name)?.0)?
            }
            (Object::Text(chars), Value::Int(at)) => {
                return self.set(to, Value::Char(*chars.get(usize::try_from(*at).ok()?)?));
            }
            (Object::Map(map), _) if is_plain_key(self.heap, key) => {
                self.heap.find(map, *key).map_or(&Value::Null, |at| map.at(at))
            }
            _ => return None,
        };
        by_type!(part, |value| self.set(to, value))
    }

    /// The container and position of an element or field that is there.
    #[inline(always)]
    fn find(&self, Place { container, key }: Place) -> Option<(u32, usize)> {
        let (container, key) = (self.object(container)?, self.value(key)?);
        let position = match (&self.heap.objects[container as usize], key) {
            (Object::List(_), Value::Int(at)) => usize::try_from(*at).ok()?,
            (Object::Record(constructor, _), Value::Field(name)) => field(self.code, *constructor, *name)?.0,
            (Object::Map(map), _) if is_plain_key(self.heap, key) => self.heap.find(map, *key)?,
            _ => return None,
        };
        Some((container, position))
    }

    #[inline(always)]
    fn part_mut(&mut self, (container, position): (u32, usize)) -> Option<&mut Value> {
        match &mut self.heap.objects[container as usize] {
            Object::List(items) | Object::Record(_, items) => items.get_mut(position),
            Object::Map(map) => Some(map.at_mut(position)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn put(&mut self, place: Place, value: Register) -> Option<()> {
        let (container, position) = self.find(place)?;
        by_type!(self.value(value)?, |value| self.store(container, position, value))?;
        self.note(Value::Object(container));
        Some(())
    }

    /// A value that replaces or follows one of its own type needs no widening, and no check.
    #[inline(always)]
    fn store(&mut self, container: u32, position: usize, mut value: Value) -> Option<()> {
        let has_room = !self.heap.is_due();
        if let Object::Record(constructor, _) = self.heap.objects[container as usize] {
            match (value, self.code.constructors[constructor as usize].fields[position].shape) {
                (Value::Int(_), Shape::Whole) | (Value::Float(_), Shape::Float) => {}
                (_, shape) => value = self.heap.fit(self.code, value, shape)?,
            }
        }
        let held = match &mut self.heap.objects[container as usize] {
            Object::List(items) if position == items.len() => {
                if !has_room
                    || position >= MAX_ITEMS
                    || items.first().is_some_and(|it| discriminant(it) != discriminant(&value))
                {
                    return None;
                }
                items.push(value);
                self.heap.bytes += ITEM_BYTES;
                return Some(());
            }
            Object::List(items) | Object::Record(_, items) => items.get_mut(position)?,
            Object::Map(map) => map.at_mut(position),
            _ => return None,
        };
        let mixes_numbers =
            matches!((&*held, value), (Value::Float(_), Value::Int(_)) | (Value::Int(_), Value::Float(_)));
        (!mixes_numbers).then(|| *held = value)
    }

    #[inline(always)]
    pub fn bump(&mut self, place: Place, by: i64, after: bool, result: Option<Register>) -> Option<()> {
        let (held, container) = if place.key != Place::WHOLE {
            let found = self.find(place)?;
            (self.part_mut(found)?, Value::Object(found.0))
        } else if let Value::Variable(call, slot) = *self.all.get(self.base + place.container as usize)? {
            (&mut self.all[self.calls[call as usize].base as usize + slot as usize], Value::Variable(call, slot))
        } else {
            (&mut self.all[self.base + place.container as usize], Value::Variable(self.call, place.container))
        };
        let Value::Int(count) = held else { return None };
        let (old, new) = (*count, count.checked_add(by)?);
        *count = new;
        self.note(container);
        if let Some(result) = result {
            self.all[self.base + result as usize] = Value::Int(if after { old } else { new });
        }
        Some(())
    }

    /// Two items of one list.
    #[inline(always)]
    pub fn swap(&mut self, first: Place, second: Place) -> Option<()> {
        if first.key == Place::WHOLE || second.key == Place::WHOLE {
            return None;
        }
        let ((container, a), (other, b)) = (self.find(first)?, self.find(second)?);
        let Object::List(items) = &mut self.heap.objects[container as usize] else { return None };
        if container != other || discriminant(items.get(a)?) != discriminant(items.get(b)?) {
            return None;
        }
        items.swap(a, b);
        self.note(Value::Object(container));
        Some(())
    }

    #[inline(always)]
    pub fn link(&mut self, to: Target, place: Place) -> Option<()> {
        match self.all[self.base + place.container as usize] {
            _ if place.key != Place::WHOLE => {
                let (container, _) = self.find(place).filter(|_| !self.heap.is_due())?;
                let element = Object::Element([Value::Object(container), *self.value(place.key)?]);
                let element = self.heap.alloc(element);
                self.set(to, Value::Element(element))
            }
            link @ (Value::Variable(..) | Value::Element(_)) => self.set(to, link),
            _ => self.set(to, Value::Variable(self.call, place.container)),
        }
    }

    #[inline(always)]
    pub fn enter(&mut self, to: Target, place: Place) -> Option<()> {
        let container = match place.key {
            Place::WHOLE => self.object(place.container)?,
            _ if let Value::Object(index) = self.part_mut(self.find(place)?)? => *index,
            _ => return None,
        };
        self.set(to, Value::Object(container))
    }

    #[inline(always)]
    pub fn range(&mut self, to: Target, low: Register, high: Register) -> Option<()> {
        let (&Value::Int(low), &Value::Int(high), false) = (self.value(low)?, self.value(high)?, self.heap.is_due())
        else {
            return None;
        };
        let range = self.heap.add(Object::Range(low, high));
        self.set(to, range)
    }

    #[inline(always)]
    pub fn select(&mut self, set: Register, variables: &[Register]) -> Option<()> {
        let counter = self.base + set as usize + 1;
        self.all[counter] = Value::Int(0);
        (counter + 1..).zip(variables).try_for_each(|(address, slot)| self.copy(*slot, address))
    }
}

/// Whether a key is a number, a character or a string, and so can hide no unknown.
#[inline(always)]
fn is_plain_key(heap: &Heap, key: &Value) -> bool {
    matches!(key, Value::Int(_) | Value::Char(_)) || matches!(heap.get(*key), Object::Text(_))
}
