//! What the user has chosen for a check.

use crate::base::budget::Limits;
use crate::method::derivation::Progress;
use crate::method::generalize::Strategy;
use std::num::NonZeroUsize;

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    /// If given, the way of this name alone.
    pub(crate) way: Option<&'static str>,
    /// If given without a way, the paper's two phases with this strategy, and nothing else.
    pub(crate) strategy: Option<Strategy>,
    /// How many ways may run at once, as [`threads`] reads it.
    pub(crate) jobs: Option<NonZeroUsize>,
    /// The work after which the race ends, for a caller that takes turns itself.
    pub(crate) work: Option<u64>,
    pub(crate) limits: Limits,
    /// Of the paper's two phases.
    pub(crate) progress: Progress,
}

/// The number of jobs that was asked for, or else that of the cores.
pub(crate) fn threads(jobs: Option<NonZeroUsize>) -> usize {
    jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
}
