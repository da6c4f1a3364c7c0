//! Removal of redundant constraints.

use super::entail::escapes;
use super::simplex::{Side, Value};
use super::solver::Place;
use super::{Constraint, Polyhedron, Relation, Solver};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop};

/// The nearest value past `bound`, on `side` of it.
fn step(bound: &Value, side: Side) -> Value {
    let direction = Rat::from(if side == Side::Upper { 1 } else { -1 });
    Value { real: bound.real.clone(), delta: &bound.delta + &direction }
}

impl Polyhedron {
    /// The same set, with every implied equation made explicit, no redundant inequation, and
    /// the inequations sorted. An unsatisfiable set becomes plainly empty.
    pub(crate) fn minimized(mut self, budget: &Budget) -> Result<Polyhedron, Stop> {
        while self.inequations().iter().any(|row| row.terms().len() > 1) {
            budget.poll()?;
            match self.implied_equations(budget)? {
                None => return Ok(Polyhedron::empty()),
                Some(equations) if equations.is_empty() => break,
                Some(equations) => self.extend(equations),
            }
        }
        let mut rows = self.needed_inequations(budget)?;
        rows.sort_unstable();
        self.replace_inequations(rows);
        Ok(self)
    }

    /// Some inequations that hold as equations everywhere, if there are any; `None` if the set
    /// is empty. They are those that stand in the way of a point strictly inside all of them.
    fn implied_equations(&self, budget: &Budget) -> Result<Option<Vec<Constraint>>, Stop> {
        if has_interior(self.inequations()) {
            return Ok(Some(Vec::new()));
        }
        let open: Polyhedron =
            self.inequations().iter().map(|row| row.with_relation(Relation::Lt)).collect();
        let mut solver = Solver::new(&open);
        let Err(conflict) = solver.check(budget)? else { return Ok(Some(Vec::new())) };
        if self.point_within(budget)?.is_none() {
            return Ok(None);
        }
        let blocks = |place: &Place| conflict.iter().any(|(var, side, _)| (*var, *side) == *place);
        let rows = open.inequations().iter().zip(&solver.places).filter(|(_, place)| blocks(place));
        Ok(Some(rows.map(|(row, _)| row.with_relation(Relation::Eq)).collect()))
    }

    /// The inequations of a satisfiable set, without those that the others entail.
    pub(super) fn needed_inequations(&self, budget: &Budget) -> Result<Vec<Constraint>, Stop> {
        let rows = self.inequations();
        let mut needed = vec![true; rows.len()];
        let mut solver = None;
        // The longer of two interchangeable rows should be the one to go.
        let mut order: Vec<usize> =
            (0..rows.len()).filter(|i| !rows[*i].terms().is_empty()).collect();
        order.sort_by_key(|index| std::cmp::Reverse(rows[*index].terms().len()));
        for index in order {
            budget.poll()?;
            needed[index] = false;
            let others =
                rows.iter().zip(&needed).filter(|(_, needed)| **needed).map(|(row, _)| row);
            needed[index] = escapes(&rows[index], others)
                || !solver
                    .get_or_insert_with(|| Solver::new(self))
                    .drop_if_redundant(index, budget)?;
        }
        Ok(rows
            .iter()
            .zip(needed)
            .filter(|(_, needed)| *needed)
            .map(|(row, _)| row.clone())
            .collect())
    }
}

/// A cheap sufficient test: each row with several variables has one that can move to satisfy
/// it, and harms no other row by that.
fn has_interior(rows: &[Constraint]) -> bool {
    let relaxes = |(var, coefficient): &(_, crate::arith::number::Int)| {
        rows.iter()
            .all(|row| row.form().coefficient(*var).is_none_or(|c| c.sign() == coefficient.sign()))
    };
    rows.iter().all(|row| row.terms().len() == 1 || row.terms().iter().any(relaxes))
}

impl Solver<'_> {
    fn drop_if_redundant(&mut self, index: usize, budget: &Budget) -> Result<bool, Stop> {
        let (var, side) = self.places[index];
        let Some(bound) = self.simplex.set_bound(var, side, None) else { return Ok(true) };
        let redundant =
            !self.is_feasible_with((var, side.opposite()), step(&bound, side), budget)?;
        if !redundant {
            self.simplex.set_bound(var, side, Some(bound));
        }
        Ok(redundant)
    }
}
