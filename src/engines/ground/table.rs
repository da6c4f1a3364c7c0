//! What is kept for each state.

use crate::temporal::compiled::State;

/// For one subformula, in two bits a state: whether it has a path from there, if that is known.
#[derive(Clone, Default)]
pub(super) struct Table(Vec<u8>);

impl Table {
    #[inline]
    pub(super) fn get(&self, state: State) -> Option<bool> {
        let bits = self.0.get(state as usize / 4)? >> (state % 4 * 2);
        (bits & 2 != 0).then_some(bits & 1 != 0)
    }

    #[inline]
    pub(super) fn set(&mut self, state: State, has_path: bool) {
        if self.0.len() <= state as usize / 4 {
            self.0.resize(state as usize / 4 + 64, 0);
        }
        self.0[state as usize / 4] |= (2 | u8::from(has_path)) << (state % 4 * 2);
    }
}

/// A number for each state that one search has met, and zero for the others. A search leaves all
/// of them zero again, so that the next need not pay for as many as there are states.
#[derive(Default)]
pub(super) struct Marks(Vec<u32>);

impl Marks {
    #[inline]
    pub(super) fn get(&self, state: State) -> u32 {
        self.0.get(state as usize).copied().unwrap_or(0)
    }

    #[inline]
    pub(super) fn set(&mut self, state: State, mark: u32) {
        if self.0.len() <= state as usize {
            self.0.resize(state as usize + 256, 0);
        }
        self.0[state as usize] = mark;
    }
}
