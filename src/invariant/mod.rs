//! Deciding Horn clauses with polyhedra: invariants, their refinement, and accelerated search.

mod affine;
mod cases;
mod cells;
mod convex;
mod lattice;
mod partition;
mod region;
mod rule;
mod system;
#[cfg(test)]
mod tests;
mod widen;

pub(crate) use affine::affine;
pub(crate) use convex::convex;
