//! Applies a function to a chain of arguments, without making the closures in between.

use super::forms::{Binds, Form, Link};
use super::locals::push_copy;
use super::{Direct, Scope};
use crate::machine::state::Traversal;
use crate::machine::value::{List, Value};
use crate::syntax::library;
use crate::syntax::primitive::{Builtin, Mutable, Numeric, Primitive, Sort, Textual};
use crate::syntax::tree::{Expr, Id};
use milieu_datalog::Constant;

pub enum Applied {
    /// The result is on the stack.
    Whole,
    /// A body is still to be evaluated, with the arguments that are on the stack and these variables beyond them.
    Body(Id, List),
}

/// Whether a function calls no other, and gives a result so small that it counts for nothing against the memory limit.
fn is_direct(builtin: Builtin) -> bool {
    builtin.is_cheap()
        || matches!(
            builtin,
            Builtin::Cell(Mutable::Ref | Mutable::Write | Mutable::Add(_) | Mutable::Set)
                | Builtin::Number(Numeric::Compare | Numeric::Equal | Numeric::Min | Numeric::Max)
                | Builtin::Text(
                    Textual::Get | Textual::Length | Textual::Code | Textual::Character | Textual::Show(Sort::Int)
                )
        )
}

impl Direct<'_> {
    #[inline(always)]
    pub(super) fn apply(&mut self, head: Id, links: &[Link], scope: &Scope) -> Option<Applied> {
        let Form::Defined(function, distance) = *self.form(head) else { return self.apply_any(head, links, scope) };
        self.apply_function(function, scope.of_definition(distance), links, scope)
    }

    #[inline(always)]
    fn apply_function(&mut self, function: Id, outer: List, mut links: &[Link], scope: &Scope) -> Option<Applied> {
        let start = self.stack.len();
        let body = self.pass(function, &outer, &mut links, scope)?;
        if links.is_empty() {
            Some(Applied::Body(body, outer))
        } else {
            self.apply_result(body, outer, start, links, scope)
        }
    }

    /// Gives a function as many of the arguments as it takes, and gives what is left of it.
    #[inline(always)]
    fn pass(&mut self, mut function: Id, outer: &List, links: &mut &[Link], scope: &Scope) -> Option<Id> {
        let base = self.stack.len();
        while let (&Form::Function(binds, body), [link, rest @ ..]) = (self.form(function), *links) {
            let top = self.stack.len();
            if self.part(link.argument, scope).and_then(|()| self.bind(function, binds)).is_none() {
                let closure = Value::Closure(function, self.list(&Scope { outer, base, top }));
                return self.wait_in_chain(links, scope, Some(closure));
            }
            (function, *links) = (body, rest);
        }
        Some(function)
    }

    pub(super) fn traverse(&mut self, traversal: &mut Traversal, function: Id, outer: &List) -> Option<()> {
        while let Some((first, second)) = traversal.plain_arguments() {
            let steps = 1 + i64::from(second.is_some());
            let entered =
                self.enter(function, first).and_then(|rest| second.map_or(Some(rest), |it| self.enter(rest, it)));
            let Some(body) = entered.filter(|_| self.left.get() >= steps) else { break };
            self.left.update(|left| left - steps);
            self.part(body, &Scope { outer, base: 0, top: self.stack.len() })?;
            if !self.stack.last().is_some_and(|result| traversal.accepts(result)) {
                return self.hand_back();
            }
            traversal.absorb(self.pop()).ok()?;
            self.drop_to(0);
        }
        Some(())
    }

    /// Gives a function an argument, and gives its body. `None` means only that it cannot.
    #[inline(always)]
    fn enter(&mut self, function: Id, argument: &Value) -> Option<Id> {
        let &Form::Function(binds, body) = self.form(function) else { return None };
        push_copy(&mut self.stack, argument);
        self.binds(function, binds).then_some(body)
    }

    /// Takes the step that binds the value on top of the stack, for a function or a `let`.
    #[inline(always)]
    pub(super) fn bind(&mut self, id: Id, binds: Binds) -> Option<()> {
        if self.left.get() <= 0 || !self.binds(id, binds) {
            return self.hand_back();
        }
        self.left.update(|left| left - 1);
        Some(())
    }

    #[inline(always)]
    fn binds(&mut self, id: Id, binds: Binds) -> bool {
        match binds {
            Binds::Name => {}
            Binds::Nothing => self.drop_to(self.stack.len() - 1),
            Binds::Parts => return self.binds_parts(id),
        }
        true
    }

    #[inline(never)]
    fn binds_parts(&mut self, id: Id) -> bool {
        let (Expr::Function { param: pattern, .. } | Expr::Let { pattern, .. }) = &self.tree[id].expr else {
            return false;
        };
        let value = self.pop();
        let is_match = self.matches(pattern, &value);
        self.stack.extend((!is_match).then_some(value));
        is_match
    }

    #[inline(never)]
    pub(super) fn apply_any(&mut self, head: Id, links: &[Link], scope: &Scope) -> Option<Applied> {
        if let Expr::Primitive(Primitive::Library(index)) = self.tree[head].expr
            && library::at(index).arity == links.len()
            && is_direct(library::at(index).builtin)
        {
            return self.apply_builtin(index, links, scope);
        }
        self.part(head, scope).or_else(|| self.wait_in_chain(links, scope, None))?;
        self.apply_top(links, scope)
    }

    fn apply_top(&mut self, links: &[Link], scope: &Scope) -> Option<Applied> {
        match self.pop() {
            Value::Closure(function, outer) if matches!(self.form(function), Form::Function(..)) => {
                self.apply_function(function, outer, links, scope)
            }
            other => {
                self.stack.push(other);
                self.hand_back().or_else(|| self.wait_in_chain(links, scope, None))
            }
        }
    }

    /// For a function that has had all its arguments, from `base` on, while there are more.
    #[inline(never)]
    fn apply_result(&mut self, body: Id, outer: List, base: usize, links: &[Link], scope: &Scope) -> Option<Applied> {
        let top = self.stack.len();
        self.part(body, &Scope { outer: &outer, base, top }).or_else(|| self.wait_in_chain(links, scope, None))?;
        self.lower(top, base);
        self.apply_top(links, scope)
    }

    fn apply_builtin(&mut self, index: u16, links: &[Link], scope: &Scope) -> Option<Applied> {
        let base = self.stack.len();
        for (given, link) in links.iter().enumerate() {
            let is_last = given + 1 == links.len();
            let passed = self.part(link.argument, scope);
            if passed
                .and_then(|()| if is_last { self.builtin(library::at(index).builtin, base) } else { Some(()) })
                .is_none()
            {
                let earlier = self.list(&Scope { outer: &List::default(), base, top: base + given });
                return self.wait_in_chain(
                    &links[given..],
                    scope,
                    Some(Value::Primitive(Primitive::Library(index), earlier)),
                );
            }
        }
        Some(Applied::Whole)
    }

    /// Takes the step that puts a function's result in place of its arguments, from `base` on.
    #[inline(always)]
    pub(super) fn builtin(&mut self, builtin: Builtin, base: usize) -> Option<()> {
        let result = match builtin {
            _ if self.left.get() <= 0 => None,
            Builtin::Cell(Mutable::Write | Mutable::Set) if self.write(base) => return Some(()),
            _ if !is_direct(builtin) => None,
            Builtin::Cell(what) if !builtin.is_cheap() => self.machine.on_cells(what, &self.stack[base..]).ok(),
            // The lesser of two lists may be a long one.
            Builtin::Number(Numeric::Min | Numeric::Max)
                if self.stack[base..].iter().any(|it| it.number().is_err()) =>
            {
                None
            }
            _ => self.machine.compute(builtin, &self.stack[base..]).ok(),
        };
        self.conclude(result, base)
    }

    /// The commonest way for `:=` or `<-` to go.
    #[inline(always)]
    fn write(&mut self, base: usize) -> bool {
        let (block, at, value) = match &mut self.stack[base..] {
            [Value::Ref(block), value] => (*block, 0, value),
            [Value::Array(block), Value::Constant(Constant::Int(at)), value] => (*block, *at, value),
            _ => return false,
        };
        let Some(held) = usize::try_from(at).ok().and_then(|at| self.machine.heap.items_mut(block).get_mut(at)) else {
            return false;
        };
        std::mem::swap(held, value);
        self.conclude(Some(Value::Unit), base).is_some()
    }

    /// Takes the step of an operation that has a result, or else hands its last operand back.
    #[inline(always)]
    pub(super) fn conclude(&mut self, result: Option<Value>, base: usize) -> Option<()> {
        let Some(value) = result else { return self.hand_back() };
        self.left.update(|left| left - 1);
        self.drop_to(base);
        self.stack.push(value);
        Some(())
    }
}
