//! Steps between convex sets of states, as one relation.

use super::region::Space;
use crate::arith::linear::{Constraint, Polyhedron, Var};
use crate::base::budget::Stop;
use crate::temporal::fairness::Duties;

/// One piece of a location.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) location: usize,
    pub(super) piece: usize,
    pub(super) holes: Var,
}

/// Holds every pair of states that some steps join, and maybe more.
#[derive(Clone, Debug)]
pub(super) struct Transition {
    pub(super) from: Place,
    pub(super) to: Place,
    /// Over the holes of the source, then those of the target.
    pub(super) relation: Polyhedron,
    /// What each of those steps owes, and what it may meet.
    pub(super) duties: Duties,
}

impl Transition {
    /// A variable of the target.
    pub(super) fn primed(&self, hole: Var) -> Var {
        self.from.holes + hole
    }

    /// Both relations, with the states in order.
    pub(super) fn joined(&self, next: &Transition, space: &Space) -> Option<Polyhedron> {
        let shifted =
            (self.to == next.from).then(|| next.relation.renamed(|var| self.primed(var)))?;
        space.meet(&self.relation, &shifted)
    }

    pub(super) fn then(
        &self,
        next: &Transition,
        space: &Space,
    ) -> Result<Option<Transition>, Stop> {
        space.budget.poll()?;
        let Some(both) = self.joined(next, space) else { return Ok(None) };
        let last = (0..next.to.holes).map(|hole| self.primed(next.primed(hole)));
        let whole = Transition::of(&both, (self.from, next.to), last, space)?;
        Ok(Some(Transition { duties: self.duties + next.duties, ..whole }))
    }

    pub(super) fn of(
        set: &Polyhedron,
        (from, to): (Place, Place),
        target: impl Iterator<Item = Var>,
        space: &Space,
    ) -> Result<Transition, Stop> {
        let ends: Vec<Var> = (0..from.holes).chain(target).collect();
        let relation =
            set.image(&ends, space.domain, space.budget)?.polyhedron.minimized(space.budget)?;
        Ok(Transition { from, to, relation, duties: Duties::default() })
    }

    pub(super) fn with(&self, atom: Constraint, space: &Space) -> Option<Transition> {
        let relation = space.meet(&self.relation, &Polyhedron::from_iter([atom]))?;
        Some(Transition { relation, ..*self })
    }

    pub(super) fn sources(&self, space: &Space) -> Result<Polyhedron, Stop> {
        let shadow =
            self.relation.project(|var| var < self.from.holes, space.domain, space.budget)?;
        shadow.polyhedron.minimized(space.budget)
    }
}
