//! The one facade over Milieu's languages and scenes. It touches no file, clock or browser.
//!
//! A [`Run`] goes forwards; a [`Recording`] adds rewinding; a [`Session`] plays one through the [`protocol`]; a
//! [`workbench::Workbench`] puts the rest of the page's services around a session.
//!
//! ```
//! use milieu_engine::{Options, Project, Target, base::SourceFile};
//!
//! let program = SourceFile::new("main.ini", "function main() { @init() { println(6 * 7) } }");
//! let project = Project { files: vec![program], scenario: String::new() };
//! let mut run = milieu_engine::start(&project, &Options::default()).run.expect("the program is correct");
//! while !run.advance(Target::End, 10_000) {}
//! assert_eq!(run.take_output(), "42\n");
//! ```

mod analysis;
pub mod assist;
mod claims;
pub mod document;
pub mod files;
pub mod gallery;
pub mod import;
pub mod languages;
pub mod lesson;
pub mod marking;
mod output;
mod project;
pub mod protocol;
mod recording;
mod run;
mod session;
mod timeline;
pub mod verification;
pub mod visual;
pub mod workbench;

pub use milieu_base as base;
pub use project::{Options, Started, add_property, add_recording, export, recording_files, scene_diagram, start};
pub use protocol::{Position, Project};
pub use recording::Recording;
pub use run::{End, Run, Target};
pub use session::Session;
