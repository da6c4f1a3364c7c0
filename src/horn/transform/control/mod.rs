//! Arguments that take a few constant values become control: each combination of their values
//! that may be derived gets a predicate of its own, which no generalization can then blur.

mod candidates;
mod explore;
mod partial;

use super::rewrite::{Rewrite, Rewrites};
use crate::base::budget::{Budget, Stop};
use crate::horn::Horn;
use crate::pipeline::Transformation;
use candidates::Candidates;
use explore::{Obstacle, explore};

/// The split only helps, so a system that needs more work than this goes without.
const WORK: u64 = 5_000_000;

/// It changes nothing if no argument is control, or if there would be too many predicates.
pub(crate) static CONTROL: Transformation<Horn> = Transformation {
    name: "control",
    apply: |given, budget| {
        let pass = budget.attempt(WORK, |budget| split(given, budget))?;
        Ok(Rewrites::new(given).then(pass.flatten()).finish())
    },
};

fn split(given: &Horn, budget: &Budget) -> Result<Option<Rewrite>, Stop> {
    let mut candidates = Candidates::of(given);
    while !candidates.is_empty() {
        match explore(given, &candidates, budget) {
            Ok(split) => return Ok(Some(split)),
            Err(Obstacle::Stop(stop)) => return Err(stop),
            Err(Obstacle::Data(predicate, args)) => candidates.remove(predicate, &args),
            Err(Obstacle::TooMany) if candidates.remove_flags(given) => {}
            Err(Obstacle::TooMany) => break,
        }
    }
    Ok(None)
}
