//! Horn clauses whose constraint is one polyhedron: the form that polyhedra are pushed through.

mod cases;
mod clause;
mod cycle;
mod system;

pub(crate) use clause::{Case, ConvexClause, applied, chain};
pub(crate) use cycle::Cycle;
pub(crate) use system::{System, split};
