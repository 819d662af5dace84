//! The one facade.

pub mod protocol;
