//! Code for a search of states, in which each look into the past first asks the search for the value.

use super::code::{Op, Recall, Role, Shift};
use super::compile::Piece::{Label, Node, Op as Do};
use super::compile::{Body, Compiler, Piece};
use crate::check::{Builtin, Checked, Meaning, TIME};
use crate::syntax::{Binary, Infix, Kind, Literal, NameId, NodeId, Operator, Prefix};

/// The longest delay that is kept as a row of values.
const MAX_DELAY: i64 = 1_000;
/// The definitions through which a constant is followed.
const MAX_ALIASES: usize = 8;

impl Checked {
    /// The integer that an expression is written as, or names.
    pub fn integer(&self, mut node: NodeId) -> Option<i64> {
        for _ in 0..MAX_ALIASES {
            if let Kind::Literal(Literal::Int(n)) = self.tree.kind(self.tree.bare(node)) {
                return Some(*n);
            }
            let Meaning::Definition(id) = self.meanings[self.tree.lone_name(node)?] else { return None };
            node = Some(&self.tree.definitions[id]).filter(|it| !it.is_function())?.body;
        }
        None
    }

    fn is_time(&self, axis: NameId) -> bool {
        self.meanings[axis] == Meaning::Dimension(TIME)
    }

    /// Whether an expression is `#.time` or `index`.
    pub fn is_clock(&self, node: NodeId) -> bool {
        let is_index = |name| self.meanings[name] == Meaning::Builtin(Builtin::Index);
        matches!(*self.tree.kind(self.tree.bare(node)), Kind::Here(Some(axis)) if self.is_time(axis))
            || self.tree.lone_name(node).is_some_and(is_index)
    }

    /// Of `E @.time (#.time - k)`, the `#.time` and the `k`.
    pub fn delay(&self, node: NodeId) -> Option<(NodeId, i64)> {
        let &Kind::Infix(Operator { kind, axis, .. }, _, tag) = self.tree.kind(node) else { return None };
        let &Kind::Infix(minus, clock, by) = self.tree.kind(self.tree.bare(tag)) else { return None };
        let is_along_time =
            axis.map_or(kind == Infix::AtTime, |axis| matches!(kind, Infix::At | Infix::AtTime) && self.is_time(axis));
        let by = self.integer(by).filter(|by| (1..=MAX_DELAY).contains(by))?;
        (is_along_time && minus.kind == Infix::Data(Binary::Subtract) && self.is_clock(clock)).then_some((clock, by))
    }

    /// Of `if #.time < k then A else E @.time (#.time - k)`, where `A` is a literal, the `E` and the `k`.
    fn primed_delay(&self, node: NodeId) -> Option<(NodeId, i64)> {
        let kind = |node| self.tree.kind(self.tree.bare(node));
        let &Kind::If { condition, then, otherwise } = self.tree.kind(node) else { return None };
        let (&Kind::Infix(less, clock, limit), Kind::Literal(_), &Kind::Infix(_, operand, _)) =
            (kind(condition), kind(then), kind(otherwise))
        else {
            return None;
        };
        let (_, by) = self.delay(self.tree.bare(otherwise))?;
        let is_until_then =
            less.kind == Infix::Data(Binary::Less) && self.is_clock(clock) && self.integer(limit)? == by;
        is_until_then.then_some((operand, by))
    }
}

impl Compiler<'_> {
    /// The code of `fby`, `prev`, `first` or a fixed delay, whose operand becomes a unit. `None` for all else.
    pub fn recalling(&mut self, node: NodeId) -> Option<Vec<Piece>> {
        let (axis, operand, recall) = match *self.checked.tree.kind(node) {
            Kind::Infix(Operator { kind: Infix::Fby, axis, .. }, _, operand)
            | Kind::Prefix(Operator { kind: Prefix::Prev, axis, .. }, operand) => (axis, operand, Recall::Back(1)),
            Kind::Prefix(Operator { kind: Prefix::First, axis, .. }, operand) => (axis, operand, Recall::First),
            Kind::Infix(operator, operand, _) => {
                (operator.axis, operand, Recall::Back(self.checked.delay(node)?.1 as u16))
            }
            _ => self.checked.primed_delay(node).map(|(operand, by)| (None, operand, Recall::Primed(by as u16)))?,
        };
        let unit = self.unit("past", self.checked.tree.span(operand), Role::Argument, Body::Expression(operand));
        let (demand, skip) = (Do(Op::demand(unit, 0)), self.label());
        let ordinary = match *self.checked.tree.kind(node) {
            Kind::Infix(Operator { kind: Infix::Fby, .. }, first, _) => {
                self.fby(axis, vec![Node(first)], vec![demand, Do(Op::Leave)])
            }
            Kind::Infix(_, _, tag) => [vec![Node(tag)], self.moved(axis, Shift::To, demand)].concat(),
            Kind::If { then, .. } => vec![Node(self.checked.tree.bare(then))],
            _ => self.moved(axis, if recall == Recall::First { Shift::First } else { Shift::Prev }, demand),
        };
        let dimension = match axis {
            Some(name) => self.dimension(name),
            None => vec![self.constant(self.dimension_value(TIME))],
        };
        Some([dimension, vec![Do(Op::Recall { unit, recall, skip })], ordinary, vec![Label(skip)]].concat())
    }
}
