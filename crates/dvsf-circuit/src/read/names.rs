//! Tables of names, which ignore letter case.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, Hasher};

/// A name that equals the same in any letter case.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Key<'a>(pub(crate) &'a str);

pub(crate) type Map<'a, T> = foldhash::HashMap<Key<'a>, T>;

/// Up to eight bytes in lower case, as one word whose lowest byte is the last.
#[inline]
fn pack(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |word, byte| word << 8 | u64::from(byte.to_ascii_lowercase()))
}

impl PartialEq for Key<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.eq_ignore_ascii_case(other.0)
    }
}

impl Eq for Key<'_> {}

impl Hash for Key<'_> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.as_bytes().chunks(8).for_each(|chunk| state.write_u64(pack(chunk)));
    }
}

/// The numbers of the nodes of one instance. Short names, which most are, are held in the table itself.
#[derive(Debug, Default)]
pub(crate) struct Nodes<'a> {
    short: HashMap<Short, u32, Nearby>,
    long: Map<'a, u32>,
}

impl<'a> Nodes<'a> {
    pub(crate) fn with_capacity(count: usize) -> Self {
        Self { short: HashMap::with_capacity_and_hasher(count, Nearby::default()), long: Map::default() }
    }

    pub(crate) fn contains(&self, key: Key<'a>) -> bool {
        Short::new(key).map_or_else(|| self.long.contains_key(&key), |short| self.short.contains_key(&short))
    }

    /// The number of the node, which `number` gives if it is new.
    #[inline]
    pub(crate) fn get_or_insert(&mut self, key: Key<'a>, number: impl FnOnce() -> u32) -> u32 {
        match Short::new(key) {
            Some(short) => *self.short.entry(short).or_insert_with(number),
            None => *self.long.entry(key).or_insert_with(number),
        }
    }
}

/// A packed name. Two halves take less room beside a number than one aligned word does.
#[derive(Debug, PartialEq, Eq)]
struct Short([u32; 2]);

impl Short {
    #[inline]
    fn new(key: Key<'_>) -> Option<Self> {
        (key.0.len() <= 8)
            .then(|| pack(key.0.as_bytes()))
            .map(|word| Self([word as u32, (word >> 32) as u32]))
    }
}

impl Hash for Short {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(u64::from(self.0[1]) << 32 | u64::from(self.0[0]));
    }
}

/// Puts short names that differ only in their last letter side by side in a table. A large netlist numbers its nodes in
/// order, and looking them up then stays in the cache.
#[derive(Clone, Debug, Default)]
struct Nearby {
    state: foldhash::fast::RandomState,
    word: u64,
}

impl BuildHasher for Nearby {
    type Hasher = Self;

    #[inline]
    fn build_hasher(&self) -> Self {
        self.clone()
    }
}

impl Hasher for Nearby {
    fn write(&mut self, bytes: &[u8]) {
        self.word = pack(bytes);
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        self.word = word;
    }

    /// A table finds the place by the low bits, and tells neighbours apart by the high ones.
    #[inline]
    fn finish(&self) -> u64 {
        self.state.hash_one(self.word >> 4).wrapping_add((self.word & 15) * (1 << 57 | 1))
    }
}
