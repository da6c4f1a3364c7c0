//! Linear constraints over Q with strict bounds, and the polyhedra that they describe.

mod constraint;
mod domain;
mod entail;
mod equation;
mod expr;
mod form;
mod generators;
mod hull;
mod lattice;
mod minimize;
mod polyhedron;
mod project;
mod shadow;
pub(crate) mod simplex;
mod solver;
mod subtract;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod union;
mod widen;

pub(crate) use constraint::{Constraint, Relation};
pub(crate) use domain::Domain;
pub(crate) use expr::Expr;
pub(crate) use form::Form;
pub(crate) use lattice::Lattice;
pub(crate) use polyhedron::Polyhedron;
pub(crate) use project::Projection;
pub(crate) use solver::{Optimum, Solver};

/// A variable, numbered within its clause or polyhedron.
pub(crate) type Var = u32;

/// A value for each variable, by number. Variables past the end are zero.
pub(crate) type Point = Vec<crate::arith::number::Rat>;

/// The value of `var` at `point`.
pub(crate) fn coordinate(
    point: &[crate::arith::number::Rat],
    var: Var,
) -> crate::arith::number::Rat {
    point.get(var as usize).cloned().unwrap_or_default()
}
