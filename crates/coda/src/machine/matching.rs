//! Patterns, the arms of a `match`, and exceptions.

use super::Configuration;
use super::causes::Causes;
use super::heap::Heap;
use super::misuse::{Misuse, Outcome};
use super::reduce::Reduced;
use super::state::{Control, Pending, Step};
use super::value::{List, Source, Value};
use crate::syntax::tree::{Arm, Expr, Id, Pattern, Tree};
use crate::syntax::types::Standard;
use milieu_base::{Context, Diagnostic, Fault};

/// Variables, to which a pattern adds.
pub trait Bound {
    fn add(&mut self, value: &Value);
    fn count(&self) -> usize;
    /// Drops all but the oldest few.
    fn keep(&mut self, count: usize);
    /// Counting from the newest.
    fn at(&self, distance: usize) -> Value;
}

impl Bound for List {
    #[inline(always)]
    fn add(&mut self, value: &Value) {
        *self = std::mem::take(self).with(value.clone());
    }

    fn count(&self) -> usize {
        self.length()
    }

    fn keep(&mut self, count: usize) {
        *self = self.skip(self.length() - count);
    }

    fn at(&self, distance: usize) -> Value {
        self.variable(distance as u32)
    }
}

struct Matcher<'a, B> {
    heap: &'a Heap,
    /// The variables, with those bound so far.
    env: B,
    /// The sources of each value that was looked at.
    seen: Vec<Source>,
}

/// If the pattern does not match, some of its names may have been bound.
#[inline(always)]
pub fn matches(pattern: &Pattern, value: &Value, env: impl Bound, heap: &Heap) -> bool {
    Matcher { heap, env, seen: Vec::new() }.matches(pattern, value)
}

impl<B: Bound> Matcher<'_, B> {
    #[inline(always)]
    fn matches(&mut self, pattern: &Pattern, value: &Value) -> bool {
        match pattern {
            Pattern::Name(_) => self.env.add(value),
            Pattern::Function(_) | Pattern::Ignore | Pattern::Unit => {}
            _ => return self.takes_apart(pattern, value),
        }
        true
    }

    fn all<'v>(&mut self, patterns: &[Pattern], mut values: &'v List) -> Option<&'v List> {
        for pattern in patterns {
            let (head, tail) = values.split()?;
            values = self.matches(pattern, head).then_some(tail)?;
        }
        Some(values)
    }

    fn takes_apart(&mut self, pattern: &Pattern, value: &Value) -> bool {
        if let Value::Traced(traced) = value {
            self.seen.extend_from_slice(&traced.sources);
        }
        match (pattern, value.plain()) {
            (Pattern::List(items, None), Value::List(list)) | (Pattern::Tuple(items), Value::Tuple(list)) => {
                list.length() == items.len() && self.all(items, list).is_some()
            }
            (Pattern::List(items, Some(rest)), Value::List(list)) => {
                self.all(items, list).is_some_and(|tail| self.matches(rest, &Value::List(tail.clone())))
            }
            (Pattern::Data(wanted, inner), Value::Data(found, argument)) => {
                wanted.tag == found.tag
                    && inner.as_deref().zip(argument.peek(0)).is_none_or(|(inner, value)| self.matches(inner, value))
            }
            (Pattern::Bool(wanted), Value::Bool(found)) => wanted == found,
            (Pattern::Constant(wanted), Value::Constant(found)) => wanted.matches(found),
            (Pattern::Constant(wanted), found) => found.as_constant().is_some_and(|found| wanted.matches(&found)),
            (Pattern::Range(ends), Value::Constant(it)) => it.compare(&ends[0]).is_ge() && it.compare(&ends[1]).is_le(),
            (Pattern::Record(fields), Value::Data(kind, values)) => fields.iter().all(|(name, field)| {
                let Some(position) = kind.position(&name.name) else { return false };
                let value = values.variable(position as u32);
                self.matches(field, if kind.fields[position].is_mutable { value.content(self.heap) } else { &value })
            }),
            (Pattern::Or(sides), _) => self.any(sides, value),
            (Pattern::Typed(both), _) => self.matches(&both.0, value),
            (Pattern::As(both), _) if self.matches(&both.0, value) => {
                self.env.add(value);
                true
            }
            _ => false,
        }
    }

    /// Whichever side matches, the names are bound in the order of the first.
    fn any(&mut self, sides: &[Pattern], value: &Value) -> bool {
        let outer = self.env.count();
        let found = sides.iter().find(|side| {
            self.env.keep(outer);
            self.matches(side, value)
        });
        if let Some(side) = found.filter(|_| self.env.count() > outer + 1) {
            let names = side.names();
            let distances =
                sides[0].names().into_iter().filter_map(|it| names.iter().rev().position(|own| own.name == it.name));
            let values: Vec<_> = distances.map(|distance| self.env.at(distance)).collect();
            self.env.keep(outer);
            values.iter().for_each(|value| self.env.add(value));
        }
        found.is_some()
    }
}

/// Binds a pattern that must match.
pub fn bind(pattern: &Pattern, value: &Value, env: List, heap: &Heap, causes: Option<&mut Causes>) -> Outcome<List> {
    let (outer, mut matcher) = (env.length(), Matcher { heap, env, seen: Vec::new() });
    let is_match = matcher.matches(pattern, value);
    let env = match causes {
        Some(causes) => causes.took_apart(matcher.seen, matcher.env, outer),
        None => matcher.env,
    };
    match (pattern, value.plain()) {
        _ if is_match => Ok(env),
        (Pattern::Tuple(parts), found) if !matches!(found, Value::Tuple(items) if items.length() == parts.len()) => {
            Err(Misuse::mismatch(&format!("a tuple of {}", parts.len()), value))
        }
        _ => {
            Err(Misuse::from(format!("the pattern does not match {}", value.brief()))
                .raising(Standard::MatchFailure, ""))
        }
    }
}

fn arms(tree: &Tree, id: Id) -> &[Arm] {
    if let Expr::Match { arms, .. } = &tree[id].expr { arms } else { &[] }
}

impl Configuration {
    /// The variables for an arm, if its pattern matches.
    #[inline(always)]
    fn try_pattern(&mut self, pattern: &Pattern, value: &Value, env: &List) -> Option<List> {
        let mut matcher = Matcher { heap: &self.heap, env: env.clone(), seen: Vec::new() };
        let is_match = matcher.matches(pattern, value);
        if let Some(causes) = &mut self.causes {
            causes.consider_too(&matcher.seen);
        }
        is_match.then_some(matcher.env)
    }

    /// Enters the first arm, from the index `first` on, that takes the value.
    pub(super) fn choose_arm(
        &mut self,
        tree: &Tree,
        id: Id,
        first: usize,
        value: Value,
        env: List,
        cx: &mut Context<'_>,
    ) -> Reduced {
        if let (0, Some(causes)) = (first, &mut self.causes) {
            causes.consider([], None);
        }
        for (index, arm) in arms(tree, id).iter().enumerate().skip(first) {
            let Some(inner) = self.try_pattern(&arm.pattern, &value, &env) else { continue };
            let Some(guard) = arm.guard else { return self.take_arm(tree, id, index, &value, inner, cx) };
            self.thread.push(id, env, Pending::Arm(index, List::default().with(value)));
            return Ok(Control::Evaluate(guard, inner));
        }
        if let Expr::Match { reraises: true, .. } = tree[id].expr {
            return self.raise(tree, value);
        }
        let error = Misuse::from(format!("no pattern matches {}", value.brief_in(&self.heap)));
        self.throw(tree, error.hint("add an arm for it, or end with `| _ -> …`").raising(Standard::MatchFailure, ""))
    }

    /// Goes on once the guard of an arm has its value.
    pub(super) fn guarded(
        &mut self,
        tree: &Tree,
        id: Id,
        (index, holds): (usize, &Value),
        value: Value,
        env: List,
        cx: &mut Context<'_>,
    ) -> Reduced {
        let arm = &arms(tree, id)[index];
        if let Some(causes) = &mut self.causes {
            causes.tested(arm, self.thread.stack.len(), holds);
        }
        let holds = holds.boolean().map_err(|misuse| misuse.at(tree[arm.guard.unwrap_or(id)].span))?;
        match self.try_pattern(&arm.pattern, &value, &env).filter(|_| holds) {
            Some(inner) => self.take_arm(tree, id, index, &value, inner, cx),
            None => self.choose_arm(tree, id, index + 1, value, env, cx),
        }
    }

    #[inline(always)]
    fn take_arm(
        &mut self,
        tree: &Tree,
        id: Id,
        index: usize,
        value: &Value,
        env: List,
        cx: &mut Context<'_>,
    ) -> Reduced {
        let arms = arms(tree, id);
        if let Some(causes) = &mut self.causes {
            causes.matched(arms, index, self.thread.stack.len(), &value.brief_in(&self.heap));
        }
        self.count(cx, || Step::Matched(id, index, value.clone()));
        Ok(Control::Evaluate(arms[index].body, env))
    }

    /// Raises the exception that an error stands for, or ends the run with the error.
    #[cold]
    pub(super) fn throw(&mut self, tree: &Tree, misuse: Misuse) -> Reduced {
        let exception = misuse.exception().map(|(which, text)| self.standard(which, Some(Value::text(text))));
        exception.and_then(|exception| self.catch(tree, exception)).ok_or_else(|| misuse.at(self.span()))
    }

    pub(super) fn raise(&mut self, tree: &Tree, exception: Value) -> Reduced {
        self.catch(tree, exception.clone()).ok_or_else(|| -> Fault {
            let message = format!("nothing catches the exception {}", exception.brief_in(&self.heap));
            Diagnostic::error(self.span(), message).hint("catch it with `try … with`").into()
        })
    }

    /// A built-in constructor, with the argument if it takes one.
    pub(super) fn standard(&self, which: Standard, argument: Option<Value>) -> Value {
        let constructor = self.program.tree.declarations.standard(which).clone();
        let argument = argument.filter(|_| constructor.argument.is_some());
        Value::Data(constructor, argument.into_iter().fold(List::default(), List::with))
    }

    /// Unwinds to the nearest `try` that may take an exception, if there is one.
    pub(super) fn catch(&mut self, tree: &Tree, exception: Value) -> Option<Control> {
        let is_adaptation = matches!(exception.plain(), Value::Data(it, _) if it.is(Standard::AdaptationFailure));
        let fits = |arm: &Arm| bind(&arm.pattern, &exception, List::default(), &self.heap, None).is_ok();
        let (height, parameters, next) = self.thread.stack.iter().enumerate().rev().find_map(|(height, frame)| {
            let (Pending::Try(parameters), Expr::Try { caught, fallback, .. }) = (&frame.kind, &tree[frame.id].expr)
            else {
                return None;
            };
            let env = match caught {
                Some(_) => arms(tree, *fallback).iter().any(fits).then(|| frame.env.clone().with(exception.clone())),
                None => is_adaptation.then(|| frame.env.clone()),
            };
            Some((height, parameters.clone(), Control::Evaluate(*fallback, env?)))
        })?;
        if let Some(causes) = &mut self.causes {
            causes.raised(self.thread.at, &exception.brief_in(&self.heap), height, &self.thread.stack[height..]);
        }
        self.thread.stack.truncate(height);
        self.history.leave(height);
        self.thread.parameters = parameters;
        self.taken = Some(if is_adaptation { Step::Caught } else { Step::Raised(exception) });
        Some(next)
    }
}
