//! What Milieu's languages, scenes and shells share. Start at [`machine`], the contract of a language.

pub mod claim;
pub mod comparison;
pub mod context;
pub mod diagnostic;
pub mod diagram;
pub mod edit;
pub mod explore;
pub mod interface;
pub mod limits;
pub mod machine;
pub mod names;
pub mod parse;
pub mod picture;
pub mod random;
pub mod sketch;
pub mod sketch_testing;
pub mod sorted;
pub mod source;
pub mod testing;
pub mod tidy;
pub mod time;
pub mod tree;
pub mod view;
pub mod words;

pub use comparison::Comparison;
pub use context::{Context, Host, Note, Outcome, ThreadState};
pub use diagnostic::{Diagnostic, Fault, Severity, did_you_mean};
pub use interface::{Actuator, Datum, Input, Interface, Param, Sensor, Type};
pub use limits::Limits;
pub use machine::{Compiled, Language, LanguageInfo, Machine, Progress, Schedule, Setup, Token, TokenKind};
pub use random::Random;
pub use source::{Lines, SourceFile, Span};
pub use time::Time;
