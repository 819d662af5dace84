//! Writes a state's canonical key.
//!
//! The state is walked from `main`'s thread: a thread, its calls and their listeners, the objects that those reach,
//! and later the listeners' threads. Objects, calls and listeners are numbered as they are met, and the threads of
//! one event are sorted, so neither addresses, garbage nor thread numbers split equal states.

use super::Tables;
use crate::machine::heap::{Object, Value};
use crate::machine::threads::Thread;
use crate::machine::{IniMachine, Status};
use indexmap::IndexSet;
use milieu_base::machine::explore::put_number;
use rustc_hash::FxBuildHasher;

/// The first byte of a value or an object. Those from `SMALL_INTS` up are the integers from 0.
pub mod tag {
    pub const NULL: u8 = 0;
    pub const FALSE: u8 = 1;
    pub const TRUE: u8 = 2;
    pub const UNKNOWN: u8 = 3;
    pub const INT: u8 = 4;
    pub const FLOAT: u8 = 5;
    pub const CHAR: u8 = 6;
    pub const OBJECT: u8 = 7;
    pub const EVENT: u8 = 8;
    pub const FIELD: u8 = 9;
    pub const VARIABLE: u8 = 10;
    pub const ELEMENT: u8 = 11;
    pub const LITERAL: u8 = 12;
    pub const TEXT: u8 = 13;
    pub const LIST: u8 = 14;
    pub const MAP: u8 = 15;
    pub const RECORD: u8 = 16;
    pub const RANGE: u8 = 17;
    pub const FUNCTION: u8 = 18;
    pub const SMALL_INTS: u8 = 19;
}

/// Those that a thread can have between the steps of a search.
pub const STATUSES: [Status; 4] = [Status::New, Status::Running, Status::Held, Status::Parked];

/// Threads that differ only further down than this, among their calls' handlers, may be sorted either way. That costs
/// a few spare states, and bounds the recursion.
const MAX_REHEARSAL_DEPTH: u32 = 2;

type Numbering<T> = IndexSet<T, FxBuildHasher>;

struct Writer<'a> {
    machine: &'a IniMachine,
    tables: &'a Tables,
    unread: &'a [u32],
    out: &'a mut Vec<u8>,
    objects: Numbering<u32>,
    objects_written: usize,
    /// Those that are not `main`'s.
    calls: Numbering<u32>,
    listeners: Numbering<u64>,
    /// The calls whose listeners' threads are to be written.
    hosts: Vec<u32>,
    /// The threads that `$(…)` holds or may hold, oldest first: they start in that order.
    waiting: Vec<u64>,
    rehearsals: u32,
}

/// A number or a Boolean is written as unset if it is in one of the `unread` variables of `main`.
pub fn write(machine: &IniMachine, tables: &Tables, unread: &[u32], out: &mut Vec<u8>) {
    let mut waiting: Vec<u64> = machine.threads().filter(|thread| machine.may_wait(thread)).map(|it| it.id).collect();
    waiting.sort();
    let (objects, calls, listeners) = Default::default();
    let mut writer = Writer {
        machine,
        tables,
        unread,
        out,
        objects,
        objects_written: 0,
        calls,
        listeners,
        hosts: Vec::new(),
        rehearsals: 0,
        waiting,
    };
    let Some(main) = machine.main_thread() else {
        writer.number(0u8);
        writer.variables(0);
        return writer.objects();
    };
    writer.number(1 + writer.waiting.len() as u64);
    writer.thread(main);
    let room = &mut Vec::new();
    writer.threads_of_call(0, room);
    writer.threads_of_hosts(0, room);
}

impl IniMachine {
    pub(super) fn may_wait(&self, thread: &Thread) -> bool {
        matches!(thread.status, Status::New | Status::Held)
            && self.event_at(thread.event).is_some_and(|event| !event.waits_for.is_empty())
    }
}

impl<'a> Writer<'a> {
    #[inline]
    fn number(&mut self, number: impl Into<u64>) {
        put_number(self.out, number.into());
    }

    fn tagged(&mut self, tag: u8, number: impl Into<u64>) {
        self.out.push(tag);
        self.number(number);
    }

    fn call_number(&mut self, call: u32) -> u64 {
        if call == 0 { 0 } else { 1 + self.calls.insert_full(call).0 as u64 }
    }

    fn listener_number(&mut self, id: u64) -> u64 {
        let fixed = self.machine.main_listeners();
        if id <= fixed { id } else { fixed + 1 + self.listeners.insert_full(id).0 as u64 }
    }

    #[inline]
    fn value(&mut self, value: Value) {
        let (tag, number) = match value {
            Value::Null => return self.out.push(tag::NULL),
            Value::Bool(holds) => return self.out.push(if holds { tag::TRUE } else { tag::FALSE }),
            Value::Unknown => return self.out.push(tag::UNKNOWN),
            Value::Int(n) if (0..=i64::from(u8::MAX - tag::SMALL_INTS)).contains(&n) => {
                return self.out.push(tag::SMALL_INTS + n as u8);
            }
            Value::Int(n) => (tag::INT, (n << 1 ^ n >> 63) as u64),
            // Round numbers end in zeros, which cost nothing at the front.
            Value::Float(x) => (tag::FLOAT, x.to_bits().swap_bytes()),
            Value::Char(c) => (tag::CHAR, c.into()),
            Value::Object(index) => (tag::OBJECT, self.objects.insert_full(index).0 as u64),
            Value::Element(index) => (tag::ELEMENT, self.objects.insert_full(index).0 as u64),
            Value::Event(id) => (tag::EVENT, self.listener_number(id)),
            Value::Function(index) => (tag::FUNCTION, index.into()),
            Value::Literal(index) => (tag::LITERAL, index.into()),
            Value::Field(name) => (tag::FIELD, name.into()),
            Value::Variable(call, slot) => {
                let call = self.call_number(call);
                self.tagged(tag::VARIABLE, call);
                return self.number(slot);
            }
        };
        self.tagged(tag, number);
    }

    fn values(&mut self, values: &[Value]) {
        self.number(values.len() as u64);
        values.iter().for_each(|value| self.value(*value));
    }

    fn variables(&mut self, call: u32) {
        let values = self.machine.variables(call);
        self.number(values.len() as u64);
        for (slot, value) in (0..).zip(values) {
            // To hold a collection matters even so: one that is shared cannot be widened to Floats.
            let is_plain = matches!(value, Value::Bool(_) | Value::Int(_) | Value::Float(_) | Value::Unknown);
            self.value(if call == 0 && is_plain && self.unread.contains(&slot) { Value::Null } else { *value });
        }
    }

    /// Writes the objects that have been met but not yet written, and those that they lead to.
    fn objects(&mut self) {
        while let Some(&index) = self.objects.get_index(self.objects_written) {
            self.objects_written += 1;
            let object = &self.machine.heap.objects[index as usize];
            match object {
                Object::Text(chars) if let Some(literal) = self.tables.literals.get(chars) => {
                    self.tagged(tag::LITERAL, *literal)
                }
                Object::Text(chars) => {
                    self.tagged(tag::TEXT, object.len());
                    chars.iter().for_each(|c| self.number(*c));
                }
                Object::List(_) => self.tagged(tag::LIST, object.len()),
                Object::Map(_) => self.tagged(tag::MAP, object.len()),
                Object::Record(constructor, _) => self.tagged(tag::RECORD, *constructor),
                Object::Range(low, high) => {
                    self.tagged(tag::RANGE, *low as u64);
                    self.number(*high as u64);
                }
                Object::Element(_) => self.out.push(tag::ELEMENT),
                Object::Free => self.out.push(tag::NULL),
            }
            object.children().for_each(|child| self.value(child));
        }
    }

    fn call(&mut self, id: u32) {
        let (machine, number) = (self.machine, self.call_number(id));
        let call = &machine.calls[id as usize];
        if id != 0 {
            self.number(number);
            self.number(call.function);
            self.number(call.given);
            self.hosts.extend((!call.listeners.is_empty()).then_some(id));
        }
        self.number(call.misses << 1 | u32::from(call.disturbed));
        self.variables(id);
        self.values(&call.instances);
        for listener in &call.listeners {
            if id != 0 {
                let number = self.listener_number(*listener);
                self.number(number);
            }
            let listener = &machine.listeners[listener];
            let settings = listener.settings.as_ref().map_or(0, |settings| 1 + settings.len() as u64);
            self.number(settings << 1 | u64::from(listener.stopped));
            for (name, value) in listener.settings.iter().flatten() {
                self.number(*name);
                self.value(*value);
            }
        }
    }

    /// A thread's status and position, and whether there is no more to it than that.
    fn outline(machine: &IniMachine, thread: &Thread) -> (u64, bool) {
        let status = STATUSES.iter().position(|status| *status == thread.status).unwrap_or(0) as u64;
        let is_bare =
            thread.frames.is_empty() && thread.outputs == Value::Null && machine.temporaries(thread, 0).is_empty();
        (u64::from(thread.pc) << 3 | status << 1 | u64::from(is_bare), is_bare)
    }

    fn thread(&mut self, thread: &Thread) {
        let (outline, is_bare) = Self::outline(self.machine, thread);
        self.number(outline);
        if self.tables.assumptions.fair {
            self.number(thread.seat);
        }
        if let Ok(rank) = self.waiting.binary_search(&thread.id) {
            self.number(rank as u64);
        }
        // A handler's first call belongs to the thread that registered it.
        if thread.listener.is_none() {
            self.call(0);
        }
        if !is_bare {
            self.number(thread.frames.len() as u64);
            let callees = thread.frames.iter().skip(1).map(|frame| frame.call).chain([thread.call]);
            for (frame, callee) in thread.frames.iter().zip(callees) {
                self.number(frame.pc);
                self.number(frame.result);
                self.call(callee);
            }
            (0..=thread.frames.len()).for_each(|depth| self.values(self.machine.temporaries(thread, depth)));
            self.value(thread.outputs);
        }
        self.objects();
    }

    /// Writes the threads of all but the first `kept` hosts.
    fn threads_of_hosts(&mut self, kept: usize, room: &mut Vec<&'a Thread>) {
        while self.hosts.len() > kept
            && let Some(call) = self.hosts.pop()
        {
            self.threads_of_call(call, room);
        }
    }

    fn threads_of_call(&mut self, call: u32, room: &mut Vec<&'a Thread>) {
        for listener in &self.machine.calls[call as usize].listeners {
            self.threads_of(*listener, room);
        }
    }

    /// What a thread would be written as next, with the threads of its own calls' events.
    fn rehearse(&mut self, thread: &Thread) -> Vec<u8> {
        let (start, objects, hosts) = (self.out.len(), self.objects.len(), self.hosts.len());
        let (calls, listeners) = (self.calls.len(), self.listeners.len());
        self.thread(thread);
        if self.rehearsals < MAX_REHEARSAL_DEPTH {
            self.rehearsals += 1;
            self.threads_of_hosts(hosts, &mut Vec::new());
            self.rehearsals -= 1;
        }
        self.objects.truncate(objects);
        self.objects_written = objects;
        self.calls.truncate(calls);
        self.listeners.truncate(listeners);
        self.hosts.truncate(hosts);
        self.out.split_off(start)
    }

    /// Those that are held come last, in the order of their queue. `threads` is only room to work in.
    fn threads_of(&mut self, id: u64, threads: &mut Vec<&'a Thread>) {
        let (machine, listener) = (self.machine, &self.machine.listeners[&id]);
        self.number(listener.threads.len() as u64);
        let find = |id: &u64| machine.find_thread(*id);
        threads.extend(listener.threads.iter().filter_map(find).filter(|thread| thread.status != Status::Held));
        let order = |thread: &&Thread| (thread.seat, Self::outline(machine, thread));
        threads.sort_by_key(order);
        if threads.windows(2).any(|pair| order(&pair[0]) == order(&pair[1]) && !Self::outline(machine, pair[0]).1) {
            let mut rehearsed: Vec<_> = threads.drain(..).map(|thread| (self.rehearse(thread), thread)).collect();
            rehearsed.sort_by(|a, b| a.0.cmp(&b.0));
            threads.extend(rehearsed.into_iter().map(|(_, thread)| thread));
        }
        threads.drain(..).chain(listener.held.iter().filter_map(find)).for_each(|thread| self.thread(thread));
    }
}
