//! The words that have been in the beam, each known by its state and its estimate.
//!
//! A word that matches an earlier one is taken to be no better. The table is small enough for the
//! cache, and a new entry overwrites an old one, which can only make the beam try a word twice.

use crate::State;

/// The table has two to this power places.
const BITS: u32 = 14;

#[derive(Clone, Copy)]
pub(super) struct Hash(u64);

impl Hash {
    fn place(self) -> usize {
        (self.0 >> (u64::BITS - BITS)) as usize
    }
}

pub(super) struct Seen {
    table: Box<[u64; 1 << BITS]>,
    salt: u64,
}

impl Seen {
    pub(super) fn new() -> Self {
        Self {
            table: Box::new([0; 1 << BITS]),
            salt: 0,
        }
    }

    /// Forgets all words, by hashing with another `salt` from now on.
    pub(super) fn clear(&mut self, salt: u64) {
        self.salt = salt;
    }

    pub(super) fn hash(&self, state: State, estimate: u32) -> Hash {
        let key = u64::from(estimate) << 16 | state.index() as u64;
        Hash((key ^ self.salt).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }

    pub(super) fn contains(&self, hash: Hash) -> bool {
        self.table[hash.place()] == hash.0
    }

    /// Adds a word, and says whether it is new.
    pub(super) fn insert(&mut self, hash: Hash) -> bool {
        std::mem::replace(&mut self.table[hash.place()], hash.0) != hash.0
    }
}
