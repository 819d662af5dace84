//! Stratified Datalog with negation, comparisons and arithmetic.
//!
//! [`Rules`] checks and orders a rule set. A [`Store`] keeps its model up to date as facts are told and retracted,
//! answers a [`Query`], and says why a fact holds or a goal fails.

mod constant;
mod explain;
mod join;
mod plan;
mod relation;
mod rules;
mod store;
mod syntax;

pub use constant::{Arith, Compare, Constant};
pub use explain::{Line, Reason};
pub use join::{Answer, Failure};
pub use plan::{Query, Unsafe};
pub use rules::{RuleError, Rules};
pub use store::{Bounds, Changes, Error, Problem, Store};
pub use syntax::{Atom, Bindings, Fact, Goal, Literal, Predicate, Rule, Term, Tuple};
