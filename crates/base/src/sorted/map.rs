//! A map in the order of its keys. Methods that `BTreeMap` also has mean the same.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::iter::Flatten;
use std::ops::Index;
use std::{slice, vec};

/// A longer run is cut in two, which bounds what an insertion moves.
const MAX_RUN: usize = 256;

#[derive(Clone, Debug)]
pub struct SortedMap<K, V> {
    /// Sorted, as one list. None is empty.
    runs: Vec<Vec<(K, V)>>,
    length: usize,
}

/// A run, and the place in it where a key is (`Ok`) or belongs (`Err`).
type Place = (usize, Result<usize, usize>);

impl<K, V> SortedMap<K, V> {
    pub const fn new() -> Self {
        Self { runs: Vec::new(), length: 0 }
    }

    pub fn len(&self) -> usize {
        self.length
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    pub fn clear(&mut self) {
        *self = Self::new();
    }

    pub fn iter(&self) -> Iter<'_, K, V> {
        Iter { run: [].iter(), later: self.runs.iter() }
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> + Clone {
        self.iter().map(|(key, _)| key)
    }

    pub fn values(&self) -> impl Iterator<Item = &V> + Clone {
        self.iter().map(|(_, value)| value)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (&K, &mut V)> {
        self.runs.iter_mut().flatten().map(|(key, value)| (&*key, value))
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.iter_mut().map(|(_, value)| value)
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        self.length = 0;
        self.runs.retain_mut(|run| {
            run.retain_mut(|(key, value)| keep(key, value));
            self.length += run.len();
            !run.is_empty()
        });
    }

    pub fn into_keys(self) -> impl Iterator<Item = K> {
        self.into_iter().map(|(key, _)| key)
    }

    pub fn into_values(self) -> impl DoubleEndedIterator<Item = V> {
        self.into_iter().map(|(_, value)| value)
    }

    /// Gives the entry's place, which a cut may have changed.
    fn insert_at(&mut self, run: usize, at: usize, entry: (K, V)) -> (usize, usize) {
        if self.runs.is_empty() {
            self.runs.insert(0, Vec::new());
        }
        self.length += 1;
        let entries = &mut self.runs[run];
        entries.insert(at, entry);
        if entries.len() <= MAX_RUN {
            return (run, at);
        }
        let upper = entries.split_off(MAX_RUN / 2);
        self.runs.insert(run + 1, upper);
        at.checked_sub(MAX_RUN / 2).map_or((run, at), |at| (run + 1, at))
    }
}

impl<K: Ord, V> SortedMap<K, V> {
    fn locate<Q: Ord + ?Sized>(&self, key: &Q) -> Place
    where
        K: Borrow<Q>,
    {
        let [_, later @ ..] = &self.runs[..] else { return (0, Err(0)) };
        let run = later.partition_point(|run| run[0].0.borrow() <= key);
        (run, self.runs[run].binary_search_by(|(other, _)| other.borrow().cmp(key)))
    }

    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.get_key_value(key).map(|(_, value)| value)
    }

    pub fn get_key_value<Q: Ord + ?Sized>(&self, key: &Q) -> Option<(&K, &V)>
    where
        K: Borrow<Q>,
    {
        let (run, Ok(at)) = self.locate(key) else { return None };
        let (key, value) = &self.runs[run][at];
        Some((key, value))
    }

    /// The keys below this one, falling; and the entries from it on.
    pub fn split_at<'a, Q: Ord + ?Sized>(
        &'a self,
        key: &Q,
    ) -> (impl Iterator<Item = &'a K> + use<'a, K, V, Q>, Iter<'a, K, V>)
    where
        K: Borrow<Q>,
    {
        let (run, Ok(at) | Err(at)) = self.locate(key);
        let (earlier, rest) = self.runs.split_at(run);
        let mut later = rest.iter();
        let (below, above) = later.next().map_or(&[][..], Vec::as_slice).split_at(at);
        (earlier.iter().flatten().chain(below).rev().map(|(key, _)| key), Iter { run: above.iter(), later })
    }

    pub fn get_mut<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        let (run, at) = self.locate(key);
        at.ok().map(|at| &mut self.runs[run][at].1)
    }

    pub fn contains_key<Q: Ord + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.locate(key).1.is_ok()
    }

    pub fn remove<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        let (run, Ok(at)) = self.locate(key) else { return None };
        let (_, value) = self.runs[run].remove(at);
        if self.runs[run].is_empty() {
            self.runs.remove(run);
        }
        self.length -= 1;
        Some(value)
    }

    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.locate(&key) {
            (run, Ok(at)) => return Some(std::mem::replace(&mut self.runs[run][at].1, value)),
            (run, Err(at)) => self.insert_at(run, at, (key, value)),
        };
        None
    }

    pub fn entry(&mut self, key: K) -> Entry<'_, K, V> {
        Entry { place: self.locate(&key), map: self, key }
    }
}

pub struct Entry<'a, K, V> {
    map: &'a mut SortedMap<K, V>,
    key: K,
    place: Place,
}

impl<'a, K, V> Entry<'a, K, V> {
    pub fn and_modify(self, change: impl FnOnce(&mut V)) -> Self {
        if let (run, Ok(at)) = self.place {
            change(&mut self.map.runs[run][at].1);
        }
        self
    }

    pub fn or_insert_with(self, make: impl FnOnce() -> V) -> &'a mut V {
        self.or_insert_with_key(|_| make())
    }

    pub fn or_insert_with_key(self, make: impl FnOnce(&K) -> V) -> &'a mut V {
        let (run, at) = match self.place {
            (run, Ok(at)) => (run, at),
            (run, Err(at)) => {
                let value = make(&self.key);
                self.map.insert_at(run, at, (self.key, value))
            }
        };
        &mut self.map.runs[run][at].1
    }

    pub fn or_insert(self, value: V) -> &'a mut V {
        self.or_insert_with(|| value)
    }

    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with(V::default)
    }
}

pub struct Iter<'a, K, V> {
    run: slice::Iter<'a, (K, V)>,
    later: slice::Iter<'a, Vec<(K, V)>>,
}

impl<K, V> Clone for Iter<'_, K, V> {
    fn clone(&self) -> Self {
        Self { run: self.run.clone(), later: self.later.clone() }
    }
}

impl<'a, K, V> Iterator for Iter<'a, K, V> {
    type Item = (&'a K, &'a V);

    fn next(&mut self) -> Option<Self::Item> {
        if self.run.len() == 0 {
            self.run = self.later.next()?.iter();
        }
        self.run.next().map(|(key, value)| (key, value))
    }
}

impl<K, V> Default for SortedMap<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: PartialEq, V: PartialEq> PartialEq for SortedMap<K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other)
    }
}

impl<K: Eq, V: Eq> Eq for SortedMap<K, V> {}

impl<K: Ord, V: Ord> Ord for SortedMap<K, V> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.iter().cmp(other)
    }
}

impl<K: Ord, V: Ord> PartialOrd for SortedMap<K, V> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<K: Ord + Borrow<Q>, Q: Ord + ?Sized, V> Index<&Q> for SortedMap<K, V> {
    type Output = V;

    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the key is in the map")
    }
}

impl<K: Ord, V> Extend<(K, V)> for SortedMap<K, V> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }
}

impl<K: Ord, V> FromIterator<(K, V)> for SortedMap<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::new();
        map.extend(entries);
        map
    }
}

impl<K, V> IntoIterator for SortedMap<K, V> {
    type Item = (K, V);
    type IntoIter = Flatten<vec::IntoIter<Vec<(K, V)>>>;

    fn into_iter(self) -> Self::IntoIter {
        self.runs.into_iter().flatten()
    }
}

impl<'a, K, V> IntoIterator for &'a SortedMap<K, V> {
    type Item = (&'a K, &'a V);
    type IntoIter = Iter<'a, K, V>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    #[test]
    fn it_does_what_the_standard_map_does() {
        let (mut ours, mut theirs, mut random) = (SortedMap::new(), BTreeMap::new(), crate::Random::new(1));
        let mut most_runs = 0;
        // Rounds that fill it take turns with rounds that empty it.
        for turn in 0..60_000 {
            let (key, is_filling) = (random.below(1500), turn / 15_000 % 2 == 0);
            match random.below(4) {
                0 if is_filling => assert_eq!(ours.insert(key, turn), theirs.insert(key, turn)),
                1 if is_filling => assert_eq!(ours.entry(key).or_insert(turn), theirs.entry(key).or_insert(turn)),
                2 => {
                    let (below, above) = ours.split_at(&key);
                    assert!(below.take(3).eq(theirs.range(..key).rev().take(3).map(|(key, _)| key)));
                    assert!(above.take(3).eq(theirs.range(key..).take(3)));
                    assert_eq!(ours.get(&key), theirs.get(&key));
                }
                _ if turn % 2000 == 0 => {
                    ours.retain(|other, _| other.abs_diff(key) > 200);
                    theirs.retain(|other, _| other.abs_diff(key) > 200);
                }
                _ => assert_eq!(ours.remove(&key), theirs.remove(&key)),
            }
            assert!(ours.len() == theirs.len() && (turn % 100 != 0 || ours.iter().eq(&theirs)));
            most_runs = most_runs.max(ours.runs.len());
        }
        assert!(most_runs > 3 && ours.into_iter().eq(theirs));
    }
}
