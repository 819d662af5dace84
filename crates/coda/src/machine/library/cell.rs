//! The built-in functions on references and arrays.

use super::part;
use crate::machine::Configuration;
use crate::machine::heap::SLOT_BYTES;
use crate::machine::misuse::Outcome;
use crate::machine::operator::arithmetic;
use crate::machine::value::{CELL_BYTES, Value};
use crate::syntax::primitive::Mutable;
use milieu_datalog::Arith;

impl Configuration {
    pub(super) fn read_cells(&self, what: Mutable, args: &[Value]) -> Outcome<Value> {
        let (first, last) = (&args[0], &args[args.len() - 1]);
        let items = |array: &Value| array.array().map(|block| self.heap.items(block));
        Ok(match what {
            Mutable::Read => self.heap.items(first.reference()?).first().cloned().unwrap_or_default(),
            Mutable::Get => items(first).and_then(|items| Ok(items[part(items.len(), last, 1)?.start].clone()))?,
            Mutable::Length => Value::int(items(first)?.len() as i64),
            Mutable::Member => Value::Bool(self.search(first, items(last)?.iter().map(Ok))?.is_some()),
            Mutable::ToList => {
                self.room_for(items(first)?.len() as i64, CELL_BYTES)?;
                Value::list(items(first)?.to_vec())
            }
            _ => return Err("this function has an effect".into()),
        })
    }

    pub(in crate::machine) fn on_cells(&mut self, what: Mutable, args: &[Value]) -> Outcome<Value> {
        let (first, last) = (&args[0], &args[args.len() - 1]);
        let items = |array: &Value| array.array().map(|block| self.heap.items(block));
        let made = match what {
            Mutable::Ref => return Ok(Value::Ref(self.heap.allocate([first.clone()]))),
            Mutable::Write => return self.write(first.reference()?, 0, last.clone()),
            Mutable::Add(amount) => {
                let (block, old) = (first.reference()?, first.content(&self.heap));
                if let Some(causes) = &mut self.causes {
                    causes.consider_too(old.sources());
                }
                return self.write(block, 0, arithmetic(Arith::Add, old, &Value::int(amount.into()))?);
            }
            Mutable::Set => {
                return self.write(first.array()?, part(items(first)?.len(), &args[1], 1)?.start, last.clone());
            }
            Mutable::Fill => {
                let range = part(items(first)?.len(), &args[1], args[2].integer()?);
                let range = range.map_err(|it| it.worded("Array.fill"))?;
                return self.write_all(first.array()?, range.start, vec![last.clone(); range.len()]);
            }
            Mutable::Blit => {
                let range = |array, start| {
                    part(items(array)?.len(), start, last.integer()?).map_err(|it| it.worded("Array.blit"))
                };
                let (values, start) =
                    (items(first)?[range(first, &args[1])?].to_vec(), range(&args[2], &args[3])?.start);
                return self.write_all(args[2].array()?, start, values);
            }
            Mutable::Make => {
                vec![last.clone(); self.room_for(first.integer()?, SLOT_BYTES).map_err(|it| it.worded("Array.make"))?]
            }
            Mutable::Matrix => {
                let width = self.room_for(args[1].integer()?, SLOT_BYTES)?;
                let height = self.room_for(first.integer()?, width as u64 * SLOT_BYTES + CELL_BYTES)?;
                (0..height).map(|_| self.array_of(vec![last.clone(); width])).collect()
            }
            Mutable::OfList => first.items()?.to_vec(),
            Mutable::Copy => items(first)?.to_vec(),
            Mutable::Append => [items(first)?, items(last)?].concat(),
            Mutable::Sub => {
                let range = part(items(first)?.len(), &args[1], last.integer()?);
                items(first)?[range.map_err(|it| it.worded("Array.sub"))?].to_vec()
            }
            _ => return self.read_cells(what, args).inspect(|value| self.allocate_for(value)),
        };
        Ok(self.array_of(made))
    }

    pub(super) fn array_of(&mut self, items: Vec<Value>) -> Value {
        self.allocate(items.len() as u64 * SLOT_BYTES);
        Value::Array(self.heap.allocate(items))
    }

    fn write_all(&mut self, block: u32, start: usize, values: Vec<Value>) -> Outcome<Value> {
        (start..).zip(values).try_fold(Value::Unit, |_, (position, value)| self.write(block, position, value))
    }

    pub(in crate::machine) fn write(&mut self, block: u32, position: usize, mut value: Value) -> Outcome<Value> {
        if let Some(causes) = &mut self.causes {
            value = causes.written(self.thread.at, value, &self.heap);
        }
        self.heap.items_mut(block)[position] = value;
        Ok(Value::Unit)
    }
}
