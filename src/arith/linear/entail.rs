//! Entailment over Q: the cheap answers first, then the simplex.

use super::polyhedron::Parallel;
use super::{Constraint, Polyhedron, Solver};
use crate::base::budget::charge;

/// Answers entailment questions about one polyhedron, and builds its simplex at most once.
pub(crate) struct Entailment<'a> {
    polyhedron: &'a Polyhedron,
    solver: Option<Solver<'a>>,
}

impl Entailment<'_> {
    pub(crate) fn entails(&mut self, constraint: &Constraint) -> bool {
        if self.polyhedron.known_point().is_some_and(|point| !constraint.holds_at(point)) {
            return false;
        }
        let reduced = self.polyhedron.reduce(constraint);
        match reduced.truth() {
            Some(truth) => truth || !self.polyhedron.is_satisfiable(),
            None if reduced.is_equation() => reduced.halves().iter().all(|half| self.bounds(half)),
            None => self.bounds(&reduced),
        }
    }

    /// Whether the inequations entail `goal`, an inequation without pivots.
    fn bounds(&mut self, goal: &Constraint) -> bool {
        let rows = self.polyhedron.inequations();
        charge(2 + rows.len() as u64 / 2);
        if rows.iter().any(|row| Parallel::of(row, goal) == Some(Parallel::Implies)) {
            return true;
        }
        if escapes(goal, rows.iter()) {
            return !self.polyhedron.is_satisfiable();
        }
        !self.solver.get_or_insert_with(|| Solver::new(self.polyhedron)).meets(&goal.complement())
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
    /// For a series of questions.
    pub(crate) fn entailment(&self) -> Entailment<'_> {
        Entailment { polyhedron: self, solver: None }
    }

    pub(crate) fn entails(&self, constraint: &Constraint) -> bool {
        self.entailment().entails(constraint)
    }

    /// The paper's `self ⊑ other`.
    pub(crate) fn is_subset_of(&self, other: &Polyhedron) -> bool {
        let Some(point) = self.point() else { return true };
        let mut entailment = self.entailment();
        other.contains_point(point) && other.constraints().all(|c| entailment.entails(c))
    }

    pub(crate) fn intersects(&self, other: &Polyhedron) -> bool {
        self.known_point().is_some_and(|point| other.contains_point(point))
            || self.meet(other).is_satisfiable()
    }
}
