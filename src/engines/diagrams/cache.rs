//! The results of operations on diagrams. A new one takes the place of an old one.

use crate::base::budget::charge;

/// 128 MiB.
const MAX_ENTRIES: usize = 1 << 23;

/// An operation, which is never zero, and two operands.
pub(super) type Key = [u32; 3];

pub(super) struct Cache {
    entries: Vec<(Key, u32)>,
    /// Since it last grew.
    insertions: usize,
}

impl Cache {
    pub(super) fn new() -> Cache {
        Cache { entries: vec![Default::default(); 1 << 10], insertions: 0 }
    }

    #[inline]
    fn slot(&self, [op, a, b]: Key) -> usize {
        let operands = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash =
            (operands ^ operands >> 32 ^ u64::from(op) << 20).wrapping_mul(0xd134_2543_de82_ef95);
        (hash >> (64 - self.entries.len().ilog2())) as usize
    }

    #[inline]
    pub(super) fn get(&self, key: Key) -> Option<u32> {
        charge(1);
        let (found, result) = self.entries[self.slot(key)];
        (found == key).then_some(result)
    }

    #[inline]
    pub(super) fn insert(&mut self, key: Key, result: u32) -> u32 {
        self.insertions += 1;
        if 2 * self.insertions > self.entries.len() && self.entries.len() < MAX_ENTRIES {
            self.grow();
        }
        let slot = self.slot(key);
        self.entries[slot] = (key, result);
        result
    }

    #[cold]
    fn grow(&mut self) {
        charge(self.entries.len() as u64 / 2);
        let larger = vec![Default::default(); 2 * self.entries.len()];
        for entry in
            std::mem::replace(&mut self.entries, larger).into_iter().filter(|it| it.0[0] != 0)
        {
            let slot = self.slot(entry.0);
            self.entries[slot] = entry;
        }
        self.insertions = 0;
    }
}
