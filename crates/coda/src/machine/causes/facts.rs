//! The causes in the context: who told and retracted each fact, and why a goal holds or fails.

use super::Causes;
use crate::check::Event;
use crate::machine::value::{Source, Value};
use crate::syntax::tree::{Handler, Id, Name, Update};
use milieu_base::machine::causes::Cause;
use milieu_base::{Context, Input};
use milieu_datalog::{Atom, Bindings, Fact, Failure, Goal, Literal, Predicate, Store};
use std::collections::{BTreeMap, VecDeque};

/// Retractions that are kept for one predicate.
const MAX_RETRACTIONS: usize = 64;
/// Facts that are listed as the causes of a count.
const MAX_LISTED: usize = 8;
/// Rules that one explanation goes through, one below another and in all.
const MAX_DEPTH: usize = 48;
const MAX_RULES: usize = 400;
/// How far from holding each unmet literal leaves a goal: farther than any two numbers that are likely to be compared.
const FAR: f64 = 1e9;

#[derive(Clone, Default)]
pub struct Facts {
    stated: BTreeMap<Fact, Cause>,
    /// Latest first.
    retracted: BTreeMap<Predicate, VecDeque<(Fact, Cause)>>,
    /// What has been explained since the last update: derived facts, and atoms that nothing matches, with their gaps.
    proved: BTreeMap<Fact, Cause>,
    absent: BTreeMap<String, (Vec<Cause>, f64)>,
    /// How many more rules the explanation in hand may go through.
    budget: usize,
}

impl Facts {
    fn note(&mut self, update: Update, fact: &Fact, cause: Cause) {
        if update == Update::Tell {
            self.stated.insert(fact.clone(), cause);
            return;
        }
        self.stated.remove(fact);
        let retractions = self.retracted.entry(fact.predicate()).or_default();
        retractions.retain(|(earlier, _)| earlier != fact);
        retractions.truncate(MAX_RETRACTIONS - 1);
        retractions.push_front((fact.clone(), cause));
    }
}

fn done(update: Update) -> &'static str {
    if update == Update::Tell { "told" } else { "retracted" }
}

impl Causes {
    pub fn started(&mut self) {
        for (fact, span) in self.program.tree.facts.iter().rev() {
            self.facts.note(
                Update::Tell,
                fact,
                self.tracker.cause(*span, format!("{fact} is stated in the context"), Vec::new()),
            );
        }
    }

    pub fn updated(&mut self, context: &Store) {
        (self.facts.proved, self.facts.absent) = Default::default();
        self.watch_clause(context);
    }

    pub fn changed(&mut self, at: Id, update: Update, fact: &Fact, value: &Value, context: &Store) {
        self.consider([value], None);
        let cause = self.happened(self.span(at), "update", format!("{fact} was {}", done(update)));
        if context.is_stated(fact) == (update == Update::Retract) {
            self.facts.note(update, fact, cause);
        }
    }

    pub fn received(&mut self, input: &Input, event: &Event, is_heard: bool, cx: &Context<'_>) {
        self.tracker.begin_input(cx);
        let cause = match event.name {
            Some(_) => self.tracker.input(input),
            None => {
                self.tracker.reading(&event.label, input.span, format!("the input {} came at {}", event.label, cx.now))
            }
        };
        self.inputs.insert(event.label.clone(), cause.clone());
        self.queue.extend(is_heard.then_some(cause));
    }

    pub fn launched(&mut self, event: &Event, handler: Option<&Handler>, retract: &[Fact], context: &Store) {
        let Some(input) = self.queue.pop_front() else { return };
        let lost = retract.iter().filter(|fact| context.is_stated(fact) && !event.tell.contains(fact));
        let gained = event.tell.iter().filter(|fact| !context.is_stated(fact));
        for (update, fact) in lost.map(|fact| (Update::Retract, fact)).chain(gained.map(|fact| (Update::Tell, fact))) {
            let text = format!("{fact} was {} by {}", done(update), event.label);
            let kind = [done(update), &fact.name].concat();
            self.facts.note(update, fact, self.tracker.cause_of_kind(None, &kind, text, vec![input.clone()]));
        }
        let ran = |it: &Handler| {
            self.tracker.cause(it.span, format!("the handler `on {}` ran", it.event), vec![input.clone()])
        };
        let control = handler.map(ran).unwrap_or_else(|| input.clone());
        self.suspended = std::mem::replace(&mut self.controls, vec![(0, control)]);
        self.considered = vec![Source::Cause(input)];
    }

    pub fn handled(&mut self) {
        self.controls = std::mem::take(&mut self.suspended);
    }

    pub fn counted(&mut self, name: &Name, context: &Store) {
        self.facts.budget = MAX_RULES;
        let named = context.predicates().filter(|predicate| predicate.name == *name);
        for fact in named.flat_map(|predicate| context.facts_of(predicate)).take(MAX_LISTED) {
            let cause = self.holds(&fact, 0, context);
            self.considered.push(Source::Cause(cause));
        }
    }

    fn holds(&mut self, fact: &Fact, depth: usize, context: &Store) -> Cause {
        let known = if context.is_stated(fact) { &self.facts.stated } else { &self.facts.proved };
        if let Some(cause) = known.get(fact) {
            return cause.clone();
        }
        if self.tracker.is_midway() && context.is_stated(fact) {
            return self.tracker.earlier(&fact.name, format!("{fact} was stated or told earlier"));
        }
        let may_go_on = depth < MAX_DEPTH && self.facts.budget > 0;
        let Some(derivation) = may_go_on.then(|| context.derivation(fact)).flatten() else {
            return self.tracker.cause_of_kind(
                None,
                &fact.name,
                format!("{fact} held; ask about it for its proof"),
                Vec::new(),
            );
        };
        self.facts.budget -= 1;
        let program = self.program.clone();
        let (node, mut causes) = (&program.tree.rules[derivation.rule], Vec::new());
        for (literal, premise) in node.rule.body.literals.iter().zip(&derivation.premises) {
            match (literal, premise) {
                (_, Some(premise)) => causes.push(self.holds(premise, depth + 1, context)),
                (Literal::Not(atom), _) => {
                    causes.extend(self.absent(&node.rule.body, atom, &derivation.bindings, depth + 1, context))
                }
                _ => {}
            }
        }
        let text = format!("{fact} held, by the rule `{}`", program.quote(node.span));
        let cause = self.tracker.cause_of_kind(Some(node.span), "holds", text, causes);
        self.facts.proved.insert(fact.clone(), cause.clone());
        cause
    }

    /// Why no fact matches an atom: the retractions, and the rules that fail.
    fn absent(&mut self, goal: &Goal, atom: &Atom, bindings: &Bindings, depth: usize, context: &Store) -> Vec<Cause> {
        let (shown, program) = (goal.show_atom(atom, bindings), self.program.clone());
        if let Some((causes, gap)) = self.facts.absent.get(&shown) {
            self.gap += gap;
            return causes.clone();
        }
        // A recursive rule comes back to the same atom.
        self.facts.absent.insert(shown.clone(), (Vec::new(), 0.0));
        let gap_before = self.gap;
        let retracted = self.facts.retracted.get(&atom.predicate).into_iter().flatten();
        let mut causes: Vec<_> =
            retracted.filter(|(fact, _)| atom.fits(fact, bindings)).take(3).map(|it| it.1.clone()).collect();
        let may_go_on = depth < MAX_DEPTH && self.facts.budget > 0;
        for (rule, failure) in if may_go_on { context.failed_rules(atom, bindings) } else { Vec::new() } {
            let node = &program.tree.rules[rule];
            self.facts.budget = self.facts.budget.saturating_sub(1);
            let (part, own) = self.fails(&node.rule.body, &failure, depth + 1, context);
            let text = format!("the rule for {shown} did not apply, as {part}");
            causes.push(self.tracker.cause_of_kind(Some(node.span), "fails", text, own));
        }
        if causes.is_empty() && !program.rules.derives(&atom.predicate) {
            let others: Vec<_> = context.facts_of(&atom.predicate).take(2).collect();
            let others = if program.changeable.contains(&atom.predicate) { &others[..] } else { &[] };
            let instead = others.iter().map(|other| self.holds(other, depth, context)).collect();
            let text = match self.tracker.is_midway() {
                true => format!("{shown} was not in the context"),
                false => format!("nothing had stated or told {shown}"),
            };
            let name = &atom.predicate.name;
            causes.push(self.tracker.cause_of_kind(None, name, text, instead).awaiting(name));
        }
        self.facts.absent.insert(shown, (causes.clone(), self.gap - gap_before));
        causes
    }

    /// Why the first `count` literals of a goal hold.
    fn supports(
        &mut self,
        goal: &Goal,
        count: usize,
        bindings: &Bindings,
        depth: usize,
        context: &Store,
    ) -> Vec<Cause> {
        let mut causes = Vec::new();
        for literal in goal.literals.iter().take(count) {
            match (literal, literal.atom().and_then(|atom| context.matching(atom, bindings))) {
                (Literal::Holds(_), Some(fact)) => causes.push(self.holds(&fact, depth, context)),
                (Literal::Not(atom), None) => causes.extend(self.absent(goal, atom, bindings, depth, context)),
                _ => {}
            }
        }
        causes
    }

    pub(super) fn goal_holds(&mut self, goal: &Goal, bindings: &Bindings, context: &Store) -> Vec<Cause> {
        self.facts.budget = MAX_RULES;
        self.supports(goal, goal.literals.len(), bindings, 0, context)
    }

    /// The part of a goal that fails, as a clause, and its causes.
    pub(super) fn fails(
        &mut self,
        goal: &Goal,
        failure: &Failure,
        depth: usize,
        context: &Store,
    ) -> (String, Vec<Cause>) {
        self.facts.budget = if depth == 0 { MAX_RULES } else { self.facts.budget };
        let Failure { literal: index, bindings } = failure;
        let Some(literal) = goal.literals.get(*index) else { return ("it had no solution".into(), Vec::new()) };
        self.gap += (goal.literals.len() - index) as f64 * FAR;
        // A test may have waited for the literals written after it.
        let passed = if matches!(literal, Literal::Holds(_)) { *index } else { goal.literals.len() };
        let gives_value = |other: &&Literal| {
            other.variables().iter().any(|it| bindings[*it].is_some()) && matches!(other, Literal::Holds(_))
        };
        let literals = goal.literals.iter().take(passed).filter(gives_value).cloned().collect();
        let mut causes =
            self.supports(&Goal { literals, variables: goal.variables.clone() }, usize::MAX, bindings, depth, context);
        let (written, shown) = (goal.show_literal(literal, &[]), goal.show_literal(literal, bindings));
        let part = match literal {
            Literal::Compare(left, _, right) => {
                let number = |term: &milieu_datalog::Term| term.value(bindings).ok().flatten()?.number();
                self.gap += number(left).zip(number(right)).map_or(0.0, |(a, b)| (a - b).abs().min(FAR));
                if written == shown {
                    format!("`{written}` was false")
                } else {
                    format!("`{written}` was false, being `{shown}`")
                }
            }
            Literal::Not(atom) if let Some(fact) = context.matching(atom, bindings) => {
                causes.push(self.holds(&fact, depth, context));
                format!("`{written}` was false, since {fact} held")
            }
            Literal::Holds(atom) | Literal::Not(atom) => {
                causes.extend(self.absent(goal, atom, bindings, depth, context));
                format!("{shown} did not hold")
            }
        };
        (part, causes)
    }
}
