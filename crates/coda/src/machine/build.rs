//! Makes tuples, lists, arrays, facts, constructed values and records, and reads and writes fields.

use super::Configuration;
use super::misuse::{Misuse, Outcome};
use super::reduce::Reduced;
use super::state::{Control, Pending};
use super::value::{CELL_BYTES, List, Value};
use crate::syntax::tree::{Expr, Id, Shape, Tree, Word};
use crate::syntax::types::Constructor;
use milieu_base::Context;
use milieu_datalog::Fact;
use std::rc::Rc;

/// A record's type and fields, and the position of one of them.
fn locate<'a>(record: &'a Value, field: &Word) -> Outcome<(&'a Rc<Constructor>, &'a List, usize)> {
    match record.plain() {
        Value::Data(kind, fields) if let Some(position) = kind.position(&field.name) => Ok((kind, fields, position)),
        _ => Err(Misuse::mismatch(&format!("a record with the field `{}`", field.name), record)),
    }
}

impl Configuration {
    /// Evaluates the next part, or makes the whole when there is none. `parts` has the latest first.
    pub(super) fn build(&mut self, tree: &Tree, id: Id, env: List, parts: List, cx: &mut Context<'_>) -> Reduced {
        let Expr::Build(shape, items) = &tree[id].expr else { return Ok(Control::Return(Value::Unit)) };
        if let Some(&item) = items.get(parts.length()) {
            return self.enter(id, env, Pending::Parts(parts), item);
        }
        self.allocate(items.len() as u64 * CELL_BYTES);
        let parts = if items.len() > 1 { parts.reversed() } else { parts };
        if let Some(causes) = &mut self.causes {
            let looked_at = match shape {
                Shape::Fact(_) => items.len(),
                Shape::With(_) | Shape::Field(_) | Shape::SetField(_) => 1,
                _ => 0,
            };
            causes.consider(parts.iter().take(looked_at), None);
        }
        match self.make(shape, parts) {
            result if matches!(shape, Shape::SetField(_)) => self.conclude(tree, result, cx),
            made => made.map(|value| Control::Return(self.traced(value))).map_err(|misuse| misuse.at(self.span())),
        }
    }

    /// `parts` are in the order written.
    pub(super) fn make(&mut self, shape: &Shape, parts: List) -> Outcome<Value> {
        match shape {
            Shape::Tuple => Ok(Value::Tuple(parts)),
            Shape::List => Ok(Value::List(parts)),
            Shape::Data(constructor) => Ok(Value::Data(constructor.clone(), parts)),
            Shape::Array => Ok(Value::Array(self.heap.allocate(parts.to_vec()))),
            Shape::Fact(name) => match parts.iter().map(Value::constant).collect() {
                Ok(args) => Ok(Value::Fact(Rc::new(Fact { name: name.clone(), args }))),
                Err(message) => Err(Misuse::from(message)),
            },
            Shape::Record(kind, names) => self.record(kind, None, names, &parts),
            Shape::With(names) => {
                let base = parts.variable(0);
                locate(&base, &names[0]).and_then(|(kind, ..)| self.record(kind, Some(&base), names, &parts.skip(1)))
            }
            Shape::Field(field) => self.field(&parts.variable(0), field),
            Shape::SetField(field) => self.set_field(&parts.variable(0), field, parts.variable(1)),
        }
    }

    fn record(
        &mut self,
        kind: &Rc<Constructor>,
        base: Option<&Value>,
        names: &[Word],
        values: &List,
    ) -> Outcome<Value> {
        let mut fields = List::default();
        for field in kind.fields.iter().rev() {
            let value = match (names.iter().position(|word| word.name == field.name.name), base) {
                (None, Some(base)) => self.field(base, &field.name)?,
                (position, _) => values.variable(position.unwrap_or(0) as u32),
            };
            fields = fields.with(if field.is_mutable { Value::Ref(self.heap.allocate([value])) } else { value });
        }
        Ok(Value::Data(kind.clone(), fields))
    }

    pub(super) fn field(&self, record: &Value, field: &Word) -> Outcome<Value> {
        let (kind, fields, position) = locate(record, field)?;
        let value = fields.variable(position as u32);
        Ok(if kind.fields[position].is_mutable { value.content(&self.heap).clone() } else { value })
    }

    fn set_field(&mut self, record: &Value, field: &Word, value: Value) -> Outcome<Value> {
        let (kind, fields, position) = locate(record, field)?;
        if !kind.fields[position].is_mutable {
            let error = Misuse::from(format!("the field `{}` is not mutable", field.name));
            return Err(error.hint("declare it `mutable`, or make a changed copy with `{ r with … }`"));
        }
        self.write(fields.variable(position as u32).reference()?, 0, value)
    }
}
