//! A table of states, each packed into a few words.
//!
//! A register has as many bits as its values have needed so far. When one outgrows them it gets
//! another segment at the end of the record. The older states are zero there, which is right, so
//! none of them has to be packed or hashed again.

use super::rule::{Change, Register};
use crate::base::budget::{Stop, charge};
use smallvec::SmallVec;

/// A state, by its number in the table.
pub(crate) type State = u32;

/// Numbers leave one bit free.
const MAX_STATES: usize = 1 << 30;

/// Some of the bits of a register.
#[derive(Clone, Copy)]
struct Segment {
    mask: u64,
    register: u32,
    word: u32,
    /// Where it starts in that word, and in the register.
    shift: u8,
    low: u8,
}

impl Segment {
    #[inline]
    fn read(&self, record: &[u64]) -> u64 {
        (record[self.word as usize] >> self.shift & self.mask) << self.low
    }
}

#[derive(Clone, Default)]
struct Field {
    bits: u32,
    segments: SmallVec<[Segment; 1]>,
}

pub(super) struct Store {
    fields: Vec<Field>,
    segments: Vec<Segment>,
    /// The bits that are in use in the last word of a record.
    filled: u32,
    /// The most bits of any register.
    longest: u32,
    /// The record that is being made. Each stored one is as long.
    draft: Vec<u64>,
    drafts: Vec<u64>,
    records: Vec<u64>,
    len: usize,
    /// Open addressing. The upper half of a slot is a hash, the lower one more than a state.
    slots: Vec<u64>,
}

#[inline]
fn fold(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    product as u64 ^ (product >> 64) as u64
}

/// Words that are zero add nothing.
#[inline]
fn hash(record: &[u64]) -> u32 {
    let (mut sum, mut factor) = (0u64, 0x9e37_79b9_7f4a_7c15u64);
    for word in record {
        sum = sum.wrapping_add(fold(*word, factor));
        factor = factor.wrapping_mul(0xd134_2543_de82_ef95);
    }
    (fold(sum, 0xa076_1d64_78bd_642f) >> 32) as u32
}

impl Store {
    pub(super) fn new() -> Store {
        let (fields, segments, drafts, records) = Default::default();
        let (draft, slots) = (vec![0], vec![0; 256]);
        Store { fields, segments, filled: 0, longest: 0, draft, drafts, records, len: 0, slots }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Whether a register has ever been negative, or needed all its bits.
    #[inline]
    pub(super) fn has_long_values(&self) -> bool {
        self.longest > 60
    }

    /// As many registers as the widest state has.
    #[inline]
    pub(super) fn unpack(&self, state: State, values: &mut Vec<i64>) {
        charge(1 + self.segments.len() as u64 / 16);
        let record = &self.records[state as usize * self.draft.len()..][..self.draft.len()];
        values.clear();
        values.resize(self.fields.len(), 0);
        for segment in &self.segments {
            values[segment.register as usize] |= segment.read(record) as i64;
        }
    }

    pub(super) fn number(&mut self, values: &[i64]) -> Result<State, Stop> {
        charge(values.len() as u64 / 4);
        self.fields.resize(self.fields.len().max(values.len()), Field::default());
        self.draft.fill(0);
        values.iter().enumerate().for_each(|(register, value)| self.write(register, *value));
        self.intern(hash(&self.draft))
    }

    /// The state that differs from `state` by `changes`.
    #[inline]
    pub(super) fn after(
        &mut self,
        state: State,
        changes: &[(Register, Change)],
    ) -> Result<State, Stop> {
        self.change(state, changes);
        self.intern(hash(&self.draft))
    }

    /// Many at once. Their slots are read together, so that the waits for memory overlap.
    pub(super) fn after_each<'a>(
        &mut self,
        state: State,
        all: impl Iterator<Item = &'a [(Register, Change)]> + Clone,
        successors: &mut Vec<State>,
    ) -> Result<(), Stop> {
        let (stride, mut hashes) = (self.draft.len(), SmallVec::<[u32; 32]>::new());
        self.drafts.clear();
        for changes in all.clone() {
            self.change(state, changes);
            hashes.push(hash(&self.draft));
            self.drafts.extend(self.draft.iter().copied());
        }
        if self.draft.len() != stride {
            return self.after_each(state, all, successors);
        }
        std::hint::black_box(hashes.iter().fold(0, |any, hash| any ^ self.slots[self.home(*hash)]));
        for (at, hash) in hashes.into_iter().enumerate() {
            self.draft
                .iter_mut()
                .zip(&self.drafts[at * stride..])
                .for_each(|(word, new)| *word = *new);
            successors.push(self.intern(hash)?);
        }
        Ok(())
    }

    #[inline]
    fn change(&mut self, state: State, changes: &[(Register, Change)]) {
        let record = &self.records[state as usize * self.draft.len()..];
        self.draft.iter_mut().zip(record).for_each(|(word, old)| *word = *old);
        for (register, change) in changes {
            let segments = self.fields[*register].segments.iter();
            let old = segments.fold(0, |value, segment| value | segment.read(&self.draft));
            self.write(*register, change.of(old as i64));
        }
    }

    #[inline]
    fn write(&mut self, register: Register, value: i64) {
        let needed = 64 - value.leading_zeros();
        if needed > self.fields[register].bits {
            self.widen(register, needed);
        }
        for &Segment { mask, word, shift, low, .. } in &self.fields[register].segments {
            let word = &mut self.draft[word as usize];
            *word = *word & !(mask << shift) | (value as u64 >> low & mask) << shift;
        }
    }

    #[cold]
    fn widen(&mut self, register: Register, needed: u32) {
        let low = self.fields[register].bits;
        let bits = needed.max(2 * low).min(64);
        if self.filled + (bits - low) > 64 {
            self.lengthen();
        }
        let segment = Segment {
            mask: u64::MAX >> (64 - (bits - low)),
            register: register as u32,
            word: self.draft.len() as u32 - 1,
            shift: self.filled as u8,
            low: low as u8,
        };
        (self.filled, self.longest) = (self.filled + bits - low, self.longest.max(bits));
        self.fields[register].bits = bits;
        self.fields[register].segments.push(segment);
        self.segments.push(segment);
    }

    /// Gives each record another word.
    fn lengthen(&mut self) {
        let old = self.draft.len();
        charge(self.records.len() as u64 / 8);
        self.records.resize(self.len * (old + 1), 0);
        for state in (0..self.len).rev() {
            self.records.copy_within(state * old..(state + 1) * old, state * (old + 1));
            self.records[state * (old + 1) + old] = 0;
        }
        self.draft.push(0);
        self.filled = 0;
    }

    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline]
    fn intern(&mut self, hash: u32) -> Result<State, Stop> {
        charge(3);
        let stride = self.draft.len();
        let mut at = self.home(hash);
        while self.slots[at] != 0 {
            let state = self.slots[at] as u32 - 1;
            if (self.slots[at] >> 32) as u32 == hash
                && self.records[state as usize * stride..]
                    .iter()
                    .zip(&self.draft)
                    .all(|(a, b)| a == b)
            {
                return Ok(state);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
        if self.len == MAX_STATES {
            return Err(Stop::Memory);
        }
        self.len += 1;
        self.slots[at] = u64::from(hash) << 32 | self.len as u64;
        self.records.extend_from_slice(&self.draft);
        if self.len * 10 > self.slots.len() * 7 {
            self.grow();
        }
        Ok(self.len as State - 1)
    }

    #[cold]
    fn grow(&mut self) {
        charge(self.slots.len() as u64 / 2);
        let larger = vec![0; 2 * self.slots.len()];
        for slot in std::mem::replace(&mut self.slots, larger).into_iter().filter(|slot| *slot != 0)
        {
            let mut at = self.home((slot >> 32) as u32);
            while self.slots[at] != 0 {
                at = (at + 1) & (self.slots.len() - 1);
            }
            self.slots[at] = slot;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rustc_hash::FxHashMap;

    #[test]
    fn states_keep_their_numbers_and_values_while_registers_grow() {
        let (mut store, mut known) = (Store::new(), FxHashMap::default());
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..4000 {
            let mut value = || rng.i64(..) >> (63 - rng.u32(0..=round / 64));
            let mut values: Vec<i64> = (0..6).map(|_| value().saturating_abs() / 2).collect();
            values[5] = if round > 3000 { -values[5] } else { values[5] };
            let next = known.len() as State;
            assert_eq!(store.number(&values), Ok(*known.entry(values).or_insert(next)));
        }
        assert!(known.len() < 4000);
        let mut unpacked = Vec::new();
        for (values, state) in known {
            store.unpack(state, &mut unpacked);
            assert_eq!((store.number(&values), &unpacked), (Ok(state), &values));
        }
    }
}
