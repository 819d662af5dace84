//! A running program as the engine sees it.

use super::causes::Tracking;
use super::eduction::Phase;
use super::{Eduction, Evaluator, Last};
use crate::check::{self, Source};
use milieu_base::machine::causes::{Cause, Question, Tracker};
use milieu_base::machine::context::MarkKind;
use milieu_base::machine::explore::{Assumptions, Model};
use milieu_base::view::live::Live;
use milieu_base::view::{Ask, Cell, Explanation, MachineView};
use milieu_base::{Analysed, Context, Datum, Fault, Input, Machine, Note, Progress, Setup, Span};

pub fn start(text: &str, setup: &Setup) -> Analysed {
    match check::accept(text, setup) {
        Ok(checked) => Analysed::new(Some(Box::new(Eduction::new(text, &checked, setup))), checked.findings),
        Err(findings) => Analysed::new(None, findings),
    }
}

impl Machine for Eduction {
    fn step(&mut self, cx: &mut Context<'_>) -> Result<Progress, Fault> {
        self.advance(cx, 1)
    }

    fn run(&mut self, cx: &mut Context<'_>) -> Result<Progress, Fault> {
        while cx.steps < cx.step_bound && cx.now < cx.time_bound {
            match self.advance(cx, cx.step_bound - cx.steps)? {
                Progress::Stepped => cx.steps += 1,
                stopped => return Ok(stopped),
            }
        }
        Ok(Progress::Stepped)
    }

    fn deliver(&mut self, input: &Input, cx: &mut Context<'_>) -> Result<(), Fault> {
        let named = self
            .code
            .inputs
            .iter()
            .position(|it| it.source != Source::Listed && input.event.as_ref() == Some(&it.name));
        let heard = named.map(|index| self.record(index, &input.args, cx.now).map(|tag| (index, tag))).transpose()?;
        if let Some(tracking) = &mut self.tracking {
            tracking.tracker.begin_input(cx);
            tracking.arrive(input, heard);
        }
        let Some(index) = named else { return Ok(()) };
        let text = || input.args.iter().map(Datum::to_string).collect::<Vec<_>>().join(", ");
        cx.note(|| Note::Mark { lane: self.code.inputs[index].name.clone(), kind: MarkKind::Event, text: text() });
        Ok(())
    }

    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn weight(&self) -> u64 {
        let Evaluator { warehouse, inputs, latest, point, .. } = &self.evaluator;
        let others =
            latest.len() + point.journal.records.len() + inputs.iter().map(|it| it.changes.len()).sum::<usize>();
        self.evaluator.stack_bytes() + warehouse.bytes + 40 * others as u64
    }

    fn place(&self) -> Option<Span> {
        match self.phase {
            Phase::Finished => None,
            Phase::Between => Some(self.code.units[self.code.goals[self.goal].unit as usize].span),
            _ => Some(self.evaluator.place(self.evaluator.next)),
        }
    }

    fn explain(&self) -> Option<Explanation> {
        crate::view::explain(self)
    }

    fn view(&self, ask: &Ask) -> MachineView {
        crate::view::view(self, ask)
    }

    fn live(&self, _: &Ask) -> Live {
        crate::view::live(self)
    }

    fn lane(&self) -> Option<String> {
        (self.last != Last::Nothing).then(|| crate::view::lane(self))
    }

    fn context(&self) -> Vec<(String, Datum)> {
        crate::view::context(self)
    }

    fn watch(&self, expression: &str) -> Result<Datum, String> {
        crate::view::watch(self, expression)
    }

    fn track(&mut self, question: &Question) -> bool {
        self.tracking = Some(Box::new(Tracking::new(&self.program, &self.code, question)));
        true
    }

    fn track_midway(&mut self, question: &Question, tracker: Tracker) -> bool {
        let tracking = Tracking::new(&self.program, &self.code, question);
        self.tracking = Some(Box::new(tracking.midway(tracker, self.evaluator.frames.len())));
        true
    }

    fn cause(&self) -> Option<Cause> {
        self.tracking.as_ref()?.cause(self)
    }

    fn obstacle(&mut self, has_ended: bool) -> Option<Cause> {
        self.tracking.clone()?.obstacle(self, has_ended)
    }

    fn explore(&self, _: &Setup, assumptions: &Assumptions) -> Result<Box<dyn Model>, Fault> {
        Ok(crate::explore::explore(self, assumptions))
    }

    fn inspect(&self, _: &str, at: Span) -> Option<String> {
        crate::view::inspect(&self.evaluator, at)
    }

    fn lights(&self) -> Vec<(Span, Cell)> {
        crate::view::lights(self)
    }
}
