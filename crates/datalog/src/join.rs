//! Finds the solutions of a goal by indexed nested loops.

use crate::{Atom, Bindings, Constant, Goal, Literal, Problem, Query, Store, Term, Tuple};
use std::collections::BTreeSet;

/// The furthest that a failed search got.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Failure {
    /// The index of the literal that nothing satisfied.
    pub literal: usize,
    pub bindings: Bindings,
}

/// The least solution of a goal, or why it has none.
pub type Answer = Result<Bindings, Failure>;

impl Store {
    /// `given` has a place for each variable of the goal.
    pub fn least(&self, query: &Query, given: Bindings) -> Result<Answer, Problem> {
        let mut least: Option<Bindings> = None;
        let mut work = self.bounds.work;
        let failure = Join::new(self, &query.goal, &query.order, &mut work).run(given, &mut |solution| {
            if least.as_ref().is_none_or(|least| solution < least) {
                least = Some(solution.clone());
            }
            Ok(())
        })?;
        Ok(least.ok_or(failure))
    }

    /// Every solution, least first.
    pub fn solutions(&self, query: &Query, given: Bindings) -> Result<BTreeSet<Bindings>, Problem> {
        let (mut all, mut work) = (BTreeSet::new(), self.bounds.work);
        Join::new(self, &query.goal, &query.order, &mut work).run(given, &mut |solution| {
            all.insert(solution.clone());
            if all.len() > self.bounds.facts { Err(Problem::TooManySolutions) } else { Ok(()) }
        })?;
        Ok(all)
    }
}

type Visit<'a> = dyn FnMut(&Bindings) -> Result<(), Problem> + 'a;

pub(crate) struct Join<'a> {
    store: &'a Store,
    goal: &'a Goal,
    order: &'a [usize],
    /// A literal that ranges over these rows only: the semi-naive step.
    pub delta: Option<(usize, &'a [Tuple])>,
    /// How many more rows may be looked at.
    work: &'a mut u64,
    reached: usize,
    failure: Failure,
}

impl<'a> Join<'a> {
    pub fn new(store: &'a Store, goal: &'a Goal, order: &'a [usize], work: &'a mut u64) -> Self {
        Join { store, goal, order, delta: None, work, reached: 0, failure: Failure::default() }
    }

    /// The result means something only if nothing was visited.
    pub fn run(mut self, mut given: Bindings, visit: &mut Visit<'_>) -> Result<Failure, Problem> {
        self.extend(0, &mut given, visit)?;
        Ok(self.failure)
    }

    fn extend(&mut self, depth: usize, bindings: &mut Bindings, visit: &mut Visit<'_>) -> Result<(), Problem> {
        let Some(&index) = self.order.get(depth) else { return visit(bindings) };
        if depth == self.reached {
            self.reached += 1;
            self.failure = Failure { literal: index, bindings: bindings.clone() };
        }
        match &self.goal.literals[index] {
            Literal::Holds(atom) => {
                let pattern = pattern(atom, bindings)?;
                for row in self.rows(index, atom, &pattern) {
                    self.spend()?;
                    if agrees(&pattern, row) && bind(atom, row, bindings) {
                        self.extend(depth + 1, bindings, visit)?;
                    }
                    for (term, known) in atom.args.iter().zip(&pattern) {
                        if let (Term::Variable(variable), None) = (term, known) {
                            bindings[*variable] = None;
                        }
                    }
                }
            }
            Literal::Not(atom) => {
                let pattern = pattern(atom, bindings)?;
                for row in self.rows(index, atom, &pattern) {
                    self.spend()?;
                    if agrees(&pattern, row) {
                        return Ok(());
                    }
                }
                self.extend(depth + 1, bindings, visit)?;
            }
            Literal::Compare(left, op, right) => match ((left, left.value(bindings)?), (right, right.value(bindings)?))
            {
                ((_, Some(a)), (_, Some(b))) if op.accepts(a.cmp(&b)) => self.extend(depth + 1, bindings, visit)?,
                ((Term::Variable(variable), None), (_, value)) | ((_, value), (Term::Variable(variable), None)) => {
                    bindings[*variable] = value;
                    self.extend(depth + 1, bindings, visit)?;
                    bindings[*variable] = None;
                }
                _ => {}
            },
        }
        Ok(())
    }

    fn rows(&self, index: usize, atom: &Atom, pattern: &Bindings) -> Box<dyn Iterator<Item = &'a Tuple> + 'a> {
        match (self.delta, self.store.model.get(&atom.predicate)) {
            (Some((literal, rows)), _) if literal == index => Box::new(rows.iter()),
            (_, Some(relation)) => relation.candidates(pattern),
            (_, None) => Box::new(std::iter::empty()),
        }
    }

    fn spend(&mut self) -> Result<(), Problem> {
        *self.work = self.work.checked_sub(1).ok_or(Problem::TooMuchWork)?;
        Ok(())
    }
}

/// The value of each argument that has one.
pub(crate) fn pattern(atom: &Atom, bindings: &Bindings) -> Result<Bindings, String> {
    atom.args.iter().map(|term| term.value(bindings)).collect()
}

pub(crate) fn agrees(pattern: &Bindings, row: &[Constant]) -> bool {
    pattern.iter().zip(row).all(|(known, value)| known.as_ref().is_none_or(|known| known == value))
}

/// Fails if a variable that is written twice meets two values.
fn bind(atom: &Atom, row: &[Constant], bindings: &mut Bindings) -> bool {
    atom.args.iter().zip(row).all(|(term, value)| match term {
        Term::Variable(variable) => bindings[*variable].get_or_insert_with(|| value.clone()) == value,
        _ => true,
    })
}
