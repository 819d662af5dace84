//! Events: their registration, what raises them, and stopping, restarting and reconfiguring them.

use super::heap::Value;
use super::ids::Ids;
use super::threads::Timer;
use super::{Attempt, IniMachine};
use crate::machine::compile::code::{Event, Source};
use crate::machine::library::cron::Cron;
use milieu_base::machine::context::MarkKind;
use milieu_base::{Context, Input, Note, Time};
use std::collections::VecDeque;

/// One event of one call: the thesis's callback.
#[derive(Clone, Default)]
pub struct Listener {
    pub call: u32,
    pub event: (u32, usize),
    /// `None` until it is registered.
    pub settings: Option<Vec<(u32, Value)>>,
    pub stopped: bool,
    pub timer: Option<(Time, u64)>,
    /// For `@update`, a copy of the value last seen.
    pub seen: Value,
    pub threads: Ids,
    pub running: Ids,
    pub held: VecDeque<u64>,
    pub occurrences: u64,
}

impl Listener {
    pub fn new(call: u32, event: (u32, usize)) -> Self {
        Self { call, event, ..Self::default() }
    }

    pub fn is_alive(&self) -> bool {
        !self.stopped || !self.threads.is_empty()
    }

    pub fn is_listening(&self) -> bool {
        !self.stopped && self.settings.is_some()
    }

    pub fn roots(&self) -> impl Iterator<Item = Value> {
        self.settings.iter().flatten().map(|(_, value)| *value).chain([self.seen])
    }
}

impl IniMachine {
    pub(crate) fn event_of(&self, listener: u64) -> &Event {
        self.code.event(self.listeners[&listener].event)
    }

    pub(crate) fn setting(&self, listener: u64, name: &str) -> Value {
        let mut settings = self.listeners[&listener].settings.iter().flatten();
        settings.find(|(known, _)| self.code.texts[*known as usize] == name).map_or(Value::Null, |(_, value)| *value)
    }

    pub(crate) fn settings_in_words(&self, settings: &[(u32, Value)]) -> String {
        let words =
            |(name, value): &(u32, Value)| format!("{} = {}", self.code.texts[*name as usize], self.brief(*value));
        settings.iter().map(words).collect::<Vec<_>>().join(", ")
    }

    pub(crate) fn listener(&mut self, id: u64) -> &mut Listener {
        self.listeners.get_mut(&id).expect("a listener outlives its threads and timers")
    }

    pub(crate) fn mark(&self, id: u64, kind: MarkKind, what: &str, cx: &mut Context<'_>) {
        let event = self.event_of(id);
        cx.note(|| Note::Mark { lane: event.lane.clone(), kind, text: format!("{} {what}", event.label) });
    }

    pub(crate) fn register(&mut self, id: u64, values: Vec<Value>, cx: &mut Context<'_>) -> Attempt<()> {
        cx.note(|| Note::Lane(self.event_of(id).lane.clone()));
        self.listener(id).settings = Some(self.event_of(id).settings.iter().copied().zip(values).collect());
        self.arm(id, cx)
    }

    /// Starts whatever raises a listener's event, afresh.
    fn arm(&mut self, id: u64, cx: &mut Context<'_>) -> Attempt<()> {
        if !self.listeners[&id].is_listening() {
            return Ok(());
        }
        self.silence(id, cx);
        let Event { source, ref kind, .. } = *self.event_of(id);
        match source {
            Source::Every | Source::Cron if self.listeners[&id].roots().any(|value| value == Value::Unknown) => {}
            Source::Every | Source::Cron => self.schedule(id, cx.now)?,
            Source::Update => {
                let value = self.follow(self.setting(id, "variable"))?;
                self.listener(id).seen = self.heap.copy(value);
                self.watchers.push(id);
            }
            Source::Sensor if self.open.is_none() => {
                let settings = self.listeners[&id].settings.iter().flatten();
                let settings = settings.map(|(name, value)| {
                    Ok((self.code.texts[*name as usize].clone(), self.heap.export(self.follow(*value)?)?))
                });
                cx.listen(id, kind, &settings.collect::<Attempt<Vec<_>>>()?)?;
            }
            _ => {}
        }
        self.with_causes(|causes, machine| causes.armed(machine, id));
        Ok(())
    }

    pub(crate) fn silence(&mut self, id: u64, cx: &mut Context<'_>) {
        if let Some(timer) = self.listener(id).timer.take() {
            self.timers.remove(&timer);
        }
        self.watchers.retain(|watcher| *watcher != id);
        if self.event_of(id).source == Source::Sensor {
            cx.unlisten(id);
        }
    }

    fn schedule(&mut self, id: u64, after: Time) -> Attempt<()> {
        let next = if self.event_of(id).source == Source::Every {
            let period = Time::from_secs(self.number(self.setting(id, "time"))? / 1000.0);
            if period == Time::ZERO {
                return Err("the `time` of @every must be more than 0".into());
            }
            Some(after + period)
        } else {
            let pattern = self.setting(id, "pattern");
            let cron = Cron::parse(&self.heap.text(pattern).ok_or_else(|| self.wanted("a cron pattern", pattern))?)?;
            let next = cron.next_after(self.start_millis + after.millis() as i64);
            next.map(|millis| Time::from_millis((millis - self.start_millis) as u64))
        };
        self.listener(id).timer = next.filter(|at| *at < Time::MAX).map(|at| self.set_timer(at, Timer::Fire(id)));
        Ok(())
    }

    /// Counts from when the timer was due, so that the rate is fixed.
    pub(crate) fn tick(&mut self, id: u64, due: Time) -> Attempt<()> {
        self.with_causes(|causes, machine| causes.came_due(machine, id));
        self.occur(id, Vec::new())?;
        self.schedule(id, due)
    }

    pub(crate) fn stop(&mut self, id: u64, cx: &mut Context<'_>) {
        let Some(listener) = self.listeners.get_mut(&id).filter(|listener| !listener.stopped) else { return };
        listener.stopped = true;
        let call = listener.call;
        for thread in std::mem::take(&mut listener.held) {
            self.others.swap_remove(&thread);
            self.listener(id).threads.remove(thread);
            cx.note(|| Note::End { thread });
            self.mark(id, MarkKind::Dropped, "was stopped while this occurrence waited", cx);
        }
        self.silence(id, cx);
        self.with_causes(|causes, machine| causes.stopped(machine, id));
        self.mark(id, MarkKind::Stopped, "is stopped", cx);
        self.wake_rules(call, !self.written.is_empty(), cx);
    }

    pub(crate) fn restart(&mut self, id: u64, cx: &mut Context<'_>) -> Attempt<()> {
        let Some(listener) = self.listeners.get_mut(&id) else { return Ok(()) };
        listener.stopped = false;
        self.mark(id, MarkKind::Restarted, "is restarted", cx);
        self.arm(id, cx)
    }

    pub(crate) fn reconfigure(
        &mut self,
        id: u64,
        names: &[u32],
        values: Vec<Value>,
        cx: &mut Context<'_>,
    ) -> Attempt<()> {
        let Some(listener) = self.listeners.get(&id) else { return Ok(()) };
        if listener.settings.is_none() {
            return Err("an event cannot be reconfigured in @init: its parameters are read afterwards".into());
        }
        // A reference to a variable is safe only while that variable's call lasts.
        if listener.call != self.thread.call && values.iter().any(|value| matches!(value, Value::Variable(..))) {
            return Err("only an event's own function can give it another variable to watch".into());
        }
        let changes: Vec<_> = names.iter().copied().zip(values).collect();
        self.mark(id, MarkKind::Reconfigured, &format!("is reconfigured: {}", self.settings_in_words(&changes)), cx);
        let settings = self.listener(id).settings.get_or_insert_default();
        settings.retain(|(name, _)| !names.contains(name));
        settings.extend(changes);
        self.arm(id, cx)
    }

    /// Gives an input to each listener of its kind. False if there is none.
    pub(crate) fn hear(&mut self, input: &Input, cx: &mut Context<'_>) -> Attempt<bool> {
        let wanted = |id: &u64| {
            input.listener.is_none_or(|only| only == *id) && input.event.as_ref() == Some(&self.event_of(*id).kind)
        };
        let ids: Vec<u64> =
            self.listeners.iter().filter(|(id, it)| it.settings.is_some() && wanted(id)).map(|(id, _)| *id).collect();
        for &id in &ids {
            self.with_causes(|causes, machine| causes.heard(machine, id, input));
            if self.listeners[&id].stopped {
                self.mark(id, MarkKind::Dropped, "is stopped, so an occurrence is dropped", cx);
            } else {
                let outputs = input.args.iter().map(|datum| self.heap.import(datum)).collect();
                self.occur(id, outputs)?;
            }
        }
        Ok(!ids.is_empty())
    }

    pub(crate) fn deliver_early_inputs(&mut self, cx: &mut Context<'_>) -> Attempt<()> {
        let mut unheard = Vec::new();
        for input in self.early.take().unwrap_or_default() {
            if !self.hear(&input, cx)? {
                unheard.push(input);
            }
        }
        self.early = (!self.thread.frames.is_empty()).then_some(unheard);
        Ok(())
    }

    /// Raises `@update` for each watched value that changed, and lets sleeping rules see what a handler wrote.
    pub(crate) fn after_write(&mut self, cx: &mut Context<'_>) -> Attempt<()> {
        for index in 0..self.watchers.len() {
            let id = self.watchers[index];
            let (old, new) = (self.listeners[&id].seen, self.follow(self.setting(id, "variable"))?);
            let is_uncertain = self.may_have_changed(id, old, new);
            if is_uncertain || !self.heap.equal(old, new) {
                self.listener(id).seen = self.heap.copy(new);
                if self.raises_update(id, is_uncertain) {
                    self.with_causes(|causes, machine| causes.changed(machine, id));
                    let outputs = vec![old, self.heap.copy(new)];
                    self.occur(id, outputs)?;
                }
            }
        }
        self.wake_readers(cx);
        Ok(())
    }
}
