//! What starts a thread: a timer, an input or a change, and the threads that it waited for.

use super::values::Spot;
use super::{Causes, Grounds, Scope, Strand, gather};
use crate::machine::IniMachine;
use crate::machine::compile::code::Source;
use crate::machine::heap::Value;
use crate::machine::map::Key;
use milieu_base::{Context, Input};

impl Causes {
    pub fn delivered(&mut self, input: &Input, cx: &Context<'_>) {
        self.tracker.begin_input(cx);
        if let Some(name) = input.event.as_ref().filter(|name| !self.history.inputs.contains_key(*name)) {
            self.history.inputs.insert(name.clone(), self.tracker.input(input));
        }
    }

    /// An event was registered, restarted or reconfigured, by an instruction that read its settings.
    pub fn armed(&mut self, machine: &IniMachine, id: u64) {
        let listener = &machine.listeners[&id];
        let record = self.history.event(listener.event);
        (record.is_registered, record.stopped, record.due) = (true, None, listener.timer.map(|(at, _)| at));
        if machine.event_of(id).source == Source::Update {
            let seen = self.watched(machine, id);
            self.listeners.insert(id, seen);
        } else if !self.reading.is_empty() {
            self.listeners.insert(id, self.reading.clone());
        }
    }

    /// The causes of the value that an `@update` watches.
    fn watched(&mut self, machine: &IniMachine, id: u64) -> Grounds {
        let (link, reading) = (machine.setting(id, "variable"), std::mem::take(&mut self.reading));
        self.read_place(
            machine,
            if let Value::Element(element) = link { machine.heap.element(element) } else { [link, Value::Null] },
        );
        let mut grounds = std::mem::replace(&mut self.reading, reading);
        gather(&mut grounds, &self.contents(machine, machine.follow(link).unwrap_or_default()));
        grounds
    }

    pub fn came_due(&mut self, machine: &IniMachine, id: u64) {
        let (event, grounds) = (machine.event_of(id), self.listeners.get(&id).cloned().unwrap_or_default());
        let text = format!("its timer came due ({})", machine.source_in_words(id));
        self.raised = (Some(self.tracker.cause_of_kind(Some(event.span), "timer", text, grounds)), Vec::new());
    }

    pub fn heard(&mut self, machine: &IniMachine, id: u64, input: &Input) {
        let cause = self.tracker.input(input);
        if machine.listeners[&id].stopped {
            self.history.event(machine.listeners[&id].event).dropped = Some(cause.clone());
        }
        self.raised = (Some(cause.clone()), vec![vec![cause]; input.args.len()]);
    }

    pub fn changed(&mut self, machine: &IniMachine, id: u64) {
        let new = self.watched(machine, id);
        let old = self.listeners.insert(id, new.clone()).unwrap_or_default();
        let writes: Grounds =
            self.latest.writes.iter().filter(|write| new.iter().any(|it| it.is(write))).cloned().collect();
        let (event, writes) = (machine.event_of(id), if writes.is_empty() { new.clone() } else { writes });
        let cause = self.tracker.cause_of_kind(Some(event.span), "change", "the watched value changed", writes);
        self.raised = (Some(cause), vec![old, new]);
    }

    pub fn occurred(&mut self, machine: &IniMachine, id: u64) {
        let ((origin, outputs), Some(thread)) = (std::mem::take(&mut self.raised), machine.others.get(&id)) else {
            return;
        };
        let (Some(key), Value::Object(list)) = (thread.event, thread.outputs) else {
            return drop(self.threads.insert(id, Strand { origin, ..Strand::default() }));
        };
        let (event, names) = (machine.code.event(key), &machine.code.functions[key.0 as usize].variables);
        for (([_, value], slot), (grounds, position)) in
            machine.heap.get(thread.outputs).entries().zip(&event.output_slots).zip(outputs.into_iter().zip(0..))
        {
            let source =
                if event.source == Source::Update { event.label.clone() } else { format!("the input {}", event.kind) };
            let text = format!("{} was {}, from {source}", names[*slot as usize], machine.brief(value));
            let cause = self.tracker.cause_of_kind(Some(event.span), &names[*slot as usize], text, grounds);
            *self.part(list, Key::Int(position)) = vec![cause].into();
        }
        self.threads.insert(id, Strand { origin, ..Strand::default() });
    }

    /// The current thread is held back by `$(…)`.
    pub fn held_back(&mut self, machine: &IniMachine, listener: u64) {
        let event = machine.event_of(listener);
        let running = machine.blockers(listener).filter_map(|other| machine.listeners[&other].running.front());
        let mut grounds: Grounds =
            running.filter_map(|id| self.threads.get(id)?.scopes.first()?.entry.clone()).collect();
        let strand = self.threads.entry(machine.thread.id).or_default();
        strand.has_waited = true;
        grounds.extend(strand.origin.clone());
        let text = format!("{} had to wait: {}", event.label, machine.holdup(listener));
        let cause = self.tracker.cause_of_kind(Some(event.span), "wait", text, grounds);
        self.note_outcome(&cause, false);
        self.history.event(machine.listeners[&listener].event).waiting = Some(cause);
    }

    pub fn started(&mut self, machine: &IniMachine, id: u64) {
        let thread = if id == machine.thread.id { Some(&machine.thread) } else { machine.others.get(&id) };
        let Some((thread, key, listener)) = thread.and_then(|it| Some((it, it.event?, it.listener?))) else { return };
        let (event, strand) = (machine.code.event(key), self.threads.entry(id).or_default());
        let mut grounds = Vec::from_iter(strand.origin.clone());
        // A thread that waited is started by the end of the current one.
        if let (true, Some(other)) = (strand.has_waited, machine.event_at(machine.thread.event)) {
            let text = format!("it waited until {} ended", machine.name(&machine.thread));
            grounds.push(self.tracker.cause_of_kind(Some(other.span), "end", text, Vec::new()));
        }
        let cause = self.tracker.cause_of_kind(Some(event.span), "start", format!("{} fired", event.label), grounds);
        for index in 0..event.output_slots.len() {
            let (Some(slot), Value::Object(list)) = (machine.slot_for_output(listener, index), thread.outputs) else {
                continue;
            };
            let held = self.part(list, Key::Int(index as i64)).clone();
            self.latest.writes.extend(held.grounds.clone());
            Spot::of(machine, machine.place(thread.call, slot))
                .into_iter()
                .for_each(|spot| self.hold(spot, held.clone()));
        }
        if id == machine.thread.id {
            self.note_outcome(&cause, false);
        }
        self.history.started(key, &cause, self.step);
        self.threads.entry(id).or_default().scopes = vec![Scope { entry: Some(cause), ..Scope::default() }];
    }

    pub fn stopped(&mut self, machine: &IniMachine, id: u64) {
        let (pc, mut grounds) = (machine.thread.pc - 1, Vec::new());
        self.add_control(machine, pc, &mut grounds);
        let text = format!("{} was stopped", machine.event_of(id).label);
        let cause = self.tracker.cause_of_kind(Some(machine.code.details[pc as usize].span), "stop", text, grounds);
        self.note_outcome(&cause, false);
        let record = self.history.event(machine.listeners[&id].event);
        (record.last_stop, record.stopped) = (Some(cause.clone()), Some(cause));
    }
}
