//! Sets of a tableau's rows.

use smallvec::SmallVec;

/// A bit for each row. A small tableau needs no allocation.
#[derive(Clone, Default)]
pub(super) struct RowSet(SmallVec<[u64; 2]>);

impl RowSet {
    #[inline]
    pub(super) fn insert(&mut self, row: usize) {
        while self.0.len() <= row / 64 {
            self.0.push(0);
        }
        self.0[row / 64] |= 1 << (row % 64);
    }

    #[inline]
    pub(super) fn remove(&mut self, row: usize) {
        if let Some(word) = self.0.get_mut(row / 64) {
            *word &= !(1 << (row % 64));
        }
    }

    pub(super) fn len(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    /// In ascending order.
    pub(super) fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        let (mut words, mut word, mut end) = (self.0.iter(), 0_u64, 0);
        std::iter::from_fn(move || {
            while word == 0 {
                (word, end) = (*words.next()?, end + 64);
            }
            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            Some(end - 64 + bit)
        })
    }
}
