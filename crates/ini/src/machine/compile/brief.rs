//! Each instruction again, in the brief form that the [inner loop](crate::machine::fast_path) reads.
//!
//! It is half the size, and has what would otherwise be looked up or told apart while the program runs.

use super::code::{Code, Function};
use super::ops::{EQUAL, GREATER, Instruction, LESS, Op, Place, Register, Target, orders};
use crate::machine::heap::Value;
use crate::syntax::builtins::Builtin;
use rustc_hash::FxHashMap;

pub type Slot = u16;

/// A [`Target`].
#[derive(Clone, Copy)]
pub struct Output {
    pub slot: Slot,
    pub is_variable: bool,
}

/// Where a field is, if only one constructor has a field of its name.
#[derive(Clone, Copy)]
pub struct FieldAt {
    pub constructor: u16,
    pub position: u16,
}

/// `Less` and its kin jump to their last operand if they hold.
#[derive(Clone, Copy)]
#[repr(u8)]
pub enum Form {
    /// The instruction has no brief form.
    Long,
    Move(Output, Slot),
    Add(Output, Slot, Slot),
    Subtract(Output, Slot, Slot),
    Multiply(Output, Slot, Slot),
    Divide(Output, Slot, Slot),
    Remainder(Output, Slot, Slot),
    Less(Slot, Slot, u32),
    AtMost(Slot, Slot, u32),
    Equal(Slot, Slot, u32),
    Unequal(Slot, Slot, u32),
    /// A comparison as a value, which is true if the order is among these.
    Compare(u8, Output, Slot, Slot),
    /// Whether a value's truth is this.
    Truth(bool, Output, Slot),
    Negate(Output, Slot),
    Branch(bool, Slot, u32),
    Jump(u32),
    Get(Output, Slot, Slot),
    GetField(Output, Slot, FieldAt),
    /// The container, the key and the value.
    Put(Slot, Slot, Slot),
    PutField(Slot, FieldAt, Slot),
    Is(Output, Slot, u32),
    Bump(i8, Slot),
    Size(Output, Slot),
    Abs(Output, Slot),
    /// The set, and the one variable.
    Next(Slot, Slot),
    Fired(u32),
    Missed {
        rules: u16,
        next_rule: u32,
        end: u32,
    },
    Call {
        result: Slot,
        function: u16,
        count: u16,
        first: u32,
    },
    Return(Slot),
}

#[derive(Clone, Copy)]
#[repr(align(16))]
pub struct Brief {
    pub form: Form,
    /// As in [`Instruction`].
    pub begins_step: bool,
    pub decides: bool,
}

struct Shortener<'a> {
    code: &'a Code,
    /// By the field's name.
    fields: FxHashMap<u32, Option<FieldAt>>,
}

pub fn of(code: &Code) -> Vec<Brief> {
    let mut fields = FxHashMap::default();
    for (index, constructor) in code.constructors.iter().enumerate() {
        for (position, field) in constructor.fields.iter().enumerate() {
            let at = || Some(FieldAt { constructor: index.try_into().ok()?, position: position.try_into().ok()? });
            fields.entry(field.name).and_modify(|shared| *shared = None).or_insert_with(at);
        }
    }
    let (shortener, mut function) = (Shortener { code, fields }, 0);
    let brief = |(&Instruction { op, begins_step, decides }, pc): (&Instruction, u32)| {
        function += usize::from(code.functions.get(function + 1).is_some_and(|next| next.entry == pc));
        Brief { form: shortener.form(op, pc, &code.functions[function]).unwrap_or(Form::Long), begins_step, decides }
    };
    code.instructions.iter().zip(0..).map(brief).collect()
}

fn slot(register: Register) -> Option<Slot> {
    register.try_into().ok()
}

fn output(Target { register, is_variable }: Target) -> Option<Output> {
    Some(Output { slot: slot(register)?, is_variable })
}

impl Shortener<'_> {
    fn form(&self, op: Op, pc: u32, function: &Function) -> Option<Form> {
        let field = |key: Register| match function.registers.get(key as usize)? {
            Value::Field(name) => *self.fields.get(name)?,
            _ => None,
        };
        Some(match op {
            Op::Nothing => Form::Jump(pc + 1),
            Op::Move(to, from) => Form::Move(output(to)?, slot(from)?),
            Op::Add(to, a, b) | Op::Append(to, a, b) => Form::Add(output(to)?, slot(a)?, slot(b)?),
            Op::Subtract(to, a, b) => Form::Subtract(output(to)?, slot(a)?, slot(b)?),
            Op::Multiply(to, a, b) => Form::Multiply(output(to)?, slot(a)?, slot(b)?),
            Op::Divide(to, a, b) => Form::Divide(output(to)?, slot(a)?, slot(b)?),
            Op::Remainder(to, a, b) => Form::Remainder(output(to)?, slot(a)?, slot(b)?),
            Op::Test { orders, left, right, to, .. } => comparison(orders, slot(left)?, slot(right)?, to),
            Op::Compare(operator, to, a, b) => Form::Compare(orders(operator)?, output(to)?, slot(a)?, slot(b)?),
            Op::Truth(to, value, truth) => Form::Truth(truth, output(to)?, slot(value)?),
            Op::Negate(to, value) => Form::Negate(output(to)?, slot(value)?),
            Op::Branch { value, when, to } => Form::Branch(when, slot(value)?, to),
            Op::Jump(to) => Form::Jump(to),
            Op::Get(to, Place { container, key }) => match field(key) {
                Some(at) => Form::GetField(output(to)?, slot(container)?, at),
                None => Form::Get(output(to)?, slot(container)?, slot(key)?),
            },
            Op::Put(Place { container, key }, value) => match field(key) {
                Some(at) => Form::PutField(slot(container)?, at, slot(value)?),
                None => Form::Put(slot(container)?, slot(key)?, slot(value)?),
            },
            Op::Is(to, value, constructor) => Form::Is(output(to)?, slot(value)?, constructor),
            Op::Bump { place: Place { container, key: Place::WHOLE }, by, result: None, .. } => {
                Form::Bump(by, slot(container)?)
            }
            Op::Builtin(builtin, to, operands) => match (builtin, self.code.operands(operands)) {
                (Builtin::Size, &[only]) => Form::Size(output(to)?, slot(only)?),
                (Builtin::Abs, &[only]) => Form::Abs(output(to)?, slot(only)?),
                _ => return None,
            },
            Op::Next { set, variables, .. } if let &[only] = self.code.operands(variables) => {
                Form::Next(slot(set)?, slot(only)?)
            }
            Op::Fired(to) => Form::Fired(to),
            Op::Missed(next_rule) => {
                Form::Missed { rules: function.rules.len().try_into().ok()?, next_rule, end: function.end }
            }
            Op::Call { result, function, arguments } if self.code.functions[function as usize].events.is_empty() => {
                Form::Call {
                    result: slot(result)?,
                    function: function.try_into().ok()?,
                    count: arguments.count.try_into().ok()?,
                    first: arguments.first,
                }
            }
            Op::Return(value) if function.events.is_empty() => Form::Return(slot(value)?),
            _ => return None,
        })
    }
}

fn comparison(orders: u8, left: Slot, right: Slot, to: u32) -> Form {
    match orders {
        LESS => Form::Less(left, right, to),
        GREATER => Form::Less(right, left, to),
        EQUAL => Form::Equal(left, right, to),
        _ if orders & EQUAL == 0 => Form::Unequal(left, right, to),
        _ if orders & LESS == 0 => Form::AtMost(right, left, to),
        _ => Form::AtMost(left, right, to),
    }
}
