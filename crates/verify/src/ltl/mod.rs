//! Formulas of linear temporal logic, written as in SPIN.

pub(crate) mod automaton;
pub(crate) mod evaluate;
mod parse;

use milieu_base::{Datum, Span};

/// The `file` of a span in a formula.
pub const FORMULA_FILE: u32 = Span::SCENARIO - 1;

/// A formula's tree. Each node comes after its operands, and the last is the whole.
#[derive(Clone, Debug, Default)]
pub struct Formula {
    pub nodes: Vec<Node>,
    /// The names that it reads, each once, with where it first does.
    pub terms: Vec<(String, Span)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Constant(Datum),
    Term(usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Always,
    Eventually,
    Next,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Until,
    WeakUntil,
    Release,
    Iff,
    Implies,
    Or,
    And,
    Compare(Comparison),
    Calculate(Arithmetic),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Formula {
    pub fn root(&self) -> usize {
        self.nodes.len().saturating_sub(1)
    }

    /// For each node, whether it speaks of more than the present state.
    pub(crate) fn temporal(&self) -> Vec<bool> {
        let mut temporal = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            temporal.push(match *node {
                Node::Constant(_) | Node::Term(_) => false,
                Node::Unary(Unary::Not, operand) => temporal[operand],
                Node::Unary(..) | Node::Binary(Binary::Until | Binary::WeakUntil | Binary::Release, ..) => true,
                Node::Binary(_, left, right) => temporal[left] || temporal[right],
            });
        }
        temporal
    }

    /// If the formula is `[] p` and `p` speaks of one state, the node of `p`.
    pub(crate) fn invariant(&self) -> Option<usize> {
        match self.nodes.last()? {
            Node::Unary(Unary::Always, operand) if !self.temporal()[*operand] => Some(*operand),
            _ => None,
        }
    }
}
