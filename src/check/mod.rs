//! From a goal to a verdict with its evidence, by one way or by whichever answers first.

mod attempt;
mod confirm;
mod export;
mod facts;
mod features;
mod goal;
mod hints;
mod lower;
mod model;
mod numeric;
mod options;
mod outcome;
mod path;
mod phases;
mod problem;
mod proof;
mod prune;
mod race;
mod safety;
mod schedule;
mod solve;
mod specialized;
mod stages;
#[cfg(test)]
mod tests;
pub(crate) mod theories;
mod verdict;
mod way;
mod ways;
pub(crate) mod when;

pub(crate) use attempt::Attempt;
pub(crate) use export::{ExportError, horn_after, horn_text, is_safety};
pub(crate) use goal::Goal;
pub(crate) use model::Model;
pub(crate) use options::{Options, threads};
pub(crate) use outcome::Outcome;
pub use verdict::Verdict;
pub use way::Way;

use crate::language::program::EvalError;
use crate::method::derivation::Derivation;
use problem::{Asked, Problem};
use std::sync::Arc;
use std::time::Instant;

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
    let way = options.way.and_then(Way::named);
    if let Asked::Sorted(system) = &problem.asked
        && way.map_or(options.strategy.is_none(), Way::is_for_horn)
    {
        let settled = theories::settle(system, options);
        return Ok(Outcome::of_settled(problem, settled, start));
    }
    let entries = schedule::decide(&problem, schedule::entries(&problem, begun));
    Outcome::new(problem, entries, start)
}
