//! Calls: their registers, and how they end.

use super::compile::code::Code;
use super::compile::ops::Register;
use super::events::Listener;
use super::heap::{ITEM_BYTES, Value};
use super::threads::{Frame, Status};
use super::{Attempt, IniMachine, RECORD_BYTES, Trouble};
use milieu_base::machine::limits::MAX_CALL_FRAMES;
use milieu_base::{Context, Note};

/// Ends a list of free calls.
pub const NO_CALL: u32 = u32::MAX;

/// The thesis's function execution context. A call outlives every reference to its variables, because ending it
/// ends its handlers too. Its record and registers are then kept for the function's next call.
#[derive(Clone, Default)]
pub struct Call {
    pub function: u32,
    /// Where its registers begin.
    pub base: u32,
    pub is_running: bool,
    /// Once it has ended, the function's next free call.
    pub next_free: u32,
    /// The thread that runs its rules.
    pub owner: u64,
    pub given: u32,
    /// Guards found false in a row.
    pub misses: u32,
    /// Whether a handler wrote something since the last false guard.
    pub disturbed: bool,
    pub listeners: Vec<u64>,
    pub instances: Vec<Value>,
}

impl Call {
    /// Takes a free call into use, and gives the next free one.
    #[inline(always)]
    pub fn begin(&mut self, owner: u64, given: u32) -> u32 {
        (self.is_running, self.owner, self.given, self.misses, self.disturbed) = (true, owner, given, 0, false);
        self.next_free
    }

    /// `free` is the first of its function's free calls.
    #[inline(always)]
    pub fn end(&mut self, id: u32, free: &mut u32) {
        (self.is_running, self.next_free) = (false, std::mem::replace(free, id));
    }
}

impl IniMachine {
    pub(crate) fn variables(&self, call: u32) -> &[Value] {
        let Call { function, base, .. } = self.calls[call as usize];
        &self.registers[base as usize..][..self.code.functions[function as usize].variables.len()]
    }

    /// A record and registers for one more call of a function.
    pub(crate) fn new_call(&mut self, function: u32) -> Call {
        let (base, fresh) = (self.registers.len() as u32, &self.code.functions[function as usize].registers);
        self.registers.extend_from_slice(fresh);
        self.heap.bytes += RECORD_BYTES + ITEM_BYTES * fresh.len() as u64;
        Call { function, base, next_free: NO_CALL, ..Call::default() }
    }

    pub(crate) fn open_main(&mut self) {
        let mut call = self.new_call(self.code.main);
        call.begin(self.thread.id, 0);
        self.calls.push(call);
        self.thread.pc = self.code.functions[self.code.main as usize].entry;
        self.open_events();
    }

    pub(crate) fn enter(
        &mut self,
        code: &Code,
        function: u32,
        arguments: &[Register],
        result: Register,
    ) -> Attempt<()> {
        if self.thread.frames.len() >= MAX_CALL_FRAMES {
            let message = format!("calls are nested past the limit of {MAX_CALL_FRAMES}");
            return Err(Trouble::Limit(message, "check that the recursion ends, or loop with a rule"));
        }
        if self.free_calls[function as usize] == NO_CALL {
            let call = self.new_call(function);
            self.free_calls[function as usize] = self.calls.len() as u32;
            self.calls.push(call);
        }
        let (id, callee) = (self.free_calls[function as usize], &code.functions[function as usize]);
        self.free_calls[function as usize] = self.calls[id as usize].begin(self.thread.id, arguments.len() as u32);
        let (from, to) = (self.address(self.thread.call, 0), self.address(id, 0));
        for slot in 0..callee.variables.len() {
            self.registers[to + slot] =
                arguments.get(slot).map_or(Value::Null, |it| self.registers[from + *it as usize]);
        }
        self.thread.frames.push(Frame { pc: self.thread.pc, call: self.thread.call, result });
        (self.thread.call, self.thread.pc) = (id, callee.entry);
        self.open_events();
        Ok(())
    }

    /// Calls the function that the first operand refers to.
    pub(crate) fn eval(&mut self, code: &Code, operands: &[Register], result: Register) -> Attempt<()> {
        let (reference, arguments) = (self.read(operands[0])?, &operands[1..]);
        let Value::Function(function) = reference else { return Err(self.wanted("a function", reference)) };
        let (name, (least, most)) = (&code.functions[function as usize].name, code.functions[function as usize].arity);
        if !(least..=most).contains(&(arguments.len() as u32)) {
            let count = if least == most { least.to_string() } else { format!("{least} to {most}") };
            let noun = if most == 1 { "argument" } else { "arguments" };
            return Err(format!("`{name}` takes {count} {noun}, not {}", arguments.len()).into());
        }
        self.enter(code, function, arguments, result)
    }

    /// Gives a new call a listener for each of its events.
    fn open_events(&mut self) {
        let id = self.thread.call;
        let call = &mut self.calls[id as usize];
        for (position, event) in self.code.functions[call.function as usize].events.iter().enumerate() {
            self.next_id += 1;
            self.listeners.insert(self.next_id, Listener::new(id, (call.function, position)));
            self.heap.bytes += RECORD_BYTES;
            call.listeners.push(self.next_id);
            if let Some(slot) = event.id_slot {
                self.registers[(call.base + slot) as usize] = Value::Event(self.next_id);
            }
        }
    }

    pub(crate) fn leave(&mut self, result: Value, cx: &mut Context<'_>) {
        let call = self.thread.call;
        let owner = self.calls[call as usize].owner;
        if owner != self.thread.id {
            self.take_over(owner, call, cx);
        }
        if let Some(frame) = self.thread.frames.pop() {
            self.free_call(call);
            (self.thread.pc, self.thread.call) = (frame.pc, frame.call);
            self.set_temporary(frame.result, result);
            self.close_events(call, cx);
        } else {
            // The variables of `main` stay, to be looked at after the end.
            self.close_events(call, cx);
            (self.finished, self.thread.status) = (true, Status::Done);
            cx.note(|| Note::End { thread: self.thread.id });
        }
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
            self.free_call(self.thread.call);
            self.close_events(self.thread.call, cx);
            self.thread.call = frame.call;
        }
    }

    fn free_call(&mut self, id: u32) {
        let call = &mut self.calls[id as usize];
        call.instances.clear();
        call.end(id, &mut self.free_calls[call.function as usize]);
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
                for &id in listener.threads.iter() {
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
}
