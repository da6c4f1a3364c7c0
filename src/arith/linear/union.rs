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
        let envelope = self.atoms_entailed_by(other).meet(&other.atoms_entailed_by(self));
        let is_exact = envelope.is_covered_by([self, other], domain, budget)?;
        is_exact.then(|| envelope.minimized(budget)).transpose()
    }

    /// The standard widening of this set by another.
    pub(crate) fn atoms_entailed_by(&self, other: &Polyhedron) -> Polyhedron {
        let mut entailment = other.entailment();
        self.atoms().into_iter().filter(|atom| entailment.entails(atom)).collect()
    }
}
