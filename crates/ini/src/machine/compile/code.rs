//! A compiled program: its instructions, and the tables that describe them.

use super::brief::Brief;
use super::ops::{Instruction, Op, Operands, Register};
use crate::machine::heap::Value;
use crate::machine::library::java::Member;
use crate::syntax::ast::Program;
use milieu_base::{Input, SourceFile, Span};
use std::ops::Range;
use std::rc::Rc;

const EXCERPT_CHARS: usize = 48;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Statement,
    /// A parameter's default value.
    Default,
    RuleGuard,
    Condition,
}

/// The part of a function that a site is in.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Region {
    #[default]
    Init,
    /// With the site of its guard.
    Rule(u32),
    End,
    /// With its index among the function's events.
    Handler(usize),
}

/// A statement or guard: what one step does.
pub struct Site {
    pub span: Span,
    pub role: Role,
    /// Its text, cut to a line.
    pub excerpt: String,
    pub function: u32,
    pub region: Region,
    /// The guard that must have had this verdict for it to be reached.
    pub after: Option<(u32, bool)>,
    /// The variables that it reads, and those that it may change, with their contents.
    pub reads: Vec<Register>,
    pub writes: Vec<Register>,
    pub selects: bool,
    /// Whether it stops, restarts or reconfigures an event.
    pub switches_events: bool,
}

/// What is known of an instruction, besides what it does.
#[derive(Clone)]
pub struct Detail {
    pub span: Span,
    /// Its statement or guard, or else the one before it.
    pub site: u32,
    /// The temporaries that hold values as it begins.
    pub live: Range<Register>,
    /// The verdict of its guard if it goes straight on, and if it jumps.
    pub verdicts: [Option<bool>; 2],
    /// For a write, the source of the variable or container.
    pub container: Span,
}

pub struct Function {
    pub name: String,
    pub span: Span,
    pub entry: u32,
    /// Where `@init` is over, and where `@end` begins.
    pub initialised: u32,
    pub end: u32,
    /// The site of each rule's guard.
    pub rules: Vec<u32>,
    pub sites: Range<usize>,
    /// The fewest and the most arguments.
    pub arity: (u32, u32),
    /// The name of each. Parameters come first.
    pub variables: Vec<String>,
    /// The variables that hold collections of whole numbers.
    pub whole_collections: Vec<Register>,
    /// What a new call's registers hold.
    pub registers: Vec<Value>,
    pub first_temporary: Register,
    pub events: Vec<Event>,
}

/// What raises an event.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Every,
    Cron,
    Update,
    /// The scene, once it is asked to.
    Sensor,
    /// The scenario or the user.
    Input,
}

pub struct Event {
    pub kind: String,
    pub source: Source,
    /// What explanations call it: its id, or else its kind.
    pub label: String,
    pub lane: String,
    pub span: Span,
    pub id_slot: Option<u32>,
    /// The site of its guard.
    pub guard: Option<u32>,
    /// Indexes among the function's events.
    pub waits_for: Vec<usize>,
    /// The name of each setting, in [`Code::texts`].
    pub settings: Vec<u32>,
    pub output_slots: Vec<u32>,
    /// Whether each output is a Float.
    pub float_outputs: Vec<bool>,
    pub entry: u32,
}

/// As much of a declared type as is checked while the program runs.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Whole,
    Float,
    Boolean,
    Char,
    Text,
    Collection {
        of_whole_numbers: bool,
    },
    /// With the index of its type.
    Record(u32),
    Any,
}

pub struct Field {
    /// In [`Code::texts`].
    pub name: u32,
    pub shape: Shape,
    pub type_name: String,
}

pub struct Constructor {
    pub name: String,
    pub of_type: u32,
    pub fields: Vec<Field>,
}

pub struct JavaCall {
    pub name: String,
    pub member: Member,
    pub result: Shape,
}

#[derive(Default)]
pub struct Code {
    pub files: Vec<SourceFile>,
    pub instructions: Vec<Instruction>,
    pub briefs: Vec<Brief>,
    pub details: Vec<Detail>,
    /// The tree that it was compiled from, for a search to study.
    pub program: Rc<Program>,
    pub sites: Vec<Site>,
    pub operands: Vec<Register>,
    /// String literals, and the names of fields, settings and actuators.
    pub texts: Vec<String>,
    pub settings: Vec<Vec<u32>>,
    pub functions: Vec<Function>,
    pub constructors: Vec<Constructor>,
    pub java: Vec<JavaCall>,
    pub main: u32,
    /// Whether a collection of whole numbers may be held as one of Floats too.
    pub shares_whole_numbers: bool,
    /// An occurrence of each kind of event that a user can fire.
    pub samples: Vec<Input>,
}

impl Code {
    pub fn ops(&self) -> impl Iterator<Item = Op> {
        self.instructions.iter().map(|instruction| instruction.op)
    }

    #[inline]
    pub fn begins_step(&self, pc: u32) -> bool {
        self.instructions[pc as usize].begins_step
    }

    #[inline(always)]
    pub fn operands(&self, Operands { first, count }: Operands) -> &[Register] {
        &self.operands[first as usize..first as usize + count as usize]
    }

    /// The statement or guard that an instruction is part of, or else the one before it.
    pub fn site_at(&self, pc: u32) -> Option<&Site> {
        self.sites.get(self.details[pc as usize].site as usize)
    }

    /// The source of what a thread does next from `pc`.
    pub fn span_at(&self, pc: u32) -> Span {
        self.site_at(pc).filter(|_| self.begins_step(pc)).map_or(self.details[pc as usize].span, |site| site.span)
    }

    /// The source of the instruction that a thread at `pc` has just executed.
    pub fn span_before(&self, pc: u32) -> Span {
        self.details[(pc as usize).saturating_sub(1)].span
    }

    pub fn event(&self, (function, index): (u32, usize)) -> &Event {
        &self.functions[function as usize].events[index]
    }

    pub fn is_event_guard(&self, site: u32) -> bool {
        let Site { function, region: Region::Handler(index), .. } = self.sites[site as usize] else { return false };
        self.event((function, index)).guard == Some(site)
    }

    pub fn excerpt(&self, span: Span) -> String {
        excerpt(span.text(&self.files))
    }
}

/// The start of a text, cut to a line.
pub fn excerpt(text: &str) -> String {
    let start: String = text.chars().take_while(|c| *c != '\n').take(EXCERPT_CHARS).collect();
    if start.len() < text.len() { start + "…" } else { start }
}
