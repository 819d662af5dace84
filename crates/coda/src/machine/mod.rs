//! The machine. Here and in `events` is the paper's master transition system; the slave is in `reduce` and `adapt`.

mod adapt;
mod builtin;
mod events;
mod reduce;
pub mod state;
pub mod value;

pub use adapt::{reason, solved};
pub use events::Event;

use crate::check::Program;
use milieu_base::view::{Ask, Explanation, MachineView};
use milieu_base::{Context, Diagnostic, Fault, Input, Machine, Progress, Span, Time, limits::MAX_CALL_FRAMES};
use milieu_datalog::{Bounds, Changes, Fact, Problem, Store};
use state::{Control, Dispatch, Recovery, Step, Thread};
use std::{collections::VecDeque, rc::Rc};
use value::{CELL_BYTES, List};

pub const BOUNDS: Bounds = Bounds { facts: 500_000, work: 20_000_000 };
/// What a fact counts for against the memory limit, besides its strings.
const FACT_BYTES: u64 = 256;
/// This many steps without a wait cost a millisecond, so that a busy loop lets events and `until` come.
const STEPS_PER_MILLISECOND: u32 = 1000;

/// The paper's ⟨q, ρ, C, p⟩, with a memory of recent steps for the views.
#[derive(Clone)]
pub struct Configuration {
    pub program: Rc<Program>,
    pub context: Store,
    pub queue: VecDeque<Rc<Event>>,
    /// Events delivered that ENEW has yet to queue.
    pub arriving: VecDeque<Rc<Event>>,
    /// The handler if one is running, and otherwise the application.
    pub thread: Thread,
    /// The application, while the handler of this event runs.
    pub suspended: Option<(Rc<Event>, Thread)>,
    /// The flag on C: an event was handled, and the application's goals have not been checked since.
    disturbed: bool,
    busy_steps: u32,
    /// Bytes allocated since memory was last measured, and what was measured then.
    allocated: u64,
    measured: u64,
    pub last: Option<(Step, Span)>,
    pub changes: Rc<Changes>,
    pub dispatches: VecDeque<Rc<Dispatch>>,
    pub recovery: Option<Recovery>,
}

impl Configuration {
    pub fn new(program: Program) -> Self {
        Configuration {
            context: Store::new(program.rules.clone(), BOUNDS),
            queue: VecDeque::new(),
            arriving: VecDeque::new(),
            thread: Thread::starting(program.tree.main, List::default(), List::default()),
            suspended: None,
            disturbed: false,
            busy_steps: 0,
            allocated: 0,
            measured: 0,
            last: None,
            changes: Rc::default(),
            dispatches: VecDeque::new(),
            recovery: None,
            program: Rc::new(program),
        }
    }

    pub fn application(&self) -> &Thread {
        self.suspended.as_ref().map_or(&self.thread, |(_, application)| application)
    }

    fn span(&self) -> Span {
        self.program.tree[self.thread.at].span
    }

    fn error(&self, message: impl Into<String>) -> Fault {
        Diagnostic::error(self.span(), message).into()
    }

    fn update(&mut self, retract: &[Fact], tell: &[Fact]) -> Result<(), Fault> {
        let changes = self.context.update(retract, tell).map_err(|error| {
            context_fault(error.problem, error.rule.map_or(self.span(), |rule| self.program.tree.rules[rule].span))
        })?;
        self.changes = Rc::new(changes);
        Ok(())
    }

    /// Measuring costs time in proportion to the data, so it waits until a fair share of the limit was allocated.
    fn check_limits(&mut self) -> Result<(), Fault> {
        if self.thread.stack.len() > MAX_CALL_FRAMES {
            let message = format!("the recursion passed the limit of {MAX_CALL_FRAMES} call frames");
            return Err(Diagnostic::limit(self.span(), message).hint("a call in tail position uses no frame").into());
        }
        self.allocated += 2 * CELL_BYTES;
        if self.allocated > self.program.limits.memory / 4 {
            let threads = [&self.thread].into_iter().chain(self.suspended.iter().map(|(_, thread)| thread));
            let roots: Vec<_> = threads.flat_map(Thread::roots).collect();
            (self.allocated, self.measured) = (0, value::census(&roots) + self.context.text_bytes());
            if self.measured + self.context.size() as u64 * FACT_BYTES > self.program.limits.memory {
                return Err(self.program.limits.out_of_memory(self.span()));
            }
        }
        Ok(())
    }
}

pub fn context_fault(problem: Problem, span: Span) -> Fault {
    let Bounds { facts, work } = BOUNDS;
    Box::new(match problem {
        Problem::Arithmetic(message) => Diagnostic::error(span, message),
        Problem::TooManyFacts => Diagnostic::limit(span, format!("the context passed the limit of {facts} facts"))
            .hint("a rule that computes new numbers needs a bound, such as `N < 100`"),
        Problem::TooManySolutions => {
            Diagnostic::limit(span, format!("this goal passed the limit of {facts} solutions"))
                .hint("write `_` for the variables that you do not need")
        }
        Problem::TooMuchWork => Diagnostic::limit(span, format!("the search passed the limit of {work} facts tried"))
            .hint("put the most selective literals first"),
    })
}

impl Machine for Configuration {
    fn step(&mut self, cx: &mut Context<'_>) -> Result<Progress, Fault> {
        if matches!(self.application().control, Control::Done) {
            return Ok(Progress::Finished);
        }
        let step = match (self.master_step(cx)?, &self.thread.control) {
            (Some(step), _) => step,
            (None, Control::Blocked(until, _)) if cx.now < *until => return Ok(Progress::Waiting(Some(*until))),
            (None, _) => self.reduce(cx)?,
        };
        self.busy_steps = if matches!(step, Step::Woke) { 1 } else { (self.busy_steps + 1) % STEPS_PER_MILLISECOND };
        if self.busy_steps == 0 {
            cx.now = cx.now + Time::from_millis(1);
        }
        self.last = Some((step, self.span()));
        self.check_limits()?;
        Ok(Progress::Stepped)
    }

    fn deliver(&mut self, input: &Input, _: &mut Context<'_>) -> Result<(), Fault> {
        self.receive(input)
    }

    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn weight(&self) -> u64 {
        let frames = self.application().stack.len() + self.queue.len() + self.arriving.len();
        1024 + frames as u64 * CELL_BYTES + self.context.size() as u64 * FACT_BYTES + self.measured
    }

    fn place(&self) -> Option<Span> {
        self.thread.place(&self.program.tree)
    }

    fn explain(&self) -> Option<Explanation> {
        crate::view::explain(self)
    }

    fn view(&self, ask: &Ask) -> MachineView {
        crate::view::view(self, ask)
    }
}
