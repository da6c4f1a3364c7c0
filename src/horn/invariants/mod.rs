//! What the clauses plainly keep true, found forwards from the facts. Any engine may start from it.

mod affine;
mod control;
mod fixpoint;
mod partition;
mod patch;
mod slabs;

pub(crate) use affine::{affine, equalities_and_bounds};
pub(crate) use control::{Control, control};
pub(crate) use fixpoint::{Precision, cover};
pub(crate) use partition::{Partition, cuts, tests, thresholds, with_signs};
pub(crate) use patch::{Cover, Patch, Space, convex_cover, premises, union};

use super::convex::System;
use super::{Horn, Interpretation};
use crate::base::budget::{Budget, Stop};
use crate::logic::Formula;

/// The work allowed for polyhedra, which only sharpen the affine invariants.
const CONVEX_EFFORT: u64 = 1_500_000;

/// An interpretation that satisfies every clause with a head, found with little work: the affine
/// invariants and, if it comes cheaply, a polyhedron with congruences for each predicate.
pub(crate) fn inductive(horn: &Horn, budget: &Budget) -> Result<Interpretation, Stop> {
    let system = System::new(horn, budget)?;
    let coarse = convex_cover(equalities_and_bounds(&system, budget)?);
    let fine = budget.attempt(CONVEX_EFFORT, |budget| {
        let precision = Precision {
            space: Space::new(system.domain, true),
            partition: Partition::default(),
            thresholds: &thresholds(&system, budget)?,
            delay: 1,
        };
        cover(&system, &coarse, &precision, budget)
    })?;
    let both = |p: usize| Formula::and(fine.iter().chain([&coarse]).map(|cover| union(&cover[p])));
    Ok((0..coarse.len()).map(both).collect())
}
