//! Why a fact holds, and why a goal fails. Both are trees, listed depth first and cut off at a given length.

use crate::join::{Join, agrees, pattern};
use crate::{Atom, Bindings, Fact, Failure, Goal, Literal, Store, Term};
use std::collections::BTreeSet;

/// Rows that one explanation of a failure may look at.
const EXPLAINING_WORK: u64 = 200_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub depth: u32,
    /// A fact or a literal.
    pub text: String,
    pub reason: Reason,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    Stated,
    /// By the rule of this index, from the lines below.
    Derived(usize),
    /// No fact matches.
    Absent,
    /// A negation fails because of this fact.
    Present(Fact),
    Comparison(bool),
}

enum Premise {
    Fact(Fact),
    Leaf(String, Reason),
}

impl Store {
    /// Empty if the fact does not hold.
    pub fn proof(&self, fact: &Fact, max_lines: usize) -> Vec<Line> {
        let (mut lines, mut work) = (Vec::new(), vec![(0, Premise::Fact(fact.clone()))]);
        while let Some((depth, premise)) = work.pop().filter(|_| lines.len() < max_lines) {
            let (text, reason) = match premise {
                Premise::Leaf(text, reason) => (text, reason),
                Premise::Fact(fact) if self.is_stated(&fact) => (fact.to_string(), Reason::Stated),
                Premise::Fact(fact) => {
                    let row = self.model.get(&fact.predicate()).and_then(|relation| relation.rows.get(&fact.args));
                    let Some(Some(derivation)) = row else { continue };
                    let body = &self.rules.planned[derivation.rule].rule.body;
                    let premises =
                        body.literals.iter().filter_map(|each| self.premise(body, each, &derivation.bindings));
                    work.extend(premises.rev().map(|premise| (depth + 1, premise)));
                    (fact.to_string(), Reason::Derived(derivation.rule))
                }
            };
            lines.push(Line { depth, text, reason });
        }
        lines
    }

    fn premise(&self, goal: &Goal, literal: &Literal, bindings: &Bindings) -> Option<Premise> {
        Some(match literal {
            Literal::Holds(atom) => Premise::Fact(self.witness(atom, bindings)?),
            Literal::Not(_) => Premise::Leaf(goal.show_literal(literal, bindings), Reason::Absent),
            Literal::Compare(..) => Premise::Leaf(goal.show_literal(literal, bindings), Reason::Comparison(true)),
        })
    }

    /// The least fact that matches.
    fn witness(&self, atom: &Atom, bindings: &Bindings) -> Option<Fact> {
        let pattern = pattern(atom, bindings).ok()?;
        let row = self.model.get(&atom.predicate)?.candidates(&pattern).find(|row| agrees(&pattern, row))?;
        Some(Fact { name: atom.predicate.name.clone(), args: row.clone() })
    }

    /// The literal that failed and, below it, the literal that stops each rule which might have derived it.
    pub fn why_not(&self, goal: &Goal, failure: &Failure, max_lines: usize) -> Vec<Line> {
        let (mut lines, mut work) = (Vec::new(), vec![(0, goal, failure.clone())]);
        let (mut opened, mut budget) = (BTreeSet::new(), EXPLAINING_WORK);
        while let Some((depth, goal, failure)) = work.pop().filter(|_| lines.len() < max_lines) {
            let Some(literal) = goal.literals.get(failure.literal) else { continue };
            let text = goal.show_literal(literal, &failure.bindings);
            let reason = match literal {
                Literal::Compare(..) => Reason::Comparison(false),
                Literal::Not(atom) => self.witness(atom, &failure.bindings).map_or(Reason::Absent, Reason::Present),
                Literal::Holds(atom) => {
                    if opened.insert(text.clone()) {
                        let obstacles = self.obstacles(atom, &failure.bindings, &mut budget);
                        work.extend(obstacles.into_iter().rev().map(|(body, failure)| (depth + 1, body, failure)));
                    }
                    Reason::Absent
                }
            };
            lines.push(Line { depth, text, reason });
        }
        lines
    }

    /// Where each rule whose head fits `atom` fails.
    fn obstacles(&self, atom: &Atom, bindings: &Bindings, budget: &mut u64) -> Vec<(&Goal, Failure)> {
        let Ok(wanted) = pattern(atom, bindings) else { return Vec::new() };
        let rules = self.rules.planned.iter().filter(|planned| planned.rule.head.predicate == atom.predicate);
        let obstacles = rules.filter_map(|planned| {
            let (body, mut solved) = (&planned.rule.body, false);
            let mut given = vec![None; body.variables.len()];
            for (term, value) in planned.rule.head.args.iter().zip(&wanted) {
                match (term, value) {
                    (Term::Variable(variable), Some(_)) => given[*variable] = value.clone(),
                    (Term::Constant(constant), Some(value)) if constant != value => return None,
                    _ => {}
                }
            }
            let failure = Join::new(self, body, &planned.order, budget).run(given, &mut |_| {
                solved = true;
                Ok(())
            });
            Some((body, failure.ok().filter(|_| !solved)?))
        });
        obstacles.collect()
    }
}
