//! Scenarios, and the simulated world that a program senses and acts on. It knows no language.

mod describe;
mod disk;
mod draw;
mod scenario;
mod scenes;
mod world;

pub use scenario::Scenario;
pub use world::World;
