//! The stated facts and their stratified model, kept in step.
//!
//! An update visits the strata in order. One that reads nothing changed is skipped. One that can only gain facts
//! carries on semi-naively from the new ones. Any other is derived afresh, and passes on only the difference.

use crate::join::Join;
use crate::relation::{Derivation, Relation};
use crate::rules::Stratum;
use crate::{Constant, Fact, Literal, Predicate, Rules, Tuple};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// Facts in the model, and solutions of one goal.
    pub facts: usize,
    /// Rows looked at by one update or query.
    pub work: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    Arithmetic(String),
    TooManyFacts,
    TooManySolutions,
    TooMuchWork,
}

impl From<String> for Problem {
    fn from(message: String) -> Self {
        Problem::Arithmetic(message)
    }
}

/// A failed update, which leaves the model incomplete.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub problem: Problem,
    /// The rule that was being applied.
    pub rule: Option<usize>,
}

type Rows = BTreeMap<Predicate, Vec<Tuple>>;

/// What an update did to the model.
#[derive(Clone, Debug, Default)]
pub struct Changes {
    added: Rows,
    removed: Rows,
    /// How many rows the update looked at.
    pub work: u64,
}

impl Changes {
    pub fn added(&self) -> impl Iterator<Item = Fact> {
        self.added.iter().flat_map(|(predicate, rows)| facts(predicate, rows))
    }

    pub fn removed(&self) -> impl Iterator<Item = Fact> {
        self.removed.iter().flat_map(|(predicate, rows)| facts(predicate, rows))
    }
}

fn facts<'a>(predicate: &Predicate, rows: impl IntoIterator<Item = &'a Tuple>) -> impl Iterator<Item = Fact> {
    rows.into_iter().map(|row| Fact { name: predicate.name.clone(), args: row.clone() })
}

fn record(rows: &mut Rows, fact: &Fact) {
    rows.entry(fact.predicate()).or_default().push(fact.args.clone());
}

/// A clone shares each relation until one side changes it.
#[derive(Clone, Debug)]
pub struct Store {
    pub(crate) rules: Rc<Rules>,
    pub(crate) bounds: Bounds,
    pub(crate) model: BTreeMap<Predicate, Rc<Relation>>,
    stated: BTreeMap<Predicate, Rc<BTreeSet<Tuple>>>,
    size: usize,
    /// Whether the rules have been applied yet.
    settled: bool,
}

impl Store {
    /// An empty store. The first [`Store::update`] applies the rules.
    pub fn new(rules: Rc<Rules>, bounds: Bounds) -> Store {
        Store { rules, bounds, model: BTreeMap::new(), stated: BTreeMap::new(), size: 0, settled: false }
    }

    /// How many facts hold.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The length of all the strings in stated facts. Rules make no new ones.
    pub fn text_bytes(&self) -> u64 {
        let constants = self.stated.values().flat_map(|rows| rows.iter()).flat_map(|row| row.iter());
        constants.map(|constant| if let Constant::Text(text) = constant { text.len() as u64 } else { 0 }).sum()
    }

    /// The model, predicate by predicate.
    pub fn facts(&self) -> impl Iterator<Item = impl Iterator<Item = Fact>> {
        self.model.iter().map(|(predicate, relation)| facts(predicate, relation.rows.keys()))
    }

    pub fn stated(&self, predicate: &Predicate) -> Vec<Fact> {
        facts(predicate, self.stated.get(predicate).into_iter().flat_map(|rows| rows.iter())).collect()
    }

    pub fn is_stated(&self, fact: &Fact) -> bool {
        self.stated.get(&fact.predicate()).is_some_and(|rows| rows.contains(&fact.args))
    }

    pub fn holds(&self, fact: &Fact) -> bool {
        self.model.get(&fact.predicate()).is_some_and(|relation| relation.rows.contains_key(&fact.args))
    }

    /// Retracts, then tells. Retracting a fact that was never stated does nothing.
    pub fn update(&mut self, retract: &[Fact], tell: &[Fact]) -> Result<Changes, Error> {
        let mut changes = Changes::default();
        let rules = self.rules.clone();
        let kept: BTreeSet<&Fact> = tell.iter().collect();
        // Derived predicates that lost a stated fact, which a rule may still support.
        let mut doubted = BTreeSet::new();
        for fact in retract.iter().filter(|fact| !kept.contains(fact)) {
            let predicate = fact.predicate();
            if !self.stated.get_mut(&predicate).is_some_and(|rows| Rc::make_mut(rows).remove(&fact.args)) {
                continue;
            }
            if rules.strata.iter().any(|stratum| stratum.heads.contains(&predicate)) {
                doubted.insert(predicate);
            } else {
                Rc::make_mut(self.model.entry(predicate).or_default()).remove(&fact.args);
                self.size -= 1;
                record(&mut changes.removed, fact);
            }
        }
        for fact in tell {
            Rc::make_mut(self.stated.entry(fact.predicate()).or_default()).insert(fact.args.clone());
            if self.insert(fact, None).map_err(|problem| Error { problem, rule: None })? {
                record(&mut changes.added, fact);
            }
        }
        for stratum in &rules.strata {
            let mut literals = stratum.rules.iter().flat_map(|rule| &rules.planned[*rule].rule.body.literals);
            let may_shrink = literals.any(|literal| match literal {
                Literal::Holds(atom) => changes.removed.contains_key(&atom.predicate),
                Literal::Not(atom) => {
                    [&changes.added, &changes.removed].iter().any(|rows| rows.contains_key(&atom.predicate))
                }
                Literal::Compare(..) => false,
            });
            if !self.settled || may_shrink || !stratum.heads.is_disjoint(&doubted) {
                self.rederive(stratum, &mut changes)?;
            } else {
                let delta = self.round(stratum, Some(&changes.added), &mut changes.work)?;
                for (predicate, rows) in self.saturate(stratum, delta, &mut changes.work)? {
                    changes.added.entry(predicate).or_default().extend(rows);
                }
            }
        }
        self.settled = true;
        Ok(changes)
    }

    fn insert(&mut self, fact: &Fact, derivation: Option<Derivation>) -> Result<bool, Problem> {
        let new = Rc::make_mut(self.model.entry(fact.predicate()).or_default()).insert(&fact.args, derivation);
        self.size += usize::from(new);
        if self.size > self.bounds.facts { Err(Problem::TooManyFacts) } else { Ok(new) }
    }

    fn rederive(&mut self, stratum: &Stratum, changes: &mut Changes) -> Result<(), Error> {
        let mut before = Vec::new();
        for head in &stratum.heads {
            let old = self.model.remove(head).unwrap_or_default();
            self.size -= old.rows.len();
            for fact in self.stated(head) {
                self.insert(&fact, None).map_err(|problem| Error { problem, rule: None })?;
            }
            before.push((head, old));
        }
        let delta = self.round(stratum, None, &mut changes.work)?;
        self.saturate(stratum, delta, &mut changes.work)?;
        for (head, old) in before {
            let new = self.model.get(head).cloned().unwrap_or_default();
            for (from, other, into) in [(&new, &old, &mut changes.added), (&old, &new, &mut changes.removed)] {
                let difference = from.rows.keys().filter(|row| !other.rows.contains_key(*row));
                facts(head, difference).for_each(|fact| record(into, &fact));
            }
        }
        Ok(())
    }

    /// Applies the rules until nothing is new. Returns `delta` and all that followed from it.
    fn saturate(&mut self, stratum: &Stratum, mut delta: Rows, spent: &mut u64) -> Result<Rows, Error> {
        let mut all = Rows::new();
        while !delta.is_empty() {
            let next = self.round(stratum, Some(&delta), spent)?;
            for (predicate, rows) in std::mem::replace(&mut delta, next) {
                all.entry(predicate).or_default().extend(rows);
            }
        }
        Ok(all)
    }

    /// Applies each rule once, and returns the new facts. With a `delta`, one premise must come from it.
    fn round(&mut self, stratum: &Stratum, delta: Option<&Rows>, spent: &mut u64) -> Result<Rows, Error> {
        let (rules, mut new) = (self.rules.clone(), Rows::new());
        for &rule in &stratum.rules {
            let mut apply =
                |delta| self.apply(rule, delta, spent, &mut new).map_err(|problem| Error { problem, rule: Some(rule) });
            let Some(delta) = delta else {
                apply(None)?;
                continue;
            };
            for (index, literal) in rules.planned[rule].rule.body.literals.iter().enumerate() {
                if let Literal::Holds(atom) = literal
                    && let Some(rows) = delta.get(&atom.predicate)
                {
                    apply(Some((index, &rows[..])))?;
                }
            }
        }
        Ok(new)
    }

    fn apply(
        &mut self,
        rule: usize,
        delta: Option<(usize, &[Tuple])>,
        spent: &mut u64,
        new: &mut Rows,
    ) -> Result<(), Problem> {
        let planned = &self.rules.planned[rule];
        let order = delta.map_or(&planned.order, |(literal, _)| &planned.orders_from[literal]);
        let (mut found, mut work) = (BTreeMap::new(), self.bounds.work - *spent);
        let mut join = Join::new(self, &planned.rule.body, order, &mut work);
        join.delta = delta;
        join.run(vec![None; planned.rule.body.variables.len()], &mut |bindings| {
            if let Some(fact) = planned.rule.head.ground(bindings)?.filter(|fact| !self.holds(fact)) {
                found.entry(fact).or_insert_with(|| bindings.clone());
            }
            if self.size + found.len() > self.bounds.facts { Err(Problem::TooManyFacts) } else { Ok(()) }
        })?;
        *spent = self.bounds.work - work;
        for (fact, bindings) in found {
            self.insert(&fact, Some(Derivation { rule, bindings }))?;
            record(new, &fact);
        }
        Ok(())
    }
}
