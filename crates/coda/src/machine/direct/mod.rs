//! Evaluates most of ML by plain recursion, with its values and local variables on one stack, and counts the steps.
//!
//! It stops at anything else: adaptation, output, a failure, the last step before a pause, or a depth that would tax
//! the host's stack. As the recursion unwinds, each level leaves the frame that [`reduce`](super::reduce) would have
//! pushed, and that takes over. So a run is the same wherever it pauses.

mod apply;
mod forms;
mod locals;
mod make;
mod simple;
mod stop;

pub use forms::Forms;

use super::Configuration;
use super::state::{Control, Pending, Traversal};
use super::value::{List, Value};
use crate::check::Program;
use crate::syntax::tree::{Arm, Expr, Id, Operator, Tree};
use apply::Applied;
use forms::{Binds, Form, Formed, Link};
use locals::push_scalar;
use milieu_base::Context;
use simple::Scalar;
use std::cell::Cell;
use std::mem;
use std::ops::Range;

const MAX_DEPTH: u32 = 64;

/// Unless a method says otherwise, `None` means that it has stopped, and has set the thread's control.
struct Direct<'a> {
    machine: &'a mut Configuration,
    tree: &'a Tree,
    forms: &'a [Formed],
    links: &'a [Link],
    stack: Vec<Value>,
    /// The steps that may still be taken.
    left: Cell<i64>,
    depth: u32,
    /// While it stops: the latest variables that were taken off the stack, with where they were.
    spilled: Option<(Range<usize>, List)>,
}

/// The variables in scope: the innermost are on the stack from `base` up to `top`, and the rest are in a list.
#[derive(Clone, Copy)]
struct Scope<'a> {
    outer: &'a List,
    base: usize,
    top: usize,
}

impl Scope<'_> {
    /// Those of a named function. They are never on the stack, since defining one moves them to the list.
    #[inline(always)]
    fn of_definition(&self, distance: u32) -> List {
        self.outer.skip(distance as usize - (self.top - self.base))
    }
}

impl Configuration {
    #[inline(always)]
    pub(super) fn evaluate_directly(&mut self, program: &Program, id: Id, env: List, cx: &mut Context<'_>) -> Control {
        if let Expr::Variable(_) | Expr::Constant(_) | Expr::Parameter { .. } | Expr::Update(..) = program.tree[id].expr
        {
            return Control::Evaluate(id, env);
        }
        self.directly(program, cx, |direct| {
            if direct.value(id, &Scope { outer: &env, base: 0, top: 0 }).is_some() {
                direct.hand_back::<()>();
            }
        });
        mem::take(&mut self.thread.control)
    }

    /// Goes through the items of a traversal for as long as its function can be called directly. If a call stops, or
    /// gives what the traversal refuses, this gives the control, and leaves that call's frames.
    pub(super) fn traverse_directly(&mut self, traversal: &mut Traversal, cx: &mut Context<'_>) -> Option<Control> {
        let Value::Closure(function, outer) = traversal.function.clone() else { return None };
        let work = |direct: &mut Direct| direct.traverse(traversal, function, &outer);
        self.directly(&self.program.clone(), cx, work).is_none().then(|| mem::take(&mut self.thread.control))
    }

    #[inline(always)]
    fn directly<T>(&mut self, program: &Program, cx: &mut Context<'_>, work: impl FnOnce(&mut Direct) -> T) -> T {
        let (height, allowed) = (self.thread.stack.len(), self.pause_at.saturating_sub(cx.steps));
        let (tree, stack, left) = (&program.tree, mem::take(&mut self.scratch), Cell::new(allowed as i64));
        let Forms { all: forms, links } = program.forms.get_or_init(|| Forms::of(tree));
        let mut direct = Direct { machine: self, tree, forms, links, stack, left, depth: 0, spilled: None };
        let result = work(&mut direct);
        cx.steps += allowed - direct.left.get() as u64;
        direct.drop_to(0);
        self.scratch = direct.stack;
        // The innermost frame was pushed first.
        self.thread.stack[height..].reverse();
        result
    }
}

impl<'a> Direct<'a> {
    #[inline(always)]
    fn form(&self, id: Id) -> &'a Form {
        &self.forms[id.0 as usize].form
    }

    /// Counts a step, if one may be taken.
    #[inline(always)]
    fn step(&self) -> bool {
        let may = self.left.get() > 0;
        self.left.update(|left| left - i64::from(may));
        may
    }

    /// Pushes the value of an expression that is not in tail position.
    #[inline(always)]
    fn part(&mut self, id: Id, scope: &Scope) -> Option<()> {
        match self.simple(id, scope) {
            Some(scalar) => push_scalar(&mut self.stack, scalar),
            None if let Form::Variable(distance) = self.form(id) => self.push_variable(*distance, scope),
            None if self.depth == MAX_DEPTH => return self.stop_before(id, scope),
            None => {
                self.depth += 1;
                self.value(id, scope)?;
                self.depth -= 1;
            }
        }
        Some(())
    }

    /// Pushes the value of an expression.
    fn value(&mut self, mut id: Id, around: &Scope) -> Option<()> {
        let (height, mut scope) = (self.stack.len(), *around);
        let mut owned;
        loop {
            match *self.form(id) {
                Form::If(condition, then, otherwise) => {
                    let holds = self.condition(condition, &scope).or_else(|| self.wait(id, &scope, Pending::First))?;
                    id = if holds { then } else { otherwise };
                }
                Form::Let(Binds::Nothing, value, body) if self.assign(value, &scope) => {
                    if !self.step() {
                        self.stack.push(Value::Unit);
                        return self.hand_back().or_else(|| self.wait(id, &scope, Pending::First));
                    }
                    id = body;
                }
                Form::Let(binds, value, body) => {
                    if !matches!(binds, Binds::Nothing) {
                        self.make_room(&mut scope);
                    }
                    let before = self.stack.len();
                    self.part(value, &scope)
                        .and_then(|()| self.bind(id, binds))
                        .or_else(|| self.wait(id, &scope, Pending::First))?;
                    (id, scope.top) = (body, scope.top + self.stack.len() - before);
                }
                Form::Apply { head, first, count } => {
                    let start = self.stack.len();
                    let Applied::Body(body, outer) =
                        self.apply(head, &self.links[first as usize..][..count.into()], &scope)?
                    else {
                        self.lower(start, height);
                        break;
                    };
                    self.lower(start, height);
                    (id, owned) = (body, outer);
                    scope = Scope { outer: &owned, base: height, top: self.stack.len() };
                }
                Form::Define(body) if self.step() => {
                    (id, owned) = (body, self.list(&scope));
                    self.drop_to(height);
                    scope = Scope { outer: &owned, base: height, top: height };
                }
                Form::Other if let Expr::Match { scrutinee, arms, .. } = &self.tree[id].expr => {
                    self.make_room(&mut scope);
                    let chosen = self.part(*scrutinee, &scope).and_then(|()| self.choose(arms, &scope));
                    (id, scope.top) = (chosen.or_else(|| self.wait(id, &scope, Pending::First))?, self.stack.len());
                }
                _ if let Some(scalar) = self.simple(id, &scope) => {
                    self.drop_to(height);
                    push_scalar(&mut self.stack, scalar);
                    break;
                }
                form if matches!(form, Form::Unit) || self.assign(id, &scope) => {
                    self.drop_to(height);
                    self.stack.push(Value::Unit);
                    break;
                }
                Form::Arith(op, left, right) => {
                    self.operands(id, left, right, &scope)?;
                    if let [.., left, right] = &self.stack[..]
                        && let Some(scalar) =
                            Scalar::of(left).zip(Scalar::of(right)).and_then(|(a, b)| a.calculate(op, b))
                        && self.step()
                    {
                        self.drop_to(height);
                        push_scalar(&mut self.stack, scalar);
                    } else {
                        self.operate(id, Operator::Arith(op), &scope)?;
                        self.lower(self.stack.len() - 1, height);
                    }
                    break;
                }
                _ => {
                    self.other(id, &scope)?;
                    self.lower(self.stack.len() - 1, height);
                    break;
                }
            }
        }
        self.machine.thread.at = id;
        Some(())
    }

    /// Takes the step of an `if` too.
    #[inline(always)]
    fn condition(&mut self, id: Id, scope: &Scope) -> Option<bool> {
        match self.simple(id, scope) {
            Some(Scalar::Bool(holds)) if self.step() => return Some(holds),
            Some(scalar) => push_scalar(&mut self.stack, scalar),
            None => self.any_part(id, scope)?,
        }
        match self.stack.last() {
            Some(&Value::Bool(holds)) if self.step() => {
                self.drop_to(self.stack.len() - 1);
                Some(holds)
            }
            _ => self.hand_back(),
        }
    }

    /// As [`part`](Self::part), where a call costs little beside the rest.
    #[inline(never)]
    fn any_part(&mut self, id: Id, scope: &Scope) -> Option<()> {
        self.part(id, scope)
    }

    /// Puts what the first arm that takes it binds in place of the value on top of the stack, and gives that arm's body.
    #[inline(never)]
    fn choose(&mut self, arms: &[Arm], scope: &Scope) -> Option<Id> {
        let (value, left) = (self.pop(), self.left.get());
        for arm in arms {
            if self.matches(&arm.pattern, &value) {
                let inner = Scope { top: self.stack.len(), ..*scope };
                match arm.guard.map_or(Some(Scalar::Bool(true)), |guard| self.simple(guard, &inner)) {
                    Some(Scalar::Bool(true)) if self.step() => return Some(arm.body),
                    Some(Scalar::Bool(false)) => self.drop_to(scope.top),
                    _ => break,
                }
            }
        }
        self.left.set(left);
        self.stack.push(value);
        self.hand_back()
    }
}
