//! The solutions of `t/2` from a shape of state.

use crate::arith::linear::{Domain, Polyhedron, Projection, Var};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Clause, Shape};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// One solution of `t/2` from a closed shape.
#[derive(Debug)]
pub(crate) struct Move {
    pub(crate) clause: Arc<Clause>,
    pub(crate) target: Shape,
    /// The variable in each hole of the target.
    pub(crate) args: Vec<Var>,
    /// The holes of the source are its first variables.
    pub(crate) constraint: Polyhedron,
    /// The number of variables, all of them numeric.
    pub(crate) width: Var,
    pub(super) source_holes: Var,
    pub(super) guard: OnceLock<Projection>,
}

impl Move {
    /// The sources from which the move can be made.
    pub(crate) fn guard(&self, domain: Domain, budget: &Budget) -> Result<&Projection, Stop> {
        if let Some(guard) = self.guard.get() {
            return Ok(guard);
        }
        let guard = self.constraint.project(|var| var < self.source_holes, domain, budget)?;
        let polyhedron = domain.tighten_all(guard.polyhedron.minimized(budget)?);
        Ok(self.guard.get_or_init(|| Projection { polyhedron, exact: guard.exact }))
    }

    /// Whether the equations fix the target, given the source. Over Z, that target is an
    /// integer one wherever an exact guard holds.
    pub(crate) fn is_determined(&self) -> bool {
        let is_source = |var: Var| var < self.source_holes;
        let is_fixed = |arg: Var| self.constraint.solved(arg).numerator().vars().all(is_source);
        self.args.iter().all(|arg| is_source(*arg) || is_fixed(*arg))
    }
}

#[derive(Default)]
pub(super) struct MoveCache(Mutex<FxHashMap<Shape, Arc<[Move]>>>);

impl MoveCache {
    pub(super) fn table(&self) -> MutexGuard<'_, FxHashMap<Shape, Arc<[Move]>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
