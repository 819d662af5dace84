//! The machine as the engine sees it.

use super::{Configuration, LANES};
use crate::{explore, view};
use milieu_base::machine::causes::{Cause, Question, Tracker};
use milieu_base::machine::explore::{Assumptions, Model};
use milieu_base::view::{Ask, Cell, Explanation, MachineView, live::Live};
use milieu_base::{Context, Datum, Fault, Input, Machine, Progress, Setup, Span};

impl Machine for Configuration {
    fn step(&mut self, cx: &mut Context<'_>) -> Result<Progress, Fault> {
        self.advance(0, cx)
    }

    fn run(&mut self, cx: &mut Context<'_>) -> Result<Progress, Fault> {
        while cx.steps < cx.step_bound && cx.now < cx.time_bound {
            match self.advance(cx.step_bound - cx.steps - 1, cx)? {
                Progress::Stepped => cx.steps += 1,
                stopped => return Ok(stopped),
            }
        }
        Ok(Progress::Stepped)
    }

    fn deliver(&mut self, input: &Input, cx: &mut Context<'_>) -> Result<(), Fault> {
        self.receive(input, cx)
    }

    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn weight(&self) -> u64 {
        Configuration::weight(self)
    }

    fn place(&self) -> Option<Span> {
        self.thread.place(&self.program.tree)
    }

    fn explain(&self) -> Option<Explanation> {
        view::explain(self)
    }

    fn view(&self, ask: &Ask) -> MachineView {
        view::view(self, ask)
    }

    fn live(&self, ask: &Ask) -> Live {
        view::live(self, ask)
    }

    fn lane(&self) -> Option<String> {
        self.last.as_ref().map(|_| LANES[view::lane(self)].into())
    }

    fn context(&self) -> Vec<(String, Datum)> {
        view::tracks(self)
    }

    fn watch(&self, expression: &str) -> Result<Datum, String> {
        view::watch(self, expression)
    }

    fn track(&mut self, question: &Question) -> bool {
        self.keep_causes(question);
        true
    }

    fn track_midway(&mut self, question: &Question, tracker: Tracker) -> bool {
        self.keep_causes_midway(question, tracker);
        true
    }

    fn cause(&self) -> Option<Cause> {
        self.answer_question(|| view::explain(self))
    }

    fn obstacle(&mut self, has_ended: bool) -> Option<Cause> {
        self.find_obstacle(has_ended)
    }

    fn inspect(&self, name: &str, at: Span) -> Option<String> {
        view::inspect(self, name, at)
    }

    fn lights(&self) -> Vec<(Span, Cell)> {
        view::lights(self)
    }

    fn explore(&self, setup: &Setup, assumptions: &Assumptions) -> Result<Box<dyn Model>, Fault> {
        Ok(Box::new(explore::Open::new(self.clone(), setup, assumptions)?))
    }
}
