//! One polyhedron for each predicate.

use super::affine::{SPLIT_EFFORT, equalities_and_bounds};
use super::cells::{Precision, cover};
use super::partition::Partition;
use super::rule::applied;
use super::system::System;
use crate::budget::{Budget, Stop};
use crate::horn::Horn;
use crate::linear::Polyhedron;

/// The work allowed for the hulls: so much, and so much more for each rule.
const EFFORT: u64 = 2_000_000;
const EFFORT_PER_RULE: u64 = 10_000;

/// As [`affine`](super::affine), and sharper: by hull, widening with thresholds and narrowing,
/// unless that costs too much.
pub(crate) fn convex(horn: &Horn, budget: &Budget) -> Result<Vec<Polyhedron>, Stop> {
    let mut system = System::new(horn, SPLIT_EFFORT, budget)?;
    let coarse = equalities_and_bounds(&system, budget)?;
    for rule in &mut system.rules {
        for atom in &rule.body {
            rule.guard.extend(applied(&coarse[atom.predicate], &atom.args));
        }
    }
    let effort = EFFORT + EFFORT_PER_RULE * system.rules.len() as u64;
    let precision = Precision { congruences: false, delay: 1 };
    let hulls = |budget: &Budget| cover(&system, &Partition::default(), precision, budget);
    let Some(fine) = budget.attempt(effort, hulls)? else { return Ok(coarse) };
    let both = coarse.iter().zip(fine).map(|(coarse, regions)| match regions.first() {
        Some(region) => region.set.meet(coarse).minimized(budget),
        None => Ok(Polyhedron::empty()),
    });
    both.collect()
}
