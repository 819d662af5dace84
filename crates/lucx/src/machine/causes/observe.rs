//! Makes the causes of each instruction: comparisons, decisions, inputs, and the values of demands.

use super::{Part, QUOTED, Tracking, causes, is_own};
use crate::check::{Source, TIME};
use crate::machine::code::{Address, Argument, Op, Role, SEARCH, Unit, UnitId};
use crate::machine::journal::Record;
use crate::machine::point::Mask;
use crate::machine::value::Value;
use crate::machine::{Evaluator, Event};
use crate::syntax::{Binary, Infix, Level};
use milieu_base::machine::causes::Cause;
use milieu_base::{Time, did_you_mean};
use std::collections::BTreeSet;

impl Tracking {
    /// Notes what an instruction is about to use. If it decides on a condition, the result is the cause of that.
    pub(super) fn before(&mut self, evaluator: &Evaluator, at: Address) -> Option<Cause> {
        let (code, place) = (&evaluator.code, || evaluator.place(at));
        let (op, span) = (code.ops[at as usize], code.spans[at as usize]);
        let boxes = evaluator.stack.iter().rev().take(2).filter_map(Value::first_box);
        let searched: Vec<_> = boxes.filter_map(|region| self.searches.get(&region.digest).cloned()).collect();
        searched.into_iter().for_each(|cause| self.gather(span, cause, place));
        let is_label =
            |at: Address| code.tests.contains_key(&(at + 1)) && code.spans[at as usize + 1] == code.spans[at as usize];
        let has_constant =
            |site: u32| code.sites[site as usize].arguments.iter().any(|it| matches!(it, Argument::Constant(_)));
        match op {
            _ if !is_own(span) => None,
            Op::Binary(operator) | Op::Link { operator, .. }
                if Infix::Data(operator).level() == Level::Comparison && !is_label(at) =>
            {
                let [left, right] = evaluator.operands(2) else { return None };
                self.gap = left.number().zip(right.number()).map_or(0.0, |(a, b)| (a - b).abs());
                let (parts, [left, right]) = (self.take_within(span), [left, right].map(|it| it.brief(QUOTED)));
                let cause = self.tracker.cause_of_kind(
                    Some(span),
                    "comparison",
                    format!("{} compared {left} with {right}", self.quote(span)),
                    causes(parts),
                );
                self.gather(span, cause, place);
                None
            }
            Op::If { .. } | Op::Scan { .. } | Op::Advance | Op::Decide { .. } => {
                let (test, value) = (*code.tests.get(&at)?, evaluator.top().brief(QUOTED));
                let is_label = is_label(at - 1) && matches!(code.ops[at as usize - 1], Op::Binary(Binary::Equal));
                let text = match (op, evaluator.top()) {
                    (_, Value::Bool(true)) if is_label => format!("the case {} matched", self.quote(test)),
                    _ if is_label => format!("the case {} did not match", self.quote(test)),
                    (Op::If { .. }, _) => format!("the condition {} was {value}", self.quote(test)),
                    (Op::Scan { .. } | Op::Advance, _) => {
                        format!("{} was {value} at {}", self.quote(test), evaluator.context_text())
                    }
                    _ => format!("{} was {value}", self.quote(test)),
                };
                let parts = self.take_within(if is_label { span } else { test });
                // The left side of `&&` stands for itself, so its causes stay as they are.
                let kept = matches!(op, Op::Decide { .. }).then(|| parts.clone());
                let cause = self.tracker.cause_of_kind(Some(test), "condition", text, causes(parts));
                kept.unwrap_or_else(|| vec![Part { at: span, cause: cause.clone() }])
                    .into_iter()
                    .for_each(|it| self.gather(it.at, it.cause, place));
                Some(cause)
            }
            Op::Constant(_) | Op::Call(_) => {
                // The line of a definition's name is among the causes anyway. Its further lines are once a constant is used.
                let head = evaluator
                    .frames
                    .last()
                    .map(|frame| code.units[frame.unit as usize].span)
                    .filter(|it| is_own(*it))?;
                if !self.are_on_one_line(head, span) && !matches!(op, Op::Call(site) if !has_constant(site)) {
                    let cause = self.tracker.cause_of_kind(
                        Some(span),
                        "constant",
                        format!("{} is written here", self.quote(span)),
                        Vec::new(),
                    );
                    self.gather(span, cause, place);
                }
                None
            }
            _ => None,
        }
    }

    /// `reads` are those of the newest demand before the instruction.
    pub(super) fn after(&mut self, evaluator: &mut Evaluator, at: Address, event: Option<Event>, reads: Mask) {
        let code = evaluator.code.clone();
        let scope = match evaluator.point.journal.records.back() {
            Some(Record::Hit { scope, .. } | Record::Return { scope, .. }) => *scope,
            _ => 0,
        };
        let (asker, cause) = match (event, code.ops[at as usize]) {
            (Some(Event::Demand(_)), op) => return self.begin(evaluator, at, op),
            (Some(Event::Return(unit)), _) => {
                let parts = self.levels.pop().unwrap_or_default();
                let cause = self.conclude(evaluator, unit, causes(parts), reads);
                evaluator.warehouse.explain(unit, scope, &evaluator.point, cause.clone());
                self.latest[unit as usize] = cause.clone();
                self.check_asked(evaluator, unit, reads);
                (evaluator.next - 1, cause)
            }
            (Some(Event::Hit(unit)), _) => {
                let stored = evaluator.warehouse.cause(unit, scope, &evaluator.point);
                (at, stored.or_else(|| self.computed_earlier(&code.units[unit as usize])))
            }
            (None, Op::Input(index)) if let Value::Int(tag) = evaluator.point.tags[TIME as usize] => {
                (at, Some(self.reading(evaluator, index as usize, tag)))
            }
            _ => (at, None),
        };
        // A trace that fails abandons its demands. What they had gathered still led to the Box.
        while self.levels.len() > evaluator.frames.len() + 1 {
            let abandoned = self.levels.pop().unwrap_or_default();
            abandoned.into_iter().for_each(|part| self.gather(part.at, part.cause, || evaluator.place(at)));
        }
        let Some(cause) = cause else { return };
        match evaluator.solving.searches.last().filter(|_| (asker as usize) < SEARCH.len()) {
            Some(search) => {
                let (digest, place) = (search.search.region.digest, evaluator.place(asker));
                let all = [cause].into_iter().chain(self.searches.remove(&digest)).collect();
                self.searches.insert(
                    digest,
                    self.tracker.cause_of_kind(Some(place), "search", "the Box's conditions were tried", all),
                );
            }
            None => self.gather(code.spans[asker as usize], cause, || evaluator.place(asker)),
        }
    }

    fn computed_earlier(&mut self, unit: &Unit) -> Option<Cause> {
        let name = if unit.role == Role::Variable { format!("`{}`", unit.name) } else { "a value".to_owned() };
        self.tracker.is_midway().then(|| self.tracker.earlier(&name, format!("{name} was computed earlier")))
    }

    fn begin(&mut self, evaluator: &Evaluator, at: Address, op: Op) {
        let (scope, place) = (&evaluator.scope, || evaluator.place(at));
        match (op, evaluator.frames.last()) {
            (Op::Shortcut, _) if let Some(cause) = self.skipped.get(&scope.id) => {
                self.gather(place(), cause.clone(), place)
            }
            (Op::Call(_), Some(frame)) if scope.delay.is_some() && !self.skipped.contains_key(&scope.id) => {
                let own = evaluator
                    .frames
                    .iter()
                    .zip(&self.levels)
                    .rev()
                    .take_while(|(it, _)| it.caller.id == frame.caller.id);
                let decided = own.flat_map(|(_, level)| level).map(|part| part.cause.clone());
                let decided: Vec<_> = decided.chain(self.skipped.get(&frame.caller.id).cloned()).collect();
                let cause = self.tracker.cause_of_kind(Some(place()), "calls", "the calls before it led here", decided);
                self.skipped.insert(scope.id, cause);
                if self.skipped.len() > 1_000 + 2 * evaluator.warehouse.shortcuts.len() {
                    let kept: BTreeSet<_> = evaluator.warehouse.shortcuts.targets().collect();
                    self.skipped.retain(|id, _| kept.contains(id));
                }
            }
            _ => {}
        }
        self.levels.push(Vec::new());
    }

    /// The cause of the value that a unit has just given. Inside the library, one that rests on at most one other is that.
    fn conclude(&mut self, evaluator: &Evaluator, id: UnitId, mut causes: Vec<Cause>, reads: Mask) -> Option<Cause> {
        let (unit, asker) = (&evaluator.code.units[id as usize], evaluator.code.spans[evaluator.next as usize - 1]);
        let (span, subject) = match unit.role {
            _ if !is_own(unit.span) && is_own(asker) => (asker, self.quote(asker)),
            _ if !is_own(unit.span) && causes.len() < 2 => return causes.pop(),
            _ if !is_own(unit.span) => {
                (evaluator.place(evaluator.next - 1), format!("in the library, `{}`", unit.name))
            }
            Role::Function { .. } if is_own(asker) => (unit.span, self.quote(asker)),
            Role::Variable | Role::Function { .. } => (unit.span, format!("`{}`", unit.name)),
            Role::Result | Role::Position => (unit.span, format!("the {}", unit.name)),
            Role::Argument | Role::Condition | Role::Nested => (unit.span, self.quote(unit.span)),
        };
        let context = evaluator.read_context(reads, &evaluator.point).map(|it| format!(" at {it}")).unwrap_or_default();
        let text = format!("{subject} was {}{context}", evaluator.top().brief(QUOTED));
        Some(self.tracker.cause_of_kind(Some(span), &unit.name, text, causes))
    }

    pub(super) fn reading(&mut self, evaluator: &Evaluator, index: usize, tag: i64) -> Cause {
        let (input, arrivals) = (&evaluator.code.inputs[index], &self.arrivals[index]);
        let arrival = arrivals.partition_point(|(from, _)| *from <= tag).checked_sub(1).map(|last| &arrivals[last]);
        if let Some((_, cause)) = arrival.filter(|(from, _)| *from == tag || input.source == Source::Held) {
            return cause.clone();
        }
        let (name, value) = (&input.name, evaluator.input_at(index, tag).unwrap_or_default());
        let when = Time(self.program.setup.tick.0.saturating_mul(tag.max(0) as u64));
        let similar = did_you_mean(name, self.unheard.iter().map(String::as_str)).filter(|_| arrival.is_none());
        let similar = similar.map(|it| format!("; the similar {it} had")).unwrap_or_default();
        let text = match (input.source, &value) {
            (Source::Listed, _) => format!("the input {name} was {} at [time: {tag}]", value.brief(QUOTED)),
            (Source::Held, Value::Nil) => format!("the input {name} had not come by {when}, so it was nil{similar}"),
            (Source::Pulse, Value::Bool(false)) if arrival.is_none() && !self.tracker.is_midway() => {
                format!("the event {name} had never come by {when}{similar}")
            }
            (Source::Pulse, Value::Bool(false)) => format!("the event {name} did not come at {when}"),
            _ => format!("the input {name} was {} at {when}", value.brief(QUOTED)),
        };
        let reading = self.tracker.reading(name, input.span, text);
        if matches!(value, Value::Nil) { reading.awaiting(name) } else { reading }
    }
}
