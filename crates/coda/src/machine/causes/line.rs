//! Answers "why not?": watches the ways that lead to some code, and keeps the nearest miss on each.

use super::Causes;
use crate::check::Program;
use crate::machine::state::{Frame, Step, Thread};
use crate::syntax::tree::{Expr, Id, Tree};
use milieu_base::machine::causes::Cause;
use milieu_base::{Span, did_you_mean};
use milieu_datalog::{Answer, Inquiry, Query, Store, Wanted};
use std::collections::{BTreeMap, VecDeque};

/// Facts that are tried to see whether a rule applies.
const RULE_WORK: u64 = 100_000;

#[derive(Clone)]
pub struct Line {
    span: Span,
    since: u64,
    /// The expressions that are asked about, and then those that lead to them, nearest first.
    ways: Vec<Way>,
    index: BTreeMap<Id, usize>,
    targets: usize,
    /// Why it first ran.
    pub ran: Option<Cause>,
    /// Why the rule that is asked about does not apply.
    unmet: Option<Cause>,
}

#[derive(Clone)]
struct Way {
    id: Id,
    parent: Option<Id>,
    /// The expressions that could lead to it: its parent, or the uses of the function that it is the body of.
    from: Vec<Id>,
    is_entered: bool,
    /// What stopped it when it came closest, with how far it was from running then.
    miss: Option<(f64, Cause)>,
}

/// The expressions that begin in a span. A definition counts only if there is nothing else.
fn targets(tree: &Tree, span: Span) -> Vec<Id> {
    let begins = |it: Span| span.start <= it.start && it.start < span.end;
    let defines = |id: &Id| {
        matches!(
            tree[*id].expr,
            Expr::Let { .. } | Expr::LetRec { .. } | Expr::Dlet { .. } | Expr::Function { .. } | Expr::Variation { .. }
        )
    };
    let (definitions, mut code): (Vec<_>, Vec<_>) =
        tree.ids().rev().filter(|id| begins(tree[*id].span)).partition(defines);
    if code.is_empty() {
        code.extend(tree.handlers.iter().filter(|handler| begins(handler.span)).map(|handler| handler.body));
        code.extend(tree.cases().filter(|case| begins(tree.goals[case.goal].span)).map(|case| case.body));
        for node in &tree.nodes {
            match &node.expr {
                Expr::Match { arms, .. } => code.extend(arms.iter().filter(|arm| begins(arm.span)).map(|arm| arm.body)),
                Expr::Function { body, .. } if begins(node.span) && !begins(tree[*body].span) => code.push(*body),
                _ => {}
            }
        }
    }
    if code.is_empty() { definitions } else { code }
}

/// Where the function, variation or alternative `owner` is used.
fn uses(tree: &Tree, parents: &[Option<Id>], mut owner: Id) -> Vec<Id> {
    if let Expr::Dlet { parameter, .. } = &tree[owner].expr {
        return tree
            .ids()
            .filter(|id| matches!(&tree[*id].expr, Expr::Parameter { name, .. } if *name == parameter.name))
            .collect();
    }
    while let Some(outer) = parents[owner.0 as usize].filter(|outer| matches!(tree[*outer].expr, Expr::Function { .. }))
    {
        owner = outer;
    }
    let Some(variable) = tree.mentions.variables.iter().find(|variable| variable.value == Some(owner)) else {
        return vec![owner];
    };
    let is_name = |id: Id| matches!(tree[id].expr, Expr::Variable(_) | Expr::Defined { .. });
    tree.ids().filter(|id| is_name(*id) && variable.uses.contains(&tree[*id].span)).collect()
}

impl Line {
    pub fn new(Program { tree, .. }: &Program, span: Span, since: u64) -> Self {
        let mut work = VecDeque::from(if span.file == 0 { targets(tree, span) } else { Vec::new() });
        let (parents, targets) = (tree.parents(), work.len());
        let mut line = Line { span, since, ways: Vec::new(), index: BTreeMap::new(), targets, ran: None, unmet: None };
        while let Some(id) = work.pop_front() {
            if *line.index.entry(id).or_insert(line.ways.len()) < line.ways.len() {
                continue;
            }
            let parent = parents[id.0 as usize];
            let from = match parent.map(|parent| (parent, &tree[parent].expr)) {
                Some((owner, Expr::Function { .. } | Expr::Variation { .. })) => uses(tree, &parents, owner),
                Some((owner, Expr::Dlet { case, .. })) if case.body == id => uses(tree, &parents, owner),
                _ => Vec::from_iter(parent),
            };
            work.extend(&from);
            line.ways.push(Way { id, parent, from, is_entered: false, miss: None });
        }
        line
    }

    fn is_entered(&self, id: Id) -> bool {
        self.index.get(&id).is_some_and(|index| self.ways[*index].is_entered)
    }
}

impl Causes {
    fn watching(&mut self) -> Option<&mut Line> {
        self.line.as_mut().filter(|line| self.step > line.since && line.ran.is_none())
    }

    pub(super) fn is_wanted(&self, id: Id) -> bool {
        self.line.as_ref().is_some_and(|line| line.index.contains_key(&id))
    }

    pub(super) fn approach(&mut self, id: Id) {
        let Some((line, index)) =
            self.watching().and_then(|line| line.index.get(&id).copied().map(|index| (line, index)))
        else {
            return;
        };
        line.ways[index].is_entered = true;
        if index < line.targets {
            let because = self.controls.last().map_or("the program came to it".into(), |(_, it)| it.text().to_owned());
            let causes = self.controls.last().map(|(_, control)| control.clone()).into_iter().collect();
            let cause =
                self.tracker.cause(self.span(id), format!("`{}` first ran because {because}", self.code(id)), causes);
            self.line.iter_mut().for_each(|line| line.ran = Some(cause.clone()));
        }
    }

    /// The expression `id` was passed over. Of equally near misses, the latest is kept.
    pub(super) fn missed(&mut self, id: Id, distance: f64, cause: &Cause) {
        let Some(line) = self.watching() else { return };
        if let Some(way) = line.index.get(&id).map(|index| &mut line.ways[*index])
            && way.miss.as_ref().is_none_or(|(nearest, _)| distance <= *nearest)
        {
            way.miss = Some((distance, cause.clone()));
        }
    }

    /// These frames were unwound, so what they would have done next was not done.
    pub(super) fn cut_short(&mut self, unwound: &[Frame], cause: &Cause) {
        let ways = self.line.iter().flat_map(|line| &line.ways);
        let waiting: Vec<_> =
            ways.filter(|way| unwound.iter().any(|frame| Some(frame.id) == way.parent)).map(|way| way.id).collect();
        waiting.into_iter().for_each(|id| self.missed(id, f64::MAX, cause));
    }

    /// A fact of the context runs as it is loaded, and a rule when its conditions first hold.
    pub(super) fn watch_clause(&mut self, context: &Store) {
        let Some(span) = self.watching().filter(|line| line.targets == 0).map(|line| line.span) else { return };
        let (program, begins) =
            (self.program.clone(), |it: Span| span.file == 0 && span.start <= it.start && it.start < span.end);
        let answer = |query: &Query| -> Option<Answer> {
            let mut inquiry = Inquiry::new(context, query, vec![None; query.goal.variables.len()], Wanted::Any);
            inquiry.advance(context, query, RULE_WORK).ok()?.then(|| inquiry.answer())
        };
        let (mut ran, mut unmet) = (None, None);
        if let Some(node) = program.tree.rules.iter().find(|node| begins(node.span)) {
            let (body, rule) = (&node.rule.body, program.quote(node.span));
            match Query::new(body.clone(), []).ok().as_ref().and_then(answer) {
                Some(Ok(bindings)) => {
                    let causes = self.goal_holds(body, &bindings, context);
                    ran = Some(self.tracker.cause(
                        node.span,
                        format!("The rule `{rule}` first applied, as {} held", body.show(&bindings)),
                        causes,
                    ));
                }
                Some(Err(failure)) => {
                    let (part, causes) = self.fails(body, &failure, 0, context);
                    unmet = Some(self.tracker.cause(
                        node.span,
                        format!("The rule `{rule}` did not apply, because {part}"),
                        causes,
                    ));
                }
                None => {}
            }
        } else if let Some((fact, at)) = program.tree.facts.iter().find(|(_, at)| begins(*at)) {
            ran = Some(self.tracker.cause(*at, format!("The fact {fact} was stated as the run began"), Vec::new()));
        }
        if let Some(line) = &mut self.line {
            (line.ran, line.unmet) = (ran, unmet);
        }
    }

    /// `threads` are the running one, and then the application if that is suspended.
    pub(super) fn obstacle(&mut self, threads: &[&Thread], last: Option<&Step>, has_ended: bool) -> Option<Cause> {
        let line = self.line.clone()?;
        let Some(target) = line.ways.first() else { return line.unmet };
        let is_pending = |id: Id| threads.iter().any(|thread| thread.stack.iter().any(|frame| frame.id == id));
        let mut ways = line.ways.iter().filter(|way| !way.is_entered);
        let nearest = ways.find_map(|way| {
            let is_reached = way.from.iter().any(|from| line.is_entered(*from)) || way.parent.is_some_and(is_pending);
            match &way.miss {
                Some((_, miss)) => Some(miss.clone()),
                None if way.from.is_empty() => self.unreached(way, line.since),
                None if is_reached => Some(self.unfinished(way, threads, last, has_ended)),
                None => None,
            }
        });
        let nearest = nearest.unwrap_or_else(|| self.halted(threads, last, has_ended));
        let how = match (line.since, has_ended) {
            (0, true) => "never ran",
            (0, false) => "has not run yet",
            _ => "has not run since",
        };
        let text = format!("`{}` {how}, because {}", self.code(target.id), nearest.text());
        Some(self.tracker.cause_of_kind(Some(self.span(target.id)), "not", text, vec![nearest]))
    }

    /// Nothing in the program leads to it: it is a handler, or belongs to something that is never used.
    fn unreached(&mut self, way: &Way, since: u64) -> Option<Cause> {
        let program = self.program.clone();
        let Some(handler) = program.tree.handlers.iter().find(|handler| handler.body == way.id) else {
            let span = self.span(way.parent?);
            return Some(self.tracker.cause(
                span,
                "nothing in the program uses the definition that it is in",
                Vec::new(),
            ));
        };
        let event = &handler.event;
        let similar = did_you_mean(event, self.inputs.keys().map(|name| &**name));
        let (text, input) = match (self.inputs.get(event), similar) {
            (Some(input), _) if input.step() >= since => {
                (format!("the event {event} came, but still waited in the queue"), Some(input))
            }
            (Some(input), _) => (format!("the event {event} did not come again"), Some(input)),
            (None, Some(other)) => {
                (format!("the event {event} never came, though {other} did"), self.inputs.get(other))
            }
            (None, None) => (format!("the event {event} never came"), None),
        };
        let cause = self.tracker.cause(handler.span, text, input.cloned().into_iter().collect());
        Some(if self.inputs.get(event).is_some_and(|it| it.step() >= since) { cause } else { cause.awaiting(event) })
    }

    /// What leads to it began, and yet nothing passed it over.
    fn unfinished(&mut self, way: &Way, threads: &[&Thread], last: Option<&Step>, has_ended: bool) -> Cause {
        let program = self.program.clone();
        let is_waiting = |id| threads.iter().any(|thread| thread.stack.iter().any(|frame| frame.id == id));
        let (parent, text) = match way.parent.map(|parent| (parent, &program.tree[parent].expr)) {
            Some((parent, Expr::Try { .. })) if !is_waiting(parent) => {
                (parent, "the body of the `try` raised nothing that it catches")
            }
            Some((parent, Expr::Function { .. })) if has_ended => {
                (parent, "its function was never given all its arguments")
            }
            Some((parent, Expr::Variation { .. })) if has_ended => (parent, "its variation was never applied with `#`"),
            _ => return self.halted(threads, last, has_ended),
        };
        self.tracker.cause(self.span(parent), text, Vec::new())
    }

    /// Where the run stands, or stopped.
    fn halted(&mut self, threads: &[&Thread], last: Option<&Step>, has_ended: bool) -> Cause {
        let (at, code) = (threads[0].at, self.code(threads[0].at));
        let text = match (last, threads[0].wait(), has_ended) {
            (Some(Step::Failed(message)), ..) => format!("the run failed first: {message}"),
            (Some(Step::Finished(_)), ..) => "the program ended first".into(),
            (_, Some(wait), true) => format!("the run ended first, while `{code}` waited for {}", wait.until),
            (_, Some(wait), false) => format!("`{code}` is still waiting, until {}", wait.until),
            (_, None, true) => format!("the run ended first, at `{code}`"),
            (_, None, false) => format!("the run has only come as far as `{code}`"),
        };
        self.happened(self.span(at), "halt", text)
    }
}
