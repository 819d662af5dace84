//! The built-in functions that apply a function to items. Each call is made by the machine, so it can be stepped.

use super::list::check_lengths;
use super::text::join;
use crate::machine::Configuration;
use crate::machine::misuse::{Misuse, Outcome};
use crate::machine::reduce::Reduced;
use crate::machine::state::{Control, Frame, Pending, Traversal};
use crate::machine::value::{List, Value};
use crate::syntax::primitive::{Container, Each, Mutable, Textual};
use crate::syntax::tree::Tree;
use crate::syntax::types::Standard;
use milieu_base::Context;
use std::mem;

fn push(list: &mut List, value: Value) {
    *list = mem::take(list).with(value);
}

fn pop(list: &mut List) -> Option<Value> {
    let head = list.get(0)?;
    *list = list.skip(1);
    Some(head)
}

/// The name of a function that takes two lists in step.
fn name_over_pairs(each: Each) -> Option<&'static str> {
    Some(match each {
        Each::MapPairs => "List.map2",
        Each::IterPairs => "List.iter2",
        Each::FoldPairs => "List.fold_left2",
        Each::ExistsPair => "List.exists2",
        Each::ForAllPairs => "List.for_all2",
        _ => return None,
    })
}

impl Traversal {
    /// The one or two arguments of the next call.
    fn arguments(&mut self) -> Option<(Value, Option<Value>)> {
        let index = Value::int(self.index as i64);
        Some(match self.each {
            Each::Init => {
                (self.subject.integer().is_ok_and(|length| (self.index as i64) < length).then_some(index)?, None)
            }
            Each::Sort | Each::SortUnique => self.next_comparison().map(|(left, right)| (left, Some(right)))?,
            Each::Fold | Each::FoldPairs => (self.results.variable(0), Some(self.items.get(0)?)),
            Each::FoldRight => (self.items.get(0)?, self.results.get(0)),
            Each::MapIndexed | Each::FilterIndexed | Each::IterIndexed => (index, Some(self.items.get(0)?)),
            Each::MapPairs | Each::IterPairs | Each::ExistsPair | Each::ForAllPairs => {
                (self.items.get(0)?, pop(&mut self.others))
            }
            _ => (self.items.get(0)?, None),
        })
    }

    /// As [`arguments`](Self::arguments), for the traversals whose arguments are at hand and need no change to get.
    #[inline(always)]
    pub fn plain_arguments(&self) -> Option<(&Value, Option<&Value>)> {
        use Each::*;
        let item = self.items.peek(0);
        Some(match self.each {
            Map | ReverseMap | Iter | Filter | Partition | Exists | ForAll | Find | TryFind => (item?, None),
            Fold => (self.results.peek(0)?, Some(item?)),
            FoldRight => (item?, self.results.peek(0)),
            Sort | SortUnique => (self.runs[0].peek(0)?, Some(self.runs[1].peek(0)?)),
            _ => return None,
        })
    }

    /// Whether one of those traversals is sure to take in a result.
    #[inline(always)]
    pub fn accepts(&self, result: &Value) -> bool {
        match self.each {
            Each::Map | Each::ReverseMap | Each::Iter | Each::Fold | Each::FoldRight => true,
            Each::Sort | Each::SortUnique => result.number().is_ok(),
            _ => matches!(result, Value::Bool(_)),
        }
    }

    /// A stable merge sort, from the bottom up. When it is over, `results` holds the one run, if any.
    fn next_comparison(&mut self) -> Option<(Value, Value)> {
        loop {
            if let Some(heads) = self.runs[0].get(0).zip(self.runs[1].get(0)) {
                return Some(heads);
            }
            let [left, right] = mem::take(&mut self.runs);
            let merged = mem::take(&mut self.others).reversed_onto(if left.length() > 0 { left } else { right });
            if merged.length() > 0 {
                push(&mut self.results, Value::List(merged));
            }
            if self.items.length() == 0 {
                if self.results.length() <= 1 {
                    return None;
                }
                self.items = mem::take(&mut self.results).reversed();
            }
            self.runs =
                [(); 2].map(|()| pop(&mut self.items).and_then(|run| run.children().cloned()).unwrap_or_default());
        }
    }

    /// Takes in the result of a call.
    #[inline]
    pub fn absorb(&mut self, result: Value) -> Outcome<()> {
        self.index += 1;
        if let Each::Sort | Each::SortUnique = self.each {
            let order = result.number()?;
            let is_repeat = order == 0.0 && self.each == Each::SortUnique;
            let least = pop(&mut self.runs[usize::from(order > 0.0 || is_repeat)]);
            least.into_iter().filter(|_| !is_repeat).for_each(|least| push(&mut self.others, least));
            return Ok(());
        }
        let rest = self.items.skip(1);
        let passed = mem::replace(&mut self.items, rest);
        let item = || passed.variable(0);
        match self.each {
            Each::Iter | Each::IterIndexed | Each::IterPairs => {}
            Each::Fold | Each::FoldRight | Each::FoldPairs => self.results = List::default().with(result),
            Each::Filter | Each::FilterIndexed | Each::Partition if result.boolean()? => {
                push(&mut self.results, item())
            }
            Each::Filter | Each::FilterIndexed => {}
            Each::Partition => push(&mut self.others, item()),
            Each::Exists | Each::ForAll | Each::Find | Each::TryFind | Each::ExistsPair | Each::ForAllPairs => {
                if result.boolean()? != matches!(self.each, Each::ForAll | Each::ForAllPairs) {
                    (self.items, self.results) = (List::default(), List::default().with(item()));
                }
            }
            Each::FilterMap => self.results = result.option()?.reversed_onto(mem::take(&mut self.results)),
            Each::FlatMap if self.container == Container::Option => self.results = result.option()?.clone(),
            _ => push(&mut self.results, result),
        }
        Ok(())
    }
}

impl Configuration {
    pub(super) fn begin_traversal(
        &mut self,
        tree: &Tree,
        each: Each,
        container: Container,
        args: &[Value],
        cx: &mut Context<'_>,
    ) -> Reduced {
        match self.traversal(each, container, args) {
            Ok(traversal) => self.traverse(tree, Box::new(traversal), cx),
            Err(misuse) => self.throw(tree, misuse),
        }
    }

    fn traversal(&mut self, each: Each, container: Container, args: &[Value]) -> Outcome<Traversal> {
        let (function, subject, third) = match (each, container) {
            (Each::Init, _) | (Each::FlatMap, Container::Option) => (&args[1], &args[0], None),
            (Each::Fold | Each::FoldPairs, _) => (&args[0], &args[2], args.get(1)),
            _ => (&args[0], &args[1], args.get(2)),
        };
        let listed = |value: Outcome<Value>| value?.items().cloned();
        let items = match container {
            _ if each == Each::Init => {
                let function = if container == Container::Array { "Array.init" } else { "List.init" };
                self.room_for(subject.integer()?, 1).map(|_| List::default()).map_err(|it| it.worded(function))?
            }
            Container::List => subject.items()?.clone(),
            Container::Option => subject.option()?.clone(),
            Container::Array => listed(self.read_cells(Mutable::ToList, std::slice::from_ref(subject)))?,
            Container::String => listed(self.on_text(Textual::Characters, std::slice::from_ref(subject)))?,
        };
        let (results, others, runs) = Default::default();
        // Only an array is needed again. A list is let go of, so that what has been passed can be freed.
        let subject = if container == Container::Array || each == Each::Init { subject.clone() } else { Value::Unit };
        let subject = self.traced(subject);
        let mut it =
            Traversal { each, container, function: function.clone(), subject, index: 0, items, results, others, runs };
        if let Some(function) = name_over_pairs(each) {
            it.others = args[args.len() - 1].items()?.clone();
            check_lengths(&it.items, &it.others, function)?;
        }
        if let (Each::Fold | Each::FoldRight | Each::FoldPairs, Some(start)) = (each, third) {
            push(&mut it.results, start.clone());
        }
        match each {
            Each::FoldRight => it.items = it.items.reversed(),
            Each::Sort | Each::SortUnique => {
                it.items =
                    List::of(it.items.iter().map(|item| Value::List(List::default().with(item.clone()))).collect())
            }
            _ => {}
        }
        Ok(it)
    }

    fn traverse(&mut self, tree: &Tree, mut traversal: Box<Traversal>, cx: &mut Context<'_>) -> Reduced {
        let (at, height) = (self.thread.at, self.thread.stack.len());
        if self.causes.is_none()
            && traversal.plain_arguments().is_some()
            && let Some(stopped) = self.traverse_directly(&mut traversal, cx)
        {
            let frame = Frame { id: at, env: List::default(), kind: Pending::Traverse(traversal) };
            self.thread.stack.insert(height, frame);
            return Ok(stopped);
        }
        self.thread.at = at;
        let Some((first, second)) = traversal.arguments() else {
            if let Some(causes) = &mut self.causes {
                causes.consider([&traversal.subject], None);
            }
            let result = self.result_of(*traversal).inspect(|value| self.allocate_for(value));
            return self.conclude(tree, result, cx);
        };
        let function = traversal.function.clone();
        let third = if traversal.each == Each::FoldPairs { pop(&mut traversal.others) } else { None };
        self.thread.push(at, List::default(), Pending::Traverse(traversal));
        for argument in [third, second, Some(first)].into_iter().flatten() {
            self.thread.push(at, List::default(), Pending::Argument(argument));
        }
        Ok(Control::Return(function))
    }

    pub(in crate::machine) fn traversed(
        &mut self,
        tree: &Tree,
        mut traversal: Box<Traversal>,
        result: Value,
        cx: &mut Context<'_>,
    ) -> Reduced {
        use Each::*;
        if let Some(causes) = &mut self.causes
            && !matches!(traversal.each, Map | MapIndexed | MapPairs | ReverseMap | Init | Fold | FoldRight | FoldPairs)
        {
            // This result decides the shape of the whole.
            causes.consider([&result], None);
            traversal.subject = causes.computed(self.thread.at, mem::take(&mut traversal.subject));
        }
        match traversal.absorb(result) {
            Ok(()) => self.traverse(tree, traversal, cx),
            Err(misuse) => self.throw(tree, misuse),
        }
    }

    fn result_of(&mut self, Traversal { each, container, subject, results, others, .. }: Traversal) -> Outcome<Value> {
        let items = match each {
            Each::Iter | Each::IterIndexed | Each::IterPairs => return Ok(Value::Unit),
            Each::Fold | Each::FoldRight | Each::FoldPairs => return Ok(results.variable(0)),
            Each::Exists | Each::ExistsPair => return Ok(Value::Bool(results.length() > 0)),
            Each::ForAll | Each::ForAllPairs => return Ok(Value::Bool(results.length() == 0)),
            Each::TryFind => return Ok(self.option(results.get(0))),
            Each::Find => {
                return results
                    .get(0)
                    .ok_or_else(|| Misuse::from("no item passes the test").raising(Standard::NotFound, ""));
            }
            Each::Partition => return Ok(Value::pair(Value::List(results.reversed()), Value::List(others.reversed()))),
            Each::FlatMap if container == Container::List => return self.flatten(&results.reversed()),
            Each::Sort | Each::SortUnique => results.variable(0).children().cloned().unwrap_or_default(),
            Each::ReverseMap => results,
            _ => results.reversed(),
        };
        Ok(match container {
            Container::List => Value::List(items),
            Container::Option => self.option(items.get(0)),
            Container::String => join("", items.iter())?,
            Container::Array if each == Each::Sort => {
                self.heap.items_mut(subject.array()?).clone_from_slice(&items.to_vec());
                Value::Unit
            }
            Container::Array => self.array_of(items.to_vec()),
        })
    }
}
