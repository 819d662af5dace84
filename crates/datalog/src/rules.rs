//! Checks that rules are safe and stratified, and sorts them into strata.

use crate::{Literal, Predicate, Rule, Unsafe, plan};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RuleError {
    Unsafe {
        rule: usize,
        cause: Unsafe,
    },
    /// A cycle of `(rule, literal)`, each naming the head of the next. The first literal is negated.
    Unstratified(Vec<(usize, usize)>),
}

/// A rule with its join orders.
#[derive(Debug)]
pub(crate) struct Planned {
    pub rule: Rule,
    pub order: Vec<usize>,
    /// For each literal, the order to use when it ranges over new facts only.
    pub orders_from: Vec<Vec<usize>>,
}

/// Predicates that depend on each other, with their rules.
#[derive(Debug, Default)]
pub(crate) struct Stratum {
    pub heads: BTreeSet<Predicate>,
    pub rules: Vec<usize>,
}

/// A safe, stratified rule set.
#[derive(Debug, Default)]
pub struct Rules {
    pub(crate) planned: Vec<Planned>,
    /// Each reads only itself and those before it.
    pub(crate) strata: Vec<Stratum>,
}

impl Rules {
    pub fn new(rules: Vec<Rule>) -> Result<Rules, RuleError> {
        let graph = Graph::new(&rules);
        let component = graph.components();
        let mut strata: BTreeMap<usize, Stratum> = BTreeMap::new();
        for (node, edges) in graph.edges.iter().enumerate() {
            let negated = |edge: &Edge| matches!(rules[edge.rule].body.literals[edge.literal], Literal::Not(_));
            if let Some(edge) = edges.iter().find(|edge| component[edge.to] == component[node] && negated(edge)) {
                return Err(RuleError::Unstratified(graph.cycle(node, *edge)));
            }
        }
        let mut planned = Vec::new();
        for (index, rule) in rules.into_iter().enumerate() {
            let stratum = strata.entry(component[graph.nodes[&rule.head.predicate]]).or_default();
            stratum.heads.insert(rule.head.predicate.clone());
            stratum.rules.push(index);
            planned.push(Planned::new(rule).map_err(|cause| RuleError::Unsafe { rule: index, cause })?);
        }
        Ok(Rules { planned, strata: strata.into_values().rev().collect() })
    }

    pub fn iter(&self) -> impl Iterator<Item = &Rule> {
        self.planned.iter().map(|planned| &planned.rule)
    }
}

impl Planned {
    fn new(rule: Rule) -> Result<Planned, Unsafe> {
        let unbound = || vec![false; rule.body.variables.len()];
        let mut bound = unbound();
        let order = plan::order(&rule.body, &mut bound, None)?;
        rule.head.args.iter().try_for_each(|term| plan::known(term, &bound))?;
        let orders_from = (0..order.len()).map(|eager| plan::order(&rule.body, &mut unbound(), Some(eager)));
        Ok(Planned { orders_from: orders_from.collect::<Result<_, _>>()?, order, rule })
    }
}

#[derive(Clone, Copy)]
struct Edge {
    to: usize,
    rule: usize,
    literal: usize,
}

/// Each derived predicate, with an edge to each derived predicate that it reads.
struct Graph {
    nodes: BTreeMap<Predicate, usize>,
    edges: Vec<Vec<Edge>>,
}

impl Graph {
    fn new(rules: &[Rule]) -> Graph {
        let mut nodes = BTreeMap::new();
        for rule in rules {
            let next = nodes.len();
            nodes.entry(rule.head.predicate.clone()).or_insert(next);
        }
        let mut edges = vec![Vec::new(); nodes.len()];
        for (rule, Rule { head, body }) in rules.iter().enumerate() {
            for (literal, read) in body.literals.iter().enumerate() {
                if let Some(&to) = read.atom().and_then(|atom| nodes.get(&atom.predicate)) {
                    edges[nodes[&head.predicate]].push(Edge { to, rule, literal });
                }
            }
        }
        Graph { nodes, edges }
    }

    /// Each node's strongly connected component, by Kosaraju's method. A reader's number is below what it reads.
    fn components(&self) -> Vec<usize> {
        let count = self.edges.len();
        let (mut seen, mut finished, mut readers) = (vec![false; count], Vec::new(), vec![Vec::new(); count]);
        let mut work: Vec<_> = (0..count).map(|node| (node, false)).collect();
        while let Some((node, leaving)) = work.pop() {
            if leaving {
                finished.push(node);
            } else if !std::mem::replace(&mut seen[node], true) {
                work.push((node, true));
                for edge in &self.edges[node] {
                    readers[edge.to].push(node);
                    work.push((edge.to, false));
                }
            }
        }
        let mut component = vec![None; count];
        for (number, root) in finished.into_iter().rev().enumerate() {
            let mut work = vec![root];
            while let Some(node) = work.pop() {
                if component[node].is_none() {
                    component[node] = Some(number);
                    work.extend(&readers[node]);
                }
            }
        }
        component.into_iter().flatten().collect()
    }

    /// A shortest cycle that leaves `start` by `first`.
    fn cycle(&self, start: usize, first: Edge) -> Vec<(usize, usize)> {
        let mut reached_by = BTreeMap::from([(first.to, (start, first))]);
        let mut queue = VecDeque::from([first.to]);
        while let Some(node) = queue.pop_front() {
            for edge in &self.edges[node] {
                reached_by.entry(edge.to).or_insert_with(|| {
                    queue.push_back(edge.to);
                    (node, *edge)
                });
            }
        }
        let (mut cycle, mut node) = (Vec::new(), start);
        while let Some((from, edge)) = reached_by.remove(&node) {
            cycle.push((edge.rule, edge.literal));
            node = from;
        }
        cycle.reverse();
        cycle
    }
}
