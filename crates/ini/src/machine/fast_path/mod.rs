//! The inner loop: the common cases of the common instructions, for values of every type.
//!
//! It reads an instruction's [brief form](super::compile::brief), which covers plain values in the call's own registers,
//! and is small enough to keep its state in the processor's. Else it tries the [long] form, which follows references.
//! At an instruction with still more to do, such as an error to report, it stops, having changed nothing, and
//! [`IniMachine::execute_one`] takes over.

mod calls;
mod collections;
mod long;
mod making;
mod plain;
mod registers;

use super::compile::brief::{Brief, Form};
use super::compile::code::Code;
use super::execute::CANDIDATES_PER_STEP;
use super::threads::Thread;
use super::{Did, IniMachine, Last};
use plain::Plain;
use registers::Registers;

/// How far a thread may go before the machine looks up.
pub struct Stretch {
    /// Steps that it may still begin.
    pub left: u64,
    /// Candidates that selections may still try in this step.
    pub candidates: u32,
    /// What `left` was when a rule's action last ended.
    pub fired_at: Option<u64>,
}

struct Runner<'a> {
    at: Registers<'a>,
    thread: &'a mut Thread,
    free_calls: &'a mut [u32],
    last: &'a mut Last,
    stretch: &'a mut Stretch,
    /// The stretch's `candidates` belong to the step that began with this many steps left.
    counted_at: i64,
    is_alone: bool,
    reports_writes: bool,
}

impl IniMachine {
    /// True if it stopped where a step begins. With `RECORDS` it keeps what each step wrote and decided.
    #[inline(always)]
    pub(super) fn fast_path<const RECORDS: bool>(&mut self, code: &Code, stretch: &mut Stretch) -> bool {
        let (reports_writes, is_alone) = (RECORDS && self.reports_writes(), self.ready.is_empty());
        let Self { registers, calls, free_calls, heap, written, thread, last, .. } = self;
        let (call, base) = (thread.call, calls[thread.call as usize].base as usize);
        let at = Registers { all: registers, calls, heap, written, code, call, base, records: RECORDS };
        let counted_at = stretch.left as i64;
        Runner { at, thread, free_calls, last, stretch, counted_at, is_alone, reports_writes }.run::<RECORDS>()
    }
}

impl Runner<'_> {
    #[inline(never)]
    fn run<const RECORDS: bool>(&mut self) -> bool {
        let (code, mut pc, mut left) = (self.at.code, self.thread.pc as usize, self.stretch.left as i64);
        let briefs = &code.briefs[..];
        let mut brief: &Brief = &briefs[pc];
        let is_at_step = 'run: loop {
            /// Goes on to another instruction, unless it begins a step that is not to be taken.
            macro_rules! go_to {
                ($onwards:expr, $written:expr, $stop:lifetime) => {
                    let onwards: usize = $onwards;
                    if RECORDS && brief.decides {
                        self.last.note_verdict(code, pc as u32, onwards != pc + 1);
                    }
                    (pc, brief) = (onwards, &briefs[onwards]);
                    if RECORDS && brief.begins_step {
                        if left == 0 || (self.reports_writes && !$written.is_empty()) {
                            break $stop true;
                        }
                        $written.clear();
                        (self.last.did, self.last.fired) = (Did::Site(code.details[pc].site, None), false);
                    }
                    left -= i64::from(brief.begins_step);
                    if left < 0 {
                        left = 0;
                        break $stop true;
                    }
                };
            }
            let Registers { all, heap, written, calls, base, call, .. } = &mut self.at;
            let (before, values) = all.split_at_mut(*base);
            let mut at = Plain::<RECORDS> { before, values, calls, objects: &mut heap.objects, written, call: *call };
            let onwards = loop {
                let next = pc + 1;
                let on = |()| next;
                let onwards = match brief.form {
                    Form::Move(to, from) => at.transfer(to, from).map(on),
                    Form::Add(to, a, b) => at.calculate(to, [a, b], i64::checked_add, |x, y| Some(x + y)).map(on),
                    Form::Subtract(to, a, b) => at.calculate(to, [a, b], i64::checked_sub, |x, y| Some(x - y)).map(on),
                    Form::Multiply(to, a, b) => at.calculate(to, [a, b], i64::checked_mul, |x, y| Some(x * y)).map(on),
                    Form::Remainder(to, a, b) => at.calculate(to, [a, b], remainder, |_, _| None).map(on),
                    Form::Divide(to, a, b) => at.divide(to, a, b).map(on),
                    Form::Less(a, b, to) => at.compare([a, b], i64::lt, f64::lt).map(|it| branch(it, to, next)),
                    Form::AtMost(a, b, to) => at.compare([a, b], i64::le, f64::le).map(|it| branch(it, to, next)),
                    Form::Equal(a, b, to) => at.compare([a, b], i64::eq, f64::eq).map(|it| branch(it, to, next)),
                    Form::Unequal(a, b, to) => at.compare([a, b], i64::ne, f64::ne).map(|it| branch(it, to, next)),
                    Form::Branch(when, value, to) => at.truth(value).map(|truth| branch(truth == when, to, next)),
                    Form::Compare(orders, to, a, b) => at.set_comparison(to, [a, b], orders).map(on),
                    Form::Truth(truth, to, value) => at.set_truth(to, value, truth).map(on),
                    Form::Negate(to, value) => at.negate(to, value).map(on),
                    Form::Jump(to) => Some(to as usize),
                    Form::Get(to, container, key) => at.get(to, container, key).map(on),
                    Form::GetField(to, record, field) => at.get_field(to, record, field).map(on),
                    Form::Put(container, key, value) => at.put(container, key, value).map(on),
                    Form::PutField(record, field, value) => at.put_field(record, field, value).map(on),
                    Form::Is(to, value, constructor) => at.is_made_by(to, value, constructor).map(on),
                    Form::Bump(by, variable) => at.bump(variable, by).map(on),
                    Form::Size(to, of) => at.size(to, of).map(on),
                    Form::Abs(to, of) => at.abs(to, of).map(on),
                    Form::Next(set, variable) => {
                        if self.counted_at != left {
                            (self.stretch.candidates, self.counted_at) = (CANDIDATES_PER_STEP, left);
                        }
                        let is_bound = self.stretch.candidates > 0 && at.bind(set, variable).is_some();
                        self.stretch.candidates -= u32::from(is_bound);
                        is_bound.then_some(next)
                    }
                    Form::Fired(to) if self.is_alone => {
                        (at.calls[at.call as usize].misses, self.stretch.fired_at) = (0, Some(left as u64));
                        self.last.fired |= RECORDS;
                        Some(to as usize)
                    }
                    Form::Missed { rules, next_rule, end } => {
                        calls::miss(&mut at.calls[at.call as usize], rules, next_rule, end)
                    }
                    Form::Call { result, function, count, first } => {
                        break self.enter(function, first, count, result, next);
                    }
                    Form::Return(value) => break self.leave(value),
                    Form::Fired(_) | Form::Long => None,
                };
                let Some(onwards) = onwards else { break self.at.execute(pc, &self.thread.outputs) };
                go_to!(onwards, at.written, 'run);
            };
            let Some(onwards) = onwards else { break false };
            go_to!(onwards, self.at.written, 'run);
        };
        if self.counted_at != left {
            self.stretch.candidates = CANDIDATES_PER_STEP;
        }
        (self.thread.pc, self.thread.call, self.stretch.left) = (pc as u32, self.at.call, left as u64);
        is_at_step
    }
}

/// The hint makes this a branch, which the processor predicts. As a conditional move, it would hold up the next
/// instruction until the comparison was done.
#[inline(always)]
fn branch(jumps: bool, to: u32, next: usize) -> usize {
    if jumps {
        std::hint::cold_path();
        return to as usize;
    }
    next
}

/// Division of 32 bits is several times faster on most processors.
#[inline(always)]
fn remainder(a: i64, b: i64) -> Option<i64> {
    match (u32::try_from(a), u32::try_from(b)) {
        (Ok(a), Ok(b)) => a.checked_rem(b).map(i64::from),
        _ => a.checked_rem(b),
    }
}
