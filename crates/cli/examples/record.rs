//! `record FILE [STEPS]` runs a program as the page does, keeping what is needed to go back. The benchmark uses it.

use milieu_engine::base::{Schedule, SourceFile};
use milieu_engine::protocol::{Command, Reply};
use milieu_engine::{Project, Session};
use std::error::Error;

/// Slices of work between two frames.
const SLICES: u32 = 2_000;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let name = arguments.next().ok_or("usage: record FILE [STEPS]")?;
    let steps = arguments.next().map_or(Ok(u64::MAX), |steps| steps.parse())?;
    let project =
        Project { files: vec![SourceFile::new(&name, std::fs::read_to_string(&name)?)], ..Project::default() };

    let mut session = Session::new();
    session.handle(Command::Load(project, Schedule::Fifo));
    session.handle(Command::Run(None));
    loop {
        let mut slices = 0..SLICES;
        let Some(Reply::Frame(frame)) = session.work(0.0, &mut || slices.next().is_none()) else {
            return Err("the program has errors".into());
        };
        if !session.busy() || frame.position.step >= steps {
            print!("{}", frame.output);
            return frame.fault.map_or(Ok(()), |fault| Err(fault.message.into()));
        }
    }
}
