//! Unions of polyhedra in few pieces.

use super::{Domain, Polyhedron};
use crate::base::budget::{Budget, Stop};

impl Polyhedron {
    /// Adds the set to a union, as one piece with those that it holds or that it continues.
    pub(crate) fn merge_into(
        self,
        pieces: &mut Vec<Polyhedron>,
        domain: Domain,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (mut set, mut index) = (self.minimized(budget)?, 0);
        while let Some(piece) = pieces.get(index) {
            budget.poll()?;
            if piece.is_subset_within(&set, budget)? {
                pieces.remove(index);
            } else if let Some(union) = piece.convex_union(&set, domain, budget)? {
                pieces.remove(index);
                (set, index) = (union, 0);
            } else {
                index += 1;
            }
        }
        pieces.push(set);
        Ok(())
    }

    /// The union, if the constraints that both sets satisfy describe it.
    fn convex_union(
        &self,
        other: &Polyhedron,
        domain: Domain,
        budget: &Budget,
    ) -> Result<Option<Polyhedron>, Stop> {
        let envelope = self.widened(other, other.atoms(), budget)?;
        let is_exact = envelope.is_covered_by([self, other], domain, budget)?;
        Ok(is_exact.then_some(envelope))
    }
}
