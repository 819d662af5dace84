//! Keeps the causes of a run beside its values and threads, to answer one question.
//!
//! It only looks on: a tracked machine executes every instruction in the general way, and takes the same steps.

mod flow;
mod guards;
mod obstacles;
mod question;
mod threads;
mod values;

use super::compile::code::{Code, Source};
use super::heap::{Object, Value};
use super::map::Key;
use super::{Attempt, IniMachine, Trouble};
use guards::{Miss, Trial};
use milieu_base::machine::causes::{Cause, Question, Tracker};
use milieu_base::{Context, Input};
use question::History;
use rustc_hash::FxHashMap;
use values::{Held, Parts, Spot};

/// Causes gathered for one value, without repeats.
type Grounds = Vec<Cause>;

#[derive(Clone)]
pub struct Causes {
    question: Question,
    tracker: Tracker,
    /// The steps taken, with the one in progress.
    step: u64,
    /// By the address of their register.
    variables: Vec<Held>,
    objects: FxHashMap<u32, Parts>,
    threads: FxHashMap<u64, Strand>,
    /// For each listener, the causes of its settings, or for an `@update`, of the value that it last saw.
    listeners: FxHashMap<u64, Grounds>,
    /// What raised the occurrence that is about to get its thread, and the causes of its outputs.
    raised: (Option<Cause>, Vec<Grounds>),
    /// What the instruction in progress reads.
    reading: Grounds,
    /// The part of that which says which place it means.
    addressing: Grounds,
    printing: Option<String>,
    /// The prints that make up the latest line of output.
    line: Grounds,
    /// How many of them are part of lines that have ended.
    line_ended: usize,
    latest: Latest,
    history: History,
}

/// A thread.
#[derive(Clone, Default)]
struct Strand {
    origin: Option<Cause>,
    has_waited: bool,
    /// One for each of its calls.
    scopes: Vec<Scope>,
    /// The write that it last read from each place.
    seen: FxHashMap<Spot, Cause>,
}

/// A thread's part in one call.
#[derive(Clone, Default)]
struct Scope {
    /// The call, or the occurrence.
    entry: Option<Cause>,
    /// The latest verdict of each guard, by its site.
    verdicts: FxHashMap<u32, Cause>,
    temporaries: Vec<Grounds>,
    /// What the tests of the statement or guard in progress have read.
    conditions: Grounds,
    trials: Vec<Trial>,
    /// The best candidate so far, and the variables, of a selection in progress.
    best: Option<Miss>,
    selected: Vec<u32>,
    /// The candidate being tried, in words.
    candidate: String,
}

/// The step in progress, or else the last.
#[derive(Clone, Default)]
struct Latest {
    control: Option<Cause>,
    /// Its print or actuator's call, its failure, or else the last thing that it did.
    outcome: Option<Cause>,
    is_visible: bool,
    writes: Grounds,
}

fn gather(into: &mut Grounds, causes: &[Cause]) {
    /// Repeats are looked for among this many of the latest.
    const WINDOW: usize = 16;
    for cause in causes {
        if !into.iter().rev().take(WINDOW).any(|known| known.is(cause)) {
            into.push(cause.clone());
        }
    }
}

impl IniMachine {
    #[inline(always)]
    pub(super) fn with_causes(&mut self, work: impl FnOnce(&mut Causes, &IniMachine)) {
        if self.causes.is_some()
            && let Some(mut causes) = self.causes.take()
        {
            work(&mut causes, self);
            self.causes = Some(causes);
        }
    }

    /// In a search, an occurrence that the model chose stands for a timer or an input.
    pub(crate) fn note_guess(&mut self, listener: u64, outputs: &[Value], cx: &Context<'_>) {
        self.with_causes(|causes, machine| {
            let (event, values) = (machine.event_of(listener), outputs.iter().map(|it| machine.datum(*it)).collect());
            causes.begin_step(cx);
            match event.source {
                Source::Every | Source::Cron => causes.came_due(machine, listener),
                _ => causes.heard(machine, listener, &Input::event(&event.kind, values)),
            }
        });
    }

    pub(super) fn execute_tracked(&mut self, code: &Code, pc: u32, cx: &mut Context<'_>) -> Attempt<()> {
        let mut before = flow::Before::default();
        self.with_causes(|causes, machine| before = causes.before(machine, pc));
        self.execute_one(code, pc, cx)?;
        self.with_causes(|causes, machine| causes.after(machine, pc, before));
        Ok(())
    }
}

impl Causes {
    pub fn new(question: &Question, code: &Code) -> Self {
        Self {
            question: question.clone(),
            tracker: Tracker::default(),
            step: 0,
            variables: Vec::new(),
            objects: FxHashMap::default(),
            threads: FxHashMap::default(),
            listeners: FxHashMap::default(),
            raised: (None, Vec::new()),
            reading: Vec::new(),
            addressing: Vec::new(),
            printing: None,
            line: Vec::new(),
            line_ended: 0,
            latest: Latest::default(),
            history: History::new(question, code),
        }
    }

    /// The variables of the outermost calls get a cause that says only what they hold.
    pub fn midway(question: &Question, machine: &IniMachine, tracker: Tracker) -> Self {
        const MAX_CALLS: usize = 64;
        let mut causes = Self { tracker, ..Self::new(question, &machine.code) };
        for (call, _) in machine.live_calls().take(MAX_CALLS) {
            for ((name, value), slot) in
                machine.function_of(call).variables.iter().zip(machine.variables(call)).zip(0..)
            {
                if !matches!(value, Value::Null | Value::Variable(..) | Value::Element(_)) {
                    let cause =
                        causes.tracker.earlier(name, format!("{name} was {}, set earlier", machine.brief(*value)));
                    causes.hold(Spot::Variable(machine.address(call, slot)), vec![cause].into());
                }
            }
        }
        causes
    }

    pub fn between_steps(&mut self, cx: &Context<'_>) {
        self.tracker.begin_input(cx);
    }

    pub fn begin_step(&mut self, cx: &Context<'_>) {
        self.tracker.begin_step(cx);
        self.step = cx.steps + 1;
        self.latest.writes.clear();
        (self.latest.control, self.latest.outcome, self.latest.is_visible) = (None, None, false);
    }

    pub fn printed(&mut self, text: &str) {
        self.printing = Some(text.to_owned());
    }

    pub fn failed(&mut self, machine: &IniMachine, trouble: &Trouble) {
        let span = machine.code.span_before(machine.thread.pc);
        let mut grounds = std::mem::take(&mut self.reading);
        grounds.extend(self.latest.control.clone());
        let text = format!("`{}` failed, with \"{}\",", machine.code.excerpt(span), trouble.words());
        self.latest.outcome = Some(self.tracker.cause_of_kind(Some(span), "failure", text, grounds));
    }

    /// After a collection, since the numbers of dead objects are used again.
    pub fn forget_the_dead(&mut self, machine: &IniMachine) {
        let is_alive =
            |index: u32| machine.heap.objects.get(index as usize).is_some_and(|it| !matches!(it, Object::Free));
        self.objects.retain(|index, _| is_alive(*index));
        self.listeners.retain(|id, _| machine.listeners.contains_key(id));
        self.threads.retain(|id, _| *id == machine.thread.id || machine.others.contains_key(id));
    }

    /// That of the current thread's innermost call.
    fn scope(&mut self, machine: &IniMachine) -> &mut Scope {
        let (scopes, depth) =
            (&mut self.threads.entry(machine.thread.id).or_default().scopes, machine.thread.frames.len());
        if scopes.len() != depth + 1 {
            scopes.resize_with(depth + 1, Scope::default);
        }
        &mut scopes[depth]
    }

    fn note_outcome(&mut self, cause: &Cause, is_visible: bool) {
        if is_visible || !self.latest.is_visible {
            (self.latest.outcome, self.latest.is_visible) = (Some(cause.clone()), is_visible);
        }
    }

    fn part(&mut self, object: u32, key: Key) -> &mut Held {
        self.objects.entry(object).or_default().held.entry(key).or_default()
    }
}
