//! Calls: their variables, their rule loops, and how they end.

use super::events::Listener;
use super::heap::Value;
use super::threads::{Frame, Status, Thread};
use super::{Attempt, IniMachine, RECORD_BYTES, Trouble};
use milieu_base::limits::MAX_CALL_FRAMES;
use milieu_base::{Context, Note};

/// The thesis's function execution context. A call outlives every reference to its variables, because ending it
/// ends its handlers too.
#[derive(Clone, Default)]
pub struct Call {
    pub function: u32,
    /// The thread that runs its rules.
    pub owner: u64,
    pub given: u32,
    pub slots: Vec<Value>,
    /// Guards found false in a row.
    pub misses: u32,
    /// Whether a handler wrote something since the last false guard.
    pub disturbed: bool,
    pub listeners: Vec<u64>,
    pub instances: Vec<Value>,
}

impl IniMachine {
    pub(super) fn enter(&mut self, function: u32, given: usize) -> Attempt<()> {
        if self.thread.frames.len() >= MAX_CALL_FRAMES {
            let message = format!("calls are nested past the limit of {MAX_CALL_FRAMES}");
            return Err(Trouble::Limit(message, "check that the recursion ends, or loop with a rule"));
        }
        let Thread { pc, call, .. } = self.thread;
        self.thread.frames.push(Frame { pc, call, operands: self.thread.stack.len() - given });
        self.open_call(function, given);
        Ok(())
    }

    #[inline]
    pub(super) fn open_call(&mut self, index: u32, given: usize) {
        let function = &self.code.functions[index as usize];
        let id = self.free_calls.pop().unwrap_or_else(|| {
            self.calls.push(Call::default());
            self.heap.bytes += RECORD_BYTES + 16 * function.variables.len() as u64;
            self.calls.len() as u32 - 1
        });
        let call = &mut self.calls[id as usize];
        (call.function, call.owner, call.given, call.misses) = (index, self.thread.id, given as u32, 0);
        call.disturbed = false;
        call.slots.resize(function.variables.len(), Value::Null);
        for slot in call.slots[..given].iter_mut().rev() {
            *slot = self.thread.stack.pop().unwrap_or_default();
        }
        (self.thread.call, self.thread.pc) = (id, function.entry);
        if !function.events.is_empty() {
            self.open_events(id);
        }
    }

    /// Gives a new call a listener for each of its events.
    #[inline(never)]
    fn open_events(&mut self, id: u32) {
        let call = &mut self.calls[id as usize];
        for (position, event) in self.code.functions[call.function as usize].events.iter().enumerate() {
            self.next_id += 1;
            self.listeners.insert(self.next_id, Listener::new(id, (call.function, position)));
            self.heap.bytes += RECORD_BYTES;
            call.listeners.push(self.next_id);
            if let Some(slot) = event.id_slot {
                call.slots[slot as usize] = Value::Event(self.next_id);
            }
        }
    }

    /// Returns from the current call, with the value on top of the stack.
    pub(super) fn leave(&mut self, cx: &mut Context<'_>) -> Attempt<()> {
        let (result, call) = (self.pop(), self.thread.call);
        let owner = self.calls[call as usize].owner;
        if owner != self.thread.id {
            self.take_over(owner, call, cx);
        }
        match self.thread.frames.pop() {
            Some(Frame { pc, call, operands }) => {
                self.close_call(self.thread.call, cx);
                (self.thread.pc, self.thread.call) = (pc, call);
                self.thread.stack.truncate(operands);
                self.thread.stack.push(result);
            }
            None => {
                // The variables of `main` stay, to be looked at after the end.
                self.close_events(call, cx);
                (self.finished, self.thread.status) = (true, Status::Done);
                cx.note(|| Note::End { thread: self.thread.id });
            }
        }
        Ok(())
    }

    /// For a `return` in a handler: makes the call's own thread current, wherever it was, and unwinds it to the call.
    fn take_over(&mut self, owner: u64, call: u32, cx: &mut Context<'_>) {
        self.ready.retain(|ready| *ready != owner);
        self.switch_to(owner);
        if let Status::Sleeping(timer) = self.thread.status {
            self.timers.remove(&timer);
        }
        self.resume(owner, cx);
        while self.thread.call != call
            && let Some(frame) = self.thread.frames.pop()
        {
            self.close_call(self.thread.call, cx);
            self.thread.call = frame.call;
        }
    }

    #[inline]
    fn close_call(&mut self, call: u32, cx: &mut Context<'_>) {
        self.free_call(call);
        if !self.calls[call as usize].listeners.is_empty() {
            self.close_events(call, cx);
        }
    }

    #[inline]
    fn free_call(&mut self, id: u32) {
        let call = &mut self.calls[id as usize];
        call.slots.clear();
        call.instances.clear();
        self.free_calls.push(id);
    }

    /// Unregisters a call's events, and ends their threads with the calls that those had made.
    fn close_events(&mut self, call: u32, cx: &mut Context<'_>) {
        let mut pending = vec![call];
        while let Some(id) = pending.pop() {
            if id != call {
                self.free_call(id);
            }
            for listener in std::mem::take(&mut self.calls[id as usize].listeners) {
                self.silence(listener, cx);
                let Some(listener) = self.listeners.remove(&listener) else { continue };
                for id in listener.threads {
                    let Some(thread) = self.others.swap_remove(&id) else { continue };
                    if let Status::Sleeping(timer) = thread.status {
                        self.timers.remove(&timer);
                    }
                    // A handler's first call belongs to the thread that registered it.
                    pending.extend(thread.frames.iter().map(|frame| frame.call).chain([thread.call]).skip(1));
                    cx.note(|| Note::End { thread: id });
                }
                self.ready.retain(|ready| self.others.contains_key(ready));
            }
        }
    }

    /// Counts a false guard (4.2.2.7). After a whole round of them, the call sleeps while an event is live.
    #[inline]
    pub(super) fn miss(&mut self, cx: &mut Context<'_>) {
        let call = &mut self.calls[self.thread.call as usize];
        let function = &self.code.functions[call.function as usize];
        // A guard that was being tried when a handler wrote may have read the old value, so it does not count.
        call.misses = if std::mem::take(&mut call.disturbed) { 0 } else { call.misses + 1 };
        if call.misses < function.rules {
            return;
        }
        if call.listeners.iter().any(|id| self.listeners[id].is_alive()) {
            self.block(Status::Parked, cx);
        } else {
            self.thread.pc = function.end;
        }
    }

    /// Wakes a sleeping call if it has rules to try again after a write, or if its last event is over.
    pub(super) fn nudge(&mut self, id: u32, written: bool, cx: &mut Context<'_>) {
        let call = &mut self.calls[id as usize];
        let function = &self.code.functions[call.function as usize];
        let retry = written && function.rules > 0;
        let is_over = !retry && !call.listeners.iter().any(|id| self.listeners[id].is_alive());
        let (owner, end) = (call.owner, function.end);
        call.disturbed |= retry;
        let Some(thread) = self.thread_mut(owner).filter(|thread| thread.status == Status::Parked && thread.call == id)
        else {
            return;
        };
        if is_over {
            thread.pc = end;
        }
        if is_over || retry {
            (self.calls[id as usize].misses, self.calls[id as usize].disturbed) = (0, false);
            self.resume(owner, cx);
        }
    }
}
