//! The instructions that work on values.

use super::code::Address;
use super::evaluator::{Evaluator, Event, Flow};
use super::point::WHOLE;
use crate::check::{Source, TIME};
use crate::machine::boxes::{Head, Region, Term};
use crate::machine::value::{Builtin, Room, Value, calculus, data, mix};
use crate::syntax::{Binary, Unary};
use milieu_base::{Fault, Random};

impl Evaluator {
    pub fn room(&self) -> Room {
        Room(self.limits)
    }

    pub fn operands(&self, count: usize) -> &[Value] {
        &self.stack[self.stack.len() - count..]
    }

    /// Replaces some operands by a result.
    pub fn produce(&mut self, operands: usize, result: Value) -> Flow {
        self.stack.truncate(self.stack.len() - operands);
        self.made += result.weight();
        self.stack.push(result);
        if self.made > self.limits.memory / 4 {
            self.check_limits()?;
        }
        Ok(None)
    }

    /// Where a value is not of the kind needed: `nil` and `eod` become the result, an unknown makes the result opaque,
    /// and anything else is an error.
    #[cold]
    pub fn pass(&mut self, value: Value, skip: Address, refuse: impl FnOnce(&Value) -> Fault) -> Flow {
        let result = match value {
            _ if value.is_absent() => value,
            Value::Unknown(_) => Term::opaque(),
            _ => self.error_value(refuse(&value))?,
        };
        self.stack.push(result);
        self.next = skip;
        Ok(None)
    }

    /// Makes a tuple or a set.
    pub fn collect(&mut self, head: Head, items: Vec<Value>) -> Flow {
        let value = match head {
            _ if items.iter().any(Value::is_unknown) => Term::unknown(head, &items),
            Head::Set => Value::set(items)?,
            _ => Value::tuple(items)?,
        };
        self.produce(0, value)
    }

    pub(super) fn context(&mut self, count: usize) -> Flow {
        let pairs = self.operands(count).chunks(2).filter_map(|pair| match pair {
            [Value::Dimension(dimension), tag] if !tag.is_unknown() => Some((dimension.clone(), tag.clone())),
            _ => None,
        });
        let pairs: Vec<_> = pairs.collect();
        self.produce(count, if 2 * pairs.len() == count { Value::context(pairs)? } else { Term::opaque() })
    }

    pub(super) fn unary(&mut self, operator: Unary) -> Flow {
        match self.top() {
            Value::Unknown(_) => self.produce(1, Term::unknown(Head::Unary(operator), self.operands(1))),
            operand => self.produce(1, data::unary(operator, operand)?),
        }
    }

    #[inline(never)]
    pub(super) fn binary(&mut self, operator: Binary) -> Flow {
        use Binary::*;
        let (left, right) = (&self.operands(2)[0], self.top());
        let is_opaque = |value: &Value| matches!(value, Value::Unknown(term) if matches!(term.head, Head::Opaque));
        if !matches!(operator, And | Or) {
            if let Some(absent) = data::absent([left, right]) {
                return self.produce(2, absent);
            }
            if is_opaque(left) || is_opaque(right) {
                return self.produce(2, Term::opaque());
            }
        }
        if left.is_absent() && *right == Value::Bool(operator == Or) {
            // Only classic Lucid gets here: `eod or true` is true.
            return self.produce(2, right.clone());
        }
        if left.has_box() || right.has_box() {
            if let Some(region) = Region::combine(operator, left, right, self.place(self.next - 1), self.room())? {
                return self.produce(2, region);
            }
            // Only a comparison looks inside tags. The other operators carry a Box in a tag along as it is.
            let compares = matches!(operator, Equal | NotEqual | In | NotIn | Subset | Superset);
            let blocks = |value: &Value| matches!(value, Value::Box(_)) || compares && value.has_box();
            match (left, right) {
                _ if blocks(left) => return self.enumerate(2, None),
                (Value::Context(pairs), Value::Box(_))
                    if matches!(operator, In | NotIn) && calculus::is_simple(pairs) =>
                {
                    return self.enumerate(1, Some(&pairs.clone()));
                }
                _ if blocks(right) => return self.enumerate(1, None),
                _ => {}
            }
        }
        if left.is_unknown() || right.is_unknown() {
            return self.produce(2, Term::combined(operator, self.operands(2)));
        }
        self.produce(2, data::binary(operator, left, right, self.room())?)
    }

    pub(super) fn builtin(&mut self, builtin: Builtin, count: usize) -> Flow {
        let arguments = self.operands(count);
        match (builtin, arguments) {
            (Builtin::Min, &[Value::Int(a), Value::Int(b)]) => return self.produce(2, Value::Int(a.min(b))),
            (Builtin::Max, &[Value::Int(a), Value::Int(b)]) => return self.produce(2, Value::Int(a.max(b))),
            _ => {}
        }
        let blocks = |value: &Value| match builtin {
            Builtin::Dim | Builtin::IsNil => false,
            Builtin::Text | Builtin::Distinct => value.has_box(),
            _ => matches!(value, Value::Box(_)),
        };
        match arguments.iter().position(blocks) {
            Some(index) => self.enumerate(count - index, None),
            None if arguments.iter().any(Value::is_unknown) => self.produce(count, Term::applied(builtin, arguments)),
            None => self.produce(count, builtin.apply(arguments)?),
        }
    }

    /// One comparison of `a < b < c`. It leaves its truth, and `b` too unless that truth decides the chain.
    pub(super) fn link(&mut self, operator: Binary, skip: Address) -> Flow {
        let (second, operands) = (self.top().clone(), self.operands(2));
        let truth = match data::absent(operands) {
            None if operands.iter().any(Value::is_unknown) => Term::unknown(Head::Binary(operator), operands),
            _ => data::binary(operator, &operands[0], &second, self.room())?,
        };
        let goes_on = matches!(truth, Value::Bool(true) | Value::Unknown(_));
        self.produce(2, truth)?;
        if goes_on {
            self.stack.push(second);
        } else {
            self.next = skip;
        }
        Ok(None)
    }

    /// Definition 5. The draw depends on the seed, the place, the call and the context, and on nothing else.
    pub(super) fn choose(&mut self, salt: u32, count: u32, skip: Address) -> Flow {
        self.point.reads |= WHOLE;
        if self.point.tags.iter().any(Value::is_unknown) {
            self.next = skip;
            return self.produce(0, Term::opaque());
        }
        let lot = [salt.into(), self.scope.path, self.point.lot(&self.dimensions)].into_iter().fold(self.seed, mix);
        self.next += Random::new(lot).below(count as usize) as Address;
        Ok(None)
    }

    pub(super) fn input(&mut self, index: u32) -> Flow {
        match self.point.read(TIME).clone() {
            Value::Int(tag) if tag > self.known && self.code.inputs[index as usize].source != Source::Listed => {
                self.next -= 1;
                Ok(Some(Event::Await))
            }
            Value::Int(tag) => self.produce(0, self.inputs[index as usize].at(tag)?),
            other => self.not_a_position(TIME, other, self.next),
        }
    }
}
