//! Which threads may use each of `main`'s variables, and so whether a thread's next step is local.
//!
//! A step is local if nothing that any other thread could do before it conflicts with it, and no formula or `@update`
//! can see it. Two steps conflict if one writes what the other uses. All lists, maps, strings and records count as one
//! variable. A step that can wake, start or end another thread is never local.

use super::footprint::{Footprints, Part, Unit, site_ahead, site_behind};
use crate::machine::IniMachine;
use crate::machine::compile::code::{Code, Function, Source};
use crate::machine::heap::Value;
use crate::machine::threads::{Status, Thread};

/// The parts of `main` that use one variable.
#[derive(Clone, Default)]
struct Users {
    readers: Vec<Part>,
    writers: Vec<Part>,
    /// Whether a formula or an event's parameter reads it.
    is_watched: bool,
}

pub struct Sharing {
    variables: Vec<Users>,
    objects: Users,
    /// For each of `main`'s events, whether its threads start and end without any other thread noticing.
    is_free: Vec<bool>,
    /// For each, whether it is such a timer, and uses something shared. Firing it early then saves states.
    pub fires_early: Vec<bool>,
    instances: u32,
}

fn add(parts: &mut Vec<Part>, part: Part) {
    if !parts.contains(&part) {
        parts.push(part);
    }
}

impl Sharing {
    /// `watched` are the variables of the formula.
    pub fn new(code: &Code, footprints: &Footprints, watched: &[usize], instances: u32, stops_events: bool) -> Self {
        let main = &code.functions[code.main as usize];
        let (mut variables, mut objects) = (vec![Users::default(); main.variables.len()], Users::default());
        let is_main = |unit: &&Unit| unit.function == code.main as usize;
        let changes_objects = |unit: &Unit| unit.footprint.writes_objects || unit.footprint.lends_objects;
        let callees_change_objects = footprints.units.iter().filter(|unit| !is_main(unit)).any(changes_objects);
        for unit @ Unit { footprint, part, .. } in footprints.units.iter().filter(is_main) {
            footprint.reads.iter().for_each(|slot| add(&mut variables[*slot as usize].readers, *part));
            for slot in footprint.writes.iter().chain(&footprint.lent) {
                add(&mut variables[*slot as usize].writers, *part);
            }
            add(&mut objects.readers, *part);
            if changes_objects(unit) || (footprint.calls && callees_change_objects) {
                add(&mut objects.writers, *part);
            }
        }
        for (index, event) in main.events.iter().enumerate() {
            event
                .output_slots
                .iter()
                .for_each(|slot| add(&mut variables[*slot as usize].writers, Part::Handler(index)));
        }
        let has_updates = main.events.iter().any(|event| event.source == Source::Update);
        // `reconfigure_event` can turn an `@update` to any variable.
        let watches_any = has_updates && !code.settings.is_empty();
        for (slot, users) in variables.iter_mut().enumerate() {
            users.is_watched = watches_any || watched.contains(&slot) || users.readers.contains(&Part::Settings);
        }
        objects.is_watched = has_updates || !watched.is_empty();

        let is_free = |index: usize| {
            let (event, is_awaited) = (&main.events[index], main.events.iter().any(|it| it.waits_for.contains(&index)));
            !stops_events && !is_awaited && event.waits_for.is_empty() && event.source != Source::Update
        };
        let shares = |part: Part, users: &Users| {
            let has_others = |parts: &[Part]| parts.iter().any(|other| ![part, Part::Init].contains(other));
            let is_seen = users.is_watched || instances > 1 || has_others(&users.readers);
            let writes = users.writers.contains(&part);
            (writes && is_seen) || ((writes || users.readers.contains(&part)) && has_others(&users.writers))
        };
        let fires_early = main.events.iter().enumerate().map(|(index, event)| {
            let is_timer = matches!(event.source, Source::Every | Source::Cron) && event.output_slots.is_empty();
            let mut all = variables.iter().chain([&objects]);
            is_timer && is_free(index) && all.any(|users| shares(Part::Handler(index), users))
        });
        let (fires_early, is_free) = (fires_early.collect(), (0..main.events.len()).map(is_free).collect());
        Self { variables, objects, is_free, fires_early, instances }
    }

    /// The variables of `main` that take an event's outputs and have no other use. A handler reads its own copy.
    pub fn unread_outputs(&self, code: &Code, footprints: &Footprints) -> Vec<u32> {
        let events = &code.functions[code.main as usize].events;
        let is_unread = |slot: &u32| {
            let is_own =
                |part: &Part| matches!(part, Part::Handler(index) if events[*index].output_slots.contains(slot));
            let changes = |unit: &Unit| unit.footprint.writes.contains(slot) || unit.footprint.lent.contains(slot);
            let users = &self.variables[*slot as usize];
            !users.is_watched
                && users.readers.iter().all(is_own)
                && !footprints.units.iter().any(|unit| unit.function == code.main as usize && changes(unit))
        };
        events.iter().flat_map(|event| &event.output_slots).copied().filter(is_unread).collect()
    }
}

/// Judges one thread's next step. Only `main`'s call may have events.
pub struct Judge<'a> {
    pub sharing: &'a Sharing,
    pub footprints: &'a Footprints,
    pub machine: &'a IniMachine,
    pub thread: &'a Thread,
}

impl Judge<'_> {
    fn main(&self) -> &Function {
        &self.machine.code.functions[self.machine.code.main as usize]
    }

    pub fn is_local(&self) -> bool {
        let (code, thread) = (&*self.machine.code, self.thread);
        let (mut site, mut call, mut callers) = (site_ahead(code, thread.pc), thread.call, thread.frames.iter().rev());
        if thread.status != Status::Running || self.is_registering() {
            return false;
        }
        let mut is_resumed = false;
        // A step that ends a call goes on with the rest of the statement that made it.
        while let Some(unit) = site.and_then(|site| self.footprints.at(site)) {
            let is_own = unit.function == self.machine.calls[call as usize].function as usize;
            if !is_own || !self.is_unshared(unit, call, is_resumed) {
                return false;
            }
            if !unit.is_last {
                return true;
            }
            let Some(frame) = callers.next() else {
                return match unit.part {
                    Part::Handler(index) => !unit.returns && self.sharing.is_free[index],
                    _ => self.main().events.is_empty(),
                };
            };
            // A caller with no site is working out a default value or an event's parameter.
            (site, call, is_resumed) = (site_behind(code, frame.pc), frame.call, true);
        }
        false
    }

    /// Whether `main` is past its `@init`, but is still working out the parameters of its events.
    fn is_registering(&self) -> bool {
        let is_unregistered = self.machine.listeners.values().next_back().is_some_and(|it| it.settings.is_none());
        is_unregistered && self.main_position() >= self.main().initialised
    }

    fn main_position(&self) -> u32 {
        self.machine.main_thread().map_or(0, |main| main.frames.first().map_or(main.pc, |frame| frame.pc - 1))
    }

    fn is_unshared(&self, unit: &Unit, call: u32, is_resumed: bool) -> bool {
        let (footprint, objects) = (&unit.footprint, &self.sharing.objects);
        if is_resumed && unit.is_call {
            return true;
        }
        // Any write by a handler makes `main` try its rules again.
        let wakes_rules = self.thread.listener.is_some() && !self.main().rules.is_empty();
        if footprint.is_opaque || (wakes_rules && (footprint.writes_objects || !footprint.writes.is_empty())) {
            return false;
        }
        // A statement that is half done may hold an object that no variable leads to any more.
        (!is_resumed || self.allows(objects, false))
            && (!footprint.writes_objects || self.allows(objects, true))
            && footprint.reads.iter().all(|slot| self.may_use(call, *slot, false))
            && footprint.writes.iter().all(|slot| self.may_use(call, *slot, true))
            && (call != 0 || footprint.lent.iter().all(|slot| !self.is_output(*slot)))
    }

    fn is_output(&self, slot: u32) -> bool {
        self.thread.event.is_some_and(|(_, index)| self.main().events[index].output_slots.contains(&slot))
    }

    fn may_use(&self, call: u32, slot: u32, writes: bool) -> bool {
        let (owner, slot) = match self.machine.variables(call)[slot as usize] {
            Value::Variable(owner, slot) => (owner, slot),
            Value::Element(_) => return self.allows(&self.sharing.objects, writes),
            // In a handler, the name of an output is not `main`'s variable, but the thread's own copy.
            _ if call == 0 && self.is_output(slot) => return false,
            _ => (call, slot),
        };
        let is_plain = match self.machine.variables(owner)[slot as usize] {
            Value::Object(_) => writes || self.allows(&self.sharing.objects, false),
            // A condition on it would be a choice.
            Value::Unknown => writes,
            _ => true,
        };
        is_plain && (owner != 0 || self.allows(&self.sharing.variables[slot as usize], writes))
    }

    fn allows(&self, users: &Users, writes: bool) -> bool {
        let has_rival = |parts: &[Part]| parts.iter().any(|part| self.is_rival(*part));
        !has_rival(&users.writers) && !(writes && (users.is_watched || has_rival(&users.readers)))
    }

    /// Whether another thread can run some of this part before the step is taken.
    fn is_rival(&self, part: Part) -> bool {
        let own = self.thread.event.map(|(_, index)| index);
        match part {
            Part::Init | Part::Settings => false,
            Part::Rules => own.is_some(),
            // `@end` does not begin while any handler is running.
            Part::End => own.is_some() && self.main_position() >= self.main().end,
            Part::Handler(index) => {
                let listener = &self.machine.listeners[&self.machine.calls[0].listeners[index]];
                let is_own = own == Some(index);
                let is_held_back = own.is_some_and(|own| self.main().events[index].waits_for.contains(&own));
                let can_start =
                    listener.settings.is_some() && !is_held_back && !(is_own && self.sharing.instances == 1);
                can_start || listener.running.len() > usize::from(is_own)
            }
        }
    }
}
