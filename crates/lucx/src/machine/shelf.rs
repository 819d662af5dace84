//! The values of one unit that have read the same dimensions.

use super::point::{Mask, Point, WHOLE, bit};
use super::value::{Slot, Value, mix};
use hashbrown::HashTable;
use milieu_base::machine::causes::Cause;

pub const ENTRY_BYTES: u64 = 48;
const TAG_BYTES: u64 = 20;
/// A lookup tries each run.
const MAX_RUNS: usize = 8;
/// So few entries are looked through one by one. A search stores and takes back a few at every tick.
const MAX_UNINDEXED: usize = 8;

#[derive(Clone)]
pub struct Entry {
    pub scope: u64,
    pub value: Value,
    /// Since the last retirement.
    pub used: bool,
}

#[derive(Clone)]
pub struct Shelf {
    pub mask: Mask,
    pub slots: Vec<Slot>,
    /// Oldest first.
    pub entries: Vec<Entry>,
    /// For each entry, a tag for each of `slots`.
    tags: Vec<Value>,
    /// While the entries are a few streams, each at consecutive tags of one dimension, these stand in for `index`.
    runs: Vec<Run>,
    /// Empty while there are runs, or few entries.
    index: HashTable<u32>,
    /// Empty unless causes are tracked.
    pub causes: Vec<Option<Cause>>,
}

/// One call's entries, from the tag `start` on.
#[derive(Clone)]
struct Run {
    scope: u64,
    start: i64,
    entries: Vec<u32>,
}

/// In a key that is the whole context, `eod` stands for a dimension that is not bound.
#[inline(always)]
fn tag_at(point: &Point, mask: Mask, slot: Slot) -> &Value {
    if mask & WHOLE != 0 && !point.bound[slot as usize] { &Value::Eod } else { &point.tags[slot as usize] }
}

/// A hash that puts keys side by side in a table if they differ a little in `near`, since they are used together.
#[inline(always)]
pub fn locate(rest: u64, near: u64) -> u64 {
    // A table tells neighbours apart by the top bits of a `usize`, whose width depends on the platform.
    const SPREAD: u64 = 1 << 57 | 1 << 25 | 1;
    mix(rest, near >> 2).wrapping_add((near & 3) * SPREAD)
}

#[inline(always)]
fn hash<'a>(scope: u64, tags: impl Iterator<Item = &'a Value>) -> u64 {
    let (rest, near) = tags.fold((0, scope), |(rest, near), tag| (mix(rest, near), tag.digest()));
    locate(rest, near)
}

#[inline]
pub fn entry_bytes(tags: &[Value], value: &Value) -> u64 {
    ENTRY_BYTES + value.weight() + tags.iter().map(|tag| TAG_BYTES + tag.weight()).sum::<u64>()
}

impl Shelf {
    pub fn new(mask: Mask, dimensions: usize) -> Self {
        let slots = (0..dimensions as Slot).filter(|&slot| mask & (WHOLE | bit(slot)) != 0).collect();
        Self {
            mask,
            slots,
            entries: Vec::new(),
            tags: Vec::new(),
            runs: Vec::new(),
            index: HashTable::new(),
            causes: Vec::new(),
        }
    }

    /// The dimensions that an entry is stored under, with their tags.
    pub fn key(&self, entry: usize) -> impl Iterator<Item = (Slot, &Value)> {
        self.slots.iter().copied().zip(self.tags(entry)).filter(|(_, tag)| !matches!(tag, Value::Eod))
    }

    #[inline(always)]
    fn tags(&self, entry: usize) -> &[Value] {
        &self.tags[entry * self.slots.len()..][..self.slots.len()]
    }

    #[inline(always)]
    pub fn find(&self, scope: u64, point: &Point) -> Option<usize> {
        if self.runs.is_empty() {
            return self.look_up(scope, point);
        }
        let Value::Int(tag) = point.tags[self.slots[0] as usize] else { return None };
        let run = self.runs.iter().find(|run| run.scope == scope)?;
        run.entries.get(usize::try_from(tag.checked_sub(run.start)?).ok()?).map(|entry| *entry as usize)
    }

    fn look_up(&self, scope: u64, point: &Point) -> Option<usize> {
        let tag = |slot: &Slot| tag_at(point, self.mask, *slot);
        // The common widths have code of their own, without loops.
        match &self.slots[..] {
            [] => self.look_up_tags(scope, [].into_iter()),
            [a] => self.look_up_tags(scope, [tag(a)].into_iter()),
            [a, b] => self.look_up_tags(scope, [tag(a), tag(b)].into_iter()),
            slots => self.look_up_tags(scope, slots.iter().map(tag)),
        }
    }

    #[inline(always)]
    fn look_up_tags<'a>(&self, scope: u64, wanted: impl ExactSizeIterator<Item = &'a Value> + Clone) -> Option<usize> {
        let matches = |&entry: &u32| {
            let tags = &self.tags[entry as usize * wanted.len()..][..wanted.len()];
            self.entries[entry as usize].scope == scope && wanted.clone().zip(tags).all(|(a, b)| a.is_identical(b))
        };
        if self.index.is_empty() {
            return (0..self.entries.len() as u32).rfind(matches).map(|entry| entry as usize);
        }
        self.index.find(hash(scope, wanted.clone()), matches).map(|&entry| entry as usize)
    }

    /// Chooses how to find the entries: one by one, by runs, or by the index.
    #[cold]
    fn organise(&mut self, capacity: usize) {
        (self.runs, self.index) = (Vec::new(), HashTable::new());
        if self.entries.len() > MAX_UNINDEXED && !(0..self.entries.len()).all(|entry| self.extend_run(entry)) {
            self.reindex(capacity);
        }
    }

    /// Indexes the entries in their order, which is far kinder to the cache than the table's own way of growing.
    #[cold]
    fn reindex(&mut self, capacity: usize) {
        (self.runs, self.index) = (Vec::new(), HashTable::with_capacity(capacity));
        (0..self.entries.len()).for_each(|entry| self.index_entry(entry));
    }

    /// There is room for it.
    #[inline(always)]
    fn index_entry(&mut self, entry: usize) {
        self.index.insert_unique(hash(self.entries[entry].scope, self.tags(entry).iter()), entry as u32, |_| 0);
    }

    /// Gives the bytes that the new entry takes.
    #[inline]
    pub fn push(&mut self, scope: u64, point: &Point, value: &Value) -> u64 {
        let (entry, mut bytes) = (self.entries.len(), ENTRY_BYTES + value.weight());
        for &slot in &self.slots {
            let tag = tag_at(point, self.mask, slot);
            bytes += TAG_BYTES + tag.weight();
            self.tags.push(tag.copy());
        }
        self.entries.push(Entry { scope, value: value.copy(), used: true });
        match (self.runs.is_empty(), self.index.is_empty()) {
            (true, true) if entry < MAX_UNINDEXED => {}
            (true, true) => self.organise(2 * entry),
            (false, _) if self.extend_run(entry) => {}
            (true, false) if entry < self.index.capacity() => self.index_entry(entry),
            _ => self.reindex(2 * entry + 1),
        }
        bytes
    }

    /// Takes back the newest entry, and gives the bytes that it frees.
    pub fn pop(&mut self) -> u64 {
        let Some(Entry { scope, value, .. }) = self.entries.pop() else { return 0 };
        let entry = self.entries.len();
        let bytes = entry_bytes(self.tags(entry), &value);
        if let Some(run) = self.runs.iter().position(|run| run.scope == scope) {
            self.runs[run].entries.pop();
            self.runs.retain(|run| !run.entries.is_empty());
        } else if !self.index.is_empty()
            && let Ok(found) = self.index.find_entry(hash(scope, self.tags(entry).iter()), |it| *it == entry as u32)
        {
            found.remove();
        }
        self.tags.truncate(entry * self.slots.len());
        bytes
    }

    /// False if an entry neither follows the last of its call nor can begin a run.
    #[inline(always)]
    fn extend_run(&mut self, entry: usize) -> bool {
        let (1, 0, Some(&Value::Int(tag))) = (self.slots.len(), self.mask & WHOLE, self.tags.get(entry)) else {
            return false;
        };
        let (scope, has_room) = (self.entries[entry].scope, self.runs.len() < MAX_RUNS);
        match self.runs.iter_mut().find(|run| run.scope == scope) {
            Some(run) if tag.checked_sub(run.start) == Some(run.entries.len() as i64) => run.entries.push(entry as u32),
            None if has_room => self.runs.push(Run { scope, start: tag, entries: vec![entry as u32] }),
            _ => return false,
        }
        true
    }

    /// Gives the bytes that are left. The newest entry always stays: a stream that is seldom demanded can go on from there.
    pub fn retire(&mut self) -> u64 {
        if let Some(newest) = self.entries.last_mut() {
            newest.used = true;
        }
        let (width, mut position) = (self.slots.len(), 0);
        self.tags.retain(|_| {
            position += 1;
            self.entries[(position - 1) / width].used
        });
        let mut entries = self.entries.iter();
        self.causes.retain(|_| entries.next().is_some_and(|entry| entry.used));
        self.entries.retain_mut(|entry| std::mem::take(&mut entry.used));
        self.organise(self.entries.len());
        self.bytes()
    }

    /// Gives the bytes that it frees.
    pub fn clear(&mut self) -> u64 {
        let bytes = self.bytes();
        self.entries.clear();
        self.tags.clear();
        self.causes.clear();
        self.index.clear();
        self.runs.clear();
        bytes
    }

    fn bytes(&self) -> u64 {
        self.entries.iter().enumerate().map(|(index, entry)| entry_bytes(self.tags(index), &entry.value)).sum()
    }
}
