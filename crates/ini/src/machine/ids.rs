//! A set of threads.

use std::collections::VecDeque;

/// In order of number. Threads mostly join last and leave first, which costs little here, and a set that is emptied
/// keeps its room.
#[derive(Clone, Default)]
pub struct Ids(VecDeque<u64>);

impl Ids {
    #[inline]
    pub fn insert(&mut self, id: u64) {
        if self.0.back().is_none_or(|last| *last < id) {
            self.0.push_back(id);
        } else if let Err(at) = self.0.binary_search(&id) {
            self.0.insert(at, id);
        }
    }

    #[inline]
    pub fn remove(&mut self, id: u64) {
        if self.0.pop_front_if(|first| *first == id).is_none()
            && let Ok(at) = self.0.binary_search(&id)
        {
            self.0.remove(at);
        }
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

impl std::ops::Deref for Ids {
    type Target = VecDeque<u64>;

    fn deref(&self) -> &VecDeque<u64> {
        &self.0
    }
}
