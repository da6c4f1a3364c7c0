//! Satisfiability and entailment over Q: the cheap answers first, then the simplex.

use super::polyhedron::Parallel;
use super::simplex::Patience;
use super::{Constraint, Point, Polyhedron, Solver};
use crate::base::budget::charge;
use std::sync::Arc;

/// Answers entailment questions about one polyhedron, and builds its simplex at most once.
pub(crate) struct Entailment<'a> {
    polyhedron: &'a Polyhedron,
    solver: Option<Solver<'a>>,
}

impl Entailment<'_> {
    pub(crate) fn entails(&mut self, constraint: &Constraint) -> bool {
        let Ok(entails) = self.entails_within(constraint, &());
        entails
    }

    pub(crate) fn entails_within<P: Patience>(
        &mut self,
        constraint: &Constraint,
        patience: &P,
    ) -> Result<bool, P::Stop> {
        if self.polyhedron.known_point().is_some_and(|point| !constraint.holds_at(point)) {
            return Ok(false);
        }
        let reduced = self.polyhedron.reduce(constraint);
        match (reduced.truth(), reduced.is_equation()) {
            (Some(truth), _) => Ok(truth || !self.polyhedron.is_satisfiable_within(patience)?),
            (None, true) => {
                let halves = reduced.halves();
                Ok(self.bounds(&halves[0], patience)? && self.bounds(&halves[1], patience)?)
            }
            (None, false) => self.bounds(&reduced, patience),
        }
    }

    /// Whether the inequations entail `goal`, an inequation without pivots.
    fn bounds<P: Patience>(&mut self, goal: &Constraint, patience: &P) -> Result<bool, P::Stop> {
        let rows = self.polyhedron.inequations();
        charge(2 + rows.len() as u64 / 2);
        if rows.iter().any(|row| Parallel::of(row, goal) == Some(Parallel::Implies)) {
            return Ok(true);
        }
        if escapes(goal, rows.iter()) {
            return Ok(!self.polyhedron.is_satisfiable_within(patience)?);
        }
        let solver = self.solver.get_or_insert_with(|| Solver::new(self.polyhedron));
        Ok(!solver.meets(&goal.complement(), patience)?)
    }
}

/// Whether some variable of `goal` can grow until `goal` fails, with no row to stop it.
pub(super) fn escapes<'a>(
    goal: &Constraint,
    rows: impl Iterator<Item = &'a Constraint> + Clone,
) -> bool {
    goal.terms().iter().any(|(var, coefficient)| {
        let stops = |row: &Constraint| {
            row.form().coefficient(*var).is_some_and(|c| c.sign() == coefficient.sign())
        };
        !rows.clone().any(stops)
    })
}

impl Polyhedron {
    /// Over Q.
    pub(crate) fn is_satisfiable(&self) -> bool {
        let Ok(is_satisfiable) = self.is_satisfiable_within(&());
        is_satisfiable
    }

    pub(crate) fn is_satisfiable_within<P: Patience>(&self, patience: &P) -> Result<bool, P::Stop> {
        // `add` keeps bounds on single variables consistent.
        let only_bounds = self.inequations().iter().all(|row| row.terms().len() == 1);
        Ok(only_bounds || self.point_within(patience)?.is_some())
    }

    /// A rational point of the set. It is computed once.
    pub(crate) fn point(&self) -> Option<&Point> {
        let Ok(point) = self.point_within(&());
        point
    }

    pub(crate) fn point_within<P: Patience>(
        &self,
        patience: &P,
    ) -> Result<Option<&Point>, P::Stop> {
        if self.witness.get().is_none() {
            _ = self.witness.set(Solver::new(self).point(patience)?.map(Arc::new));
        }
        Ok(self.known_point())
    }

    /// For a series of questions.
    pub(crate) fn entailment(&self) -> Entailment<'_> {
        Entailment { polyhedron: self, solver: None }
    }

    pub(crate) fn entails(&self, constraint: &Constraint) -> bool {
        self.entailment().entails(constraint)
    }

    /// The paper's `self ⊑ other`.
    pub(crate) fn is_subset_of(&self, other: &Polyhedron) -> bool {
        let Ok(is_subset) = self.is_subset_within(other, &());
        is_subset
    }

    pub(crate) fn is_subset_within<P: Patience>(
        &self,
        other: &Polyhedron,
        patience: &P,
    ) -> Result<bool, P::Stop> {
        let Some(point) = self.point_within(patience)? else { return Ok(true) };
        if !other.contains_point(point) {
            return Ok(false);
        }
        let mut entailment = self.entailment();
        for constraint in other.constraints() {
            if !entailment.entails_within(constraint, patience)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(crate) fn intersects(&self, other: &Polyhedron) -> bool {
        let Ok(intersects) = self.intersects_within(other, &());
        intersects
    }

    pub(crate) fn intersects_within<P: Patience>(
        &self,
        other: &Polyhedron,
        patience: &P,
    ) -> Result<bool, P::Stop> {
        Ok(self.known_point().is_some_and(|point| other.contains_point(point))
            || self.meet(other).is_satisfiable_within(patience)?)
    }
}
