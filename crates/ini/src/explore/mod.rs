//! The machine as a model: any thread may step, and any live timer or sensor may fire, at any moment.

pub(crate) mod footprint;
mod growth;
mod key;
mod moves;
mod open;
mod progress;
mod reduce;
mod restore;
mod sharing;
mod terms;
mod unknown;
mod waits;

pub(crate) use open::OpenWorld;
pub(crate) use unknown::too_uncertain;

use crate::machine::compile::code::{Code, Role};
use crate::machine::compile::ops::Op;
use crate::machine::threads::Thread;
use crate::machine::{IniMachine, MAIN_THREAD};
use crate::syntax::builtins::Builtin;
use footprint::Footprints;
use milieu_base::machine::explore::{
    Assumptions, Bound, Brief, Choices, Gauge, Growth, Model, Move, Name, Subject, Topic, Wait,
};
use milieu_base::view::Explanation;
use milieu_base::{Context, Datum, Fault, Machine, Setup};
use reduce::Stride;
use rustc_hash::FxHashMap;
use sharing::Sharing;
use std::collections::BTreeMap;
use std::rc::Rc;
use terms::Term;
use waits::{Party, Variable};

/// What is the same in every state.
struct Tables {
    assumptions: Assumptions,
    /// For each function, how many events those before it have.
    earlier_events: Vec<u32>,
    /// For each site, its place among the statements, if it is one.
    statements: Vec<Option<usize>>,
    /// A key names a string that equals one of the program's, and does not spell it.
    literals: FxHashMap<Vec<char>, u32>,
    /// Whether an event can be stopped between an occurrence and the start of its thread.
    stops_events: bool,
    footprints: Footprints,
}

#[derive(Clone)]
pub struct IniModel {
    machine: IniMachine,
    tables: Rc<Tables>,
    terms: Rc<Vec<Term>>,
    /// The listener whose occurrence was all that the last step did.
    pending: Option<u64>,
    /// Set if the search is reduced.
    sharing: Option<Rc<Sharing>>,
    /// The variables of `main` that a reduced search leaves out of its keys.
    unread: Rc<[u32]>,
    stride: Stride,
    seeks_deadlock: bool,
    /// Who last changed each variable of `main`. It is not in the key, and so is right only in a replay.
    writers: Rc<BTreeMap<Variable, Party>>,
    /// The product of the numbers in the formula: a guess at how far a variable must grow to matter to it.
    formula_scale: f64,
}

impl IniModel {
    pub fn new(mut machine: IniMachine, setup: &Setup, assumptions: &Assumptions) -> Self {
        let code = machine.code.clone();
        let footprints = Footprints::new(&code, &code.program, &setup.interface);
        machine.open = Some(Box::new(OpenWorld::new(&setup.interface, assumptions, footprints.straddled.clone())));
        machine.early = None;
        let (mut events, mut statements) = (0, 0..);
        let earlier_events = code.functions.iter().map(|it| {
            events += it.events.len() as u32;
            events - it.events.len() as u32
        });
        let tables = Tables {
            assumptions: assumptions.clone(),
            earlier_events: earlier_events.collect(),
            statements: code
                .sites
                .iter()
                .map(|site| (site.role == Role::Statement).then(|| statements.next())?)
                .collect(),
            literals: code.texts.iter().map(|text| text.chars().collect()).zip(0..).collect(),
            stops_events: code.ops().any(|op| matches!(op, Op::Builtin(Builtin::StopEvent, ..))),
            footprints,
        };
        Self {
            machine,
            tables: Rc::new(tables),
            terms: Rc::default(),
            pending: None,
            sharing: None,
            unread: Rc::default(),
            stride: Stride::default(),
            seeks_deadlock: false,
            writers: Rc::default(),
            formula_scale: 1.0,
        }
    }

    fn is_initialised(&self) -> bool {
        let initialised = self.code().functions[self.code().main as usize].initialised;
        self.machine.main_thread().is_none_or(|main| main.frames.first().map_or(main.pc, |it| it.pc) >= initialised)
    }

    fn code(&self) -> &Code {
        &self.machine.code
    }
}

impl Model for IniModel {
    fn prepare(&mut self, brief: &Brief) -> Result<(), Fault> {
        self.seeks_deadlock = brief.seeks_deadlock;
        self.formula_scale = brief.constants().iter().filter_map(Datum::number).map(|n| n.abs().max(1.0)).product();
        self.machine.open.iter().try_for_each(|open| open.check_listed(self.code(), brief))
    }

    fn subject(&self) -> Subject {
        let code = self.code();
        let main = &code.functions[code.main as usize];
        let is_variable = |(_, slot): &(&String, u32)| main.events.iter().all(|event| event.id_slot != Some(*slot));
        let names = main.variables.iter().zip(0..).filter(is_variable);
        let statements = code.sites.iter().filter(|site| site.role == Role::Statement);
        let topics = [
            (Topic::Errors, "Can a run end in an error?"),
            (Topic::Ltl, "Does a property hold in every run?"),
            (Topic::Loops, "Can rules fire for ever?"),
            (Topic::Unreachable, "Is some code never reached?"),
        ];
        let instances = self.tables.assumptions.instances;
        let mut bounds = vec![
            "threads interleave in every order, and a live timer or sensor may fire at any moment".to_owned(),
            format!("at most {instances} of an event's occurrences run or wait at once (instances)"),
        ];
        bounds.extend(self.machine.open.iter().flat_map(|open| open.bounds(code)));
        Subject {
            topics: topics.map(|(topic, words)| (topic, words.to_owned())).into(),
            names: names.map(|(name, _)| Name { text: name.clone(), kind: "variable".to_owned() }).collect(),
            sites: statements.map(|site| (site.span, format!("`{}` is never reached", site.excerpt))).collect(),
            bounds,
        }
    }

    fn bound(&self) -> Option<Bound> {
        Some(Bound::Instances)
    }

    fn step(&mut self, choices: &mut Choices, cx: &mut Context<'_>) -> Result<Option<Move>, Fault> {
        let Some(mover) = self.movers().nth(choices.choose(self.movers().count())) else { return Ok(None) };
        if !self.tables.assumptions.fair && self.is_sensor(mover) && self.movers().all(|other| self.is_sensor(other)) {
            choices.may_rest();
        }
        let moved = self.take(mover, choices, cx);
        self.stride.begin(self.machine.thread.id);
        moved
    }

    fn reduce(&mut self) -> bool {
        let (tables, watched) = (&self.tables, self.terms.iter().flat_map(Term::slots).collect::<Vec<_>>());
        let instances = tables.assumptions.instances;
        let sharing = Sharing::new(self.code(), &tables.footprints, &watched, instances, tables.stops_events);
        // A deadlock is a state in which no variable can change, read or not.
        if !self.seeks_deadlock {
            self.unread = sharing.unread_outputs(self.code(), &tables.footprints).into();
        }
        self.sharing = Some(Rc::new(sharing));
        true
    }

    fn local_step(&mut self, choices: &mut Choices, cx: &mut Context<'_>) -> Result<Option<Move>, Fault> {
        match self.sharing.clone().and_then(|sharing| self.next_local_mover(&sharing)) {
            Some(mover) => self.take(mover, choices, cx),
            None => Ok(None),
        }
    }

    fn key(&self, out: &mut Vec<u8>) {
        key::write(&self.machine, &self.tables, &self.unread, out);
    }

    fn restore(&mut self, key: &[u8]) -> bool {
        restore::read(&mut self.machine, &self.tables, key);
        true
    }

    fn fork(&self) -> Box<dyn Model> {
        Box::new(self.clone())
    }

    fn machine(&self) -> &dyn Machine {
        &self.machine
    }

    fn machine_mut(&mut self) -> Option<&mut dyn Machine> {
        Some(&mut self.machine)
    }

    fn explain(&self) -> Option<Explanation> {
        let Some(event) = self.pending.map(|id| self.machine.event_of(id)) else { return self.machine.explanation() };
        let text = format!("{} occurs, but its thread has yet to start", event.label);
        Some(Explanation { rule: None, text, span: Some(event.span) })
    }

    fn has_begun(&self) -> bool {
        self.is_initialised()
    }

    fn watch(&mut self, term: &str) -> Option<usize> {
        // A variable that the keys leave out has no one value in a state.
        let is_kept = |term: &Term| term.slots().all(|slot| !self.unread.contains(&(slot as u32)));
        let term = self.read_term(term).ok().filter(is_kept)?;
        Rc::make_mut(&mut self.terms).push(term);
        Some(self.terms.len() - 1)
    }

    fn why_unknown(&self, term: &str) -> Option<String> {
        self.read_term(term).err().flatten()
    }

    fn deadlock_question(&self) -> Option<String> {
        Some("Can it deadlock?".to_owned())
    }

    fn has_ended(&self) -> bool {
        self.machine.finished
    }

    fn waits(&self) -> Vec<Wait> {
        self.find_waits()
    }

    fn gauges(&self) -> Vec<Gauge> {
        self.read_gauges()
    }

    fn growth(&self, gauge: &Gauge) -> Growth {
        self.blame(gauge)
    }

    fn value(&self, watched: usize) -> Option<Datum> {
        self.terms.get(watched)?.value(&self.machine)
    }
}

impl IniMachine {
    /// `None` once the program has ended.
    fn main_thread(&self) -> Option<&Thread> {
        self.find_thread(MAIN_THREAD)
    }

    fn find_thread(&self, id: u64) -> Option<&Thread> {
        if self.thread.id == id { Some(&self.thread).filter(|thread| thread.is_live()) } else { self.others.get(&id) }
    }

    /// `main`'s listeners are the first, and so have the same numbers in every state.
    fn main_listeners(&self) -> u64 {
        self.code.functions[self.code.main as usize].events.len() as u64
    }
}
