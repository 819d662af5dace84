//! The fuel that cuts a search into slices, and the progress that can be read between them.

use crate::Progress;
use std::cell::Cell;
use std::task::Poll;

#[derive(Default)]
pub struct Meter {
    fuel: Cell<u64>,
    pub progress: Cell<Progress>,
}

impl Meter {
    pub fn fill(&self, fuel: u64) {
        self.fuel.set(fuel);
    }

    /// Pays for work, and pauses the search if that empties the tank.
    #[inline]
    pub fn spend(&self, cost: u64) -> impl Future<Output = ()> + use<> {
        self.fuel.set(self.fuel.get().saturating_sub(cost));
        let mut empty = self.fuel.get() == 0;
        std::future::poll_fn(move |_| if std::mem::take(&mut empty) { Poll::Pending } else { Poll::Ready(()) })
    }
}
