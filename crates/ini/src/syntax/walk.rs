//! The parts of a tree, for passes that treat most of them alike.

use super::ast::{Expr, ExprKind, Function, Guard, Name, Statement};

impl Expr {
    /// The expressions directly inside this one, from left to right.
    pub fn operands(&self) -> Vec<&Expr> {
        use ExprKind::*;
        match &self.kind {
            Null | Bool(_) | Int(_) | Float(_) | Char(_) | Text(_) | Variable(_) => Vec::new(),
            List(items) | Call(_, items) => items.iter().collect(),
            Construct(_, fields) => fields.iter().map(|(_, value)| value).collect(),
            Field(only, _) | Not(only) | Negate(only) | Bump { place: only, .. } => vec![only],
            Range(a, b) | Index(a, b) | Binary(_, a, b) | And(a, b) | Or(a, b) | Assign(a, b) => vec![a, b],
            MatchText { subject, pattern, .. } => vec![subject, pattern],
            MatchConstructor(subject, _, fields) => {
                [&**subject].into_iter().chain(fields.iter().map(|(_, value)| value)).collect()
            }
        }
    }
}

/// What a function's body is made of, below its rules and events.
#[derive(Clone, Copy)]
pub enum Piece<'a> {
    /// An expression that is part of no other.
    Expr(&'a Expr),
    /// `i, j of set`.
    Selection(&'a [Name], &'a Expr),
}

impl Function {
    pub fn pieces(&self) -> Vec<Piece<'_>> {
        let mut pieces: Vec<_> = self.params.iter().flat_map(|(_, default)| default).map(Piece::Expr).collect();
        for event in &self.events {
            pieces.extend(event.settings.iter().map(|(_, value)| Piece::Expr(value)));
            gather(event.guard.as_ref(), &event.body, &mut pieces);
        }
        self.rules.iter().for_each(|rule| gather(Some(&rule.guard), &rule.body, &mut pieces));
        pieces
    }
}

fn gather<'a>(guard: Option<&'a Guard>, body: &'a [Statement], pieces: &mut Vec<Piece<'a>>) {
    if let Some(guard) = guard {
        pieces.extend(guard.selection.iter().map(|(names, set)| Piece::Selection(names, set)));
        pieces.push(Piece::Expr(&guard.condition));
    }
    for statement in body {
        match statement {
            Statement::Expr(expr) | Statement::Return(Some(expr), _) => pieces.push(Piece::Expr(expr)),
            Statement::Return(None, _) => {}
            Statement::Case(arms) => arms.iter().for_each(|arm| gather(Some(&arm.guard), &arm.body, pieces)),
        }
    }
}
