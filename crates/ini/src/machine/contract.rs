//! The machine as the engine sees it.

use super::{Did, IniMachine, Status, causes};
use crate::explore::IniModel;
use milieu_base::machine::causes::{Cause, Question, Tracker};
use milieu_base::machine::explore::{Assumptions, Model};
use milieu_base::view::live::Live;
use milieu_base::view::{Ask, Cell, Explanation, MachineView};
use milieu_base::{Context, Datum, Fault, Input, Machine, Progress, Setup, Span, Time};

impl Machine for IniMachine {
    fn step(&mut self, cx: &mut Context<'_>) -> Result<Progress, Fault> {
        self.advance(false, cx)
    }

    fn run(&mut self, cx: &mut Context<'_>) -> Result<Progress, Fault> {
        while cx.steps < cx.step_bound && cx.now < cx.time_bound {
            match self.advance(true, cx)? {
                Progress::Stepped => cx.steps += 1,
                stopped => return Ok(stopped),
            }
        }
        Ok(Progress::Stepped)
    }

    fn deliver(&mut self, input: &Input, cx: &mut Context<'_>) -> Result<(), Fault> {
        self.picked = input.pick.or(self.picked);
        self.with_causes(|causes, _| causes.delivered(input, cx));
        let heard = self.hear(input, cx).map_err(|trouble| self.fault_here(trouble))?;
        if let Some(early) = self.early.as_mut().filter(|_| !heard && cx.now == Time::ZERO) {
            early.push(input.clone());
        }
        Ok(())
    }

    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn weight(&self) -> u64 {
        self.heap.bytes + self.records_bytes()
    }

    fn place(&self) -> Option<Span> {
        (self.thread.status == Status::Running).then(|| self.code.span_at(self.thread.pc))
    }

    fn explain(&self) -> Option<Explanation> {
        self.explanation()
    }

    fn view(&self, _: &Ask) -> MachineView {
        self.draw()
    }

    fn live(&self, _: &Ask) -> Live {
        self.picture()
    }

    fn lane(&self) -> Option<String> {
        (!matches!(self.last.did, Did::Nothing)).then(|| self.lane_of(self.last.event))
    }

    fn context(&self) -> Vec<(String, Datum)> {
        self.followed()
    }

    fn watch(&self, expression: &str) -> Result<Datum, String> {
        self.evaluate(expression)
    }

    fn track(&mut self, question: &Question) -> bool {
        self.causes = Some(Box::new(causes::Causes::new(question, &self.code)));
        true
    }

    fn track_midway(&mut self, question: &Question, tracker: Tracker) -> bool {
        self.causes = Some(Box::new(causes::Causes::midway(question, self, tracker)));
        true
    }

    fn cause(&self) -> Option<Cause> {
        self.causes.as_ref()?.answer(self)
    }

    fn obstacle(&mut self, has_ended: bool) -> Option<Cause> {
        self.causes.as_ref()?.obstacle(self, has_ended)
    }

    fn inspect(&self, name: &str, at: Span) -> Option<String> {
        self.value_at(name, at)
    }

    fn lights(&self) -> Vec<(Span, Cell)> {
        self.badges()
    }

    fn explore(&self, setup: &Setup, assumptions: &Assumptions) -> Result<Box<dyn Model>, Fault> {
        Ok(Box::new(IniModel::new(self.clone(), setup, assumptions)))
    }
}
