//! An occurrence's life as a thread: it is raised, waits behind `$(…)`, starts and ends.

use super::compile::code::{Event, Source};
use super::events::Listener;
use super::heap::{Object, Value};
use super::threads::{Status, Thread};
use super::{Attempt, IniMachine, Trouble};
use milieu_base::machine::context::MarkKind;
use milieu_base::{Context, Note, ThreadState};

/// Threads that run or wait at once.
const MAX_THREADS: usize = 100_000;
/// Threads that a waiting bar points to.
const MAX_BLOCKERS: usize = 8;

impl IniMachine {
    pub(crate) fn occur(&mut self, id: u64, mut outputs: Vec<Value>) -> Attempt<()> {
        if self.others.len() >= MAX_THREADS {
            let message = format!("threads are past the limit of {MAX_THREADS} at once");
            return Err(Trouble::Limit(
                message,
                "an event fires faster than its handler ends: give it a longer period",
            ));
        }
        let (thread, seat, &Event { entry: pc, ref float_outputs, .. }) =
            (self.next_thread, self.free_seat(id), self.event_of(id));
        outputs.iter_mut().zip(float_outputs).filter(|(_, is_float)| **is_float).for_each(|(it, _)| *it = it.widened());
        let is_bare = outputs.is_empty() && float_outputs.is_empty();
        let outputs = if is_bare { Value::Null } else { self.heap.add(Object::List(outputs)) };
        self.next_thread += 1;
        let listener = self.listener(id);
        listener.threads.insert(thread);
        listener.occurrences += 1;
        let (call, event) = (listener.call, Some(listener.event));
        self.others.insert(
            thread,
            Thread { id: thread, pc, call, listener: Some(id), event, outputs, seat, ..Thread::default() },
        );
        self.ready.push_back(thread);
        self.with_causes(|causes, machine| causes.occurred(machine, thread));
        Ok(())
    }

    /// The listeners whose running threads hold back a listener's occurrences.
    pub(crate) fn blockers(&self, id: u64) -> impl Iterator<Item = u64> {
        let Listener { call, event, .. } = self.listeners[&id];
        let siblings = &self.calls[call as usize].listeners;
        self.code
            .event(event)
            .waits_for
            .iter()
            .map(|index| siblings[*index])
            .filter(|other| !self.listeners[other].running.is_empty())
    }

    /// A thread's first step. Checking `$(…)` and starting are one step, so mutual waits cannot deadlock.
    pub(crate) fn begin(&mut self, cx: &mut Context<'_>) -> Attempt<()> {
        let Thread { id: thread, event, listener, .. } = self.thread;
        match listener.filter(|id| self.blockers(*id).next().is_some()) {
            None => self.admit(thread, cx),
            Some(id) if self.listeners[&id].stopped => self.finish_handler(true, cx),
            Some(id) => {
                self.thread.status = Status::Held;
                self.listener(id).held.push_back(thread);
                self.with_causes(|causes, machine| causes.held_back(machine, id));
                let running = || self.blockers(id).flat_map(|other| self.listeners[&other].running.iter()).copied();
                self.note_state(thread, event, || ThreadState::Waiting(running().take(MAX_BLOCKERS).collect()), cx);
                Ok(())
            }
        }
    }

    /// Starts a thread. The function's variables take its outputs, as the latest.
    fn admit(&mut self, id: u64, cx: &mut Context<'_>) -> Attempt<()> {
        let slice = self.slice;
        self.resume(id, cx);
        self.slice = slice;
        let Some(&mut Thread { listener: Some(listener), call, outputs, .. }) = self.thread_mut(id) else {
            return Ok(());
        };
        self.listener(listener).running.insert(id);
        for index in 0..self.event_of(listener).output_slots.len() {
            if let Some(slot) = self.slot_for_output(listener, index) {
                self.put(self.place(call, slot), self.get(outputs, Value::Int(index as i64))?)?;
            }
        }
        self.with_causes(|causes, machine| causes.started(machine, id));
        Ok(())
    }

    /// An `@update` does not hand an output to the variable that it watches: that would be a new change.
    pub(crate) fn slot_for_output(&self, listener: u64, index: usize) -> Option<u32> {
        let (event, call) = (self.event_of(listener), self.listeners[&listener].call);
        let slot = event.output_slots[index];
        let is_watched = || {
            [Value::Variable(call, slot), self.variables(call)[slot as usize]]
                .contains(&self.setting(listener, "variable"))
        };
        (event.source != Source::Update || !is_watched()).then_some(slot)
    }

    pub(crate) fn finish_handler(&mut self, dropped: bool, cx: &mut Context<'_>) -> Attempt<()> {
        let Thread { id: thread, listener: Some(id), call, .. } = self.thread else { return Ok(()) };
        self.thread.status = if dropped { Status::Dropped } else { Status::Done };
        let listener = self.listener(id);
        listener.threads.remove(thread);
        listener.running.remove(thread);
        cx.note(|| Note::End { thread });
        if dropped {
            self.mark(id, MarkKind::Dropped, "drops an occurrence", cx);
        }
        // First in, first out, across all the events of the call.
        loop {
            let siblings = self.calls[call as usize].listeners.iter();
            let first = siblings.filter_map(|id| Some((*self.listeners[id].held.front()?, *id)));
            let Some((thread, id)) = first.filter(|(_, id)| self.blockers(*id).next().is_none()).min() else { break };
            self.listener(id).held.pop_front();
            self.admit(thread, cx)?;
        }
        self.wake_rules(call, !self.written.is_empty(), cx);
        Ok(())
    }
}
