//! Adaptation: dispatch, parameters, `for` and `try`.

use super::Configuration;
use super::reduce::{Reduced, bind, unfold};
use super::state::{Control, Dispatch, Guard, Pending, Step};
use super::value::{List, Value};
use crate::syntax::tree::{Case, Expr, GoalNode, Id, Tree};
use milieu_base::{Context, Diagnostic, Fault};
use milieu_datalog::{Bindings, Constant, Inquiry, Line, Reason, Wanted};
use std::rc::Rc;

/// Dispatches that the view remembers.
const RECENT_DISPATCHES: usize = 6;
/// Goals listed in an adaptation failure, and reasons given for each.
const MAX_LISTED: usize = 50;
const MAX_REASONS: usize = 5;
/// How far down a run of cases in tail position to look for an equal one.
const TAIL_GUARDS_SEARCHED: usize = 16;

/// The variables that a goal binds, with their values.
pub fn solved<'a>(goal: &'a GoalNode, bindings: &'a Bindings) -> impl Iterator<Item = (&'a str, &'a Constant)> {
    let variables = goal.query.goal.variables.iter().zip(&goal.inputs).zip(bindings);
    variables.filter_map(|((name, input), value)| Some((&**name, value.as_ref().filter(|_| input.is_none())?)))
}

/// What is to be said of a line of a proof or of a failure, following its text.
pub fn reason(tree: &Tree, line: &Line) -> String {
    match &line.reason {
        Reason::Stated => "is stated".into(),
        Reason::Derived(rule) => format!("by {}", tree.rules[*rule].rule),
        Reason::Absent if line.text.starts_with("not ") => "holds, as no fact matches".into(),
        Reason::Absent => "does not hold".into(),
        Reason::Present(fact) => format!("fails, as {fact} holds"),
        Reason::Comparison(holds) => format!("is {holds}"),
    }
}

/// The cases that ρ has for a parameter, innermost first, each with its variables.
pub fn alternatives_of<'a>(tree: &'a Tree, name: &'a str, rho: &'a List) -> impl Iterator<Item = (Case, List)> {
    let entries = std::iter::successors(rho.split(), |(_, rest)| rest.split());
    entries.filter_map(move |(entry, outer)| {
        let Value::Closure(id, env) = entry else { return None };
        let Expr::Dlet { parameter, case, .. } = &tree[*id].expr else { return None };
        (*parameter.name == *name).then(|| (*case, env.clone().with(Value::List(outer.clone()))))
    })
}

impl Configuration {
    /// DLET1. In tail position the enclosing `dlet` will restore ρ, so no frame is needed.
    pub(super) fn define(&mut self, id: Id, env: List, body: Id) -> Reduced {
        let outer = self.thread.parameters.clone();
        if !self.thread.stack.last().is_some_and(|frame| matches!(frame.kind, Pending::Dlet)) {
            self.thread.push(id, outer.clone(), Pending::Dlet);
        }
        self.thread.parameters = outer.with(Value::Closure(id, env.clone()));
        self.go(Control::Evaluate(body, env), Some(Step::Defined))
    }

    /// DYNVAR.
    pub(super) fn look_up(
        &mut self,
        tree: &Tree,
        wanted: &str,
        outer: Option<u32>,
        env: List,
        cx: &Context<'_>,
    ) -> Reduced {
        let alternatives = match outer.map(|distance| env.variable(distance)) {
            Some(Value::List(outer)) => outer,
            _ => self.thread.parameters.clone(),
        };
        self.dispatch(
            tree,
            alternatives_of(tree, wanted, &alternatives),
            Control::Evaluate(self.thread.at, env),
            Step::Looked,
            cx,
        )
    }

    /// VAAPP3.
    pub(super) fn apply_variation(&mut self, tree: &Tree, parts: List, argument: Value, cx: &Context<'_>) -> Reduced {
        let mut all = Vec::new();
        for part in parts.iter() {
            if let Value::Closure(id, env) = part
                && let Expr::Variation { param, cases } = &tree[*id].expr
            {
                let env = bind(param, argument.clone(), unfold(tree, tree[*id].group, env));
                all.push((cases, env.map_err(|message| self.error(message))?));
            }
        }
        let cases = all.iter().flat_map(|(cases, env)| cases.iter().map(|case| (*case, env.clone())));
        self.dispatch(tree, cases, Control::Dispatch(parts, argument), Step::Dispatched, cx)
    }

    /// The paper's dsp: enters the first case whose goal holds.
    fn dispatch(
        &mut self,
        tree: &Tree,
        mut cases: impl Iterator<Item = (Case, List)>,
        restart: Control,
        step: Step,
        cx: &Context<'_>,
    ) -> Reduced {
        let (mut tried, mut chosen) = (Vec::new(), None);
        for (case, env) in cases.by_ref() {
            let goal = &tree.goals[case.goal];
            let Some(answer) = self.solve(tried.len(), (goal, given(goal, &env)?), Wanted::Least, Inquiry::answer)?
            else {
                return self.go(restart, Some(Step::Searching));
            };
            tried.push((case.goal, answer.clone()));
            if let Ok(bindings) = answer {
                chosen = Some((case, env, bindings));
                break;
            }
        }
        let untried = cases.take(MAX_LISTED).map(|(case, _)| case.goal).collect();
        let record = Rc::new(Dispatch { id: self.thread.at, at: cx.now, tried, untried });
        self.dispatches.truncate(RECENT_DISPATCHES - 1);
        self.dispatches.push_front(record.clone());
        let Some((case, env, bindings)) = chosen else { return self.fail(tree, &record) };
        let env = solved(&tree.goals[case.goal], &bindings).fold(env, |env, (_, value)| env.with(value.clone().into()));
        self.annotate(tree, Guard { goal: case.goal, bindings, parameters: self.thread.parameters.clone(), restart });
        self.go(Control::Evaluate(case.body, env), Some(step))
    }

    /// A case in tail position needs no frame if it can never be the outermost to fail.
    fn annotate(&mut self, tree: &Tree, guard: Guard) {
        let goal = &tree.goals[guard.goal].query.goal;
        let reads_context = goal.literals.iter().any(|literal| literal.atom().is_some());
        let mut enclosing =
            self.thread.stack.iter().rev().take(TAIL_GUARDS_SEARCHED).map_while(|frame| match &frame.kind {
                Pending::Guard(outer) => Some(outer),
                _ => None,
            });
        if !enclosing.any(|outer| !reads_context || (outer.goal == guard.goal && outer.bindings == guard.bindings)) {
            self.thread.push(self.thread.at, List::default(), Pending::Guard(Rc::new(guard)));
        }
    }

    /// Unwinds to the nearest `try`, or ends the run.
    fn fail(&mut self, tree: &Tree, dispatch: &Dispatch) -> Reduced {
        let catcher = self.thread.stack.iter().enumerate().rev().find_map(|(height, frame)| {
            match (&frame.kind, &tree[frame.id].expr) {
                (Pending::Try(parameters), Expr::Try { fallback, .. }) => {
                    Some((height, parameters.clone(), Control::Evaluate(*fallback, frame.env.clone())))
                }
                _ => None,
            }
        });
        let Some((height, parameters, fallback)) = catcher else { return Err(self.adaptation_failure(tree, dispatch)) };
        self.thread.stack.truncate(height);
        self.thread.parameters = parameters;
        self.go(fallback, Some(Step::Caught))
    }

    fn adaptation_failure(&self, tree: &Tree, dispatch: &Dispatch) -> Fault {
        let what = match &tree[dispatch.id].expr {
            Expr::Parameter { name, .. } if dispatch.tried.is_empty() => format!("no `dlet` for `{name}` is in force"),
            Expr::Parameter { name, .. } => format!("no alternative of `{name}` holds"),
            _ => "no case of this variation holds".into(),
        };
        let mut error = Diagnostic::error(self.span(), format!("adaptation failure: {what}"));
        for (goal, answer) in dispatch.tried.iter().take(MAX_LISTED) {
            let goal = &tree.goals[*goal];
            let lines =
                answer.as_ref().err().map(|failure| self.context.why_not(&goal.query.goal, failure, MAX_REASONS));
            let reasons: Vec<_> =
                lines.iter().flatten().map(|line| format!("`{}` {}", line.text, reason(tree, line))).collect();
            error = error.label(goal.span, reasons.join("; "));
        }
        error.hint("add an alternative whose goal is `true`, or catch the failure with `try … with …`").into()
    }

    /// For each solution in order, the values of the variables that the goal binds.
    pub(super) fn solutions(&mut self, goal: &GoalNode, env: &List) -> Result<Option<List>, Fault> {
        let values = |bindings: &Bindings| {
            Value::Tuple(List::of(solved(goal, bindings).map(|(_, value)| value.clone().into()).collect()))
        };
        let read = |inquiry: &Inquiry| inquiry.solutions.iter().map(values).collect::<Vec<_>>();
        let Some(all) = self.solve(0, (goal, given(goal, env)?), Wanted::All, read)? else { return Ok(None) };
        self.allocate_cells(all.len() * (1 + goal.inputs.len()));
        Ok(Some(List::of(all)))
    }

    pub(super) fn visit(&mut self, id: Id, body: Id, env: List, solutions: &List) -> Reduced {
        let Some((Value::Tuple(values), rest)) = solutions.split() else {
            return self.go(Control::Return(Value::Unit), Some(Step::Visited(false)));
        };
        self.thread.push(id, env.clone(), Pending::For(rest.clone()));
        self.go(Control::Evaluate(body, values.iter().cloned().fold(env, List::with)), Some(Step::Visited(true)))
    }
}

/// The values of the program variables that a goal mentions.
pub fn given(goal: &GoalNode, env: &List) -> Result<Bindings, Fault> {
    let values = goal.inputs.iter().map(|input| input.map(|distance| env.variable(distance).constant()).transpose());
    let named = values.zip(&goal.query.goal.variables).map(|(value, name)| {
        value.map_err(|message| {
            Diagnostic::error(goal.span, message).hint(format!("`{name}` is a program variable here")).into()
        })
    });
    named.collect()
}
