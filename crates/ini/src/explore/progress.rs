//! Whether a step changed a variable, which is what tells a program that works from one that only spins.
//!
//! Giving a variable of a plain call its first value is no change. Otherwise a thread that polls a lock through a helper
//! function would seem to be getting somewhere.

use crate::machine::IniMachine;
use crate::machine::heap::{Object, Value};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::hash::{DefaultHasher, Hash, Hasher};

/// A variable's value, in a form that does not depend on where its objects lie.
#[derive(Clone, Copy, PartialEq)]
enum Print {
    Plain(Value),
    Objects { hash: u64, hides_unknown: bool },
}

/// The variables of each live call, under its number. The place that it returns to tells it from a later call.
pub struct Snapshot(Vec<Option<(u32, Vec<Print>)>>);

#[derive(Default)]
pub struct Changes {
    /// Each as its call and slot.
    pub variables: Vec<(u32, u32)>,
    /// Whether an unknown was written over an unknown.
    pub may_be_more: bool,
}

impl IniMachine {
    fn print_of(&self, value: Value) -> Print {
        let Value::Object(root) = value else { return Print::Plain(value) };
        let (mut objects, mut hasher) = (IndexSet::<u32, FxBuildHasher>::from_iter([root]), DefaultHasher::new());
        let (mut searched, mut hides_unknown) = (0, false);
        while let Some(&index) = objects.get_index(searched) {
            searched += 1;
            let object = &self.heap.objects[index as usize];
            object.len().hash(&mut hasher);
            match object {
                Object::Text(chars) => chars.hash(&mut hasher),
                Object::Range(low, _) => low.hash(&mut hasher),
                Object::Record(constructor, _) => constructor.hash(&mut hasher),
                _ => {}
            }
            for child in object.children() {
                hides_unknown |= child == Value::Unknown;
                match child {
                    Value::Object(index) => (0u8, objects.insert_full(index).0).hash(&mut hasher),
                    Value::Int(n) => (1u8, n).hash(&mut hasher),
                    Value::Bool(holds) => (2u8, holds).hash(&mut hasher),
                    rare => (3u8, format!("{rare:?}")).hash(&mut hasher),
                }
            }
        }
        Print::Objects { hash: hasher.finish(), hides_unknown }
    }

    /// Each live call, with the place that it returns to.
    pub(crate) fn live_calls(&self) -> impl Iterator<Item = (u32, u32)> {
        let made = self.threads().flat_map(|thread| {
            let callees = thread.frames.iter().skip(1).map(|frame| frame.call).chain([thread.call]);
            callees.zip(thread.frames.iter().map(|frame| frame.pc))
        });
        [(0, 0)].into_iter().chain(made)
    }

    pub(super) fn snapshot(&self) -> Snapshot {
        let mut calls = vec![None; self.calls.len()];
        for (call, returns_to) in self.live_calls() {
            calls[call as usize] =
                Some((returns_to, self.variables(call).iter().map(|it| self.print_of(*it)).collect()));
        }
        Snapshot(calls)
    }

    /// `written` are the variables and objects that the step wrote to.
    pub(super) fn changes_since(&self, Snapshot(before): &Snapshot, written: &[Value]) -> Changes {
        let mut changes = Changes::default();
        let wrote_object = written.iter().any(|place| matches!(place, Value::Object(_)));
        for (call, returns_to) in self.live_calls() {
            let Some(Some((_, old))) =
                before.get(call as usize).filter(|it| it.as_ref().is_some_and(|it| it.0 == returns_to))
            else {
                continue;
            };
            let is_plain = call != 0 && self.calls[call as usize].listeners.is_empty();
            for ((old, new), slot) in old.iter().zip(self.variables(call)).zip(0..) {
                let is_written = || written.contains(&Value::Variable(call, slot));
                match *old {
                    Print::Plain(Value::Null) if is_plain => {}
                    Print::Plain(Value::Variable(..) | Value::Element(_)) => {}
                    _ if *old != self.print_of(*new) => changes.variables.push((call, slot)),
                    Print::Plain(Value::Unknown) => changes.may_be_more |= is_written(),
                    Print::Objects { hides_unknown: true, .. } => changes.may_be_more |= wrote_object || is_written(),
                    _ => {}
                }
            }
        }
        changes
    }
}
