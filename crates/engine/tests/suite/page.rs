//! A stand-in for the page, with a real session behind it.

use milieu_engine::base::{Schedule, SourceFile};
use milieu_engine::protocol::{Analysis, Command, Frame, Reply};
use milieu_engine::{Project, Session};

#[derive(Default)]
pub struct Page {
    session: Session,
    pub analysis: Analysis,
    pub frame: Frame,
    pub refusals: Vec<String>,
}

impl Page {
    pub fn open(project: Project, schedule: Schedule) -> Self {
        let mut page = Self::default();
        page.send(Command::Load(project, schedule));
        page
    }

    pub fn ini(program: &str, scenario: &str) -> Self {
        let project = Project { files: vec![SourceFile::new("main.ini", program)], scenario: scenario.into() };
        Self::open(project, Schedule::Fifo)
    }

    pub fn send(&mut self, command: Command) {
        self.session.handle(command).into_iter().for_each(|reply| self.receive(reply));
    }

    /// Gives the session up to this many slices, of 100 ms and the least work each.
    pub fn wait(&mut self, slices: usize) {
        for _ in 0..slices {
            let Some(reply) = self.session.work(100.0, &mut || true) else { return };
            self.receive(reply);
        }
    }

    pub fn finish(&mut self, command: Command) {
        self.send(command);
        self.wait(100_000);
        assert!(!self.session.busy());
    }

    /// What going back must restore: all but the run's future and whether it plays.
    pub fn moment(&self) -> Frame {
        let Frame { status, furthest, timeline, .. } = Frame::default();
        Frame { status, furthest, timeline, ..self.frame.clone() }
    }

    fn receive(&mut self, reply: Reply) {
        match reply {
            Reply::Analysis(analysis) => self.analysis = analysis,
            Reply::Frame(frame) => self.frame = *frame,
            Reply::Refused(why) => self.refusals.push(why),
            Reply::Catalogue(_) | Reply::File(..) => {}
        }
    }
}
