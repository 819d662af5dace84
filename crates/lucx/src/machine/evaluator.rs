//! Eduction: demands on an explicit stack, answered from the warehouse where they can be.

use super::code::{Address, Code, Recall, Role, SEARCH, UnitId};
use super::history::History;
use super::journal::Record;
use super::navigate::Visit;
use super::point::{Mask, Point, WHOLE, bit};
use super::scope::{Binding, Scope, outer};
use super::solve::Solving;
use super::warehouse::Warehouse;
use crate::check::{Source, TIME};
use crate::machine::value::{Dim, Slot, Value};
use crate::syntax::LIBRARY_FILE;
use milieu_base::{Diagnostic, Fault, Limits, Severity, Span};
use std::collections::BTreeMap;
use std::rc::Rc;

pub const MAX_PENDING_DEMANDS: usize = 4_000_000;
/// The demands that an error about a cycle lists.
const CYCLE_SHOWN: usize = 8;

/// What ended a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Demand(UnitId),
    Hit(UnitId),
    Return(UnitId),
    /// The context has changed.
    Move,
    /// A Box's search has gone on.
    Search,
    /// An input is needed at a [tag](Evaluator::time) that has not come.
    Await,
    /// The goal's value is on the stack.
    Done,
}

/// An instruction's outcome: `None` goes on to the next.
pub type Flow = Result<Option<Event>, Fault>;

/// A pending demand.
#[derive(Clone)]
pub struct Frame {
    pub unit: UnitId,
    /// Where the asker goes on, in which instance, and what it had read.
    pub back: Address,
    pub caller: Scope,
    pub reads: Mask,
    /// The moves in force when it was made, and the digest of that context.
    pub moves: u32,
    digest: u64,
    stored: bool,
}

#[derive(Clone)]
pub struct Evaluator {
    pub code: Rc<Code>,
    pub next: Address,
    pub scope: Scope,
    pub point: Point,
    /// The dimension in each slot: those of the code, and then the copies that calls have of its locals.
    pub dimensions: Rc<Vec<Dim>>,
    pub stack: Vec<Value>,
    pub frames: Vec<Frame>,
    pub visits: Vec<Visit>,
    pub solving: Solving,
    pub warehouse: Warehouse,
    /// Switched off, nothing is stored. Only the time that a run takes may change.
    pub storing: bool,
    pub inputs: Vec<History>,
    /// The last tag of `time` at which the inputs are known.
    pub known: i64,
    /// The value that each unit last gave.
    pub latest: Vec<Option<Value>>,
    pub demands: u64,
    pub instances: u64,
    /// Whether calls with equal arguments share an instance, and how many that could have were made before that.
    pub shares_calls: bool,
    /// Whether [`steps`](Self::steps) also stops at each move, and when no demand is pending.
    pub is_searched: bool,
    pub repeats_made: u32,
    /// The [recall](super::code::Op::Recall) that the last step ended in, for the search to answer.
    pub recall: Option<(UnitId, Recall, Address)>,
    /// What ended the last step.
    pub event: Event,
    pub seed: u64,
    pub limits: Limits,
    /// Bytes of values made since the stacks were last weighed.
    pub made: u64,
}

impl Evaluator {
    pub fn new(code: Rc<Code>, seed: u64, limits: Limits) -> Self {
        Self {
            next: 0,
            scope: Scope::default(),
            point: Point::new(code.dimensions.len(), &code.declared),
            dimensions: Rc::new(code.dimensions.clone()),
            stack: Vec::new(),
            frames: Vec::new(),
            visits: Vec::new(),
            solving: Solving::default(),
            warehouse: Warehouse::new(code.units.len()),
            storing: true,
            inputs: code.inputs.iter().map(History::of).collect(),
            known: -1,
            latest: vec![None; code.units.len()],
            demands: 0,
            instances: 0,
            shares_calls: false,
            is_searched: false,
            repeats_made: 0,
            recall: None,
            event: Event::Done,
            seed,
            limits,
            made: 0,
            code,
        }
    }

    /// Drops any pending demands, and is ready to run from `entry` at a tag of `time`.
    pub fn restart(&mut self, entry: Address, tag: i64) {
        self.point.leave_to(0);
        self.point.set(TIME, Value::Int(tag), true);
        self.stack.clear();
        self.frames.clear();
        self.visits.clear();
        if self.scope.id != 0 {
            self.scope = Scope::default();
        }
        (self.next, self.solving, self.point.reads) = (entry, Solving::default(), 0);
    }

    /// The compiler leaves an operand wherever one is taken.
    #[inline]
    pub fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or_default()
    }

    #[inline]
    pub fn top(&self) -> &Value {
        self.stack.last().unwrap_or(&Value::Nil)
    }

    /// Rule E_vid: asks the warehouse, and then the definition.
    #[inline]
    pub fn demand(&mut self, unit: UnitId, scope: Scope, stored: bool) -> Flow {
        if stored && self.fetch(unit, scope.id) { Ok(Some(Event::Hit(unit))) } else { self.begin(unit, scope, stored) }
    }

    /// Puts a unit's value on the stack, if the warehouse has it.
    #[inline(always)]
    pub fn fetch(&mut self, unit: UnitId, scope: u64) -> bool {
        let Some((value, reads)) = self.warehouse.fetch(unit, scope, &self.point) else { return false };
        self.point.reads |= reads;
        self.point.journal.note(|| Record::Hit {
            unit,
            scope,
            depth: self.frames.len() as u32,
            at: self.next - 1,
            value: value.clone(),
        });
        self.stack.push(value.copy());
        true
    }

    #[inline(always)]
    pub fn begin(&mut self, unit: UnitId, scope: Scope, stored: bool) -> Flow {
        let (depth, digest) = (self.frames.len(), self.point.digest);
        // Brent's method: a cycle repeats for ever, so it is enough to look at the last power-of-two depth.
        if let Some(anchor) = depth.checked_ilog2().map(|bits| (1 << bits) - 1)
            && (self.frames[anchor].unit, self.frames[anchor].digest) == (unit, digest)
        {
            self.check_cycle(anchor, &scope)?;
        }
        self.demands += 1;
        if self.demands.is_multiple_of(256) {
            self.check_limits()?;
        }
        self.point.journal.note(|| Record::Demand { depth: depth as u32 });
        self.frames.push(Frame {
            unit,
            back: std::mem::replace(&mut self.next, self.code.units[unit as usize].entry),
            caller: std::mem::replace(&mut self.scope, scope),
            reads: std::mem::take(&mut self.point.reads),
            moves: self.point.saved.len() as u32,
            digest,
            stored,
        });
        Ok(Some(Event::Demand(unit)))
    }

    /// Answers the newest demand with the value on the stack.
    #[inline(always)]
    pub fn answer_demand(&mut self) -> Event {
        let (Some(frame), Some(value)) = (self.frames.pop(), self.stack.last()) else { return Event::Done };
        if frame.stored && self.storing {
            self.warehouse.store(frame.unit, self.scope.id, &self.point, value);
        }
        if let Some(earlier) = self.latest[frame.unit as usize].replace(value.copy()) {
            earlier.discard();
        }
        let (unit, depth, at) = (frame.unit, self.frames.len() as u32, frame.back - 1);
        self.point.journal.note(|| Record::Return { unit, scope: self.scope.id, depth, at, value: value.clone() });
        self.point.reads |= frame.reads;
        (self.next, self.scope) = (frame.back, frame.caller);
        Event::Return(frame.unit)
    }

    #[inline]
    pub fn parameter(&mut self, index: u32, hops: u32) -> Flow {
        match &outer(&self.scope, hops).arguments[index as usize] {
            Binding::Constant(value) => {
                self.stack.push(value.copy());
                Ok(None)
            }
            Binding::Stream(unit, scope) => self.demand(*unit, scope.clone(), true),
        }
    }

    /// The place in the program of an instruction. Inside the library or a search, that of whatever led there.
    pub fn place(&self, address: Address) -> Span {
        let searches = self.solving.searches.iter().rev().map(|search| search.asker);
        let callers = self.frames.iter().rev().map(|frame| frame.back - 1);
        let spans =
            [address].into_iter().chain(searches.take(1).filter(|_| (address as usize) < SEARCH.len())).chain(callers);
        let mut spans = spans.map(|address| self.code.spans[address as usize]);
        spans.find(|span| span.file != LIBRARY_FILE).unwrap_or(self.code.units[0].span)
    }

    pub fn context_text(&self) -> String {
        Value::context(self.point.pairs(&self.dimensions).collect()).unwrap_or_default().brief(60)
    }

    /// Gives an error the place of the instruction that failed, and the context in which it did.
    #[cold]
    pub fn locate(&self, mut fault: Fault) -> Fault {
        let (here, context) = (self.place(self.next - 1), self.context_text());
        fault.labels.retain(|(span, _)| span.file != LIBRARY_FILE);
        if fault.labels.is_empty() {
            fault.labels.push((here, if context == "[]" { String::new() } else { format!("at {context}") }));
        }
        fault
    }

    #[cold]
    fn check_cycle(&mut self, anchor: usize, scope: &Scope) -> Result<(), Fault> {
        let instance = self.frames.get(anchor + 1).map_or(&self.scope, |frame| &frame.caller);
        if instance.id != scope.id || !self.point.is_as_after(self.frames[anchor].moves as usize) {
            return Ok(());
        }
        // No trace may swallow this error.
        self.solving.guards.clear();
        let unit = |frame: &Frame| &self.code.units[frame.unit as usize];
        let is_named = |frame: &&Frame| matches!(unit(frame).role, Role::Variable) && unit(frame).span.file == 0;
        let mut cycle: Vec<_> = self.frames[anchor..].iter().filter(is_named).map(unit).collect();
        // The cycle is told from the definition that comes first in the text.
        let first = (0..cycle.len()).min_by_key(|&index| cycle[index].span).unwrap_or(0);
        cycle.rotate_left(first);
        let head = cycle.first().copied().unwrap_or(unit(&self.frames[anchor]));
        let mut names: Vec<_> = cycle.iter().skip(1).take(CYCLE_SHOWN).map(|unit| unit.name.as_str()).collect();
        names.extend((cycle.len() > CYCLE_SHOWN + 1).then_some("…"));
        names.push(&head.name);
        let message = format!("`{0}` demands itself, in a cycle: {0} → {1}", head.name, names.join(" → "));
        let mut fault = Diagnostic::error(self.place(self.next - 1), message);
        fault.labels[0].1 = format!("this demand at {} is still pending", self.context_text());
        Err(fault.hint("a stream may depend on its own past, through `fby`, but not on its present").into())
    }

    pub fn stack_bytes(&self) -> u64 {
        let searches = self.solving.searches.last().map_or(0, |solving| solving.search.weight());
        40 * self.frames.len() as u64 + 16 * self.stack.len() as u64 + 24 * self.point.saved.len() as u64 + searches
    }

    /// Makes room by retiring values, and fails only if the pending demands themselves are too large.
    #[cold]
    pub fn check_limits(&mut self) -> Result<(), Fault> {
        if self.frames.len() >= MAX_PENDING_DEMANDS {
            let message = format!("the program passed the limit of {MAX_PENDING_DEMANDS} pending demands");
            let hint = "look for a stream or a function that demands itself without ever reaching a base case";
            return Err(Diagnostic::new(Severity::Limit, message).hint(hint).into());
        }
        let (limit, mut held) = (self.limits.memory, self.stack_bytes());
        if self.made > limit / 4 {
            let toured = self.visits.iter().flat_map(Visit::values);
            let values = self.stack.iter().chain(self.point.saved.iter().map(|saved| &saved.tag)).chain(toured);
            let large: BTreeMap<_, _> =
                values.filter(|it| it.weight() > 0).map(|it| (it.digest(), it.weight())).collect();
            (held, self.made) = (held + large.values().sum::<u64>(), 0);
        }
        if held > limit {
            return Err(self.limits.out_of_memory(self.place(self.next - 1)));
        }
        if self.warehouse.bytes - self.warehouse.kept > limit / 4 || held + self.warehouse.bytes > limit {
            self.warehouse.retire();
        }
        if self.warehouse.bytes > limit {
            self.warehouse.clear();
        }
        Ok(())
    }

    /// The part of a context that has been read, unless that is none of it.
    pub fn read_context(&self, reads: Mask, point: &Point) -> Option<String> {
        let is_read = |slot: Slot| reads & bit(slot) != 0 || reads & WHOLE != 0 && point.bound[slot as usize];
        let read = self.dimensions.iter().zip(&point.tags).filter(|(dimension, _)| is_read(dimension.slot));
        let pairs: Vec<_> = read.map(|(dimension, tag)| (dimension.clone(), tag.clone())).collect();
        Some(Value::context(Some(pairs).filter(|pairs| !pairs.is_empty())?).ok()?.brief(60))
    }

    /// A value in the warehouse, as an expression: `n @ [time: 3]`.
    pub fn cell_name(&self, unit: UnitId, reads: Mask, point: &Point) -> String {
        let name = &self.code.units[unit as usize].name;
        self.read_context(reads, point).map_or_else(|| name.clone(), |context| format!("{name} @ {context}"))
    }

    /// The current tag of `time`, if it is an integer.
    pub fn time(&self) -> i64 {
        if let Value::Int(tag) = self.point.tags[TIME as usize] { tag } else { 0 }
    }

    /// An input at a tag, or at the last one that has come.
    pub fn input_at(&self, index: usize, tag: i64) -> Option<Value> {
        let is_listed = self.code.inputs[index].source == Source::Listed;
        self.inputs[index].at(if is_listed { tag } else { tag.min(self.known) }).ok()
    }

    pub fn dimension_name(&self, slot: Slot) -> &str {
        &self.dimensions[slot as usize].name
    }
}
