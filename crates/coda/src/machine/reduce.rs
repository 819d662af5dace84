//! The ML core. A step walks to the next redex, which is what the paper's inductive rules do, and reduces it.
//!
//! The loop goes on from step to step up to [`Configuration::pause_at`], and describes only its last. Most of the
//! steps before that are taken [directly](super::direct).

use super::Configuration;
use super::matching::bind;
use super::misuse::Misuse;
use super::state::{Control, Frame, Pending, Step};
use super::value::{List, Value};
use crate::check::Program;
use crate::syntax::tree::{Expr, Id, Operator, Pattern, Tree};
use milieu_base::{Context, Fault};
use std::mem;

/// What to do next.
pub type Reduced = Result<Control, Fault>;

#[inline]
pub fn close(tree: &Tree, id: Id, env: List) -> Value {
    let closure = Value::Closure(id, env);
    if matches!(tree[id].expr, Expr::Variation { .. }) {
        Value::Variation(List::default().with(closure))
    } else {
        closure
    }
}

impl Configuration {
    pub(super) fn reduce(&mut self, program: &Program, cx: &mut Context<'_>) -> Result<Step, Fault> {
        let (tree, mut control) = (&program.tree, mem::take(&mut self.thread.control));
        loop {
            control = match control {
                Control::Evaluate(id, env) if self.causes.is_some() => self.evaluate(tree, id, env, cx)?,
                Control::Evaluate(id, env) => match self.evaluate_directly(program, id, env, cx) {
                    Control::Evaluate(id, env) => self.evaluate(tree, id, env, cx)?,
                    returned => returned,
                },
                Control::Return(mut value) => {
                    if let Some(causes) = &mut self.causes {
                        value = causes.returned(self.thread.at, self.thread.stack.len(), value);
                    }
                    match self.thread.stack.pop() {
                        Some(frame) => self.resume(tree, frame, value, cx)?,
                        None => self.finish(value, cx)?,
                    }
                }
                Control::Dispatch(parts, argument) => self.apply_variation(tree, parts, argument, cx)?,
                Control::Blocked(wait) => {
                    self.note_thread(cx);
                    self.stop(Step::Woke, Control::Return(wait.value))?
                }
                Control::Done => return Err(self.error("the run has already stopped")),
            };
            if self.taken.is_some()
                && let Some(step) = self.taken.take()
            {
                self.thread.control = control;
                return Ok(step);
            }
        }
    }

    /// Counts a step, and describes it if it is the loop's last.
    #[inline(always)]
    pub(super) fn count(&mut self, cx: &mut Context<'_>, step: impl FnOnce() -> Step) {
        if cx.steps < self.pause_at {
            cx.steps += 1;
        } else {
            self.taken = Some(step());
        }
    }

    /// Ends the loop with this step, since the rest of the machine or the world must see it.
    pub(super) fn stop(&mut self, step: Step, next: Control) -> Reduced {
        self.taken = Some(step);
        Ok(next)
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, id: Id, env: List, pending: Pending, part: Id) -> Reduced {
        self.thread.push(id, env.clone(), pending);
        Ok(Control::Evaluate(part, env))
    }

    #[inline(always)]
    fn evaluate(&mut self, tree: &Tree, id: Id, env: List, cx: &mut Context<'_>) -> Reduced {
        self.thread.at = id;
        if let Some(causes) = &mut self.causes
            && let Some(literal) = causes.entered(id)
        {
            return Ok(Control::Return(literal));
        }
        let value = match &tree[id].expr {
            Expr::Unit => Value::Unit,
            Expr::Bool(b) => Value::Bool(*b),
            Expr::Constant(constant) => Value::Constant(constant.clone()),
            Expr::Name(name) => return Err(self.error(format!("`{name}` is not defined"))),
            Expr::Variable(distance) => env.variable(*distance),
            Expr::Defined { function, distance } => close(tree, *function, env.skip(*distance as usize)),
            Expr::Primitive(primitive) => Value::Primitive(*primitive, List::default()),
            Expr::Function { .. } | Expr::Variation { .. } => close(tree, id, env),
            Expr::Binary(_, first, _)
            | Expr::If { condition: first, .. }
            | Expr::Let { value: first, .. }
            | Expr::Match { scrutinee: first, .. }
            | Expr::Update(_, first) => return self.enter(id, env, Pending::First, *first),
            Expr::Build(..) => return self.build(tree, id, env, List::default(), cx),
            Expr::LetRec { values, body, .. } => {
                self.count(cx, || Step::Bound(id, close(tree, values[0], env.clone())));
                return Ok(Control::Evaluate(*body, env));
            }
            Expr::Try { body, .. } => return self.enter(id, env, Pending::Try(self.thread.parameters.clone()), *body),
            Expr::Dlet { body, .. } => return self.define(id, env, *body, cx),
            Expr::Parameter { name, outer } => return self.look_up(tree, name, *outer, env, cx),
            Expr::For(case) => return self.begin_loop(tree, *case, env, cx),
        };
        Ok(Control::Return(value))
    }

    #[inline(always)]
    fn resume(&mut self, tree: &Tree, Frame { id, env, kind }: Frame, value: Value, cx: &mut Context<'_>) -> Reduced {
        self.thread.at = id;
        match (kind, &tree[id].expr) {
            (Pending::First, Expr::Binary(_, _, right)) => {
                self.thread.push(id, List::default(), Pending::Second(value));
                Ok(Control::Evaluate(*right, env))
            }
            (Pending::First, _) => self.go_on(tree, id, env, value, cx),
            (Pending::Second(function), Expr::Binary(Operator::Apply, ..)) => self.call(tree, function, value, cx),
            (Pending::Second(left), Expr::Binary(op, ..)) => self.operate(tree, *op, left, value, cx),
            (Pending::Argument(argument), _) => self.call(tree, value, argument, cx),
            (Pending::Parts(parts), _) => self.build(tree, id, env, parts.with(value), cx),
            (Pending::Arm(index, matched), _) => self.guarded(tree, id, (index, &value), matched.variable(0), env, cx),
            (Pending::Traverse(traversal), _) => self.traversed(tree, traversal, value, cx),
            (Pending::Guard(_), _) => {
                self.history.leave(self.thread.stack.len());
                self.count(cx, || Step::Left(value.clone()));
                Ok(Control::Return(value))
            }
            (Pending::Dlet, _) => {
                self.thread.parameters = env;
                self.count(cx, || Step::Undefined);
                Ok(Control::Return(value))
            }
            (Pending::For(rest), Expr::For(case)) => self.visit(id, case.body, env, &rest, cx),
            // A `try` whose body met no failure.
            _ => Ok(Control::Return(value)),
        }
    }

    /// Goes on with an expression whose first part has its value.
    #[inline(always)]
    fn go_on(&mut self, tree: &Tree, id: Id, env: List, mut value: Value, cx: &mut Context<'_>) -> Reduced {
        match &tree[id].expr {
            Expr::If { condition, then, otherwise } => {
                self.thread.at = *condition;
                if let Some(causes) = &mut self.causes {
                    causes.branched(id, self.thread.stack.len(), &value);
                }
                let holds = value.boolean().map_err(|misuse| misuse.at(self.span()))?;
                self.count(cx, || Step::Branched(holds));
                Ok(Control::Evaluate(if holds { *then } else { *otherwise }, env))
            }
            Expr::Let { pattern, body, value: bound } => {
                self.thread.at = *bound;
                if let Some(causes) = &mut self.causes {
                    value = causes.named(pattern, value, &self.heap);
                }
                self.bind_for(tree, (pattern, *body), value, env, |value| Step::Bound(id, value), cx)
            }
            Expr::Update(update, _) => self.change(*update, &value),
            _ => self.choose_arm(tree, id, 0, value, env, cx),
        }
    }

    #[inline(always)]
    pub(super) fn call(&mut self, tree: &Tree, mut function: Value, argument: Value, cx: &mut Context<'_>) -> Reduced {
        if let Some(causes) = &mut self.causes {
            function = causes.called(self.thread.at, self.thread.stack.len(), &function);
        }
        match function {
            Value::Closure(id, env) if let Expr::Function { param, body } = &tree[id].expr => {
                self.bind_for(tree, (param, *body), argument, env, Step::Called, cx)
            }
            Value::Primitive(primitive, earlier) => self.primitive(tree, primitive, earlier, argument, cx),
            _ => Err(self.not_a_function(&function, &argument)),
        }
    }

    /// Binds the names of a `let` or a parameter, for a body. If the pattern does not match, raising is the one step.
    #[inline(always)]
    fn bind_for(
        &mut self,
        tree: &Tree,
        (pattern, body): (&Pattern, Id),
        value: Value,
        env: List,
        step: impl FnOnce(Value) -> Step,
        cx: &mut Context<'_>,
    ) -> Reduced {
        let env = match pattern {
            Pattern::Name(_) => env.with(value.clone()),
            _ if pattern.matches_anything() => env,
            _ => match bind(pattern, &value, env, &self.heap, self.causes.as_deref_mut()) {
                Ok(env) => env,
                Err(misuse) => return self.throw(tree, misuse),
            },
        };
        self.count(cx, || step(value));
        Ok(Control::Evaluate(body, env))
    }

    #[cold]
    fn not_a_function(&self, function: &Value, argument: &Value) -> Fault {
        let hint = match (function, argument.plain()) {
            (Value::Variation(_), _) => "apply a variation with `#v(e)`",
            (Value::List(_) | Value::Array(_), Value::List(_)) => {
                "an item is `List.nth items i`, or `a.(i)` in an array"
            }
            _ => "is a `;` or a bracket missing?",
        };
        Misuse::mismatch("a function", function).hint(hint).at(self.span())
    }
}
