//! Editor help: the names in a program, and its layout.

mod format;
pub mod given;
mod symbols;
pub mod variables;

pub use format::format;
pub use symbols::symbols;
