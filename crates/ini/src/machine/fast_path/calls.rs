//! Calls of functions that have no events. `None` means that nothing changed.

use super::Runner;
use super::registers::by_type;
use crate::machine::calls::Call;
use crate::machine::compile::brief::Slot;
use crate::machine::heap::Value;
use crate::machine::threads::Frame;
use milieu_base::machine::limits::MAX_CALL_FRAMES;

impl Runner<'_> {
    /// The arguments are `count` of the code's operands, from `first` on.
    #[inline(always)]
    pub(super) fn enter(&mut self, function: u16, first: u32, count: u16, result: Slot, back: usize) -> Option<usize> {
        let (at, thread, count) = (&mut self.at, &mut *self.thread, usize::from(count));
        let (callee, free) =
            (at.code.functions.get(usize::from(function))?, self.free_calls.get_mut(usize::from(function))?);
        let (id, arguments) = (*free, at.code.operands.get(first as usize..)?.get(..count)?);
        // The end of a list of free calls is the number of no call.
        let call = at.calls.get_mut(id as usize).filter(|_| thread.frames.len() < MAX_CALL_FRAMES)?;
        *free = call.begin(thread.id, count as u32);
        let base = call.base as usize;
        for (address, argument) in (base..).zip(arguments) {
            by_type!(&at.all[at.base + *argument as usize], |value| at.all[address] = value);
        }
        at.all[base + count..base + callee.variables.len()].iter_mut().for_each(|held| *held = Value::Null);
        thread.frames.push(Frame { pc: back as u32, call: at.call, result: result.into() });
        (at.call, at.base) = (id, base);
        Some(callee.entry as usize)
    }

    #[inline(always)]
    pub(super) fn leave(&mut self, value: Slot) -> Option<usize> {
        let (at, &frame) = (&mut self.at, self.thread.frames.last()?);
        let base = at.calls.get(frame.call as usize)?.base as usize;
        if !at.calls.get(at.call as usize)?.instances.is_empty() {
            return None;
        }
        at.copy(value.into(), base + frame.result as usize)?;
        self.thread.frames.pop();
        let call = &mut at.calls[at.call as usize];
        call.end(at.call, &mut self.free_calls[call.function as usize]);
        (at.call, at.base) = (frame.call, base);
        Some(frame.pc as usize)
    }
}

/// Where a call goes after a false guard, unless it has events to consider.
#[inline(always)]
pub fn miss(call: &mut Call, rules: u16, next_rule: u32, end: u32) -> Option<usize> {
    match call.misses + 1 < rules.into() {
        _ if call.disturbed => None,
        true => {
            call.misses += 1;
            Some(next_rule as usize)
        }
        false => call.listeners.is_empty().then_some(end as usize),
    }
}
