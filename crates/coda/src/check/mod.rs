//! Static checks, which turn a tree into a program that can run.

mod columns;
mod context;
mod goals;
mod input;
mod names;
mod resolve;
mod scope;
mod types;
mod unknown;

pub use input::{Event, constant_of, sensed, sensor_predicate};
pub use types::Types;

use crate::machine::Forms;
use crate::syntax::tree::{Expr, Handler, Id, Name, Tree, Word};
use columns::Columns;
use milieu_base::{Datum, Fault, Finding, Input, Interface, Limits, Sensor, Setup, Span};
use milieu_datalog::{Fact, Predicate, Rules};
use resolve::{Built, Vocabulary};
use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// Characters of source that a sentence quotes.
const MAX_QUOTED: usize = 48;

/// All that stays the same during a run.
#[derive(Clone)]
pub struct Program {
    pub source: String,
    pub tree: Tree,
    /// Made from the tree when it is first run.
    pub forms: OnceCell<Forms>,
    pub rules: Rc<Rules>,
    pub interface: Interface,
    /// The scene's sensors that the program names. The index of each is its listener.
    pub sensors: Vec<Sensor>,
    /// The names of the predicates in the context, in goals and in facts that expressions build.
    pub named: BTreeSet<Name>,
    /// The predicates that the program, the scenario or a sensor may tell or retract.
    pub changeable: BTreeSet<Predicate>,
    /// The events that a user may raise by hand.
    pub offered: Vec<Input>,
    pub limits: Limits,
}

impl Program {
    pub fn handler(&self, event: &str) -> Option<&Handler> {
        self.tree.handlers.iter().find(|handler| *handler.event == *event)
    }

    pub fn event(&self, input: &Input) -> Result<Event, Fault> {
        Event::read(input, &self.tree.handlers, &self.interface, &self.sensors)
    }

    /// The start of some code.
    pub fn quote(&self, span: Span) -> String {
        let code = self.source.get(span.start as usize..span.end as usize).unwrap_or("");
        let start: String = code.chars().take_while(|c| !matches!(c, '\n' | '\r')).take(MAX_QUOTED).collect();
        if start.len() < code.len() { start + "…" } else { start }
    }

    /// This program with one more expression, and the names of the variables that it needs, outermost first.
    pub fn extended(&self, source: &str) -> Result<(Program, Id, Vec<Name>), Finding> {
        let (mut tree, id) = crate::syntax::parse_into(self.tree.clone(), source)?;
        let written = tree.nodes[self.tree.nodes.len()..].iter().filter_map(|node| match &node.expr {
            Expr::Name(name)
                if tree.mentions.variables.iter().any(|it| it.word.name == *name && it.depth.is_some()) =>
            {
                Some(name.clone())
            }
            _ => None,
        });
        let names = Vec::from_iter(written.collect::<BTreeSet<_>>());
        let words = names.iter().map(|name| Word { name: name.clone(), span: Span::default() }).collect();
        let (known, mut findings) =
            (Vocabulary { interface: &self.interface, declared: &self.named, atoms: BTreeSet::new() }, Vec::new());
        resolve::resolve(&mut tree, vec![(words, id)], known, &mut findings);
        findings
            .into_iter()
            .find(|it| it.is_fatal())
            .map_or_else(|| Ok((Program { tree, forms: OnceCell::new(), ..self.clone() }, id, names)), Err)
    }
}

/// Events offered to the user.
const MAX_OFFERED: usize = 24;

/// There is a program exactly when no finding is fatal.
pub fn check(source: &str, mut tree: Tree, setup: &Setup) -> (Option<Program>, Vec<Finding>) {
    let mut findings = repeated_handlers(&tree);
    let mut heard = declared(&tree);
    heard.extend(tree.handlers.iter().map(|handler| handler.event.clone()));
    let sensors: Vec<_> = setup.interface.sensors.iter().filter(|it| heard.contains(&*it.name)).cloned().collect();
    let events = setup.scripted.iter().map(|(_, input)| Event::read(input, &tree.handlers, &setup.interface, &sensors));
    let events: Vec<_> = events.filter_map(|event| event.map_err(|error| findings.push(error.into())).ok()).collect();
    let built = resolve_all(&mut tree, setup, &mut findings);
    let rules = context::rules(&tree).map_err(|error| findings.push(error)).unwrap_or_default();

    let told = events.iter().flat_map(|event| &event.tell).map(Fact::predicate);
    let external: BTreeSet<_> = sensors.iter().map(sensor_predicate).chain(told).collect();
    let retracted = events.iter().flat_map(|event| &event.retract).map(Fact::predicate);
    let changeable =
        built.iter().map(|fact| fact.predicate.clone()).chain(retracted).chain(external.iter().cloned()).collect();
    let is_sound = !findings.iter().any(|finding| finding.is_fatal());
    if is_sound {
        findings.extend(context::warnings(&tree, &built, external));
        findings.extend(unheard(&tree, setup, &sensors));
        let columns = Columns::of(&tree, &events, &sensors);
        findings.extend(columns.warnings(&tree).chain(types::infer(source, &tree, &columns).warnings));
    }
    findings.sort_by_key(|finding| finding.span());
    let program = is_sound.then(|| Program {
        source: source.to_owned(),
        offered: offered(&tree, setup),
        named: tree.mentions.predicates.iter().map(|word| word.name.clone()).collect(),
        changeable,
        tree,
        forms: OnceCell::new(),
        rules: Rc::new(rules),
        interface: setup.interface.clone(),
        sensors,
        limits: setup.limits,
    });
    (program, findings)
}

/// The tree with its [`Mentions`](crate::syntax::tree::Mentions) complete, whatever errors it has.
pub fn resolved(mut tree: Tree, setup: &Setup) -> Tree {
    resolve_all(&mut tree, setup, &mut Vec::new());
    tree
}

/// The types of a resolved tree, whatever errors it has.
pub fn types(source: &str, tree: &Tree, setup: &Setup) -> Types {
    let sensors = &setup.interface.sensors;
    let events = setup.scripted.iter().filter_map(|(_, input)| Event::read(input, &[], &setup.interface, sensors).ok());
    types::infer(source, tree, &Columns::of(tree, &events.collect::<Vec<_>>(), sensors))
}

fn resolve_all(tree: &mut Tree, setup: &Setup, findings: &mut Vec<Finding>) -> Vec<Built> {
    findings.append(&mut tree.misfits);
    let handlers = tree.handlers.iter().map(|it| (it.params.iter().flat_map(|param| param.names()).collect(), it.body));
    let roots = [(Vec::new(), tree.main)].into_iter().chain(handlers).collect();
    let texts = setup.scripted.iter().flat_map(|(_, input)| &input.args).filter_map(|arg| match arg {
        Datum::Text(text) => Some(Name::from(text.as_str())),
        _ => None,
    });
    let known = Vocabulary { interface: &setup.interface, declared: &declared(tree), atoms: texts.collect() };
    resolve::resolve(tree, roots, known, findings)
}

/// An input that changes the context needs no listener, unless its name is nearly that of a handler.
fn unheard(tree: &Tree, setup: &Setup, sensors: &[Sensor]) -> Vec<Finding> {
    let heard: Vec<_> = tree.handlers.iter().map(|it| &*it.event).chain(sensors.iter().map(|it| &*it.name)).collect();
    let changes = setup.scripted.iter().filter(|(_, input)| !input.tell.is_empty() || !input.retract.is_empty());
    let names: BTreeSet<_> = changes.filter_map(|(_, input)| input.event.as_deref()).collect();
    let harmless = names.into_iter().filter(|name| milieu_base::did_you_mean(name, heard.iter().copied()).is_none());
    setup.unheard_inputs(heard.iter().copied().chain(harmless))
}

/// The names of the predicates in the context and in goals.
fn declared(tree: &Tree) -> BTreeSet<Name> {
    context::read(tree).into_keys().chain(context::defined(tree)).map(|predicate| predicate.name).collect()
}

fn repeated_handlers(tree: &Tree) -> Vec<Finding> {
    let mut seen = BTreeMap::new();
    let repeats = tree.handlers.iter().filter_map(|Handler { event, span, .. }| {
        let earlier = seen.insert(event, *span)?;
        Some(Finding::error(*span, format!("`{event}` has two handlers")).label(earlier, "the other is here"))
    });
    repeats.collect()
}

/// The scenario's events, with their facts, and then each other event that has a handler.
fn offered(tree: &Tree, setup: &Setup) -> Vec<Input> {
    let scripted = setup.scripted.iter().filter(|(_, input)| input.event.is_some());
    let mut offered: Vec<Input> = Vec::new();
    for input in scripted.map(|(_, input)| Input { span: None, ..input.clone() }) {
        if offered.len() < MAX_OFFERED && !offered.contains(&input) {
            offered.push(input);
        }
    }
    for Handler { event, params, .. } in &tree.handlers {
        if offered.len() < MAX_OFFERED && !offered.iter().any(|input| input.event.as_deref() == Some(event)) {
            let outputs = setup.interface.sensor(event).map_or(params.len(), |sensor| sensor.outputs.len());
            offered.push(Input::event(&**event, vec![Datum::Int(0); outputs]));
        }
    }
    offered
}
