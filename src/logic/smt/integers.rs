//! From a rational point to an integer one: by the Omega test while that is cheap, else by branches.

use super::omega::{Omega, Row};
use super::{Lit, Solver};
use crate::arith::linear::{Var, coordinate};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop};

/// Branching over Z need not end, so one check gives up after this many branches.
const BRANCH_LIMIT: usize = 1000;
/// The work that the Omega test may do at first, and again for each branch that is made.
const OMEGA_WORK: u64 = 10_000;

/// What one check has spent on integers.
#[derive(Default)]
pub(super) struct Effort {
    branches: usize,
    /// The Omega test failed, and waits until there are this many.
    resume: usize,
}

pub(super) enum Step {
    /// These values complete the simplex's point to a model.
    Solved(Vec<(Var, Rat)>),
    /// A valid clause whose literals are all false.
    Conflict(Vec<Lit>),
    Branch(Lit),
    GiveUp,
}

impl Solver {
    /// After the simplex has found a point.
    pub(super) fn round(&mut self, effort: &mut Effort, budget: &Budget) -> Result<Step, Stop> {
        let fractional = self.arith.fractional();
        let Some(&first) = fractional.first() else { return Ok(Step::Solved(Vec::new())) };
        if effort.branches >= effort.resume {
            let work = OMEGA_WORK * (2 + effort.branches as u64);
            match budget.attempt(work, |budget| self.eliminate(&fractional, budget))? {
                Some(step) => return Ok(step),
                None => effort.resume = 2 * effort.branches + 7,
            }
        }
        effort.branches += 1;
        if effort.branches > BRANCH_LIMIT {
            return Ok(Step::GiveUp);
        }
        let branch = self.arith.branch(first, effort.branches - 1, budget)?;
        Ok(Step::Branch(self.arith.branch_literal(&branch, &mut self.clauses)))
    }

    /// Decides the bounds that are linked to the `fractional` variables.
    fn eliminate(&self, fractional: &[Var], budget: &Budget) -> Result<Step, Stop> {
        let bounds = self.arith.asserted(&self.clauses.trail);
        let (bounds, vars) = super::lattice::connected(fractional, bounds, |b| b.0.form(), budget)?;
        let rows =
            bounds.into_iter().map(|(constraint, lit)| Row { constraint, reasons: [lit].into() });
        let omega = Omega { is_integer: &|var| self.arith.is_integer(var), budget };
        Ok(match omega.solve(rows.collect())? {
            Ok(point) => {
                Step::Solved(vars.into_iter().map(|v| (v, coordinate(&point, v))).collect())
            }
            Err(reasons) => Step::Conflict(reasons.into_iter().map(|lit| !lit).collect()),
        })
    }
}
