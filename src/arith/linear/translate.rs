//! Acceleration: any number of turns of a loop that adds a constant stride.

use super::{Constraint, Expr, Polyhedron, Var};
use crate::arith::number::Rat;

impl Expr {
    /// The value of `var` after so many `turns`.
    pub(crate) fn after(var: Var, stride: &[Rat], turns: &Expr) -> Expr {
        &Expr::var(var) + &turns.scaled(&super::coordinate(stride, var))
    }
}

impl Polyhedron {
    /// The points from which as many turns as the new variable `counter` says all start in the set.
    /// It is convex, so they do if the first and the last do.
    pub(crate) fn throughout(&self, stride: &[Rat], counter: Var) -> Polyhedron {
        let last = &Expr::var(counter) - &Expr::from(1);
        let is_approached = |row: &&Constraint| {
            let slope = row.form().slope(stride);
            slope.is_positive() || row.is_equation() && slope.is_negative()
        };
        let at_last = |row: &Constraint| row.substituted(|var| Expr::after(var, stride, &last));
        self.with(self.constraints().filter(is_approached).map(at_last))
    }
}
