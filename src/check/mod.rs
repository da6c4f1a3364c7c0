//! From a goal to a verdict with its evidence, by one strategy or by whichever way answers first.

mod confirm;
mod export;
mod model;
mod outcome;
mod problem;
mod proof;
mod race;
mod schedule;
#[cfg(test)]
mod tests;
mod ways;

pub(crate) use export::{ExportError, horn_after, horn_before};
pub(crate) use model::{Goal, Model};
pub use outcome::Verdict;
pub(crate) use outcome::{Attempt, Outcome};

use crate::base::budget::Limits;
use crate::language::program::EvalError;
use crate::method::derivation::{Derivation, Progress};
use crate::method::generalize::Strategy;
use problem::Problem;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Instant;
use ways::{Entry, PAPER};

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    /// If given, the paper's two phases with this strategy, and nothing else.
    pub(crate) strategy: Option<Strategy>,
    /// How many ways may run at once, as [`threads`] reads it.
    pub(crate) jobs: Option<NonZeroUsize>,
    pub(crate) limits: Limits,
    /// Of the paper's two phases.
    pub(crate) progress: Progress,
}

/// The number of jobs that was asked for, or else that of the cores.
pub(crate) fn threads(jobs: Option<NonZeroUsize>) -> usize {
    jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
}

/// Decides a goal. A derivation for that goal that was begun before is taken up where it stands,
/// and comes back in the outcome. It is lost only with an error.
pub(crate) fn check(
    model: &Model,
    goal: &Goal,
    options: &Options,
    begun: Option<Derivation>,
) -> Result<Outcome, EvalError> {
    let start = Instant::now();
    let problem = Arc::new(Problem::new(model, goal, options));
    let entries = schedule::decide(&problem, Entry::new(&PAPER, begun));
    Outcome::new(problem, entries, start)
}
