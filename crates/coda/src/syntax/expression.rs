//! Parses sequences, binders and operators. Chains of them are read by loops, so their length is not limited.

use super::lexer::Kind;
use super::tree::{Case, Expr, Id, Name, Operator, Pattern};
use super::{Parsed, Parser};
use milieu_base::{Diagnostic, Span};
use milieu_datalog::{Arith, Compare};

/// An operator with its binding power. `||` and `&&`, at 1 and 2, are not here: they become conditionals.
pub fn infix(text: &str) -> Option<(Operator, u8)> {
    Some(match text {
        "=" => (Operator::Compare(Compare::Equal), 3),
        "<>" => (Operator::Compare(Compare::Unequal), 3),
        "<" => (Operator::Compare(Compare::Less), 3),
        "<=" => (Operator::Compare(Compare::AtMost), 3),
        ">" => (Operator::Compare(Compare::Greater), 3),
        ">=" => (Operator::Compare(Compare::AtLeast), 3),
        "^" => (Operator::Concat, 4),
        "@" => (Operator::Join, 4),
        "++" => (Operator::Append, 4),
        "::" => (Operator::Cons, 5),
        "+" => (Operator::Arith(Arith::Add), 6),
        "-" => (Operator::Arith(Arith::Subtract), 6),
        "*" => (Operator::Arith(Arith::Multiply), 7),
        "/" => (Operator::Arith(Arith::Divide), 7),
        "mod" => (Operator::Arith(Arith::Modulo), 7),
        _ => return None,
    })
}

fn power(text: &str) -> Option<u8> {
    match text {
        "||" => Some(1),
        "&&" => Some(2),
        _ => infix(text).map(|(_, power)| power),
    }
}

/// The start of an expression, whose body is all that follows.
enum Opening {
    Let(Pattern, Id),
    LetRec(Vec<Name>, Vec<Id>),
    Dlet(Name, Case),
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Id> {
        self.nested(Self::sequence)
    }

    fn sequence(&mut self) -> Parsed<Id> {
        let mut openings = Vec::new();
        let mut body = loop {
            let start = self.peek().span;
            let opening = if self.eat("let") {
                self.let_binding()?
            } else if self.eat("dlet") {
                self.dlet_binding()?
            } else {
                let first = self.operators()?;
                if !self.eat(";") || matches!(self.peek().text, "" | "}" | ")" | "<-" | "," | "done" | "in" | "with") {
                    break first;
                }
                Opening::Let(Pattern::Ignore, first)
            };
            openings.push((opening, start));
        };
        for (opening, start) in openings.into_iter().rev() {
            let expr = match opening {
                Opening::Let(pattern, value) => Expr::Let { pattern, value, body },
                Opening::Dlet(name, case) => Expr::Dlet { name, case, body },
                Opening::LetRec(names, values) => {
                    let group = Id(self.tree.nodes.len() as u32);
                    values.iter().for_each(|value| self.tree[*value].group = Some(group));
                    Expr::LetRec { names, values, body }
                }
            };
            body = self.add(expr, start);
        }
        Ok(body)
    }

    fn let_binding(&mut self) -> Parsed<Opening> {
        if !self.eat("rec") {
            let (pattern, value) = (self.pattern()?, self.abstraction("=")?);
            self.expect("in")?;
            return Ok(Opening::Let(pattern, value));
        }
        let (mut names, mut values) = (Vec::new(), Vec::new());
        while names.is_empty() || self.eat("and") {
            names.push(self.name()?);
            let value = self.abstraction("=")?;
            let node = &self.tree[value];
            if !matches!(node.expr, Expr::Function { .. } | Expr::Variation { .. }) {
                return Err(Diagnostic::error(node.span, "`let rec` defines only functions and variations").into());
            }
            values.push(value);
        }
        self.expect("in")?;
        Ok(Opening::LetRec(names, values))
    }

    fn dlet_binding(&mut self) -> Parsed<Opening> {
        if self.peek().kind != Kind::Parameter {
            return Err(self.expected("a parameter, such as `~x`"));
        }
        let name = self.advance().text.into();
        let body = self.abstraction("=")?;
        self.expect("when")?;
        self.eat("<-");
        let goal = self.program_goal()?;
        self.expect("in")?;
        Ok(Opening::Dlet(name, Case { goal, body }))
    }

    /// Any parameters, `separator` and a body, as curried functions.
    pub(super) fn abstraction(&mut self, separator: &str) -> Parsed<Id> {
        let (start, mut params) = (self.peek().span, Vec::new());
        while self.at_name() || matches!(self.peek().text, "(" | "_") {
            params.push(self.pattern()?);
        }
        self.expect(separator)?;
        let body = self.expression()?;
        Ok(params.into_iter().rev().fold(body, |body, param| self.add(Expr::Function { param, body }, start)))
    }

    /// An expression with no `;` of its own, by the shunting-yard method.
    pub(super) fn operators(&mut self) -> Parsed<Id> {
        let mut pending: Vec<(Id, &str, u8)> = Vec::new();
        loop {
            let mut right = self.prefixed()?;
            let text = self.peek().text;
            let next = power(text);
            let floor = next.map_or(0, |power| power + u8::from(matches!(text, "::" | "&&" | "||")));
            while let Some((left, text, _)) = pending.pop_if(|(_, _, power)| *power >= floor) {
                right = self.combine(left, text, right);
            }
            let Some(power) = next else { return Ok(right) };
            pending.push((right, self.advance().text, power));
        }
    }

    fn combine(&mut self, left: Id, text: &str, right: Id) -> Id {
        let start = self.tree[left].span;
        let expr = match infix(text) {
            Some((op, _)) => Expr::Binary(op, left, right),
            None if text == "&&" => {
                Expr::If { condition: left, then: right, otherwise: self.add(Expr::Bool(false), start) }
            }
            None => Expr::If { condition: left, then: self.add(Expr::Bool(true), start), otherwise: right },
        };
        self.add(expr, start)
    }

    /// What follows `if`.
    pub(super) fn conditional(&mut self, mut start: Span) -> Parsed<Id> {
        let mut arms = Vec::new();
        let last = loop {
            let condition = self.expression()?;
            self.expect("then")?;
            arms.push((start, condition, self.nested(Self::operators)?));
            if !self.eat("else") {
                break self.add(Expr::Unit, start);
            }
            start = self.peek().span;
            if !self.eat("if") {
                break self.nested(Self::operators)?;
            }
        };
        let wrap = |otherwise, (start, condition, then)| self.add(Expr::If { condition, then, otherwise }, start);
        Ok(arms.into_iter().rev().fold(last, wrap))
    }
}
