//! Compiles a checked program to instructions, with each variable, constant and temporary resolved to a register.

pub mod brief;
mod calls;
pub mod code;
mod conditions;
mod declarations;
mod effects;
mod expression;
mod functions;
pub mod ops;
mod places;

use crate::check::Floats;
use crate::machine::heap::Value;
use crate::syntax::ast::{self, Program};
use crate::syntax::builtins::{Builtin, Callee, callees};
use code::{Code, Detail, Region, Role, Site};
use declarations::{samples, shape, type_index};
use effects::Effects;
use indexmap::{IndexMap, IndexSet};
use milieu_base::{Setup, SourceFile, Span};
use ops::{Instruction, Op, Operands, Register, Target};
use std::collections::HashMap;

struct Compiler<'a> {
    program: &'a Program,
    files: &'a [SourceFile],
    setup: &'a Setup,
    floats: &'a Floats,
    effects: &'a Effects,
    callees: &'a HashMap<&'a str, Callee<'a>>,
    constructors: HashMap<&'a str, u32>,
    code: Code,
    texts: IndexSet<String>,
    scope: Scope<'a>,
}

/// The function being compiled.
#[derive(Default)]
struct Scope<'a> {
    variables: IndexSet<String>,
    /// By their kind and bits.
    constants: IndexMap<(u8, u64), Value>,
    first_constant: Register,
    /// Temporaries are used as a stack. Handlers have a stack of their own, above that of the rules.
    first_temporary: Register,
    next_temporary: Register,
    register_count: Register,
    has_handlers: bool,
    /// The outputs of the handler being compiled.
    outputs: &'a [ast::Name],
    /// The constructor and subject of each match whose conditions are being compiled.
    matching: Vec<(u32, Register)>,
    region: Region,
    after: Option<(u32, bool)>,
    /// Whether the next instruction begins a step.
    begins_step: bool,
}

pub fn compile(program: &Program, files: &[SourceFile], setup: &Setup, floats: &Floats) -> Code {
    let callees = &callees(program, &setup.interface);
    let effects = &Effects::of(program, callees);
    let pass = |earlier: Option<&Code>| {
        let constructors = program.constructors.iter().zip(0..).map(|(it, index)| (it.name.text.as_str(), index));
        let (constructors, (code, texts, scope)) = (constructors.collect(), Default::default());
        let mut compiler =
            Compiler { program, files, setup, floats, effects, callees, constructors, code, texts, scope };
        compiler.constructors();
        for (index, function) in program.functions.iter().enumerate() {
            compiler.function(function, earlier.map(|code| &code.functions[index]));
        }
        Code { texts: compiler.texts.into_iter().collect(), ..compiler.code }
    };
    let java = program.bindings.iter().filter_map(|it| {
        let (_, member) = crate::machine::library::java::member(&it.class.text, &it.member.text)?;
        Some(code::JavaCall { name: it.member.text.replace("(..)", ""), member, result: shape(program, &it.result) })
    });
    let code = Code {
        files: files.to_vec(),
        java: java.collect(),
        main: program.functions.iter().position(|function| function.name.text == "main").unwrap_or(0) as u32,
        shares_whole_numbers: floats.shares_whole_numbers,
        samples: samples(program, setup),
        // The first pass only counts each function's variables and constants, which place its other registers.
        ..pass(Some(&pass(None)))
    };
    Code { briefs: brief::of(&code), ..code }
}

impl Compiler<'_> {
    fn constructors(&mut self) {
        let program = self.program;
        for constructor in &program.constructors {
            let field = |(name, ty): &(ast::Name, ast::TypeName)| code::Field {
                name: self.text(&name.text),
                shape: shape(program, ty),
                type_name: ty.to_string(),
            };
            let fields = constructor.fields.iter().map(field).collect();
            let of_type = type_index(program, &constructor.of_type).unwrap_or_default();
            self.code.constructors.push(code::Constructor { name: constructor.name.text.clone(), of_type, fields });
        }
    }

    fn here(&self) -> u32 {
        self.code.instructions.len() as u32
    }

    fn emit(&mut self, op: Op, span: Span) -> u32 {
        let (site, live) =
            (self.code.sites.len().wrapping_sub(1) as u32, self.scope.first_temporary..self.scope.next_temporary);
        self.code.instructions.push(Instruction {
            op,
            decides: false,
            begins_step: std::mem::take(&mut self.scope.begins_step),
        });
        self.code.details.push(Detail { span, site, live, verdicts: [None; 2], container: span });
        self.here() - 1
    }

    /// Emits an instruction that uses up the temporaries from `mark` on, and gives the register of its result.
    fn produce(
        &mut self,
        target: Option<Target>,
        mark: Register,
        span: Span,
        op: impl FnOnce(Target) -> Op,
    ) -> Register {
        let result = target.unwrap_or(Target { register: mark, is_variable: false });
        self.emit(op(result), span);
        self.release(mark + u32::from(target.is_none()));
        result.register
    }

    /// The first free temporary.
    fn mark(&self) -> Register {
        self.scope.next_temporary
    }

    fn release(&mut self, mark: Register) {
        self.scope.next_temporary = mark;
        self.scope.register_count = self.scope.register_count.max(mark);
    }

    /// Makes earlier jumps land here.
    fn land(&mut self, jumps: impl IntoIterator<Item = u32>) {
        self.aim(jumps, self.here());
    }

    fn aim(&mut self, jumps: impl IntoIterator<Item = u32>, destination: u32) {
        for jump in jumps {
            self.code.instructions[jump as usize].op.destination().into_iter().for_each(|to| *to = destination);
        }
    }

    fn text(&mut self, text: &str) -> u32 {
        self.texts.get_index_of(text).unwrap_or_else(|| self.texts.insert_full(text.to_owned()).0) as u32
    }

    fn slot(&mut self, name: &str) -> Register {
        let variables = &mut self.scope.variables;
        variables.get_index_of(name).unwrap_or_else(|| variables.insert_full(name.to_owned()).0) as u32
    }

    /// The slot of a variable, noting that the current site reads it, or else may change it.
    fn use_slot(&mut self, name: &str, writes: bool) -> Register {
        let slot = self.slot(name);
        if let Some(site) = self.code.sites.last_mut() {
            (if writes { &mut site.writes } else { &mut site.reads }).push(slot);
        }
        slot
    }

    fn constant(&mut self, value: Value) -> Register {
        let key = match value {
            Value::Bool(b) => (1, b.into()),
            Value::Int(n) => (2, n as u64),
            Value::Float(x) => (3, x.to_bits()),
            Value::Char(c) => (4, c.into()),
            Value::Field(index) => (5, index.into()),
            Value::Literal(index) => (6, index.into()),
            Value::Function(index) => (7, index.into()),
            _ => (0, 0),
        };
        self.scope.first_constant + self.scope.constants.insert_full(key, value).0 as u32
    }

    fn list_operands(&mut self, registers: Vec<Register>) -> Operands {
        let operands = Operands { first: self.code.operands.len() as u32, count: registers.len() as u32 };
        self.code.operands.extend(registers);
        operands
    }

    /// Compiles a statement or guard, and gives its site.
    fn step<T>(&mut self, span: Span, role: Role, body: impl FnOnce(&mut Self) -> T) -> (u32, T) {
        let (index, function) = (self.code.sites.len(), self.code.functions.len() as u32);
        let (excerpt, Scope { region, after, .. }) = (code::excerpt(span.text(self.files)), &self.scope);
        let (reads, writes, selects, switches_events) = Default::default();
        let start = self.here() as usize;
        self.code.sites.push(Site {
            span,
            role,
            excerpt,
            function,
            region: *region,
            after: *after,
            reads,
            writes,
            selects,
            switches_events,
        });
        self.scope.begins_step = true;
        let result = body(self);
        self.release(self.scope.first_temporary);
        if self.scope.begins_step {
            self.emit(Op::Nothing, span);
        }
        let Site { reads, writes, selects, switches_events, .. } = &mut self.code.sites[index];
        for Instruction { op, .. } in &self.code.instructions[start..] {
            *selects |= matches!(op, Op::Select { .. });
            *switches_events |=
                matches!(op, Op::Reconfigure(..) | Op::Builtin(Builtin::StopEvent | Builtin::RestartEvent, ..));
        }
        for slots in [reads, writes] {
            *slots = slots.iter().copied().collect::<IndexSet<_>>().into_iter().collect();
        }
        (index as u32, result)
    }
}
