//! Quantifier elimination, by one model-based projection after the other.

use super::smt::{Outcome, Solver};
use super::{Formula, Sort, implicant, project};
use crate::arith::linear::{Expr, Var};
use crate::base::budget::{Budget, Stop};
use std::collections::BTreeSet;

const UNDECIDED: Stop = Stop::GaveUp("a quantifier over integers could not be eliminated");

/// Says of the other variables that some values of the bound ones satisfy `formula`.
pub(crate) fn eliminate(
    formula: &Formula,
    sorts: &[Sort],
    is_bound: &dyn Fn(Var) -> bool,
    budget: &Budget,
) -> Result<Formula, Stop> {
    let free =
        Vec::from_iter(formula.vars().filter(|var| !is_bound(*var)).collect::<BTreeSet<_>>());
    let (free_sorts, targets): (Vec<Sort>, Vec<Expr>) =
        free.iter().map(|var| (sorts[*var as usize], Expr::var(*var))).unzip();
    let (mut solver, mut cases) = (Solver::new(sorts), Vec::new());
    solver.assert(formula);
    loop {
        let model = match solver.check(&[], budget)? {
            Outcome::Sat => solver.model(),
            Outcome::Unsat => return Ok(Formula::or(cases)),
            Outcome::Unknown => return Err(UNDECIDED),
        };
        let literals = implicant(formula, &model).ok_or(UNDECIDED)?;
        let cube = project(literals, (sorts, &model), (&free_sorts, &targets), budget)?;
        let case = cube.formula().renamed(|var| free[var as usize]);
        solver.assert(&case.negated());
        cases.push(case);
    }
}
