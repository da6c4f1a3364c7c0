//! Plots of a generalization in the terminal.  They use exact arithmetic, so any numbers will do.

mod line;
mod plane;

use super::words::Variables;
use crate::arith::linear::{Constraint, Expr, Optimum, Polyhedron, Solver, Var};
use crate::arith::number::Rat;
use crate::ui::markup::{Line, Markup};

/// A set, and the operators that gave it.
pub(super) struct Outcome {
    pub(super) operators: Vec<&'static str>,
    pub(super) set: Polyhedron,
}

pub(super) fn plot(
    c: &Polyhedron,
    d: &Polyhedron,
    results: &[Outcome],
    variables: Variables,
) -> Markup {
    let mut used: Vec<Var> =
        c.constraints().chain(d.constraints()).flat_map(Constraint::vars).collect();
    used.sort_unstable();
    used.dedup();
    let mut out = Markup::new();
    match used[..] {
        [] => &mut out,
        [x] => out.blank().append(line::plot(c, d, results, x, variables)),
        [x, y] => out.blank().append(plane::plot(c, d, results, [x, y], variables)),
        _ => out
            .blank()
            .text(Line::new().dim("Constraints on one or two variables are also plotted.")),
    };
    out
}

/// The infimum and the supremum of a variable in a set, where it has them.
fn bounds(set: &Polyhedron, var: Var) -> impl Iterator<Item = Rat> {
    [-1, 1].map(Rat::from).into_iter().filter_map(move |sign| {
        match Solver::new(set).maximize(&Expr::var(var).scaled(&sign)) {
            Optimum::Bounded { value, .. } => Some(value * sign),
            Optimum::Empty | Optimum::Unbounded => None,
        }
    })
}

/// The point with these coordinates, and 0 for the other variables.
fn point<const N: usize>(coordinates: [(Var, &Rat); N]) -> Vec<Rat> {
    let width = coordinates.iter().map(|pair| pair.0 as usize + 1).max().unwrap_or(0);
    let mut point = vec![Rat::ZERO; width];
    coordinates.into_iter().for_each(|(var, value)| point[var as usize] = value.clone());
    point
}
