//! Sorting, and ordered collections, that cost little code.
//!
//! The standard sorts and B-trees are compiled afresh for each type, at several kilobytes a copy, and the page would have
//! two hundred copies. So Milieu uses these, except where a run spends its time.

mod map;
mod set;

pub use map::SortedMap;
pub use set::SortedSet;

use std::cmp::Ordering;

/// So few items are sorted in place, by insertion.
const FEW: usize = 12;

/// Stable sorts.
pub trait Arrange<T> {
    fn arrange_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn arrange_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.arrange_by(|a, b| key(a).cmp(&key(b)));
    }

    fn arrange(&mut self)
    where
        T: Ord,
    {
        self.arrange_by(T::cmp);
    }
}

impl<T> Arrange<T> for [T] {
    fn arrange_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if self.len() <= FEW {
            for mut at in 1..self.len() {
                while at > 0 && compare(&self[at - 1], &self[at]).is_gt() {
                    self.swap(at - 1, at);
                    at -= 1;
                }
            }
            return;
        }
        for (here, there) in swaps(self.len(), &mut |a, b| compare(&self[a], &self[b])).into_iter().enumerate() {
            self.swap(here, there);
        }
    }
}

/// For each place in turn, the place to swap it with.
#[inline(never)]
fn swaps(length: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut wanted: Vec<_> = (0..length).collect();
    // Items are known by their first places.
    let (mut item_at, mut place_of) = (wanted.clone(), wanted.clone());
    wanted.sort_by(|&a, &b| compare(a, b));
    for (here, item) in wanted.iter_mut().enumerate() {
        let (there, evicted) = (place_of[*item], item_at[here]);
        (item_at[there], place_of[evicted], *item) = (evicted, there, there);
    }
    wanted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arranging_is_a_stable_sort() {
        let mut random = crate::Random::new(1);
        for length in 0..200 {
            let mut items: Vec<_> = (0..length).map(|place| (random.below(20), place)).collect();
            let mut expected = items.clone();
            expected.sort();
            items.arrange_by_key(|(key, _)| *key);
            assert_eq!(items, expected);
        }
    }
}
