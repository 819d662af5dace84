//! What each instruction does, for any operands. This is their meaning; the [inner loop](super::fast_path) is a shortcut.

use super::compile::code::Code;
use super::compile::ops::{Op, Operands, Place, Register};
use super::heap::{Object, Value};
use super::{Attempt, IniMachine};
use crate::syntax::ast::Operator;
use milieu_base::Context;

impl IniMachine {
    /// Executes the instruction at `pc`, and leaves the thread at the next.
    pub(crate) fn execute_one(&mut self, code: &Code, pc: u32, cx: &mut Context<'_>) -> Attempt<()> {
        let instruction = &code.instructions[pc as usize];
        self.thread.pc = pc + 1;
        self.perform(code, instruction.op, cx)?;
        if instruction.decides {
            self.last.note_verdict(code, pc, self.thread.pc != pc + 1);
        }
        Ok(())
    }

    /// The instructions that have a result.
    #[inline(always)]
    fn perform(&mut self, code: &Code, op: Op, cx: &mut Context<'_>) -> Attempt<()> {
        let call = self.thread.call;
        let (target, result) = match op {
            Op::Move(to, from) => (to, self.read(from)?),
            Op::Widen(to, from) => (to, self.read(from)?.widened()),
            Op::Text(to, text) => (to, self.heap.copy(Value::Literal(text))),
            Op::List(to, items) => {
                let mut items = self.read_all(code, items)?;
                if items.iter().any(|item| matches!(item, Value::Float(_))) {
                    items.iter_mut().for_each(|item| *item = item.widened());
                }
                (to, self.heap.add(Object::List(items)))
            }
            Op::Range(to, low, high) => match [self.read(low)?, self.read(high)?] {
                [Value::Int(low), Value::Int(high)] => (to, self.heap.add(Object::Range(low, high))),
                [Value::Unknown, _] | [_, Value::Unknown] => (to, Value::Unknown),
                [Value::Int(_), wrong] | [wrong, _] => return Err(self.wanted("an Int", wrong)),
            },
            Op::Construct { target, constructor, fields, tracked } => {
                let declared = &code.constructors[constructor as usize].fields;
                let mut values = Vec::with_capacity(declared.len());
                for (field, register) in declared.iter().zip(&code.operands[fields as usize..]) {
                    values.push(self.fit_field(self.read(*register)?, field)?);
                }
                let record = self.heap.add(Object::Record(constructor, values));
                self.calls[call as usize].instances.extend(tracked.then_some(record));
                (target, record)
            }
            Op::Instances(to, constructor) => {
                let instances = self.calls[call as usize].instances.iter().copied();
                (to, self.heap.add(Object::List(instances.filter(|it| self.is_made_by(*it, constructor)).collect())))
            }
            Op::Outputs(to) => (to, self.thread.outputs),
            Op::Get(to, place) => {
                let [container, key] = self.resolve(place, false)?;
                (to, self.get(container, key)?)
            }
            Op::Enter(to, place) => {
                let place = self.resolve(place, true)?;
                match self.get(place[0], place[1])? {
                    Value::Null => (to, self.make_list(place)?),
                    container => (to, container),
                }
            }
            Op::Link(to, place) => (to, self.link(place)?),
            Op::Append(to, left, right) if let Some(text) = self.append(left, right)? => (to, text),
            Op::Add(to, left, right) | Op::Append(to, left, right) => (to, self.operate(Operator::Add, left, right)?),
            Op::Subtract(to, left, right) => (to, self.operate(Operator::Subtract, left, right)?),
            Op::Multiply(to, left, right) => (to, self.operate(Operator::Multiply, left, right)?),
            Op::Divide(to, left, right) => (to, self.operate(Operator::Divide, left, right)?),
            Op::Remainder(to, left, right) => (to, self.operate(Operator::Remainder, left, right)?),
            Op::Compare(operator, to, left, right) => (to, self.operate(operator, left, right)?),
            Op::Negate(to, operand) => match self.read(operand)? {
                Value::Float(x) => (to, Value::Float(-x)),
                operand => (to, self.binary(Operator::Subtract, Value::Int(0), operand)?),
            },
            Op::Truth(to, value, _) | Op::Is(to, value, _) if self.read(value)? == Value::Unknown => {
                (to, Value::Unknown)
            }
            Op::Truth(to, value, truth) => (to, Value::Bool(self.heap.is_true(self.read(value)?) == truth)),
            Op::Is(to, value, constructor) => (to, Value::Bool(self.is_made_by(self.read(value)?, constructor))),
            Op::Slice(to, operands) => (to, self.slice(&self.read_all(code, operands)?)?),
            Op::Join(to, left, right) => (to, self.join(self.read(left)?, self.read(right)?)?),
            Op::MatchText { target, subject, pattern, groups } => {
                (target, self.match_text(self.read(subject)?, self.read(pattern)?, groups)?)
            }
            Op::Builtin(builtin, to, operands) => match *code.operands(operands) {
                [only] => (to, self.builtin(builtin, &[self.read(only)?], cx)?),
                _ => (to, self.builtin(builtin, &self.read_all(code, operands)?, cx)?),
            },
            Op::Java(binding, to, operands) => {
                (to, self.java(&code.java[binding as usize], &self.read_all(code, operands)?, cx)?)
            }
            Op::Act(name, to, operands) => (to, self.act(name, &self.read_all(code, operands)?, cx)?),
            _ => return self.control(code, op, cx),
        };
        self.write(target, result)
    }

    /// The instructions that have none.
    fn control(&mut self, code: &Code, op: Op, cx: &mut Context<'_>) -> Attempt<()> {
        let call = self.thread.call;
        match op {
            Op::Put(place, value) => {
                let place = self.resolve(place, true)?;
                self.put(place, self.read(value)?)?;
            }
            Op::Bump { place, by, after, result } => {
                let [old, new] = self.bump(place, by.into())?;
                result.into_iter().for_each(|result| self.set_temporary(result, if after { old } else { new }));
            }
            Op::Swap(first, second) => {
                let (first, second) = (self.resolve(first, true)?, self.resolve(second, true)?);
                let values = (self.get(first[0], first[1])?, self.get(second[0], second[1])?);
                self.put(first, values.1)?;
                self.put(second, values.0)?;
            }
            Op::Clear(place) => self.resolve(place, false).and_then(|place| self.clear(place))?,
            Op::Jump(to) => self.thread.pc = to,
            Op::Branch { value, when, to } => self.branch(self.read(value)?, when, to),
            Op::Test { operator, when, left, right, to, .. } => {
                let truth = self.operate(operator, left, right)?;
                self.branch(truth, when, to);
            }
            Op::IfGiven { param, to } => self.branch(Value::Bool(param < self.calls[call as usize].given), true, to),
            Op::Select { set, variables } => self.begin_selection(set, code.operands(variables))?,
            Op::Next { set, variables, exhausted } => {
                let is_bound = self.next_candidate(set, code.operands(variables))?;
                self.branch(Value::Bool(is_bound), false, exhausted);
            }
            Op::Call { result, function, arguments } => self.enter(code, function, code.operands(arguments), result)?,
            Op::Eval { result, operands } => self.eval(code, code.operands(operands), result)?,
            Op::Return(value) => self.leave(self.read(value)?, cx),
            Op::Fired(to) => {
                (self.calls[call as usize].misses, self.slice, self.last.fired, self.thread.pc) = (0, 0, true, to)
            }
            Op::Missed(to) => self.miss(to, cx),
            Op::Finish { dropped } => self.finish_handler(dropped, cx)?,
            Op::Registered => self.deliver_early_inputs(cx)?,
            Op::Register(index, values) => self.register(
                self.calls[call as usize].listeners[index as usize],
                self.as_held(code.operands(values)),
                cx,
            )?,
            Op::Reconfigure(names, operands) => match self.as_held(code.operands(operands))[..] {
                [Value::Event(id), ref values @ ..] => {
                    self.reconfigure(id, &code.settings[names as usize], values.to_vec(), cx)?
                }
                ref other => return Err(self.wanted("an event's id", other[0])),
            },
            _ => {}
        }
        Ok(())
    }

    pub(crate) fn read_all(&self, code: &Code, operands: Operands) -> Attempt<Vec<Value>> {
        let mut values = Vec::with_capacity(operands.count as usize);
        for register in code.operands(operands) {
            values.push(self.read(*register)?);
        }
        Ok(values)
    }

    /// Registers with the references in them.
    fn as_held(&self, registers: &[Register]) -> Vec<Value> {
        registers.iter().map(|register| self.registers[self.address(self.thread.call, *register)]).collect()
    }

    #[inline]
    fn operate(&mut self, operator: Operator, left: Register, right: Register) -> Attempt<Value> {
        self.binary(operator, self.read(left)?, self.read(right)?)
    }

    fn branch(&mut self, condition: Value, when: bool, to: u32) {
        let holds = if condition == Value::Unknown { self.guess_condition() } else { self.heap.is_true(condition) };
        if holds == when {
            self.thread.pc = to;
        }
    }

    fn link(&mut self, place: Place) -> Attempt<Value> {
        if place.key == Place::WHOLE {
            return Ok(match self.registers[self.address(self.thread.call, place.container)] {
                link @ (Value::Variable(..) | Value::Element(_)) => link,
                _ => Value::Variable(self.thread.call, place.container),
            });
        }
        let place = self.resolve(place, false)?;
        self.get(place[0], place[1])?;
        Ok(Value::Element(self.heap.alloc(Object::Element(place))))
    }

    /// Gives the old value and the new. What is unset counts from 0.
    fn bump(&mut self, place: Place, by: i64) -> Attempt<[Value; 2]> {
        let place = self.resolve(place, true)?;
        let old = match (self.get(place[0], place[1])?, self.heap.get(place[0]).entry(0)) {
            (Value::Null, Some([_, other])) if !matches!(place[1], Value::Field(_)) => Value::Int(0).over(other),
            (Value::Null, _) => Value::Int(0),
            (old, _) => old,
        };
        if old != Value::Unknown {
            self.number(old)?;
        }
        let new = self.binary(Operator::Add, old, Value::Int(by))?;
        self.put(place, new)?;
        Ok([old, new])
    }

    fn begin_selection(&mut self, set: Register, slots: &[Register]) -> Attempt<()> {
        self.collection(Some(self.read(set)?).filter(|set| *set != Value::Unknown).unwrap_or_default())?;
        self.set_temporary(set + 1, Value::Int(0));
        slots
            .iter()
            .zip(set + 2..)
            .try_for_each(|(slot, kept)| self.read(*slot).map(|value| self.set_temporary(kept, value)))
    }

    /// The counter is read as digits in the base of the set's size, so the first variable changes slowest.
    fn next_candidate(&mut self, register: Register, slots: &[Register]) -> Attempt<bool> {
        let (set, Value::Int(tried)) = (self.read(register)?, self.read(register + 1)?) else { return Ok(false) };
        self.set_temporary(register + 1, Value::Int(tried.saturating_add(1)));
        let (size, mut rest) = (self.heap.get(set).len(), tried as u64);
        if set == Value::Unknown && self.guess_candidate(slots, tried)? {
            return Ok(true);
        }
        if size.checked_pow(slots.len() as u32).is_some_and(|candidates| rest >= candidates) {
            // A selection that finds nothing leaves its variables as they were (4.2.2.6).
            for (slot, kept) in slots.iter().zip(register + 2..).filter(|_| tried > 0) {
                self.put(self.place(self.thread.call, *slot), self.read(kept)?)?;
            }
            return Ok(false);
        }
        for slot in slots.iter().rev() {
            let [_, value] = self.heap.get(set).entry(rest % size).unwrap_or_default();
            self.put(self.place(self.thread.call, *slot), value)?;
            rest /= size;
        }
        Ok(true)
    }

    fn is_made_by(&self, value: Value, constructor: u32) -> bool {
        matches!(self.heap.get(value), Object::Record(made_by, _) if *made_by == constructor)
    }
}
