//! Turns a machine into the state that a key describes, reading what [`super::key`] wrote in the same order.

use super::Tables;
use super::key::{STATUSES, tag};
use crate::machine::calls::{Call, NO_CALL};
use crate::machine::compile::code::Source;
use crate::machine::events::Listener;
use crate::machine::heap::{Object, Value};
use crate::machine::threads::{Frame, Thread};
use crate::machine::{IniMachine, MAIN_THREAD, Status};
use milieu_base::machine::explore::take_number;

struct Reader<'a> {
    machine: &'a mut IniMachine,
    tables: &'a Tables,
    key: &'a [u8],
    objects_met: usize,
    /// Each map's entries. They can be hashed only once the strings among their keys have been read.
    maps: Vec<(usize, Vec<[Value; 2]>)>,
    hosts: Vec<u32>,
    /// Room to read a listener's settings into.
    settings: Vec<(u32, Value)>,
}

pub fn read(machine: &mut IniMachine, tables: &Tables, key: &[u8]) {
    machine.forget();
    let mut reader =
        Reader { machine, tables, key, objects_met: 0, maps: Vec::new(), hosts: Vec::new(), settings: Vec::new() };
    match reader.number().checked_sub(1) {
        Some(waiting) => reader.running(waiting),
        None => reader.finished(),
    }
    for (index, entries) in reader.maps.into_iter().rev() {
        let map = entries.into_iter().map(|entry| (machine.heap.key(entry[0]), entry)).collect();
        machine.heap.objects[index] = Object::Map(Box::new(map));
    }
    // Between steps, what an `@update` last saw is the present value.
    for index in 0..machine.watchers.len() {
        let id = machine.watchers[index];
        let value = machine.follow(machine.setting(id, "variable")).unwrap_or_default();
        machine.listener(id).seen = machine.heap.copy(value);
    }
}

impl IniMachine {
    /// Empties the machine, but keeps `main`'s records, to save making them again.
    fn forget(&mut self) {
        let fixed = self.main_listeners();
        while self.listeners.last_key_value().is_some_and(|(id, _)| *id > fixed) {
            self.listeners.pop_last();
        }
        self.heap.clear();
        self.calls.truncate(1);
        self.registers.truncate(self.code.functions[self.code.main as usize].registers.len());
        self.free_calls.fill(NO_CALL);
        self.others.clear();
        self.watchers.clear();
        self.timers.clear();
        (self.next_id, self.finished) = (fixed, false);
    }
}

impl Reader<'_> {
    #[inline]
    fn number(&mut self) -> u64 {
        take_number(&mut self.key)
    }

    #[inline]
    fn byte(&mut self) -> u8 {
        self.key.split_off_first().copied().unwrap_or_default()
    }

    fn finished(&mut self) {
        self.registers_from(0);
        self.objects();
        self.machine.listeners.clear();
        (self.machine.finished, self.machine.thread.status) = (true, Status::Done);
    }

    /// The threads that wait are numbered first, so that they keep their order.
    fn running(&mut self, waiting: u64) {
        self.machine.next_thread = MAIN_THREAD + 1 + waiting;
        self.machine.thread = self.thread(Thread { id: MAIN_THREAD, ..Thread::default() });
        let mut host = Some(0);
        while let Some(call) = host {
            for index in 0..self.machine.calls[call as usize].listeners.len() {
                self.threads_of(self.machine.calls[call as usize].listeners[index]);
            }
            host = self.hosts.pop();
        }
    }

    fn object_number(&mut self) -> u32 {
        let index = self.number() as u32;
        self.objects_met = self.objects_met.max(index as usize + 1);
        index
    }

    /// A value may name a listener that is gone, whose number must not be used again.
    fn listener_number(&mut self) -> u64 {
        let id = self.number();
        self.machine.next_id = self.machine.next_id.max(id);
        id
    }

    #[inline(always)]
    fn value(&mut self) -> Value {
        match self.byte() {
            small @ tag::SMALL_INTS.. => Value::Int((small - tag::SMALL_INTS).into()),
            tag::FALSE => Value::Bool(false),
            tag::TRUE => Value::Bool(true),
            tag::UNKNOWN => Value::Unknown,
            tag::INT => {
                let folded = self.number();
                Value::Int((folded >> 1) as i64 ^ -((folded & 1) as i64))
            }
            tag::FLOAT => Value::Float(f64::from_bits(self.number().swap_bytes())),
            tag::CHAR => Value::Char(self.char()),
            tag::OBJECT => Value::Object(self.object_number()),
            tag::ELEMENT => Value::Element(self.object_number()),
            tag::EVENT => Value::Event(self.listener_number()),
            tag::FUNCTION => Value::Function(self.number() as u32),
            tag::FIELD => Value::Field(self.number() as u32),
            tag::VARIABLE => Value::Variable(self.number() as u32, self.number() as u32),
            _ => Value::Null,
        }
    }

    fn char(&mut self) -> char {
        char::from_u32(self.number() as u32).unwrap_or_default()
    }

    /// `room` is only there to be used again.
    fn values(&mut self, mut room: Vec<Value>) -> Vec<Value> {
        room.clear();
        room.resize(self.number() as usize, Value::Null);
        room.iter_mut().for_each(|value| *value = self.value());
        room
    }

    fn registers_from(&mut self, first: usize) {
        for address in first..first + self.number() as usize {
            self.machine.registers[address] = self.value();
        }
    }

    fn objects(&mut self) {
        while self.machine.heap.objects.len() < self.objects_met {
            let object = match self.byte() {
                tag::LITERAL => {
                    let literal = self.number() as usize;
                    Object::Text(self.machine.code.texts[literal].chars().collect())
                }
                tag::TEXT => Object::Text((0..self.number()).map(|_| self.char()).collect()),
                tag::LIST => Object::List(self.values(Vec::new())),
                tag::MAP => {
                    let entries = (0..self.number()).map(|_| [self.value(), self.value()]).collect();
                    self.maps.push((self.machine.heap.objects.len(), entries));
                    Object::Free
                }
                tag::RECORD => {
                    let constructor = self.number() as u32;
                    let fields = self.machine.code.constructors[constructor as usize].fields.len();
                    Object::Record(constructor, (0..fields).map(|_| self.value()).collect())
                }
                tag::RANGE => Object::Range(self.number() as i64, self.number() as i64),
                tag::ELEMENT => Object::Element([self.value(), self.value()]),
                _ => Object::Free,
            };
            self.machine.heap.alloc(object);
        }
    }

    fn call(&mut self, id: u32, function: u32, given: u32, owner: u64) {
        if self.machine.calls.len() <= id as usize {
            self.machine.calls.resize_with(id as usize + 1, Call::default);
        }
        if id != 0 {
            self.machine.calls[id as usize] = self.machine.new_call(function);
        }
        let (call, misses) = (&mut self.machine.calls[id as usize], take_number(&mut self.key) as u32);
        call.begin(owner, given);
        (call.misses, call.disturbed) = (misses >> 1, misses & 1 == 1);
        call.listeners.clear();
        self.registers_from(self.machine.address(id, 0));
        self.machine.calls[id as usize].instances = self.values(Vec::new());
        let events = self.machine.code.functions[function as usize].events.len();
        for index in 0..events {
            let listener = if id == 0 { index as u64 + 1 } else { self.listener_number() };
            self.listener(listener, id, (function, index));
            self.machine.calls[id as usize].listeners.push(listener);
        }
        self.hosts.extend((id != 0 && events > 0).then_some(id));
    }

    fn listener(&mut self, id: u64, call: u32, event: (u32, usize)) {
        let header = self.number();
        self.settings.clear();
        for _ in 1..header >> 1 {
            let setting = (self.number() as u32, self.value());
            self.settings.push(setting);
        }
        let listener = self.machine.listeners.entry(id).or_insert_with(|| Listener::new(call, event));
        match header >> 1 {
            0 => listener.settings = None,
            _ => listener.settings.get_or_insert_default().clone_from(&self.settings),
        }
        (listener.stopped, listener.timer, listener.seen) = (header & 1 == 1, None, Value::Null);
        listener.threads.clear();
        listener.running.clear();
        listener.held.clear();
        if listener.is_listening() && self.machine.code.event(event).source == Source::Update {
            self.machine.watchers.push(id);
        }
    }

    fn thread(&mut self, mut thread: Thread) -> Thread {
        let outline = self.number();
        (thread.pc, thread.status) = ((outline >> 3) as u32, STATUSES[(outline >> 1 & 3) as usize]);
        if self.tables.assumptions.fair {
            thread.seat = self.number() as u32;
        }
        if thread.listener.is_none() {
            self.call(0, self.machine.code.main, 0, thread.id);
        } else if self.machine.may_wait(&thread) {
            thread.id = MAIN_THREAD + 1 + self.number();
        } else {
            thread.id = self.machine.next_thread;
            self.machine.next_thread += 1;
        }
        if outline & 1 == 0 {
            for _ in 0..self.number() {
                let [pc, result, callee, function, given] = [(); 5].map(|()| self.number() as u32);
                thread.frames.push(Frame { pc, call: thread.call, result });
                self.call(callee, function, given, thread.id);
                thread.call = callee;
            }
            for depth in 0..=thread.frames.len() {
                if depth == 0 && thread.listener.is_some() {
                    thread.saved = self.values(Vec::new());
                } else {
                    self.registers_from(self.machine.addresses(&thread, depth).start);
                }
            }
            thread.outputs = self.value();
        }
        self.objects();
        thread
    }

    fn threads_of(&mut self, id: u64) {
        for _ in 0..self.number() {
            let Listener { call, event, .. } = self.machine.listeners[&id];
            let thread = self.thread(Thread { call, listener: Some(id), event: Some(event), ..Thread::default() });
            let listener = self.machine.listener(id);
            listener.threads.insert(thread.id);
            match thread.status {
                Status::New => {}
                Status::Held => listener.held.push_back(thread.id),
                _ => listener.running.insert(thread.id),
            }
            self.machine.others.insert(thread.id, thread);
        }
    }
}
