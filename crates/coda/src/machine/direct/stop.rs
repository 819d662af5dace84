//! Hands the evaluation over to [`reduce`](crate::machine::reduce). Each of these gives `None`.

use super::forms::Link;
use super::{Direct, Scope};
use crate::machine::state::{Control, Pending};
use crate::machine::value::{List, Value};
use crate::syntax::tree::Id;

impl Direct<'_> {
    /// The frames of one call share their variables, as they would if it had been stepped through.
    fn spill(&mut self, scope: &Scope) -> List {
        match &self.spilled {
            _ if scope.base == scope.top => scope.outer.clone(),
            Some((slots, list)) if slots.start == scope.base && slots.end >= scope.top => {
                list.skip(slots.end - scope.top)
            }
            _ => self.spilled.insert((scope.base..scope.top, self.list(scope))).1.clone(),
        }
    }

    /// Leaves the frame of an expression, one of whose parts has stopped.
    #[cold]
    pub(super) fn wait<T>(&mut self, id: Id, scope: &Scope, pending: Pending) -> Option<T> {
        let env = if matches!(pending, Pending::Second(_)) { List::default() } else { self.spill(scope) };
        self.machine.thread.push(id, env, pending);
        None
    }

    /// Stops as a part gives the value on top of the stack to the expression around it.
    #[cold]
    pub(super) fn hand_back<T>(&mut self) -> Option<T> {
        self.machine.thread.control = Control::Return(self.pop());
        None
    }

    #[cold]
    pub(super) fn stop_before<T>(&mut self, id: Id, scope: &Scope) -> Option<T> {
        self.machine.thread.control = Control::Evaluate(id, self.spill(scope));
        None
    }

    /// Leaves the frames of a chain of applications. With a `function`, the first has come as far as its argument.
    #[cold]
    pub(super) fn wait_in_chain<T>(&mut self, links: &[Link], scope: &Scope, mut function: Option<Value>) -> Option<T> {
        for link in links {
            self.wait::<()>(link.application, scope, function.take().map_or(Pending::First, Pending::Second));
        }
        None
    }
}
