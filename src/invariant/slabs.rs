//! Case splits that make a projection over Z sharper.
//!
//! `div` and `mod` leave a quotient in a rule, and its shadow over Q forgets that it is whole.
//! Often the region is thin in some direction that involves it, and falls into a few flat slices.

use super::lattice::Lattice;
use super::region::Region;
use super::rule::Rule;
use crate::budget::{Budget, Stop};
use crate::linear::{Constraint, Expr, Form, Optimum, Polyhedron, Relation, Solver};
use crate::number::Int;

/// The most slices that a region is cut into at once.
const SLICE_LIMIT: i64 = 3;
/// The most directions that are tried.
const DIRECTION_LIMIT: usize = 24;

/// A few equations such that each point of `region`, a value of the variables of `rule`,
/// satisfies one.
pub(super) fn slices(
    region: &Region,
    rule: &Rule,
    budget: &Budget,
) -> Result<Option<Vec<Constraint>>, Stop> {
    let Some(lattice) = &region.lattice else { return Ok(None) };
    let mut solver = Solver::new(&region.set);
    let mut best: Option<Vec<Constraint>> = None;
    for form in directions(&region.set, lattice, rule) {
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

/// Each local variable, then the sums of an inequation on one with another inequation that are
/// level along a vector of the lattice.
fn directions(set: &Polyhedron, lattice: &Lattice, rule: &Rule) -> Vec<Form> {
    let has_local = |form: &Form| form.vars().any(|var| rule.is_local(var));
    let rows = set.inequations().iter().map(Constraint::form);
    let rows: Vec<(&Form, Vec<Int>)> = rows.map(|row| (row, lattice.slopes(row))).collect();
    let sums = rows.iter().filter(|(row, _)| has_local(row)).flat_map(|(row, slopes)| {
        rows.iter().flat_map(move |(other, other_slopes)| {
            let opposed = slopes.iter().zip(other_slopes).filter(|(a, b)| (*a * *b).is_negative());
            opposed.map(move |(a, b)| row.combine(&b.abs(), other, &a.abs()))
        })
    });
    let mut found: Vec<Form> = rule.locals().map(Form::var).take(DIRECTION_LIMIT).collect();
    for sum in sums.filter(has_local) {
        if found.len() == DIRECTION_LIMIT {
            break;
        }
        if !found.iter().any(|old| old.is_parallel(&sum)) {
            found.push(sum.with_constant(Int::ZERO));
        }
    }
    found
}
