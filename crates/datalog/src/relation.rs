//! The facts of one predicate, indexed on every column.

use crate::{Bindings, Constant, Tuple};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound::{Included, Unbounded};

/// How a fact was first derived. Its premises are older than it, so a proof never loops.
#[derive(Clone, Debug)]
pub(crate) struct Derivation {
    pub rule: usize,
    pub bindings: Bindings,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Relation {
    /// Sorted, so it is also the index of the leading columns.
    pub rows: BTreeMap<Tuple, Option<Derivation>>,
    /// The rows by their value in each later column.
    index: BTreeMap<(usize, Constant), BTreeSet<Tuple>>,
}

impl Relation {
    /// Whether the row is new.
    pub fn insert(&mut self, row: &Tuple, derivation: Option<Derivation>) -> bool {
        if self.rows.contains_key(row) {
            return false;
        }
        for key in row.iter().cloned().enumerate().skip(1) {
            self.index.entry(key).or_default().insert(row.clone());
        }
        self.rows.insert(row.clone(), derivation);
        true
    }

    pub fn remove(&mut self, row: &Tuple) {
        self.rows.remove(row);
        for key in row.iter().cloned().enumerate().skip(1) {
            if self.index.get_mut(&key).is_some_and(|rows| rows.remove(row) && rows.is_empty()) {
                self.index.remove(&key);
            }
        }
    }

    /// In order, a superset of the rows that agree with the known columns of `pattern`.
    pub fn candidates(&self, pattern: &[Option<Constant>]) -> Box<dyn Iterator<Item = &Tuple> + '_> {
        let prefix: Vec<Constant> = pattern.iter().map_while(Clone::clone).collect();
        match pattern.iter().enumerate().find_map(|(column, value)| Some((column, value.clone()?))) {
            Some(key) if prefix.is_empty() => Box::new(self.index.get(&key).into_iter().flatten()),
            _ => {
                let rows = self.rows.range::<[Constant], _>((Included(&prefix[..]), Unbounded));
                Box::new(rows.map(|(row, _)| row).take_while(move |row| row.starts_with(&prefix)))
            }
        }
    }
}
