//! A hash index on some columns of a relation: rows whose keys hash alike form a chain, newest first.

use crate::Constant;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hash, Hasher};

/// The number of a row in its relation.
pub type Row = u32;
/// Ends a chain.
pub const NO_ROW: Row = Row::MAX;

const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
/// Keys whose last numbers differ only in this many low bits get neighbouring digests, and so share a cache line.
const NEIGHBOUR_BITS: u32 = 3;

/// The values of some columns. Its hash is the same on every platform, since it decides how much work a step does.
#[derive(Clone, Copy, Default)]
pub struct Key {
    /// One bit for each. Columns past the last bit are not indexed.
    pub columns: u64,
    state: u64,
}

impl Key {
    #[inline]
    pub fn of(values: &[Constant], columns: u64) -> Key {
        let mut key = Key::default();
        for (column, value) in values.iter().take(u64::BITS as usize).enumerate() {
            if columns >> column & 1 == 1 {
                key.add(column, value);
            }
        }
        key
    }

    /// Columns must be added from left to right.
    #[inline]
    pub fn add(&mut self, column: usize, value: &Constant) {
        if column < u64::BITS as usize {
            self.columns |= 1 << column;
            value.hash(self);
        }
    }

    fn digest(&self) -> u32 {
        self.finish() as u32
    }
}

impl Hasher for Key {
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            self.write_u64(chunk.iter().fold(0, |word, byte| word << 8 | u64::from(*byte)));
        }
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        let (block, offset) = (word >> NEIGHBOUR_BITS, word & ((1 << NEIGHBOUR_BITS) - 1));
        let mixed = (self.state.wrapping_add(1).wrapping_mul(GOLDEN_RATIO) ^ block).wrapping_mul(GOLDEN_RATIO);
        self.state = (mixed ^ mixed >> 32).wrapping_mul(GOLDEN_RATIO).rotate_left(32) ^ offset;
    }

    fn finish(&self) -> u64 {
        self.state
    }
}

/// Lets a digest choose its own bucket. Only the top bits, by which a table tells neighbours apart, are mixed again.
#[derive(Default)]
struct Placement(u64);

impl Hasher for Placement {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|byte| self.write_u32((self.0 as u32) << 8 | u32::from(*byte)));
    }

    #[inline]
    fn write_u32(&mut self, digest: u32) {
        const TOP: u32 = !0 << 25;
        let half = u64::from(digest.wrapping_mul(GOLDEN_RATIO as u32) & TOP | digest & !TOP);
        // A 32-bit platform reads only the low half.
        self.0 = half << 32 | half;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

#[derive(Clone, Copy, Debug)]
struct Link {
    older: Row,
    newer: Row,
}

#[derive(Clone, Debug)]
pub struct Index {
    pub columns: u64,
    newest: HashMap<u32, Row, BuildHasherDefault<Placement>>,
    /// One for each row indexed so far.
    links: Vec<Link>,
}

impl Index {
    pub fn new(columns: u64) -> Index {
        Index { columns, newest: HashMap::default(), links: Vec::new() }
    }

    /// The first row that is not indexed yet.
    pub fn end(&self) -> Row {
        self.links.len() as Row
    }

    /// Indexes the next row, or with `None` passes over it.
    #[inline]
    pub fn push(&mut self, values: Option<&[Constant]>) {
        let row = self.end();
        let older = values.and_then(|values| self.newest.insert(Key::of(values, self.columns).digest(), row));
        if let Some(older) = older {
            self.links[older as usize].newer = row;
        }
        self.links.push(Link { older: older.unwrap_or(NO_ROW), newer: NO_ROW });
    }

    pub fn unlink(&mut self, row: Row, values: &[Constant]) {
        let Some(&Link { older, newer }) = self.links.get(row as usize) else { return };
        if older != NO_ROW {
            self.links[older as usize].newer = newer;
        }
        let digest = Key::of(values, self.columns).digest();
        if newer != NO_ROW {
            self.links[newer as usize].older = older;
        } else if older != NO_ROW {
            self.newest.insert(digest, older);
        } else {
            self.newest.remove(&digest);
        }
    }

    #[inline]
    pub fn newest(&self, key: Key) -> Row {
        self.newest.get(&key.digest()).copied().unwrap_or(NO_ROW)
    }

    #[inline]
    pub fn older(&self, row: Row) -> Row {
        self.links[row as usize].older
    }
}
