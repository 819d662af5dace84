//! Finds the solutions of a goal by indexed nested loops. The loops are data, so a search can pause at any row.

use crate::index::Key;
use crate::relation::{Cursor, Relation, View};
use crate::rules::Slot;
use crate::{Atom, Bindings, Comparison, Constant, Goal, Literal, Term};
use std::{mem, rc::Rc};

/// The furthest that a failed search got.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Failure {
    /// The index of the literal that nothing satisfied.
    pub literal: usize,
    pub bindings: Bindings,
}

/// What is searched. It must be the same each time that a search goes on, but for rows added meanwhile.
pub(crate) struct Join<'a> {
    pub relations: &'a [Rc<Relation>],
    pub goal: &'a Goal,
    /// What each literal reads. With `None`, an atom has no facts.
    pub slots: &'a [Option<Slot>],
    pub order: &'a [usize],
    pub view: View,
}

#[derive(PartialEq, Eq)]
pub(crate) enum Outcome {
    /// The bindings are a solution.
    Found,
    OutOfFuel,
    Exhausted,
}

/// The loop over one literal.
#[derive(Clone, Debug)]
struct Level {
    /// `None` once a test has been passed.
    cursor: Option<Cursor>,
    /// The length of the trail when the loop began.
    trail: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Search {
    pub bindings: Bindings,
    /// The variables that have been bound, in order.
    trail: Vec<usize>,
    levels: Vec<Level>,
    /// Whether every level is satisfied, so that the next can begin.
    descending: bool,
    /// If wanted: the deepest level begun, with the least bindings that began it.
    furthest: Option<(usize, Failure)>,
}

impl Search {
    pub fn new(bindings: Bindings) -> Search {
        Search { bindings, descending: true, ..Search::default() }
    }

    /// A search that can say where it failed.
    pub fn explained(bindings: Bindings) -> Search {
        Search { furthest: Some((0, Failure::default())), ..Search::new(bindings) }
    }

    pub fn failure(&self) -> Failure {
        self.furthest.clone().unwrap_or_default().1
    }

    /// Forgets all that was bound, and finds nothing more.
    pub fn stop(&mut self) {
        self.undo(0);
        self.levels.clear();
        self.descending = false;
    }

    /// Starts again, with the plain arguments of `atom` matched to `values`.
    pub fn seed(&mut self, atom: &Atom, values: &[Constant]) {
        self.stop();
        self.descending = atom.args.iter().zip(values).all(|(term, value)| self.unify(term, value));
    }

    /// Each row looked at costs one of `fuel`. An `Err` is an arithmetic error, in plain words.
    pub fn next(&mut self, join: &Join<'_>, fuel: &mut u64) -> Result<Outcome, String> {
        loop {
            if mem::take(&mut self.descending) {
                let Some(&literal) = join.order.get(self.levels.len()) else { return Ok(Outcome::Found) };
                self.begin(join, literal)?;
            }
            let Some(depth) = self.levels.len().checked_sub(1) else { return Ok(Outcome::Exhausted) };
            if *fuel == 0 {
                return Ok(Outcome::OutOfFuel);
            }
            self.undo(self.levels[depth].trail);
            if !self.turn(join, depth, fuel)? {
                self.levels.pop();
            }
        }
    }

    fn begin(&mut self, join: &Join<'_>, literal: usize) -> Result<(), String> {
        let depth = self.levels.len() + 1;
        if let Some((deepest, failure)) = &mut self.furthest
            && (depth > *deepest || (depth == *deepest && self.bindings < failure.bindings))
        {
            (*deepest, failure.literal) = (depth, literal);
            failure.bindings.clone_from(&self.bindings);
        }
        let cursor = match join.goal.literals[literal].atom().zip(join.slots[literal]) {
            Some((atom, slot)) => join.relations[slot].open(self.key(atom)?),
            None => Cursor::Scan(0..0),
        };
        self.levels.push(Level { cursor: Some(cursor), trail: self.trail.len() });
        Ok(())
    }

    /// One turn of the innermost loop. False when the loop is over.
    fn turn(&mut self, join: &Join<'_>, depth: usize, fuel: &mut u64) -> Result<bool, String> {
        let Some(cursor) = &mut self.levels[depth].cursor else { return Ok(false) };
        let literal = join.order[depth];
        let relation = join.slots[literal].map(|slot| &*join.relations[slot]);
        let candidate = relation.and_then(|relation| Some((relation, relation.advance(cursor)?)));
        match (&join.goal.literals[literal], candidate) {
            (Literal::Holds(_), None) => return Ok(false),
            (Literal::Holds(atom), Some((relation, row))) => {
                self.descending = relation.shows(row, join.view) && self.matches(atom, relation.values(row))?;
            }
            (Literal::Not(atom), Some((relation, row))) => {
                if relation.shows(row, join.view) && self.matches(atom, relation.values(row))? {
                    return Ok(false);
                }
            }
            (Literal::Not(_), None) => (self.levels[depth].cursor, self.descending) = (None, true),
            (Literal::Compare(left, op, right), _) => {
                (self.levels[depth].cursor, self.descending) = (None, self.compare(left, *op, right)?);
            }
        }
        *fuel -= 1;
        Ok(true)
    }

    /// The arguments that have a value.
    pub fn key(&self, atom: &Atom) -> Result<Key, String> {
        let mut key = Key::default();
        for (column, term) in atom.args.iter().enumerate() {
            match term {
                Term::Variable(variable) => self.bindings[*variable].iter().for_each(|value| key.add(column, value)),
                _ => term.value(&self.bindings)?.iter().for_each(|value| key.add(column, value)),
            }
        }
        Ok(key)
    }

    pub fn matches(&mut self, atom: &Atom, values: &[Constant]) -> Result<bool, String> {
        for (term, value) in atom.args.iter().zip(values) {
            let agrees = match term {
                Term::Arith(..) => term.value(&self.bindings)?.as_ref() == Some(value),
                _ => self.unify(term, value),
            };
            if !agrees {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn compare(&mut self, left: &Term, op: Comparison, right: &Term) -> Result<bool, String> {
        Ok(match (left.value(&self.bindings)?, right.value(&self.bindings)?) {
            (Some(left), Some(right)) => op.accepts(left.cmp(&right)),
            (None, Some(value)) => self.unify(left, &value),
            (Some(value), None) => self.unify(right, &value),
            (None, None) => false,
        })
    }

    /// Arithmetic is not solved backwards, so it agrees with anything.
    #[inline]
    fn unify(&mut self, term: &Term, value: &Constant) -> bool {
        match term {
            Term::Constant(constant) => constant == value,
            Term::Anonymous | Term::Arith(..) => true,
            Term::Variable(variable) => match &mut self.bindings[*variable] {
                Some(bound) => bound == value,
                unbound => {
                    *unbound = Some(value.clone());
                    self.trail.push(*variable);
                    true
                }
            },
        }
    }

    #[inline]
    fn undo(&mut self, length: usize) {
        for variable in &self.trail[length..] {
            self.bindings[*variable] = None;
        }
        self.trail.truncate(length);
    }
}
