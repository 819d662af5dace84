//! Editor services.

mod diagram;
mod format;
mod highlight;
mod symbols;

pub use diagram::diagram;
pub use format::format;
pub use highlight::tokens;
pub use symbols::symbols;
