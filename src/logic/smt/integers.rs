//! From a rational point to an integer one: by the Omega test while that is cheap, else by branches.

use super::arith::Arith;
use super::atoms::{Place, Purpose};
use super::clauses::Conflict;
use super::omega::{Omega, Row};
use super::{Lit, Solver, lattice};
use crate::arith::linear::simplex::Side;
use crate::arith::linear::{Constraint, Expr, Relation, Var, coordinate};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop, charge};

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
    Conflict(Conflict),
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
        Ok(Step::Branch(self.comparison(&branch, Purpose::Branch)))
    }

    /// Decides the bounds that are linked to the `fractional` variables.
    fn eliminate(&self, fractional: &[Var], budget: &Budget) -> Result<Step, Stop> {
        let bounds = self.arith.asserted(&self.clauses.trail);
        let (bounds, vars) = lattice::connected(fractional, bounds, |b| b.0.form(), budget)?;
        let rows =
            bounds.into_iter().map(|(constraint, lit)| Row { constraint, reasons: [lit].into() });
        let omega = Omega { is_integer: &|var| self.arith.atoms.is_integer(var), budget };
        Ok(match omega.solve(rows.collect())? {
            Ok(point) => {
                Step::Solved(vars.into_iter().map(|v| (v, coordinate(&point, v))).collect())
            }
            Err(reasons) => Step::Conflict(reasons.into_iter().map(|lit| !lit).collect()),
        })
    }
}

impl Arith {
    /// The integer variables that some bound constrains, and that are at a fraction, in order.
    fn fractional(&self) -> Vec<Var> {
        let is_fractional = |var: &Var| {
            let value = self.atoms.column_of(*var).map(|column| self.simplex.value(column));
            self.atoms.is_integer(*var) && !value.is_none_or(lattice::is_integer)
        };
        let vars =
            self.bounded().flat_map(|column| self.atoms.columns[column as usize].form.vars());
        let mut vars: Vec<Var> = vars.filter(is_fractional).collect();
        vars.sort_unstable();
        vars
    }

    /// The tightest bounds that `trail` asserts, but for branches.
    fn asserted(&self, trail: &[Lit]) -> Vec<(Constraint, Lit)> {
        charge(4 * trail.len() as u64);
        let sides = trail.iter().flat_map(|lit| self.atoms.sides(*lit).map(move |at| (at, *lit)));
        let mut sides: Vec<_> =
            sides.filter(|at| self.atoms.atom(at.0.0).purpose != Purpose::Branch).collect();
        sides.sort_by_key(|&(((column, rank), side), _)| {
            (column, side as u8, if side == Side::Upper { rank } else { !rank })
        });
        sides.dedup_by_key(|&mut (((column, _), side), _)| (column, side));
        let bound = |((place, side), lit): ((Place, Side), Lit)| {
            let (column, value) = (place.0, self.atoms.bound(place, side));
            let sum = Expr::from(self.atoms.columns[column as usize].form.clone());
            let limit = Expr::number(&value.real);
            let relation = if value.delta.is_zero() { Relation::Le } else { Relation::Lt };
            let (low, high) = if side == Side::Upper { (&sum, &limit) } else { (&limit, &sum) };
            (Constraint::compare(low, relation, high), lit)
        };
        sides.into_iter().map(bound).collect()
    }

    /// After a successful check that left `var` at a fraction: an inequation over Z that, like its
    /// negation, excludes the present point. `round` counts the earlier branches.
    fn branch(&self, var: Var, round: usize, budget: &Budget) -> Result<Constraint, Stop> {
        let sides_met = |column: Var| {
            let meets = |side| self.simplex.bound(column, side) == Some(self.simplex.value(column));
            usize::from(meets(Side::Lower)) + usize::from(meets(Side::Upper))
        };
        // Equations always count. Every other round so do the faces that the point lies on.
        let mut tight: Vec<(usize, Var)> = self.bounded().map(|c| (2 - sides_met(c), c)).collect();
        tight.retain(|(slack, _)| *slack <= round % 2);
        tight.sort_unstable();
        tight.dedup();
        let rows =
            tight.iter().map(|(_, column)| self.atoms.columns[*column as usize].form.clone());
        let form = lattice::fractional_coordinate(
            var,
            rows.collect(),
            |var| self.atoms.is_integer(var),
            |form| self.value_of(form),
            budget,
        )?;
        let floor = lattice::floor(&self.value_of(&form));
        let towards_zero = !floor.is_negative();
        let below = Constraint::new(form.with_constant(-floor), Relation::Le);
        Ok(if towards_zero { below } else { below.complement() })
    }
}
