//! `milieu test`.

#[derive(clap::Args)]
pub struct Flags {}

pub fn run(_flags: &Flags) -> u8 {
    eprintln!("this build cannot mark projects");
    2
}
