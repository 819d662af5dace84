//! The ML core. A step walks to the next redex, which is what the paper's inductive rules do, and reduces it.

use super::Configuration;
use super::state::{Control, Frame, Pending, Step};
use super::value::{List, Value};
use crate::syntax::tree::{Expr, Id, Operator, Pattern, Shape, Tree, Update};
use milieu_base::{Context, Fault};
use milieu_datalog::Fact;
use std::{mem, rc::Rc, slice};

/// `None` while the walk to the redex goes on.
pub type Reduced = Result<Option<Step>, Fault>;

pub fn bind(pattern: &Pattern, value: Value, env: List) -> Result<List, String> {
    match (pattern, &value) {
        (Pattern::Name(_), _) => Ok(env.with(value)),
        (Pattern::Ignore, _) => Ok(env),
        (Pattern::Tuple(parts), Value::Tuple(items)) if items.length() == parts.len() => {
            parts.iter().zip(items.iter()).try_fold(env, |env, (part, item)| bind(part, item.clone(), env))
        }
        (Pattern::Tuple(parts), _) => Err(format!("expected a tuple of {}, but got {}", parts.len(), value.brief())),
    }
}

fn close(tree: &Tree, id: Id, env: &List) -> Value {
    let closure = Value::Closure(id, env.clone());
    if matches!(tree[id].expr, Expr::Variation { .. }) {
        Value::Variation(List::default().with(closure))
    } else {
        closure
    }
}

/// Binds the names of a `let rec`. Each call does so afresh, as APP3 does, so values never form a cycle.
pub fn unfold(tree: &Tree, group: Option<Id>, env: &List) -> List {
    match group.map(|group| &tree[group].expr) {
        Some(Expr::LetRec { values, .. }) => {
            values.iter().map(|id| close(tree, *id, env)).fold(env.clone(), List::with)
        }
        _ => env.clone(),
    }
}

impl Configuration {
    pub(super) fn reduce(&mut self, cx: &mut Context<'_>) -> Result<Step, Fault> {
        let program = self.program.clone();
        let tree = &program.tree;
        loop {
            let reduced = match mem::take(&mut self.thread.control) {
                Control::Evaluate(id, env) => self.evaluate(tree, id, env, cx),
                Control::Return(value) => match self.thread.stack.pop() {
                    Some(frame) => self.resume(tree, frame, value, cx),
                    None => self.finish(value, cx).map(Some),
                },
                Control::Call(function, argument) => self.call(tree, function, argument, cx),
                Control::Dispatch(parts, argument) => self.apply_variation(tree, parts, argument, cx),
                Control::Blocked(_, value) => {
                    self.note_thread(cx);
                    self.go(Control::Return(value), Some(Step::Woke))
                }
                Control::Done => Err(self.error("the run has already stopped")),
            };
            if let Some(step) = reduced? {
                return Ok(step);
            }
        }
    }

    pub(super) fn go(&mut self, control: Control, step: Option<Step>) -> Reduced {
        self.thread.control = control;
        Ok(step)
    }

    fn enter(&mut self, id: Id, env: List, pending: Pending, part: Id) -> Reduced {
        self.thread.push(id, env.clone(), pending);
        self.go(Control::Evaluate(part, env), None)
    }

    fn evaluate(&mut self, tree: &Tree, id: Id, env: List, cx: &mut Context<'_>) -> Reduced {
        self.thread.at = id;
        let value = match &tree[id].expr {
            Expr::Unit => Value::Unit,
            Expr::Bool(b) => Value::Bool(*b),
            Expr::Constant(constant) => Value::Constant(constant.clone()),
            Expr::Name(name) => return Err(self.error(format!("`{name}` is not defined"))),
            Expr::Variable(distance) => env.variable(*distance),
            Expr::Primitive(primitive) => Value::Primitive(*primitive, List::default()),
            Expr::Function { .. } | Expr::Variation { .. } => close(tree, id, &env),
            Expr::Build(..) => return self.build(tree, id, env, 0, List::default()),
            Expr::Binary(_, first, _)
            | Expr::If { condition: first, .. }
            | Expr::Let { value: first, .. }
            | Expr::Update(_, first) => return self.enter(id, env, Pending::First, *first),
            Expr::LetRec { values, body, .. } => {
                let step = Step::Bound(close(tree, values[0], &env));
                return self.go(Control::Evaluate(*body, unfold(tree, Some(id), &env)), Some(step));
            }
            Expr::Try { body, .. } => return self.enter(id, env, Pending::Try(self.thread.parameters.clone()), *body),
            Expr::Dlet { body, .. } => return self.define(id, env, *body),
            Expr::Parameter { name, outer } => return self.look_up(tree, name, *outer, env, cx),
            Expr::For(case) => {
                return match self.solutions(&tree.goals[case.goal], &env)? {
                    Some(solutions) => self.visit(id, case.body, env, &solutions),
                    None => self.go(Control::Evaluate(id, env), Some(Step::Searching)),
                };
            }
        };
        self.go(Control::Return(value), None)
    }

    fn resume(&mut self, tree: &Tree, Frame { id, env, kind }: Frame, value: Value, cx: &mut Context<'_>) -> Reduced {
        self.thread.at = id;
        match (kind, &tree[id].expr) {
            (Pending::Second(Operator::Apply), _) => self.call(tree, env.variable(0), value, cx),
            (Pending::Argument, _) => self.call(tree, value, env.variable(0), cx),
            (Pending::Second(op), _) => self.operate(op, env.variable(0), value),
            (Pending::Parts(count, parts), _) => self.build(tree, id, env, count + 1, parts.with(value)),
            (Pending::Traverse(traversal), _) => self.traversed(&traversal, value),
            (Pending::Guard(_), _) => self.go(Control::Return(value.clone()), Some(Step::Left(value))),
            (Pending::Dlet, _) => {
                self.thread.parameters = env;
                self.go(Control::Return(value), Some(Step::Undefined))
            }
            (Pending::For(rest), Expr::For(case)) => self.visit(id, case.body, env, &rest),
            (_, Expr::Binary(op, _, right)) => {
                self.thread.push(id, List::default().with(value), Pending::Second(*op));
                self.go(Control::Evaluate(*right, env), None)
            }
            (_, Expr::If { condition, then, otherwise }) => {
                self.thread.at = *condition;
                let holds = self.boolean(&value)?;
                self.go(Control::Evaluate(if holds { *then } else { *otherwise }, env), Some(Step::Branched(holds)))
            }
            (_, Expr::Let { pattern, body, value: bound }) => {
                self.thread.at = *bound;
                let env = bind(pattern, value.clone(), env).map_err(|message| self.error(message))?;
                self.go(Control::Evaluate(*body, env), Some(Step::Bound(value)))
            }
            (_, Expr::Update(update, _)) => {
                let Value::Fact(fact) = value else { return Err(self.mismatch("a fact", &value)) };
                match update {
                    Update::Tell => self.update(&[], slice::from_ref(&fact))?,
                    Update::Retract => self.update(slice::from_ref(&fact), &[])?,
                }
                self.go(Control::Return(Value::Unit), Some(Step::Updated(*update, fact)))
            }
            // A `try` whose body met no failure.
            _ => self.go(Control::Return(value), None),
        }
    }

    /// Evaluates the next part of a tuple, list or fact, or makes it when there is none.
    fn build(&mut self, tree: &Tree, id: Id, env: List, count: usize, parts: List) -> Reduced {
        let value = match &tree[id].expr {
            Expr::Build(_, items) if count < items.len() => {
                return self.enter(id, env, Pending::Parts(count, parts), items[count]);
            }
            Expr::Build(Shape::Tuple, _) => Value::Tuple(parts.reversed()),
            Expr::Build(Shape::Fact(name), _) => {
                let args = parts.reversed().iter().map(Value::constant).collect::<Result<_, _>>();
                Value::Fact(Rc::new(Fact { name: name.clone(), args: args.map_err(|message| self.error(message))? }))
            }
            _ => Value::List(parts.reversed()),
        };
        self.allocate_cells(count);
        self.go(Control::Return(value), None)
    }

    fn call(&mut self, tree: &Tree, function: Value, argument: Value, cx: &mut Context<'_>) -> Reduced {
        if let Value::Closure(id, env) = &function
            && let Expr::Function { param, body } = &tree[*id].expr
        {
            let env = bind(param, argument.clone(), unfold(tree, tree[*id].group, env));
            let env = env.map_err(|message| self.error(message))?;
            return self.go(Control::Evaluate(*body, env), Some(Step::Called(argument)));
        }
        match function {
            Value::Primitive(primitive, args) => self.primitive(primitive, args.with(argument), cx),
            Value::Variation(_) => {
                Err(self.mismatch("a function", &function).hint("apply a variation with `#v(e)`").into())
            }
            _ => Err(self.mismatch("a function", &function).hint("is a `;` or a bracket missing?").into()),
        }
    }

    pub(super) fn boolean(&self, value: &Value) -> Result<bool, Fault> {
        if let Value::Bool(b) = value { Ok(*b) } else { Err(self.mismatch("`true` or `false`", value)) }
    }

    pub(super) fn mismatch(&self, wanted: &str, found: &Value) -> Fault {
        self.error(format!("expected {wanted}, but got {}", found.brief()))
    }
}
