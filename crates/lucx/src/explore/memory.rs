//! What a program remembers from one tick to the next.
//!
//! A program that looks back only through `fby`, `prev`, `first` and fixed delays depends on its past through a few
//! values: those of the operands, in each call and context. Two pasts that leave these the same have the same futures.

use crate::check::{Checked, Source, TIME};
use crate::machine::code::{Argument, Code, Op, Recall};
use crate::machine::point::{Mask, Point, bit};
use crate::machine::value::{Slot, Value};
use crate::machine::{Scope, UnitId};
use crate::syntax::{Infix, Kind, Level};
use milieu_base::Fault;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// One operand, in one call and at one tag of each other dimension.
#[derive(Clone)]
pub struct Register {
    pub unit: UnitId,
    pub scope: Scope,
    pub tags: Rc<[Value]>,
    pub recall: Recall,
    /// Where its values begin in a state, oldest first.
    pub offset: usize,
}

#[derive(Default)]
pub struct Memory {
    pub registers: Vec<Register>,
    by_unit: BTreeMap<UnitId, Vec<usize>>,
    /// The values in the first state.
    pub start: Vec<Value>,
    /// The dimensions besides `time` that the code can read, and the same as a mask with `time`.
    pub slots: Vec<Slot>,
    pub reads: Mask,
    /// The program cannot tell later ticks from this one.
    pub last_distinct_tick: i64,
}

impl Recall {
    pub fn width(self) -> usize {
        if let Recall::Back(ticks) | Recall::Primed(ticks) = self { ticks.into() } else { 1 }
    }

    /// The first tick at which a register has the answer.
    pub fn first_tick(self) -> i64 {
        if let Recall::Primed(_) = self { 0 } else { self.width() as i64 }
    }
}

impl Memory {
    /// `None` if the program plainly needs its whole past.
    pub fn new(checked: &Checked, code: &Code) -> Option<Self> {
        if code.has_choice || !code.locals.is_empty() || code.ops.iter().any(|op| matches!(op, Op::Here | Op::Nest(_)))
        {
            return None;
        }
        let slots: Vec<_> = named_slots(code).into_iter().filter(|slot| *slot != TIME).collect();
        let reads = slots.iter().fold(bit(TIME), |mask, slot| mask | bit(*slot));
        Some(Self { slots, reads, last_distinct_tick: last_distinct_tick(checked, code), ..Self::default() })
    }

    pub fn find(&self, unit: UnitId, scope: &Scope, point: &Point) -> Option<&Register> {
        let is_here = |it: &Register| {
            it.tags.iter().zip(&self.slots).all(|(tag, slot)| tag.is_identical(&point.tags[*slot as usize]))
        };
        self.by_unit
            .get(&unit)?
            .iter()
            .map(|index| &self.registers[*index])
            .find(|it| it.scope.id == scope.id && is_here(it))
    }

    pub fn add(&mut self, unit: UnitId, scope: &Scope, point: &Point, recall: Recall, at_start: Value) {
        let tags = self.slots.iter().map(|slot| point.tags[*slot as usize].clone()).collect();
        self.by_unit.entry(unit).or_default().push(self.registers.len());
        self.registers.push(Register { unit, scope: scope.clone(), tags, recall, offset: self.start.len() });
        self.start.extend(vec![at_start; recall.width()]);
    }
}

fn named_slots(code: &Code) -> BTreeSet<Slot> {
    let in_ops = code.ops.iter().filter_map(|op| match *op {
        Op::Tag(axis) | Op::Unfix(axis) | Op::Dimension(axis) => axis,
        Op::Move { axis, .. } | Op::Fby { axis, .. } | Op::Pick { axis, .. } => axis,
        _ => None,
    });
    let arguments = code.sites.iter().flat_map(|site| &site.arguments).filter_map(|argument| {
        let argument = if let Argument::Ahead(ahead) = argument { &ahead.axis } else { argument };
        if let Argument::Constant(value) = argument { Some(value) } else { None }
    });
    let values = code.constants.iter().chain(arguments);
    let in_values = values.filter_map(|value| if let Value::Dimension(it) = value { Some(it.slot) } else { None });
    in_ops.chain(in_values).chain(code.places.iter().flatten().copied()).collect()
}

/// A program that only compares `#.time` with constants, and delays by them, cannot tell apart the ticks after those.
fn last_distinct_tick(checked: &Checked, code: &Code) -> i64 {
    let (tree, mut limits) = (&checked.tree, BTreeMap::new());
    for node in 0..tree.nodes.len() {
        let compared = |clock, other| Some((clock, checked.integer(other)?)).filter(|_| checked.is_clock(clock));
        let reading = match *tree.kind(node) {
            Kind::Infix(operator, left, right)
                if operator.kind.level() == Level::Comparison && operator.kind != Infix::Equation =>
            {
                compared(left, right).or_else(|| compared(right, left))
            }
            _ => checked.delay(node),
        };
        limits.extend(reading.map(|(clock, limit)| (tree.span(tree.bare(clock)), limit.saturating_add(1))));
    }
    let readings = code.ops.iter().zip(&code.spans).filter_map(|(op, span)| match op {
        Op::Tag(None | Some(TIME)) | Op::Pick { axis: None | Some(TIME), .. } => {
            Some(limits.get(span).copied().unwrap_or(i64::MAX))
        }
        _ => None,
    });
    let listed =
        code.inputs.iter().filter(|input| input.source == Source::Listed).map(|input| input.values.len() as i64);
    readings.chain(listed).fold(1, i64::max)
}

/// A value, or the fault of computing it. That fault is the program's only if the value is ever needed.
pub type Outcome = Result<Value, Fault>;

/// Numbers the values that states hold, so that a state is a short row of numbers.
pub struct Values {
    all: Vec<Outcome>,
    by_digest: BTreeMap<u64, Vec<u32>>,
}

impl Default for Values {
    /// Number 0 fills what is not known yet.
    fn default() -> Self {
        Self { all: vec![Ok(Value::Nil)], by_digest: [(Value::Nil.digest(), vec![0])].into() }
    }
}

impl Values {
    pub fn get(&self, number: u32) -> &Outcome {
        &self.all[number as usize]
    }

    pub fn number(&mut self, outcome: Outcome) -> u32 {
        let digest = outcome.as_ref().map_or_else(|fault| Value::text(&fault.message).digest(), Value::digest);
        let alike = self.by_digest.entry(digest).or_default();
        let is_same = |number: &u32| match (&self.all[*number as usize], &outcome) {
            (Ok(Value::Error(a)), Ok(Value::Error(b))) => a == b,
            (Ok(a), Ok(b)) => a.is_identical(b),
            (Err(a), Err(b)) => a == b,
            _ => false,
        };
        alike.iter().copied().find(is_same).unwrap_or_else(|| {
            self.all.push(outcome);
            alike.push(self.all.len() as u32 - 1);
            self.all.len() as u32 - 1
        })
    }
}
