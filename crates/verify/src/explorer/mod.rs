//! Grows the graph of a model's states, breadth first.

mod keys;
mod limits;

pub use keys::{failed_key, has_failed, model_key, stored_key};
pub use limits::out_of_memory;

use crate::graph::{self, Edge, Graph, Way};
use crate::meter::{BYTES_PER_FUEL, Meter};
use crate::stride::Strider;
use crate::{Progress, Settings, Strategy};
use keys::{FAILED, QUIET, RUNNING};
use limits::FIRST_DIAGNOSIS;
use milieu_base::machine::explore::{Choices, Growth, Model};
use milieu_base::{Diagnostic, Fault, Severity};
use std::collections::VecDeque;
use std::rc::Rc;

/// A unit of fuel pays for a step on this much data, most of which a step never touches.
const WEIGHT_PER_FUEL: u64 = 4096;

/// What a question wants to know as the graph grows. True stops the growth.
pub trait Observer {
    /// Whether the graph keeps its edges.
    const EDGES: bool = false;

    /// Whether it matters that a run may stop although it could go on.
    fn minds_quiet(&self) -> bool {
        false
    }

    /// `model` is in the graph's newest state.
    fn state(&mut self, _model: &dyn Model, _graph: &mut Graph) -> bool {
        false
    }

    /// The newest state is that of `from`, in a run that has failed or fallen quiet.
    fn last_state(&mut self, _from: u32, _graph: &mut Graph) -> bool {
        false
    }

    fn reached(&mut self, _sites: &[usize]) -> bool {
        false
    }
}

pub enum Stop {
    /// Every state has been expanded.
    Complete,
    /// The observer has seen enough.
    Observed,
    /// As many states have been expanded as were asked for.
    Paused,
    /// The limit, and then what is to blame for reaching it.
    Limit(Vec<Diagnostic>),
}

pub struct Explorer {
    pub graph: Graph,
    /// The first failure of the program, and the first step that the model could not follow.
    pub failure: Option<Fault>,
    pub gap: Option<Fault>,
    pub has_begun: bool,
    pub strider: Strider,
    choices: Choices,
    start: Box<dyn Model>,
    model: Box<dyn Model>,
    /// The states that await expansion, unless the model can restore them from their keys.
    frontier: Option<VecDeque<Box<dyn Model>>>,
    frontier_bytes: u64,
    expanded: u32,
    transitions: u64,
    fuel_spent: u64,
    next_diagnosis: u64,
    states_at_diagnosis: u32,
    growths: Vec<Growth>,
    key: Vec<u8>,
    settings: Settings,
    strategy: Strategy,
    meter: Rc<Meter>,
}

impl Explorer {
    pub fn new(start: &dyn Model, settings: Settings, strategy: Strategy, meter: Rc<Meter>) -> Self {
        let (mut model, mut key) = (start.fork(), Vec::new());
        model.key(&mut key);
        Self {
            graph: Graph::default(),
            failure: None,
            gap: None,
            has_begun: false,
            strider: Strider::new(strategy.reduces),
            choices: Choices::default(),
            start: start.fork(),
            frontier: (!model.restore(&key)).then(VecDeque::new),
            frontier_bytes: 0,
            model,
            expanded: 0,
            transitions: 0,
            fuel_spent: 0,
            next_diagnosis: if strategy.diagnoses { FIRST_DIAGNOSIS } else { u64::MAX },
            states_at_diagnosis: 0,
            growths: Vec::new(),
            strategy,
            key,
            settings: Settings { max_memory: settings.max_memory.min(graph::MAX_BYTES), ..settings },
            meter,
        }
    }

    /// Expands states until `enough` have been. It can go on after [`Stop::Paused`] only.
    pub async fn grow(&mut self, observer: &mut impl Observer, enough: u32) -> Stop {
        let stop = self.expand_all(observer, enough).await;
        self.report();
        stop
    }

    async fn expand_all<O: Observer>(&mut self, observer: &mut O, enough: u32) -> Stop {
        if self.graph.states() == 0 && self.add_state(0, observer).1 {
            return Stop::Observed;
        }
        let mut edges = Vec::new();
        while self.expanded < self.graph.states() {
            if self.expanded >= enough {
                return Stop::Paused;
            }
            let state = self.expanded;
            let mut more = self.graph.key(state).last() == Some(&RUNNING);
            let kept = self.frontier.as_mut().filter(|_| more).and_then(VecDeque::pop_front);
            let weight = kept.as_ref().map_or(0, |kept| kept.machine().weight());
            self.frontier_bytes = self.frontier_bytes.saturating_sub(weight);
            while more {
                if self.try_stride(state, kept.as_deref(), &mut edges, observer) {
                    return Stop::Observed;
                }
                self.transitions += self.strider.latest as u64;
                let cost = 1
                    + self.choices.spent()
                    + self.strider.latest as u64 / 4
                    + (weight + self.key.len() as u64) / BYTES_PER_FUEL
                    + self.model.machine().weight() / WEIGHT_PER_FUEL;
                self.fuel_spent += cost;
                self.meter.spend(cost).await;
                let limit = self.limit();
                if (limit.is_some() || self.fuel_spent >= self.next_diagnosis)
                    && let Some(reasons) = self.diagnose(limit).await
                {
                    return Stop::Limit(reasons);
                }
                more = self.choices.advance();
            }
            if O::EDGES {
                edges.extend(edges.is_empty().then_some(Edge::nobodys(Way::Rests, state)));
                edges.sort();
                edges.dedup();
                self.graph.push_edges(&edges);
            }
            edges.clear();
            self.expanded += 1;
            self.report();
        }
        Stop::Complete
    }

    /// Follows one sequence of choices. True if the observer has seen enough.
    fn try_stride<O: Observer>(
        &mut self,
        from: u32,
        kept: Option<&dyn Model>,
        edges: &mut Vec<Edge>,
        observer: &mut O,
    ) -> bool {
        self.transitions += 1;
        let load = |model: &mut Box<dyn Model>| match kept {
            Some(kept) => *model = kept.fork(),
            None => drop(model.restore(model_key(self.graph.key(from)))),
        };
        let stepped = self.strider.stride(&mut self.model, load, &mut self.choices, |_, _, _, _| {});
        let report = self.choices.report();
        let (edge, enough) = match stepped {
            Ok(None) => (report.is_cut.then_some(Edge::nobodys(Way::Cut, from)), false),
            Ok(Some(taken)) => {
                let (to, enough) = self.add_state(from, observer);
                (O::EDGES.then(|| self.graph.edge(taken, to)), enough)
            }
            Err(fault) if fault.severity == Severity::Error => {
                self.failure.get_or_insert(fault);
                let (to, enough) = self.add_last_state(from, FAILED, observer);
                (Some(Edge::nobodys(Way::Fails, to)), enough)
            }
            Err(fault) => {
                self.gap.get_or_insert(fault);
                (Some(Edge::nobodys(Way::Unknown, from)), false)
            }
        };
        if O::EDGES {
            let edge = edge.map(|edge| Edge { is_progress: report.is_progress, is_guess: report.is_guess, ..edge });
            edges.extend(edge.filter(|edge| edges.last() != Some(edge)));
        }
        if report.may_rest && observer.minds_quiet() {
            edges.push(Edge::nobodys(Way::FallsQuiet, self.add_last_state(from, QUIET, observer).0));
        }
        observer.reached(self.choices.reached()) || enough
    }

    fn add_state(&mut self, parent: u32, observer: &mut impl Observer) -> (u32, bool) {
        stored_key(self.model.as_ref(), &mut self.key);
        let (state, is_new) = self.graph.intern(&self.key, parent);
        if !is_new {
            return (state, false);
        }
        self.has_begun = self.has_begun || self.model.has_begun();
        if let Some(frontier) = &mut self.frontier {
            self.frontier_bytes += self.model.machine().weight();
            frontier.push_back(self.model.fork());
        }
        (state, observer.state(self.model.as_ref(), &mut self.graph))
    }

    fn add_last_state(&mut self, from: u32, how: u8, observer: &mut impl Observer) -> (u32, bool) {
        self.graph.key(from).clone_into(&mut self.key);
        self.key.pop();
        self.key.push(how);
        let (state, is_new) = self.graph.intern(&self.key, from);
        (state, is_new && observer.last_state(from, &mut self.graph))
    }

    /// What the model said of the bounds that cut runs off.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let mut warnings: Vec<_> = self.choices.warnings().cloned().collect();
        let known = |local: &Diagnostic| self.choices.warnings().any(|it| it.hint == local.hint && it.hint.is_some());
        warnings.extend(self.strider.local.warnings().filter(|local| !known(local)).cloned());
        warnings.into_iter().map(|warning| Diagnostic { severity: Severity::Warning, ..warning }).collect()
    }

    /// Why the graph may lack something that a run can do.
    pub fn doubt(&self) -> Option<Diagnostic> {
        self.gap.as_deref().or(self.choices.doubted()).or(self.strider.local.doubted()).cloned()
    }

    pub fn bytes(&self) -> u64 {
        self.graph.bytes() + self.frontier_bytes
    }

    fn report(&self) {
        self.meter.progress.set(Progress {
            states: self.graph.states().into(),
            expanded: self.expanded.into(),
            transitions: self.transitions,
            bytes: self.bytes(),
            max_states: self.settings.max_states,
        });
    }
}
