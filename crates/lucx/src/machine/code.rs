//! The instructions of the eduction machine. Each [`Unit`] is a block that leaves one value on the stack.

use super::samples::Sample;
use crate::check::InputStream;
use crate::machine::value::{Builtin, Dim, Slot, Value};
use crate::syntax::{Binary, Unary};
use milieu_base::Span;
use std::collections::BTreeMap;

pub type UnitId = u32;
pub type Address = u32;

/// The instructions that drive a Box's search come first.
pub const SEARCH: [Op; 3] = [Op::Search, Op::Traced, Op::Answer];
/// Then those that a call runs instead of its body when it has a shortcut.
pub const SHORTCUT: [Op; 3] = [Op::Shortcut, Op::Leave, Op::Return];
pub const SHORTCUT_ENTRY: Address = SEARCH.len() as Address;

/// A dimension. `None` means that it is computed, and on top of the stack.
pub type Axis = Option<Slot>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shift {
    First,
    Next,
    Prev,
    /// Forward by the distance that is on the stack.
    Ahead,
    /// To the tag that is on the stack.
    To,
    /// The same, leaving the tag there.
    Try,
}

/// Which tick of the past is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recall {
    First,
    Back(u16),
    /// The same, but until the run is that old it gives a constant, which is the next instruction.
    Primed(u16),
}

/// `hops` counts the function bodies between a name's use and its definition. Where an instruction meets `nil`, `eod`
/// or an unknown, it makes that the result and goes to `skip`.
#[derive(Clone, Copy, Debug)]
pub enum Op {
    Constant(u32),
    Demand {
        unit: UnitId,
        hops: u32,
        /// Whether its value is that of the unit that it is in, which is of the same instance.
        is_tail: bool,
    },
    Parameter {
        index: u32,
        hops: u32,
    },
    /// A function as a value.
    Function {
        unit: UnitId,
        hops: u32,
    },
    /// A call's own copy of one of [`Code::locals`].
    Local {
        index: u32,
        hops: u32,
    },
    Call(u32),
    /// Demands a clause that has an `is current`.
    Nest(UnitId),
    /// Moves back, and demands the deeper call that the present one comes down to.
    Shortcut,
    Return,
    /// Enumerates the Boxes in the result, and ends.
    Finish,
    Input(u32),
    Field(u32),
    Unary(Unary),
    Binary(Binary),
    Builtin(Builtin, u32),
    Tuple(u32),
    Set(u32),
    Range,
    /// Takes this many dimensions, each with its tag.
    Context(u32),
    /// Checks that a value is a dimension. If not, the dimension that has its name is meant.
    Dimension(Option<Slot>),

    Jump(Address),
    /// Skips the right operand of `&&` or `||` if the left one decides.
    Decide {
        operator: Binary,
        skip: Address,
    },
    /// Compares two operands of a chain, and keeps the second if the comparison holds.
    Link {
        operator: Binary,
        skip: Address,
    },
    /// The instruction before `otherwise` is the `Else`.
    If {
        otherwise: Address,
    },
    Else {
        end: Address,
    },
    Fi,
    /// Fails, as a `case` without a `default` does when nothing matches.
    NoCase,
    /// Goes to one of the `count` jumps that follow.
    Choose {
        salt: u32,
        count: u32,
        skip: Address,
    },

    Here,
    Tag(Axis),
    /// Changes one tag, until the matching `Leave`.
    Move {
        axis: Axis,
        shift: Shift,
        skip: Address,
    },
    /// Steps back along the axis, or goes to `first` at its start. The instruction before `first` jumps to the end.
    Fby {
        axis: Axis,
        first: Address,
    },
    /// Goes to one of the `count` jumps that follow, at tag 0.
    Pick {
        axis: Axis,
        count: u32,
        skip: Address,
    },
    /// Moves to the tags on the stack, one for each of a list of [`Code::places`].
    Place {
        place: u32,
        skip: Address,
    },
    Leave,
    /// Takes a dimension. If that is `time`, a search of states may give the value of `unit` from its past.
    Recall {
        unit: UnitId,
        recall: Recall,
        skip: Address,
    },
    /// Moves to a context, or to the first of a set. `selects` is for `select`, whose `Builtin` follows the `Revisit`.
    Visit {
        selects: bool,
        skip: Address,
    },
    Revisit {
        again: Address,
    },
    /// Leaves a tag that `wvr` has tried, and tries the next unless the condition held.
    Scan {
        again: Address,
    },
    /// Adds one to the position of `upon` if the condition holds.
    Advance,

    /// Makes a dimension's tag unknown.
    Unfix(Axis),
    /// Demands a part of a predicate, such that an error only makes it opaque. `Traced` follows.
    Trace(UnitId),
    Traced,
    Box(u32),
    Search,
    Answer,
}

impl Op {
    pub fn demand(unit: UnitId, hops: u32) -> Op {
        Op::Demand { unit, hops, is_tail: false }
    }

    pub fn target(&mut self) -> Option<&mut Address> {
        match self {
            Op::Jump(target)
            | Op::Decide { skip: target, .. }
            | Op::Link { skip: target, .. }
            | Op::If { otherwise: target }
            | Op::Else { end: target }
            | Op::Choose { skip: target, .. }
            | Op::Move { skip: target, .. }
            | Op::Fby { first: target, .. }
            | Op::Pick { skip: target, .. }
            | Op::Recall { skip: target, .. }
            | Op::Place { skip: target, .. }
            | Op::Visit { skip: target, .. }
            | Op::Revisit { again: target }
            | Op::Scan { again: target } => Some(target),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The program's own expression.
    Result,
    Variable,
    Function {
        axes: usize,
        arity: usize,
    },
    /// An argument, which is passed by name.
    Argument,
    /// Where `wvr`, `asa` or `upon` has got to in its left operand.
    Position,
    /// A part of a Box's predicate.
    Condition,
    /// The subject of a clause that has an `is current`.
    Nested,
}

/// Something that can be demanded.
#[derive(Clone, Debug)]
pub struct Unit {
    pub name: String,
    /// The name of a definition, and the whole of anything else.
    pub span: Span,
    pub role: Role,
    pub entry: Address,
    /// Whether it is inside no function.
    pub is_global: bool,
    /// Whether it is a function that declares one of [`Code::locals`].
    pub has_locals: bool,
}

impl Unit {
    pub fn new(name: &str, span: Span, role: Role) -> Self {
        Self { name: name.to_owned(), span, role, entry: 0, is_global: false, has_locals: false }
    }
}

#[derive(Clone)]
pub enum Argument {
    Constant(Value),
    Unit {
        unit: UnitId,
        hops: u32,
    },
    /// A parameter of the caller, handed on.
    Parameter {
        index: u32,
        hops: u32,
    },
    Local {
        index: u32,
        hops: u32,
    },
    Ahead(Box<Ahead>),
}

/// An argument that is `stream`, `by` tags further along `axis`.
#[derive(Clone)]
pub struct Ahead {
    pub unit: UnitId,
    pub axis: Argument,
    pub by: i64,
    pub stream: Argument,
}

/// A place where a function is called.
#[derive(Clone)]
pub struct Site {
    /// The function and its hops. `None` if it is a value on the stack.
    pub callee: Option<(UnitId, u32)>,
    pub axes: usize,
    /// The dimensions, then the others.
    pub arguments: Vec<Argument>,
    /// A call in tail position is reached only through its caller, whose value is stored already.
    pub stored: bool,
    /// Whether its value is that of the function or the variable that it is in.
    pub is_tail: bool,
    /// Whether it only hands on what the caller has been given, or what is the same in all calls.
    pub forwards: bool,
    pub salt: u32,
}

pub struct BoxLiteral {
    /// Where each dimension is named.
    pub dimensions: Vec<Span>,
    pub conditions: Vec<UnitId>,
}

/// What is demanded at each tick.
pub struct Goal {
    pub unit: UnitId,
    pub entry: Address,
    /// The number of parameters of the actuator that it drives. `None` for the result.
    pub actuator: Option<usize>,
}

/// All that does not change during a run.
#[derive(Default)]
pub struct Code {
    pub ops: Vec<Op>,
    pub spans: Vec<Span>,
    pub constants: Vec<Value>,
    pub units: Vec<Unit>,
    pub sites: Vec<Site>,
    pub places: Vec<Vec<Slot>>,
    pub boxes: Vec<BoxLiteral>,
    pub dimensions: Vec<Dim>,
    /// The dimensions of which each call has its own copy.
    pub locals: Vec<Slot>,
    /// The dimensions that the top-level clauses declare.
    pub declared: Vec<Slot>,
    /// The inputs that the program names.
    pub inputs: Vec<InputStream>,
    /// The outputs, then the result.
    pub goals: Vec<Goal>,
    /// One for each of the tree's probes. No run demands them.
    pub probes: Vec<Goal>,
    /// Only in code that is compiled for them.
    pub samples: Vec<Sample>,
    /// Each name in the program that has a value to show, in order.
    pub mentions: Vec<(Span, Mention)>,
    /// The condition on which each instruction that branches decides.
    pub tests: BTreeMap<Address, Span>,
    pub has_choice: bool,
    /// Whether `and` and `or` look past an absent left operand.
    pub is_classic: bool,
    /// Whether the fault of a data operator becomes a value.
    pub defers_errors: bool,
}

#[derive(Clone, Copy)]
pub enum Mention {
    Unit(UnitId),
    Dimension(Slot),
    Input(usize),
}
