//! Runs the current thread's instructions for one step.

use super::heap::{Object, Value};
use super::{Attempt, Did, IniMachine, Status};
use crate::compile::code::{Code, Op};
use crate::syntax::ast::Operator;
use milieu_base::Context;

/// Candidates that a selection tries in one step. A longer search takes several, so that it can be paused.
const CANDIDATES_PER_STEP: u32 = 1024;

impl IniMachine {
    #[inline]
    pub(super) fn pop(&mut self) -> Value {
        self.thread.stack.pop().unwrap_or_default()
    }

    #[inline]
    fn pop_two(&mut self) -> [Value; 2] {
        let second = self.pop();
        [self.pop(), second]
    }

    #[inline]
    fn pop_place(&mut self) -> Attempt<[Value; 2]> {
        match self.pop_two() {
            [container, Value::Unknown] => Ok([container, self.guess_key(container)?]),
            place => Ok(place),
        }
    }

    #[inline]
    fn pop_condition(&mut self, is_guard: bool) -> bool {
        match self.pop() {
            Value::Unknown => self.guess_condition(is_guard),
            condition => self.heap.is_true(condition),
        }
    }

    fn pop_many(&mut self, count: usize) -> Vec<Value> {
        self.thread.stack.split_off(self.thread.stack.len() - count)
    }

    /// Goes on until the next statement or guard begins, or the thread blocks or ends.
    pub(super) fn execute(&mut self, code: &Code, cx: &mut Context<'_>) -> Attempt<()> {
        if let Op::Step(site) = code.ops[self.thread.pc as usize] {
            self.thread.pc += 1;
            self.last.did = Did::Site(site, None);
        }
        let mut candidates = 0;
        loop {
            let op = code.ops[self.thread.pc as usize];
            self.thread.pc += 1;
            let call = self.thread.call;
            let result = match op {
                Op::Step(_) => break self.thread.pc -= 1,
                Op::Null => Value::Null,
                Op::Bool(b) => Value::Bool(b),
                Op::Int(n) => Value::Int(n),
                Op::Float(x) => Value::Float(x),
                Op::Char(c) => Value::Char(c),
                Op::Field(name) => Value::Field(name),
                Op::Duplicate => self.thread.stack.last().copied().unwrap_or_default(),
                Op::Load(slot) => self.follow(self.calls[call as usize].slots[slot as usize])?,
                Op::Place(slot) => {
                    let [container, key] = self.place(call, slot);
                    self.thread.stack.push(container);
                    key
                }
                Op::Get => {
                    let [container, key] = self.pop_place()?;
                    self.get(container, key)?
                }
                Op::Put => {
                    let (value, place) = (self.pop(), self.pop_place()?);
                    self.put(place, value)?
                }
                Op::Bump { by, after } => {
                    let place = self.pop_place()?;
                    let old =
                        Some(self.get(place[0], place[1])?).filter(|old| *old != Value::Null).unwrap_or(Value::Int(0));
                    if old != Value::Unknown {
                        self.number(old)?;
                    }
                    let new = self.binary(Operator::Add, old, Value::Int(by.into()))?;
                    self.put(place, new)?;
                    if after { old } else { new }
                }
                Op::LinkVariable(slot) => match self.calls[call as usize].slots[slot as usize] {
                    link @ (Value::Variable(..) | Value::Element(_)) => link,
                    _ => Value::Variable(call, slot),
                },
                Op::Not => match self.pop() {
                    Value::Unknown => Value::Unknown,
                    operand => Value::Bool(!self.heap.is_true(operand)),
                },
                Op::Binary(operator) => {
                    let [left, right] = self.pop_two();
                    self.binary(operator, left, right)?
                }
                Op::Pop => {
                    self.pop();
                    continue;
                }
                Op::Store(slot) => {
                    let value = self.pop();
                    self.put(self.place(call, slot), value)?;
                    continue;
                }
                Op::Jump(to) => {
                    self.thread.pc = to;
                    continue;
                }
                Op::Unless(to) | Op::Guard(to) => {
                    let verdict = self.pop_condition(matches!(op, Op::Guard(_)));
                    if let (Op::Guard(_), Did::Site(_, noted)) = (op, &mut self.last.did) {
                        *noted = Some(verdict);
                    }
                    if !verdict {
                        self.thread.pc = to;
                    }
                    continue;
                }
                Op::If(to) => {
                    if self.pop_condition(false) {
                        self.thread.pc = to;
                    }
                    continue;
                }
                Op::Next { selection, exhausted } => {
                    candidates += 1;
                    if candidates > CANDIDATES_PER_STEP {
                        break self.thread.pc -= 1;
                    }
                    if !self.next_candidate(&code.selections[selection as usize])? {
                        self.thread.pc = exhausted;
                    }
                    continue;
                }
                Op::Fired => {
                    self.calls[call as usize].misses = 0;
                    (self.slice, self.last.fired) = (0, true);
                    continue;
                }
                _ => {
                    self.execute_rare(op, code, cx)?;
                    if self.thread.status == Status::Running { continue } else { break }
                }
            };
            self.thread.stack.push(result);
        }
        Ok(())
    }

    /// The instructions that allocate, call, or may block the thread.
    fn execute_rare(&mut self, op: Op, code: &Code, cx: &mut Context<'_>) -> Attempt<()> {
        let call = self.thread.call;
        let result = match op {
            Op::Call { function, given } => return self.enter(function, given as usize),
            Op::Return => return self.leave(cx),
            Op::Missed => return self.miss(cx),
            Op::Finish { dropped } => return self.finish_handler(dropped, cx),
            Op::Registered => return self.deliver_early_inputs(cx),
            Op::Register(index) => {
                let event = &code.functions[self.calls[call as usize].function as usize].events[index as usize];
                let values = self.pop_many(event.settings.len());
                return self.register(self.calls[call as usize].listeners[index as usize], values, cx);
            }
            Op::IfGiven { param, to } => {
                if param < self.calls[call as usize].given {
                    self.thread.pc = to;
                }
                return Ok(());
            }
            Op::Text(text) => self.heap.add_text(&code.texts[text as usize]),
            Op::List(count) => {
                let mut items = self.pop_many(count as usize);
                if let Some(&float) = items.iter().find(|item| matches!(item, Value::Float(_))) {
                    items.iter_mut().for_each(|item| *item = item.over(float));
                }
                self.heap.add(Object::List(items))
            }
            Op::Range => match self.pop_two() {
                [Value::Int(low), Value::Int(high)] => self.heap.add(Object::Range(low, high)),
                [Value::Unknown, _] | [_, Value::Unknown] => Value::Unknown,
                [Value::Int(_), wrong] | [wrong, _] => return Err(self.wanted("an Int", wrong)),
            },
            Op::Construct { constructor, tracked } => {
                let declared = &code.constructors[constructor as usize].fields;
                let given = self.pop_many(declared.len()).into_iter().zip(declared);
                let fields =
                    given.map(|(value, (_, float))| if *float { value.over(Value::Float(0.0)) } else { value });
                let record = self.heap.add(Object::Record(constructor, fields.collect()));
                self.calls[call as usize].instances.extend(tracked.then_some(record));
                record
            }
            Op::Instances(constructor) => {
                let instances = self.calls[call as usize].instances.iter().copied();
                self.heap.add(Object::List(instances.filter(|it| self.is_made_by(*it, constructor)).collect()))
            }
            Op::Is(constructor) => match self.pop() {
                Value::Unknown => Value::Unknown,
                subject => Value::Bool(self.is_made_by(subject, constructor)),
            },
            Op::Select => {
                let set = self.thread.stack.last().copied().filter(|set| *set != Value::Unknown);
                self.collection(set.unwrap_or_default())?;
                Value::Int(0)
            }
            Op::Output(index) => {
                self.thread.stack.push(self.thread.outputs);
                Value::Int(index.into())
            }
            Op::Enter => {
                let place = self.pop_place()?;
                match self.get(place[0], place[1])? {
                    Value::Null => {
                        let empty = self.heap.add(Object::List(Vec::new()));
                        self.put(place, empty)?
                    }
                    container => container,
                }
            }
            Op::Link => {
                let place = self.pop_place()?;
                self.get(place[0], place[1])?;
                Value::Element(self.heap.alloc(Object::Element(place)))
            }
            Op::Swap => {
                let (second, first) = (self.pop_place()?, self.pop_place()?);
                let values = (self.get(first[0], first[1])?, self.get(second[0], second[1])?);
                self.put(first, values.1)?;
                self.put(second, values.0)?;
                Value::Null
            }
            Op::Clear => {
                let place = self.pop_place()?;
                self.clear(place)?;
                Value::Null
            }
            Op::Negate => match self.pop() {
                Value::Float(x) => Value::Float(-x),
                operand => self.binary(Operator::Subtract, Value::Int(0), operand)?,
            },
            Op::MatchText(groups) => {
                let [subject, pattern] = self.pop_two();
                self.match_text(subject, pattern, groups)?
            }
            Op::Reconfigure(names) => {
                let names = &code.settings[names as usize];
                let values = self.pop_many(names.len());
                match self.pop() {
                    Value::Event(id) => self.reconfigure(id, names, values, cx)?,
                    other => return Err(self.wanted("an event's id", other)),
                }
                Value::Null
            }
            Op::Builtin(_, given) | Op::Java(_, given) | Op::Act(_, given) => {
                let args = self.pop_many(given as usize);
                match op {
                    Op::Builtin(builtin, _) => self.builtin(builtin, &args, cx)?,
                    Op::Java(binding, _) => self.java(binding, &args, cx)?,
                    Op::Act(name, _) => self.act(name, &args, cx)?,
                    _ => Value::Null,
                }
            }
            _ => unreachable!("{op:?} is handled by `execute`"),
        };
        self.thread.stack.push(result);
        Ok(())
    }

    fn is_made_by(&self, value: Value, constructor: u32) -> bool {
        matches!(self.heap.get(value), Object::Record(made_by, _) if *made_by == constructor)
    }

    /// The counter is read as digits in the base of the set's size, so the first variable changes slowest.
    fn next_candidate(&mut self, slots: &[u32]) -> Attempt<bool> {
        let [set, Value::Int(counter)] = self.pop_two() else { return Ok(false) };
        self.thread.stack.extend([set, Value::Int(counter.saturating_add(1))]);
        if set == Value::Unknown {
            return self.guess_candidate(slots, counter);
        }
        let (size, mut rest) = (self.heap.get(set).len(), counter as u64);
        if size.checked_pow(slots.len() as u32).is_some_and(|candidates| rest >= candidates) {
            return Ok(false);
        }
        for slot in slots.iter().rev() {
            let [_, value] = self.heap.get(set).entry(rest % size).unwrap_or_default();
            self.put(self.place(self.thread.call, *slot), value)?;
            rest /= size;
        }
        Ok(true)
    }
}
