//! The machine. Here and in `events` is the paper's master transition system; the slave is in `reduce` and `adapt`.

mod adapt;
mod build;
mod causes;
mod context;
mod contract;
mod direct;
mod events;
pub mod heap;
pub mod history;
mod library;
mod matching;
mod memo;
mod misuse;
mod operator;
mod reduce;
pub mod state;
mod structure;
pub mod value;
mod variables;
mod watch;

pub use adapt::{alternatives_of, reason};
pub use context::{WORK_PER_STEP, context_fault, given, solved};
pub use direct::Forms;
pub use events::{APPLICATION, HANDLER, LANES};
pub use watch::Nowhere;

use crate::check::{Event, Program};
use crate::syntax::tree::{GoalId, Name};
use causes::Causes;
use context::FACT_BYTES;
use heap::Heap;
use history::History;
use memo::Memo;
use milieu_base::{Context, Datum, Diagnostic, Fault, Progress, Span, Time, machine::limits::MAX_CALL_FRAMES};
use milieu_datalog::{Changes, Inquiry, Store};
use state::{Control, Dispatch, Recovery, Step, Thread};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;
use value::{CELL_BYTES, List, Value};

/// What a step is taken to allocate. An operation that allocates far more says so.
const STEP_BYTES: u64 = 2 * CELL_BYTES;
/// This many steps without a wait cost a millisecond, so that a busy loop lets events and `until` come.
const STEPS_PER_MILLISECOND: u64 = 1000;

/// The paper's ⟨q, ρ, C, p⟩, with a memory of recent steps for the views.
#[derive(Clone)]
pub struct Configuration {
    pub program: Rc<Program>,
    pub context: Store,
    /// It changes with the context. See [`Memo`].
    version: u64,
    memo: Rc<Memo>,
    pub heap: Heap,
    pub queue: VecDeque<Rc<Event>>,
    /// Events delivered that ENEW has yet to queue.
    pub arriving: VecDeque<Rc<Event>>,
    /// The handler if one is running, and otherwise the application.
    pub thread: Thread,
    /// The application, while the handler of this event runs.
    pub suspended: Option<(Rc<Event>, Thread)>,
    /// The flag on C: an event was handled, and the application's goals have not been checked since.
    pub disturbed: bool,
    /// See [`Configuration::solve`].
    long_searches: BTreeMap<usize, Inquiry>,
    /// The predicates that inputs have told.
    told: Rc<BTreeSet<Name>>,
    /// The actuator last called, with its arguments. Verification must choose its result.
    pub acted: Option<(u32, Vec<Datum>)>,
    busy_steps: u64,
    /// The loop of [`Configuration::reduce`] ends with the step that follows this many, which it puts in `taken`.
    pause_at: u64,
    taken: Option<Step>,
    /// Room for the stack of [`direct`] evaluation. It is empty between steps.
    scratch: Vec<Value>,
    /// Bytes allocated since memory was last measured, and what was measured then.
    allocated: u64,
    measured: u64,
    /// Whether this step allocated much.
    has_grown: bool,
    pub last: Option<(Step, Span)>,
    /// Whether the first update is over.
    has_loaded: bool,
    /// Those of the latest update, once it is over.
    pub changes: Option<Rc<Changes>>,
    /// The latest.
    pub dispatch: Dispatch,
    pub recovery: Option<Recovery>,
    /// The case that recovery has abandoned, until its dispatch is made again.
    pub restarting: Option<GoalId>,
    pub history: History,
    /// Present only in a run that answers a question.
    causes: Option<Box<Causes>>,
}

impl Configuration {
    pub fn new(program: Rc<Program>) -> Self {
        Configuration {
            context: Store::new(program.rules.clone(), context::bounds(program.limits)),
            version: 0,
            memo: Rc::default(),
            heap: Heap::default(),
            queue: VecDeque::new(),
            arriving: VecDeque::new(),
            thread: Thread::starting(program.tree.main, List::default(), List::default()),
            suspended: None,
            disturbed: false,
            long_searches: BTreeMap::new(),
            told: Rc::default(),
            acted: None,
            busy_steps: 0,
            pause_at: 0,
            taken: None,
            scratch: Vec::new(),
            has_grown: false,
            allocated: 0,
            measured: 0,
            last: None,
            has_loaded: false,
            changes: None,
            dispatch: Dispatch::default(),
            restarting: None,
            history: History::default(),
            causes: None,
            recovery: None,
            program,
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

    pub fn brief(&self, value: &Value) -> String {
        value.brief_in(&self.heap)
    }

    /// Takes a step, and then as many as `extra` more if nothing outside the expression needs to see them. It adds all
    /// but the last to `cx.steps`.
    pub fn advance(&mut self, extra: u64, cx: &mut Context<'_>) -> Result<Progress, Fault> {
        if matches!(self.application().control, Control::Done) {
            return Ok(Progress::Finished);
        }
        let is_alone = self.causes.is_none() && self.long_searches.is_empty();
        self.pause_at = cx.steps + if is_alone { extra.min(STEPS_PER_MILLISECOND - 1 - self.busy_steps) } else { 0 };
        self.take_steps(cx).inspect_err(|fault| {
            let span = fault.span().filter(|span| span.file == 0).unwrap_or(self.span());
            (self.last, self.taken) = (Some((Step::Failed(fault.message.as_str().into()), span)), None);
        })
    }

    fn take_steps(&mut self, cx: &mut Context<'_>) -> Result<Progress, Fault> {
        let (first, version) = (cx.steps, self.version);
        let is_idle =
            self.arriving.is_empty() && (self.suspended.is_some() || (self.queue.is_empty() && !self.disturbed));
        if let Some(wait) =
            self.thread.wait().filter(|wait| cx.now < wait.until && is_idle && !self.context.is_updating())
        {
            return Ok(Progress::Waiting(Some(wait.until)));
        }
        if let Some(causes) = &mut self.causes {
            causes.begin_step(cx);
        }
        let step = if self.context.is_updating() {
            self.advance_update().map(|()| Step::Deriving)?
        } else {
            match (self.master_step(cx)?, self.thread.wait()) {
                (Some(step), _) => step,
                (None, Some(wait)) if cx.now < wait.until => return Ok(Progress::Waiting(Some(wait.until))),
                (None, _) => self.reduce(&self.program.clone(), cx)?,
            }
        };
        let (is_deriving, is_woken) = (matches!(step, Step::Deriving), matches!(step, Step::Woke));
        if is_deriving || version != self.version {
            self.after_update(cx);
        }
        let is_whole = !is_deriving && !matches!(step, Step::Searching);
        let counted = cx.steps - first + u64::from(is_whole);
        self.busy_steps = if is_woken { 1 } else { (self.busy_steps + counted) % STEPS_PER_MILLISECOND };
        self.allocated += counted * STEP_BYTES;
        self.last = Some((step, self.span()));
        if is_whole && !self.long_searches.is_empty() {
            self.long_searches.clear();
        }
        let is_tick = is_whole && self.busy_steps == 0;
        if is_tick {
            cx.now = cx.now + Time::from_millis(1);
        }
        // The loop always ends at these steps, so the limits are checked alike wherever else it does.
        if std::mem::take(&mut self.has_grown) || is_tick || is_woken {
            self.check_limits()?;
        }
        Ok(Progress::Stepped)
    }

    fn after_update(&mut self, cx: &Context<'_>) {
        let Some(changes) = &self.changes else { return };
        if let Some(causes) = &mut self.causes {
            causes.updated(&self.context);
        }
        if cx.noting && self.has_loaded {
            self.history.updated(changes, self.suspended.as_ref().map(|(event, _)| event.label.clone()));
        }
        self.has_loaded = true;
    }

    /// Counts what an operation allocates, if that is much more than any step does.
    #[inline]
    fn allocate(&mut self, bytes: u64) {
        if bytes > 4 * STEP_BYTES {
            (self.allocated, self.has_grown, self.pause_at) = (self.allocated + bytes, true, 0);
        }
    }

    /// Counts a new list or string.
    fn allocate_for(&mut self, value: &Value) {
        match value.plain() {
            Value::List(items) => self.allocate(items.length() as u64 * CELL_BYTES),
            Value::Constant(constant) => self.allocate(constant.text().map_or(0, |text| text.len() as u64)),
            _ => {}
        }
    }

    /// Measuring costs time in proportion to the data, so it waits until a fair share of the limit was allocated.
    fn check_limits(&mut self) -> Result<(), Fault> {
        if self.thread.stack.len() > MAX_CALL_FRAMES {
            let message = format!("the recursion passed the limit of {MAX_CALL_FRAMES} call frames");
            return Err(Diagnostic::limit(self.span(), message).hint("a call in tail position uses no frame").into());
        }
        if self.allocated > self.program.limits.memory / 4 {
            let threads = [&self.thread].into_iter().chain(self.suspended.iter().map(|(_, thread)| thread));
            let roots: Vec<_> = threads.flat_map(Thread::roots).collect();
            (self.allocated, self.measured) = (0, self.heap.collect(&roots) + self.context.text_bytes());
            if self.measured + self.context.size() as u64 * FACT_BYTES > self.program.limits.memory {
                return Err(self.program.limits.out_of_memory(self.span()));
            }
        }
        Ok(())
    }

    pub fn weight(&self) -> u64 {
        let frames = self.application().stack.len() + self.queue.len() + self.arriving.len();
        let solutions: usize = self.long_searches.values().map(|search| search.solutions.len()).sum();
        let facts = (self.context.size() + solutions) as u64 * FACT_BYTES;
        1024 + frames as u64 * CELL_BYTES + facts + self.measured.max(self.heap.weight())
    }
}
