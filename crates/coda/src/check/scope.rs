//! The variables in scope during a walk of the tree.

use crate::syntax::tree::{Expr, Name, Variable};
use milieu_base::Span;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Scope {
    /// Every variable met so far, with its uses.
    pub variables: Vec<Variable>,
    /// For each name, which of `variables` bind it, innermost last. `None` hides those before it.
    bindings: FxHashMap<Name, Vec<Option<usize>>>,
    /// The names entered and not yet left, in order.
    pub entered: Vec<Name>,
    depth: u32,
}

impl Scope {
    pub fn bind(&mut self, variable: Variable) {
        self.enter(variable.word.name.clone(), Some(self.variables.len()));
        let (depth, takes_binding) = (Some(self.depth), !variable.is_static);
        self.variables.push(Variable { depth, ..variable });
        self.depth += u32::from(takes_binding);
    }

    pub fn hide(&mut self, name: Name) {
        self.enter(name, None);
    }

    fn enter(&mut self, name: Name, variable: Option<usize>) {
        self.bindings.entry(name.clone()).or_default().push(variable);
        self.entered.push(name);
    }

    /// Undoes that many calls of `bind` and `hide`.
    pub fn leave(&mut self, count: usize) {
        for name in self.entered.split_off(self.entered.len() - count) {
            let left = self.bindings.get_mut(&name).and_then(Vec::pop).flatten();
            self.depth -= u32::from(left.is_some_and(|variable| !self.variables[variable].is_static));
        }
    }

    fn innermost(&self, name: &str) -> Option<usize> {
        *self.bindings.get(name)?.last()?
    }

    /// What a use of a name is here, if the name is a variable.
    pub fn reference(&self, name: &str) -> Option<Expr> {
        let variable = &self.variables[self.innermost(name)?];
        let distance = self.depth - variable.depth?;
        Some(match variable.value.filter(|_| variable.is_static) {
            Some(function) => Expr::Defined { function, distance },
            None => Expr::Variable(distance - 1),
        })
    }

    /// How many bindings lie between here and that of a name, if it has one.
    pub fn distance(&self, name: &str) -> Option<u32> {
        if let Expr::Variable(distance) = self.reference(name)? { Some(distance) } else { None }
    }

    /// Records a use, and says whether the name is a variable.
    pub fn mention(&mut self, name: &str, span: Span) -> bool {
        self.innermost(name).map(|variable| self.variables[variable].uses.push(span)).is_some()
    }
}
