//! The INI machine: threads that take turns on virtual time, over one heap.

pub mod calls;
mod causes;
pub mod compile;
mod contract;
pub mod events;
mod execute;
mod fast_path;
pub mod heap;
mod ids;
mod instructions;
pub mod library;
pub mod map;
mod occurrences;
pub mod operators;
mod places;
pub mod structure;
pub mod threads;
mod wake;

use crate::explore::OpenWorld;
use crate::machine::compile::code::Code;
use crate::machine::library::pattern::Pattern;
use crate::view::actions::Actions;
use calls::{Call, NO_CALL};
use events::Listener;
use heap::{Heap, ITEM_BYTES, MAX_ITEMS, Value};
use indexmap::IndexMap;
use milieu_base::{Context, Diagnostic, Fault, Input, Limits, Progress, Random, Schedule, Setup, Span, Time};
use rustc_hash::FxBuildHasher;
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;
pub use threads::Status;
use threads::{Thread, Timer};

const STEP_COST: Time = Time(1);
pub const MAIN_THREAD: u64 = 1;
/// What a thread or a call takes up besides its values.
const RECORD_BYTES: u64 = 160;

/// Why an instruction failed. The step adds the place.
pub enum Trouble {
    Error(String),
    Limit(String, &'static str),
    TooLarge,
    OutOfMemory,
}

impl Trouble {
    pub fn words(&self) -> String {
        match self {
            Trouble::Error(message) | Trouble::Limit(message, _) => message.clone(),
            Trouble::TooLarge | Trouble::OutOfMemory => "the data is too large".to_owned(),
        }
    }
}

pub type Attempt<T> = Result<T, Trouble>;

impl From<String> for Trouble {
    #[cold]
    fn from(message: String) -> Self {
        Trouble::Error(message)
    }
}

impl From<&str> for Trouble {
    #[cold]
    fn from(message: &str) -> Self {
        Trouble::Error(message.to_owned())
    }
}

/// The last step, as cheap data that is worded only on demand.
#[derive(Clone, Copy, Default)]
pub struct Last {
    pub thread: u64,
    /// The function and index of the event that the thread handles.
    pub event: Option<(u32, usize)>,
    pub did: Did,
    pub status: Status,
    /// Whether a rule's action ended.
    pub fired: bool,
}

impl Last {
    /// Notes what the instruction at `pc` decided, if that is the verdict of the guard with which the step began.
    #[inline]
    fn note_verdict(&mut self, code: &Code, pc: u32, jumped: bool) {
        let detail = &code.details[pc as usize];
        if let Did::Site(site, verdict) = &mut self.did
            && *site == detail.site
        {
            *verdict = detail.verdicts[usize::from(jumped)];
        }
    }
}

#[derive(Clone, Copy, Default)]
pub enum Did {
    #[default]
    Nothing,
    Began,
    /// Went on from this instruction, in the middle of a statement.
    Resumed(u32),
    /// A statement, or a guard with its verdict.
    Site(u32, Option<bool>),
}

#[derive(Clone)]
pub struct IniMachine {
    pub code: Rc<Code>,
    pub heap: Heap,
    pub calls: Vec<Call>,
    /// Those of all calls, each with a run of its own.
    pub registers: Vec<Value>,
    /// For each function, the first of its calls that have ended.
    pub free_calls: Vec<u32>,
    /// The thread that stepped last. It is kept out of `others` so that stepping needs no look-up.
    pub thread: Thread,
    pub others: IndexMap<u64, Thread, FxBuildHasher>,
    /// The threads of `others` that can step, in the order of their turns.
    pub ready: VecDeque<u64>,
    /// Steps left in the current thread's turn.
    pub slice: u32,
    pub picked: Option<u64>,
    pub listeners: BTreeMap<u64, Listener>,
    /// The `@update` listeners that are live.
    pub watchers: Vec<u64>,
    /// Ordered by time, and then by when they were set.
    pub timers: BTreeMap<(Time, u64), Timer>,
    /// No timer is due before this.
    pub next_timer: Time,
    /// Inputs that came before `main` registered its events.
    pub early: Option<Vec<Input>>,
    pub next_thread: u64,
    /// Numbers listeners and timers.
    pub next_id: u64,
    /// The variables, as references, and the objects that this step has written to.
    pub written: Vec<Value>,
    pub finished: bool,
    pub last: Last,
    /// The program's own randomness, and the random schedule's, apart so that neither shifts the other.
    pub dice: Random,
    pub lottery: Option<Random>,
    pub patterns: BTreeMap<Vec<char>, Rc<Pattern>>,
    pub start_millis: i64,
    pub limits: Limits,
    /// What the Live picture shows of prints and actuators' calls.
    pub(crate) actions: Actions,
    /// Kept only to answer a question.
    causes: Option<Box<causes::Causes>>,
    /// In a search of its states, what stands in for the world.
    pub(crate) open: Option<Box<OpenWorld>>,
}

impl IniMachine {
    pub fn new(code: Code, setup: &Setup) -> Self {
        let mut machine = Self {
            heap: Heap::new(&code.texts),
            free_calls: vec![NO_CALL; code.functions.len()],
            code: Rc::new(code),
            registers: Vec::new(),
            calls: Vec::new(),
            thread: Thread { id: MAIN_THREAD, ..Thread::default() },
            others: IndexMap::default(),
            ready: VecDeque::new(),
            slice: 0,
            picked: None,
            listeners: BTreeMap::new(),
            watchers: Vec::new(),
            timers: BTreeMap::new(),
            next_timer: Time::MAX,
            early: Some(Vec::new()),
            next_thread: MAIN_THREAD + 1,
            next_id: 0,
            written: Vec::new(),
            finished: false,
            last: Last::default(),
            dice: Random::new(setup.seed),
            lottery: (setup.schedule == Schedule::Random).then(|| Random::new(!setup.seed)),
            patterns: BTreeMap::new(),
            start_millis: setup.start_millis,
            limits: setup.limits,
            actions: Actions::default(),
            causes: None,
            open: None,
        };
        machine.open_main();
        machine
    }

    pub(crate) fn take_step(&mut self, onwards: bool, cx: &mut Context<'_>) -> Attempt<()> {
        self.with_causes(|causes, _| causes.begin_step(cx));
        let taken = self.step_thread(onwards, cx);
        self.actions.end_step(cx.steps);
        if let Err(trouble) = &taken {
            self.with_causes(|causes, machine| causes.failed(machine, trouble));
        }
        taken
    }

    fn step_thread(&mut self, onwards: bool, cx: &mut Context<'_>) -> Attempt<()> {
        let (code, Thread { id, event, pc, status, .. }) = (self.code.clone(), &self.thread);
        let began = *status == Status::New;
        self.last = Last {
            thread: *id,
            event: *event,
            did: if began { Did::Began } else { Did::Resumed(*pc) },
            status: *status,
            fired: false,
        };
        self.written.clear();
        if began {
            self.begin(cx)?;
        }
        // A thread's beginning is a step of its own, which stops before the first statement.
        if self.thread.status == Status::Running && !(began && code.begins_step(self.thread.pc)) {
            self.execute(&code, onwards, cx)?;
        }
        self.last.status = self.thread.status;
        if self.must_report_write() {
            self.after_write(cx)?;
        }
        if self.heap.is_due() { self.collect() } else { Ok(()) }
    }

    /// Takes a step, or with `onwards` perhaps several, of which it counts all but the last.
    fn advance(&mut self, onwards: bool, cx: &mut Context<'_>) -> Result<Progress, Fault> {
        if self.finished {
            return Ok(Progress::Finished);
        }
        self.with_causes(|causes, _| causes.between_steps(cx));
        if self.next_timer <= cx.now {
            self.fire_timers(cx)?;
        }
        if !self.choose_thread() {
            return Ok(Progress::Waiting(self.timers.keys().next().map(|(at, _)| *at)));
        }
        self.take_step(onwards, cx).map_err(|trouble| self.fault_here(trouble))?;
        cx.now = cx.now + STEP_COST;
        Ok(Progress::Stepped)
    }

    /// Bounds what one step can allocate, since garbage is collected only between steps.
    #[inline]
    fn check_room(&self) -> Attempt<()> {
        if self.heap.bytes / 2 > self.limits.memory { Err(Trouble::OutOfMemory) } else { Ok(()) }
    }

    fn collect(&mut self) -> Attempt<()> {
        let depths = self.threads().flat_map(|thread| (0..=thread.frames.len()).map(move |depth| (thread, depth)));
        let temporaries = depths.flat_map(|(thread, depth)| self.temporaries(thread, depth));
        let running = self.calls.iter().zip(0..).filter(|(call, _)| call.is_running);
        let held = running.flat_map(|(call, id)| self.variables(id).iter().chain(&call.instances));
        // The thread that has just ended is still on show.
        let outputs = self.others.values().chain([&self.thread]).map(|thread| thread.outputs);
        let roots =
            temporaries.chain(held).copied().chain(outputs).chain(self.listeners.values().flat_map(Listener::roots));
        // A copy of every variable would double the memory of a deep recursion.
        let roots = roots.filter(|value| matches!(value, Value::Object(_) | Value::Element(_))).collect();
        self.heap.collect(roots, self.records_bytes() + ITEM_BYTES * self.registers.len() as u64, self.limits.memory);
        self.with_causes(|causes, machine| causes.forget_the_dead(machine));
        if self.heap.bytes > self.limits.memory { Err(Trouble::OutOfMemory) } else { Ok(()) }
    }

    fn records_bytes(&self) -> u64 {
        RECORD_BYTES * (self.calls.len() + self.others.len() + self.listeners.len()) as u64
    }

    fn fault(&self, trouble: Trouble, span: Span) -> Fault {
        const CALLERS_SHOWN: usize = 2;
        let mut fault = match trouble {
            Trouble::OutOfMemory => return self.limits.out_of_memory(span),
            Trouble::Error(message) => Diagnostic::error(span, message),
            Trouble::Limit(message, hint) => Diagnostic::limit(span, message).hint(hint),
            Trouble::TooLarge => {
                Diagnostic::limit(span, format!("this value is past the size limit of {MAX_ITEMS} items"))
                    .hint("keep the data in smaller pieces; a value that contains itself cannot be printed")
            }
        };
        for frame in self.thread.frames.iter().rev().take(CALLERS_SHOWN) {
            let caller = self.code.span_before(frame.pc);
            if fault.labels.iter().all(|(at, _)| *at != caller) {
                fault = fault.label(caller, "called from here");
            }
        }
        Box::new(fault)
    }

    pub(crate) fn fault_here(&self, trouble: Trouble) -> Fault {
        self.fault(trouble, self.code.span_before(self.thread.pc))
    }
}
