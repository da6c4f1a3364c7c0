//! Differences of polyhedra, as unions of disjoint pieces.

use super::{Domain, Polyhedron};
use crate::base::budget::{Budget, Stop};

impl Polyhedron {
    /// Adds the pieces of `self` outside `hole` to `pieces`. `self` must be satisfiable.
    fn cut(
        self,
        hole: &Polyhedron,
        domain: Domain,
        pieces: &mut Vec<Polyhedron>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        if !self.intersects_within(hole, budget)? {
            pieces.push(self);
            return Ok(());
        }
        let mut inside = self;
        for atom in hole.atoms() {
            if inside.entailment().entails_within(&atom, budget)? {
                continue;
            }
            let piece = domain.tighten_all(inside.with([atom.complement()]));
            if piece.is_satisfiable_within(budget)? {
                pieces.push(piece);
            }
            inside.add(atom);
        }
        Ok(())
    }

    /// The points of `self` in none of the `holes`. Each piece is satisfiable over Q.
    pub(crate) fn subtract<'a>(
        &self,
        holes: impl IntoIterator<Item = &'a Polyhedron>,
        domain: Domain,
        budget: &Budget,
    ) -> Result<Vec<Polyhedron>, Stop> {
        let mut pieces =
            if self.is_satisfiable_within(budget)? { vec![self.clone()] } else { Vec::new() };
        for hole in holes {
            if pieces.is_empty() {
                break;
            }
            for piece in std::mem::take(&mut pieces) {
                budget.poll()?;
                piece.cut(hole, domain, &mut pieces, budget)?;
            }
        }
        Ok(pieces)
    }

    /// Whether the union of `cover` holds every point of `self`. Over Z, `false` may be too careful.
    pub(crate) fn is_covered_by<'a>(
        &self,
        cover: impl IntoIterator<Item = &'a Polyhedron> + Clone,
        domain: Domain,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        // Following a point of each piece finds a gap, or the next part of the cover, at once.
        let mut pending = vec![self.clone()];
        while let Some(piece) = pending.pop() {
            budget.poll()?;
            let Some(point) = piece.point_within(budget)? else { continue };
            let holder = cover.clone().into_iter().find(|part| part.contains_point(point));
            let is_fraction =
                domain == Domain::Integer && !point.iter().all(|value| value.is_integer());
            if let Some(part) = holder {
                piece.cut(part, domain, &mut pending, budget)?;
            } else if !is_fraction || !piece.subtract(cover.clone(), domain, budget)?.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
