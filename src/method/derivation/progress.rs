//! What a long computation shows of itself to another thread.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The two phases of the method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Phase {
    /// Phase 1: the program is specialized to the goal.
    Specialize,
    /// Phase 2: the specialized program is evaluated.
    BottomUp,
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Phase::Specialize { "Phase 1" } else { "Phase 2" })
    }
}

/// Counters that a derivation keeps up to date. Clones share them.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<[AtomicUsize; 3]>);

impl Progress {
    pub(crate) fn report(&self, phase: Phase, definitions: usize, facts: usize) {
        self.0
            .iter()
            .zip([phase as usize, definitions, facts])
            .for_each(|(counter, value)| counter.store(value, Relaxed));
    }

    /// The phase that is running.
    pub fn phase(&self) -> Phase {
        if self.0[0].load(Relaxed) == 0 { Phase::Specialize } else { Phase::BottomUp }
    }

    /// The definitions introduced so far.
    pub fn definitions(&self) -> usize {
        self.0[1].load(Relaxed)
    }

    /// The facts derived so far.
    pub fn facts(&self) -> usize {
        self.0[2].load(Relaxed)
    }
}
