//! The machine: an [`Evaluator`] for demands, and around it the clock, the inputs and the outputs.

pub mod boxes;
mod call;
mod causes;
mod classic;
pub mod code;
pub mod compile;
mod contract;
mod eduction;
mod evaluator;
mod execute;
mod history;
pub mod journal;
mod lookahead;
mod names;
mod navigate;
mod operations;
pub mod point;
#[cfg(test)]
mod properties;
mod recall;
pub mod samples;
mod scope;
mod shelf;
mod shortcut;
mod solve;
mod translate;
pub mod value;
pub mod warehouse;

pub use code::UnitId;
pub use contract::start;
pub use eduction::{Eduction, Last, Program};
pub use evaluator::{Evaluator, Event};
pub use scope::{Closure, Scope};
