//! The inner loop: runs the current thread's instructions.

use super::heap::Value;
use super::{Attempt, Did, IniMachine, STEP_COST, Status};
use crate::compile::code::{Code, Op, Operand};
use crate::syntax::ast::Operator;
use milieu_base::Context;

/// Candidates that a selection tries in one step. A longer search takes several, so that it can be paused.
const CANDIDATES_PER_STEP: u32 = 1024;

impl IniMachine {
    /// Goes on until the next statement or guard begins, or the thread blocks or ends. If `onwards`, it takes the
    /// steps after that too, for as long as there is nothing to do between them, and counts all but the last.
    pub(super) fn execute(&mut self, code: &Code, onwards: bool, cx: &mut Context<'_>) -> Attempt<()> {
        let (ops, mut pc, mut candidates) = (code.ops.as_slice(), self.thread.pc, 0);
        if let Op::Step(site) = ops[pc as usize] {
            pc += 1;
            self.last.did = Did::Site(site, None);
        }
        loop {
            let op = &ops[pc as usize];
            pc += 1;
            pc = match *op {
                Op::Step(site) if onwards && self.can_go_straight_on(cx) => {
                    (cx.steps, cx.now.0) = (cx.steps + 1, cx.now.0 + STEP_COST.0);
                    self.count_lone_step();
                    (self.last.did, self.last.fired, self.wrote, candidates) = (Did::Site(site, None), false, false, 0);
                    pc
                }
                Op::Step(_) => break self.thread.pc = pc - 1,
                Op::Jump(to) => to,
                Op::Fired(to) => {
                    self.calls[self.thread.call as usize].misses = 0;
                    (self.slice, self.last.fired) = (0, true);
                    to
                }
                Op::Int(n) => self.pass_integer(n, ops, pc),
                Op::Load(slot) if let Some(n) = self.peek_integer(Operand::Slot(slot), 0) => {
                    self.pass_integer(n, ops, pc)
                }
                Op::Binary(operator, a, b) if let Some(next) = self.on_integers(operator, a, b, ops, pc) => next,
                Op::Get(list, index) if let Some(next) = self.integer_item(list, index, ops, pc) => next,
                Op::Bump { slot: Some(slot), by, after }
                    if let Some(next) = self.bump_integer(slot, by.into(), after, ops, pc) =>
                {
                    next
                }
                Op::Unless(_) | Op::Guard(_) | Op::If(_) => {
                    let holds = match self.pop() {
                        Value::Bool(holds) => holds,
                        Value::Unknown => self.guess_condition(matches!(op, Op::Guard(_))),
                        condition => self.heap.is_true(condition),
                    };
                    self.branch(op, holds, pc).unwrap_or(pc)
                }
                Op::Next { selection, exhausted } => {
                    candidates += 1;
                    if candidates > CANDIDATES_PER_STEP {
                        break self.thread.pc = pc - 1;
                    }
                    self.thread.pc = pc;
                    let slots = &code.selections[selection as usize];
                    if self.next_integer(slots).is_some() || self.next_candidate(slots)? { pc } else { exhausted }
                }
                _ => {
                    self.thread.pc = pc;
                    match *op {
                        Op::Call { function, given } => self.enter(function, given as usize)?,
                        Op::Return => self.leave(cx)?,
                        Op::Missed => self.miss(cx),
                        _ => self.execute_common(op, code, cx)?,
                    }
                    if matches!(self.thread.status, Status::Running) { self.thread.pc } else { break }
                }
            };
        }
        Ok(())
    }

    /// Where an instruction that takes a condition goes on, or `None` if it is of another kind.
    #[inline(always)]
    pub(super) fn branch(&mut self, op: &Op, holds: bool, next: u32) -> Option<u32> {
        match *op {
            Op::Guard(to) => {
                if let Did::Site(_, noted) = &mut self.last.did {
                    *noted = Some(holds);
                }
                Some(if holds { next } else { to })
            }
            Op::Unless(to) => Some(if holds { next } else { to }),
            Op::If(to) => Some(if holds { to } else { next }),
            _ => None,
        }
    }

    /// The instructions on values of any kind.
    #[inline(never)]
    fn execute_common(&mut self, op: &Op, code: &Code, cx: &mut Context<'_>) -> Attempt<()> {
        let call = self.thread.call;
        let result = match *op {
            Op::Null => Value::Null,
            Op::Bool(b) => Value::Bool(b),
            Op::Float(x) => Value::Float(x),
            Op::Char(c) => Value::Char(c),
            Op::Field(name) => Value::Field(name),
            Op::Duplicate => self.thread.stack.last().copied().unwrap_or_default(),
            Op::Load(slot) => self.fetch(Operand::Slot(slot))?,
            Op::Place(slot) => {
                let [container, key] = self.place(call, slot);
                self.thread.stack.push(container);
                key
            }
            Op::Get(container, key) => {
                let (key, container) = (self.fetch(key)?, self.fetch(container)?);
                let key = self.known_key(container, key)?;
                self.get(container, key)?
            }
            Op::Put => {
                let (value, place) = (self.pop(), self.pop_place()?);
                self.put(place, value)?
            }
            Op::Bump { slot, by, after } => self.bump(slot, by.into(), after)?,
            Op::LinkVariable(slot) => match self.calls[call as usize].slots[slot as usize] {
                link @ (Value::Variable(..) | Value::Element(_)) => link,
                _ => Value::Variable(call, slot),
            },
            Op::Not => match self.pop() {
                Value::Unknown => Value::Unknown,
                operand => Value::Bool(!self.heap.is_true(operand)),
            },
            Op::Binary(operator, left, right) => {
                let (right, left) = (self.fetch(right)?, self.fetch(left)?);
                self.binary(operator, left, right)?
            }
            Op::Pop => {
                self.pop();
                return Ok(());
            }
            Op::Store(slot) => {
                let value = self.pop();
                return self.put(self.place(call, slot), value).map(drop);
            }
            _ => return self.execute_rare(*op, code, cx),
        };
        self.thread.stack.push(result);
        Ok(())
    }

    /// Whether the next step is within the stretch, and nothing else is to be done before it: no other thread to
    /// choose, timer to fire, write to report or garbage to collect.
    #[inline(always)]
    fn can_go_straight_on(&self, cx: &Context<'_>) -> bool {
        let next = cx.now.0 + STEP_COST.0;
        cx.steps + 1 < cx.step_bound
            && next < cx.time_bound.0
            && next < self.next_timer.0
            && self.ready.is_empty()
            && self.last.thread == self.thread.id
            && !self.must_report_write()
            && !self.heap.is_due()
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Value {
        self.thread.stack.pop().unwrap_or_default()
    }

    #[inline]
    pub(super) fn pop_two(&mut self) -> [Value; 2] {
        let second = self.pop();
        [self.pop(), second]
    }

    #[inline]
    pub(super) fn pop_place(&mut self) -> Attempt<[Value; 2]> {
        let [container, key] = self.pop_two();
        Ok([container, self.known_key(container, key)?])
    }

    #[inline(always)]
    fn known_key(&mut self, container: Value, key: Value) -> Attempt<Value> {
        if matches!(key, Value::Unknown) { self.guess_key(container) } else { Ok(key) }
    }

    #[inline(always)]
    fn fetch(&mut self, operand: Operand) -> Attempt<Value> {
        match operand {
            Operand::Stack => Ok(self.pop()),
            Operand::Slot(slot) => self.follow(self.calls[self.thread.call as usize].slots[slot as usize]),
            Operand::Int(n) => Ok(Value::Int(n.into())),
        }
    }

    fn bump(&mut self, slot: Option<u32>, by: i64, after: bool) -> Attempt<Value> {
        let place = match slot {
            Some(slot) => self.place(self.thread.call, slot),
            None => self.pop_place()?,
        };
        let old = Some(self.get(place[0], place[1])?).filter(|old| *old != Value::Null).unwrap_or(Value::Int(0));
        if old != Value::Unknown {
            self.number(old)?;
        }
        let new = self.binary(Operator::Add, old, Value::Int(by))?;
        self.put(place, new)?;
        Ok(if after { old } else { new })
    }

    /// The counter is read as digits in the base of the set's size, so the first variable changes slowest.
    #[inline(never)]
    fn next_candidate(&mut self, slots: &[u32]) -> Attempt<bool> {
        let [.., set, Value::Int(next)] = self.thread.stack.as_mut_slice() else { return Ok(false) };
        let (set, counter) = (*set, std::mem::replace(next, next.saturating_add(1)));
        if matches!(set, Value::Unknown) {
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
