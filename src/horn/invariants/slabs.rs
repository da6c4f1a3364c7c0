//! Case splits that make a projection over Z sharper.
//!
//! `div` and `mod` leave a quotient in a rule, and its shadow over Q forgets that it is whole.
//! Often the patch is thin in some direction that involves it, and falls into a few flat slices.

use crate::arith::linear::{
    Constraint, Expr, Form, Lattice, Optimum, Polyhedron, Relation, Solver,
};
use crate::arith::number::Int;
use crate::base::budget::{Budget, Stop};
use crate::horn::convex::ConvexClause;

/// The most slices that a patch is cut into at once.
const SLICE_LIMIT: i64 = 3;
/// The most directions that are tried.
const DIRECTION_LIMIT: usize = 24;

/// A few equations such that each point of `set` and `lattice`, a value of the variables of `rule`,
/// satisfies one.
pub(crate) fn slices(
    set: &Polyhedron,
    lattice: &Lattice,
    rule: &ConvexClause,
    budget: &Budget,
) -> Result<Option<Vec<Constraint>>, Stop> {
    let mut solver = Solver::new(set);
    let mut best: Option<Vec<Constraint>> = None;
    for form in directions(set, rule).take(DIRECTION_LIMIT) {
        budget.poll()?;
        let (start, step) = lattice.values(&form);
        let mut top = |form: Form| match solver.maximize(&Expr::from(form)) {
            Optimum::Bounded { value, .. } if !step.is_zero() => Some(value.floor()),
            _ => None,
        };
        let Some(high) = top(form.clone()) else { continue };
        let Some(low) = top(form.negated()).map(|low| -low) else { continue };
        let first = &low + &(start - &low).mod_floor(&step);
        let count = (high - &first).div_floor(&step) + Int::ONE;
        let limit = best.as_ref().map_or(SLICE_LIMIT, |best| best.len() as i64 - 1);
        if let Some(count) = count.to_i64().filter(|count| *count <= limit) {
            let slice = |k| form.clone().with_constant(-(&first + &(&step * &Int::from(k))));
            best = Some((0..count).map(|k| Constraint::new(slice(k), Relation::Eq)).collect());
        }
    }
    Ok(best)
}

/// Each local variable, and the sums of two inequations that keep one and cancel another variable.
fn directions<'a>(set: &'a Polyhedron, rule: &'a ConvexClause) -> impl Iterator<Item = Form> + 'a {
    let rows = set.inequations();
    let local = rows.iter().filter(|row| row.vars().any(|var| rule.is_local(var)));
    let sums = local.flat_map(move |row| {
        row.terms().iter().filter(|term| !rule.is_local(term.0)).flat_map(move |(var, own)| {
            let opposes = move |other: &&Constraint| {
                other.form().coefficient(*var).is_some_and(|c| c.sign() != own.sign())
            };
            rows.iter().filter(opposes).map(move |other| row.cancel(*var, other))
        })
    });
    let sums = sums.filter(|sum| sum.vars().any(|var| rule.is_local(var)));
    rule.locals().map(Form::var).chain(sums.map(|sum| sum.form().clone().with_constant(Int::ZERO)))
}
