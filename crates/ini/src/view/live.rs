//! The Live picture: sources → events → threads → variables → rules and actuators.
//!
//! An occurrence is a token. It appears at its source, queues at its event, and then sits on its thread.

use crate::machine::compile::code::{Region, Site, Source};
use crate::machine::compile::ops::Op;
use crate::machine::events::Listener;
use crate::machine::threads::Thread;
use crate::machine::{Did, IniMachine, Status};
use indexmap::IndexSet;
use milieu_base::Time;
use milieu_base::view::live::{Column, Figure, Link, Live, MAX_NODES, Node, State, Token};

/// Threads and tokens beyond these are counted, not drawn.
const MAX_THREADS: usize = 6;
const MAX_TOKENS: usize = 4;
/// With more rules than this, only the links that the latest step used are drawn.
const MAX_LINKED_RULES: usize = 6;

struct Picture<'a> {
    machine: &'a IniMachine,
    /// The statement or guard of the latest step.
    site: Option<&'a Site>,
    /// The calls whose variables are shown: the current thread's innermost, and `main`'s.
    calls: Vec<u32>,
    links: Vec<Link>,
}

fn thread_id(id: u64) -> String {
    format!("thread {id}")
}

fn token(id: u64, state: State) -> Token {
    Token::new(format!("occurrence {id}"), format!("#{id}"), state)
}

/// Keeps what the latest step touched and the first of the others, in their order, and gives the rest.
fn overflow(nodes: &mut Vec<Node>) -> Vec<Node> {
    let mut count = 0;
    let is_extra = |node: &mut Node| {
        count += 1;
        count > if node.is_current || node.is_changed { usize::MAX } else { MAX_NODES }
    };
    let mut extra: Vec<_> = nodes.extract_if(.., is_extra).collect();
    nodes.truncate(2 * MAX_NODES);
    extra.truncate(4 * MAX_NODES);
    extra
}

impl IniMachine {
    pub(crate) fn picture(&self) -> Live {
        let site = match self.last.did {
            Did::Site(site, _) => self.code.sites.get(site as usize),
            Did::Resumed(pc) => self
                .code
                .site_at(pc.saturating_sub(1))
                .filter(|site| site.span.start <= self.code.span_before(pc).start),
            Did::Nothing | Did::Began => None,
        };
        let own = Some(self.thread.call).filter(|call| *call != 0 && self.calls[*call as usize].is_running);
        let mut picture =
            Picture { machine: self, site, calls: own.into_iter().chain([0]).collect(), links: Vec::new() };
        let [sources, events] = picture.events();
        let mut columns = vec![sources, events, picture.threads(), picture.variables(), picture.rules()];
        columns.retain(|column| !column.nodes.is_empty() || column.folded.is_some());
        let ids: IndexSet<&str> =
            columns.iter().flat_map(|column| &column.nodes).map(|node| node.id.as_str()).collect();
        let mut links = picture.links;
        links.retain(|link| ids.contains(&*link.from) && ids.contains(&*link.to));
        let mut live = Live::default();
        live.figures.push(Figure::Flow { columns, links });
        live.remarks = self.remarks();
        live.lane = milieu_base::Machine::lane(self);
        live.cursor_lanes = self.threads_shown().iter().map(|thread| self.lane_of(thread.event)).collect();
        live
    }

    /// What raises a listener's event.
    pub(crate) fn source_in_words(&self, id: u64) -> String {
        let (event, listener) = (self.event_of(id), &self.listeners[&id]);
        match (event.source, self.setting(id, "variable")) {
            (Source::Every | Source::Cron, _) if listener.settings.is_none() => "timer".to_owned(),
            (Source::Every, _) => match self.setting(id, "time").number() {
                Some(millis) => format!("every {}", Time::from_secs(millis / 1000.0).as_length()),
                None => "timer".to_owned(),
            },
            (Source::Cron, _) => format!("cron {}", self.label(self.setting(id, "pattern"))),
            (Source::Update, crate::machine::heap::Value::Variable(call, slot)) => {
                format!("{} changes", self.function_of(call).variables[slot as usize])
            }
            (Source::Update, _) => "a change".to_owned(),
            _ => event.kind.clone(),
        }
    }
}

impl Picture<'_> {
    fn stepped(&self, thread: u64) -> bool {
        self.machine.last.thread == thread
    }

    fn events(&mut self) -> [Column; 2] {
        let (machine, mut sources, mut events) = (self.machine, Vec::new(), Vec::new());
        let own = machine.thread.listener.and_then(|id| machine.listeners.get_key_value(&id));
        let mut shown: Vec<_> = machine.listeners.iter().take(MAX_NODES).chain(own).collect();
        shown.truncate(
            shown.len() - usize::from(own.is_some_and(|(id, _)| shown.iter().filter(|it| it.0 == id).count() > 1)),
        );
        for (&id, listener) in shown {
            let (source, event) = self.event(id, listener);
            sources.push(source);
            events.push(event);
        }
        let more = machine.listeners.len() - events.len();
        events.extend((more > 0).then(|| Node::new("more events", format!("{more} more events"))));
        [Column::new("Sensors and timers", sources), Column::new("Events", events)]
    }

    fn event(&mut self, id: u64, listener: &Listener) -> (Node, Node) {
        let (machine, event, last) = (self.machine, self.machine.event_of(id), self.machine.last);
        let is_own = machine.thread.listener == Some(id) && self.stepped(machine.thread.id);
        let (arrives, is_dropped) =
            (is_own && matches!(last.did, Did::Began), is_own && last.status == Status::Dropped);
        let outputs = || {
            machine
                .heap
                .get(machine.thread.outputs)
                .children()
                .map(|it| machine.label(it))
                .collect::<Vec<_>>()
                .join(", ")
        };

        let mut source =
            Node::new(format!("source {id}"), machine.source_in_words(id)).span(event.span).lane(&event.lane);
        let is_new = |thread: &&u64| machine.others.get(*thread).is_some_and(|it| it.status == Status::New);
        source.tokens =
            listener.threads.iter().rev().take(MAX_TOKENS).filter(is_new).map(|it| token(*it, State::Pulse)).collect();
        (source.state, source.value) = match listener.timer {
            _ if arrives => (State::Pulse, outputs()),
            _ if listener.stopped => (State::Gone, String::new()),
            Some((due, _)) => (State::Sleeping, format!("next {}", due.on_clock())),
            None => (State::Plain, String::new()),
        };

        let mut node = Node::new(format!("event {id}"), &event.label).span(event.span).lane(&event.lane);
        node.tokens = listener.held.iter().take(MAX_TOKENS).map(|thread| token(*thread, State::Waiting)).collect();
        node.tokens.extend(is_dropped.then(|| token(machine.thread.id, State::Gone)));
        let blockers: Vec<_> = machine.blockers(id).filter(|_| !listener.held.is_empty()).collect();
        (node.state, node.value) = match (listener.held.len(), &blockers[..]) {
            _ if is_dropped => (State::Gone, "dropped".to_owned()),
            (1, [other, ..]) => (State::Waiting, format!("waits for {}", machine.event_of(*other).label)),
            (held, [other, ..]) => (State::Waiting, format!("{held} wait for {}", machine.event_of(*other).label)),
            _ if listener.stopped => (State::Gone, "stopped".to_owned()),
            _ if listener.occurrences == 0 => (State::Plain, String::new()),
            _ => (
                if listener.running.is_empty() { State::Plain } else { State::Running },
                format!("{}×", listener.occurrences),
            ),
        };
        for thread in blockers.iter().filter_map(|other| machine.listeners[other].running.front()) {
            self.links.push(Link::new(&node.id, thread_id(*thread)).state(State::Waiting));
        }
        let state = if arrives { State::Holds } else { State::Plain };
        self.links.push(Link::new(&source.id, &node.id).state(state).carrying(arrives.then(outputs)));
        let is_switched = self
            .site
            .is_some_and(|site| site.switches_events && event.id_slot.is_some_and(|slot| site.reads.contains(&slot)));
        let is_current = arrives || is_dropped;
        (source.changed(arrives), node.current(is_current).changed(is_current || is_switched))
    }

    fn threads(&mut self) -> Column {
        let machine = self.machine;
        let has_started = |thread: &&Thread| {
            thread.listener.is_none() || !matches!(thread.status, Status::New | Status::Held | Status::Dropped)
        };
        let mut threads: Vec<&Thread> = machine.others.values().chain([&machine.thread]).filter(has_started).collect();
        let count = threads.len();
        if count > MAX_THREADS {
            threads.select_nth_unstable_by_key(MAX_THREADS - 1, |it| (it.id != machine.thread.id, it.id));
            threads.truncate(MAX_THREADS - 1);
        }
        threads.sort_by_key(|thread| thread.id);
        let mut nodes: Vec<_> = threads.into_iter().map(|thread| self.thread(thread)).collect();
        let more = count - nodes.len();
        nodes.extend((more > 0).then(|| Node::new("more threads", format!("{more} more threads"))));
        Column::new("Threads", nodes)
    }

    fn thread(&mut self, thread: &Thread) -> Node {
        let (machine, is_current) =
            (self.machine, self.machine.thread.id == thread.id && !matches!(self.machine.last.did, Did::Nothing));
        let (state, value) = match thread.status {
            Status::Done => (State::Done, "ended".to_owned()),
            Status::Sleeping((until, _)) => (State::Sleeping, format!("until {}", until.on_clock())),
            Status::Parked => (State::Sleeping, "waits".to_owned()),
            _ if !is_current => (State::Plain, "ready".to_owned()),
            _ if !thread.frames.is_empty() => (State::Running, format!("in {}", machine.function_of(thread.call).name)),
            _ => (State::Running, "runs".to_owned()),
        };
        let mut node = Node::new(thread_id(thread.id), machine.event_at(thread.event).map_or("main", |it| &it.label));
        node.span = thread.is_live().then(|| machine.whereabouts(thread));
        let begins = is_current && matches!(machine.last.did, Did::Began);
        if let Some(listener) = thread.listener {
            node.tokens.push(token(thread.id, state));
            self.links.push(
                Link::new(format!("event {listener}"), &node.id).state(State::Holds).carrying(begins.then(String::new)),
            );
        }
        let is_changed = begins || (is_current && thread.status != Status::Running);
        node.value(value).state(state).lane(machine.lane_of(thread.event)).current(is_current).changed(is_changed)
    }

    fn variables(&mut self) -> Column {
        let (machine, mut nodes, mut steady_nodes) = (self.machine, Vec::new(), Vec::new());
        for &call in &self.calls {
            let steady = machine.steady_slots(call);
            for slot in machine.data_slots(call).take(16 * MAX_NODES) {
                let (name, value) =
                    (machine.full_name(call, slot), machine.label(machine.variables(call)[slot as usize]));
                let is_changed = machine.is_changed(call, slot);
                let node = Node::new(format!("variable {name}"), &name).value(&value).named(name).changed(is_changed);
                if is_changed {
                    self.links.push(
                        Link::new(thread_id(machine.thread.id), &node.id).state(State::Holds).carrying(Some(value)),
                    );
                }
                (if steady[slot as usize] && !is_changed { &mut steady_nodes } else { &mut nodes }).push(node);
            }
        }
        let extra = overflow(&mut nodes);
        let summary = match (steady_nodes.len(), extra.len()) {
            (1, 0) => "1 that never changes".to_owned(),
            (count, 0) => format!("{count} that never change"),
            (count, more) => format!("{} more", count + more),
        };
        Column::new("Variables", nodes)
            .folding(summary, extra.into_iter().chain(steady_nodes).take(4 * MAX_NODES).collect())
    }

    fn rules(&mut self) -> Column {
        let (machine, code) = (self.machine, &*self.machine.code);
        let functions: IndexSet<u32> = self.site.map(|site| site.function).into_iter().chain([code.main]).collect();
        let firing: IndexSet<_> =
            machine.threads_shown().into_iter().flat_map(|thread| machine.firing_rules(thread)).collect();
        let mut nodes = Vec::new();
        for (function, &index) in
            functions.iter().flat_map(|it| code.functions[*it as usize].rules.iter().map(move |rule| (*it, rule)))
        {
            let (guard, is_current) =
                (&code.sites[index as usize], self.site.is_some_and(|site| site.region == Region::Rule(index)));
            let (state, value) = match machine.last.did {
                Did::Site(site, Some(false)) if site == index => (State::Fails, "false"),
                Did::Site(site, Some(true)) if site == index => (State::Holds, "fires"),
                _ if is_current || firing.contains(&index) => (State::Running, "fires"),
                _ => (State::Plain, ""),
            };
            let node = Node::new(format!("rule {index}"), &guard.excerpt)
                .span(guard.span)
                .state(state)
                .value(value)
                .current(is_current);
            for &call in self.calls.iter().filter(|call| machine.calls[**call as usize].function == function) {
                for &slot in guard.reads.iter().take(MAX_NODES).filter(|_| nodes.len() < MAX_NODES) {
                    let wakes = machine.is_changed(call, slot);
                    let link = Link::new(format!("variable {}", machine.full_name(call, slot)), &node.id);
                    let is_used = wakes || matches!(state, State::Holds | State::Fails);
                    if is_used || code.functions[function as usize].rules.len() <= MAX_LINKED_RULES {
                        self.links.push(
                            link.state(if wakes {
                                State::Holds
                            } else if is_used {
                                state
                            } else {
                                State::Plain
                            })
                            .carrying(wakes.then(String::new)),
                        );
                    }
                }
            }
            nodes.push(node);
        }
        nodes.extend(self.actions());
        let extra = overflow(&mut nodes);
        Column::new("Rules and actuators", nodes).folding(format!("{} more", extra.len()), extra)
    }

    /// The actuators that the program calls, and its output.
    fn actions(&mut self) -> Vec<Node> {
        let (machine, code) = (self.machine, &*self.machine.code);
        let actuators: IndexSet<_> =
            code.ops().filter_map(|op| if let Op::Act(name, ..) = op { Some(Some(name)) } else { None }).collect();
        let mut nodes = Vec::new();
        for actuator in actuators.into_iter().chain(machine.actions.of(None).map(|_| None)) {
            let name = actuator.map_or("output", |name| &code.texts[name as usize]);
            let (arguments, is_now) = machine.actions.of(actuator).unwrap_or_default();
            let node = Node::new(format!("action {actuator:?}"), name).value(arguments).changed(is_now);
            if is_now {
                self.links.push(
                    Link::new(thread_id(machine.thread.id), &node.id)
                        .state(State::Holds)
                        .carrying(Some(arguments.to_owned())),
                );
            }
            nodes.push(node.state(if is_now { State::Pulse } else { State::Plain }));
        }
        nodes
    }
}
