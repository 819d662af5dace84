//! Scenarios, and the simulated world that a program senses and acts on. It knows no language.

mod describe;
mod disk;
mod draw;
mod goal;
mod scenario;
mod scenes;
mod verification;
mod world;

pub use goal::{Ending, Goal, Monitor, Verdict};
pub use scenario::{Scenario, Written};
pub use verification::{AssumedValues, Property, VerifySettings};
pub use world::World;
