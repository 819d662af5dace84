//! Orders a goal so that each literal is tried once its variables have values. A goal with no such order is unsafe.

use crate::{Compare, Goal, Literal, Term};

/// A variable that nothing gives a value to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unsafe {
    /// `None` is `_`.
    pub variable: Option<usize>,
}

/// A safe goal.
#[derive(Clone, Debug, Default)]
pub struct Query {
    pub goal: Goal,
    pub(crate) order: Vec<usize>,
}

impl Query {
    /// `given` lists the variables that will come with a value.
    pub fn new(goal: Goal, given: impl IntoIterator<Item = usize>) -> Result<Query, Unsafe> {
        let mut bound = vec![false; goal.variables.len()];
        given.into_iter().for_each(|variable| bound[variable] = true);
        Ok(Query { order: order(&goal, &mut bound, None)?, goal })
    }
}

/// Keeps to the written order where it can, except that `eager` goes as early as possible.
pub(crate) fn order(goal: &Goal, bound: &mut [bool], eager: Option<usize>) -> Result<Vec<usize>, Unsafe> {
    let mut waiting: Vec<usize> = (0..goal.literals.len()).collect();
    waiting.sort_by_key(|index| Some(*index) != eager);
    let mut order = Vec::new();
    while let Some(&first) = waiting.first() {
        let next = waiting.iter().position(|index| ready(&goal.literals[*index], bound).is_ok());
        if next.is_none() {
            ready(&goal.literals[first], bound)?;
        }
        let index = waiting.remove(next.unwrap_or(0));
        let mut bind = |term: &Term| {
            if let Term::Variable(variable) = term {
                bound[*variable] = true;
            }
        };
        match &goal.literals[index] {
            Literal::Holds(atom) => atom.args.iter().for_each(bind),
            Literal::Compare(left, _, right) => [left, right].into_iter().for_each(&mut bind),
            Literal::Not(_) => {}
        }
        order.push(index);
    }
    Ok(order)
}

fn ready(literal: &Literal, bound: &[bool]) -> Result<(), Unsafe> {
    let known = |term| known(term, bound);
    match literal {
        Literal::Holds(atom) => atom.args.iter().filter(|term| matches!(term, Term::Arith(..))).try_for_each(known),
        Literal::Not(atom) => atom.args.iter().filter(|term| !matches!(term, Term::Anonymous)).try_for_each(known),
        Literal::Compare(left, op, right) => match (left, op, right) {
            (Term::Variable(_), Compare::Equal, _) if known(left).is_err() => known(right),
            (_, Compare::Equal, Term::Variable(_)) => known(left),
            _ => known(left).and(known(right)),
        },
    }
}

pub(crate) fn known(term: &Term, bound: &[bool]) -> Result<(), Unsafe> {
    match term {
        Term::Variable(variable) if !bound[*variable] => Err(Unsafe { variable: Some(*variable) }),
        Term::Anonymous => Err(Unsafe { variable: None }),
        Term::Arith(left, _, right) => known(left, bound).and(known(right, bound)),
        _ => Ok(()),
    }
}
