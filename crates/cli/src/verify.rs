//! `milieu verify`.

use crate::arguments::Source;
use crate::{Failure, usage};
use milieu_engine::Project;

#[derive(clap::Args)]
pub struct Flags {
    #[command(flatten)]
    pub source: Source,
}

pub fn run(_project: &Project, _flags: &Flags) -> Result<u8, Failure> {
    Err(usage("this build cannot verify programs".to_owned()))
}
