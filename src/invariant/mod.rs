//! Deciding Horn clauses with polyhedra: invariants, their refinement, and accelerated search.

mod affine;
mod analyze;
mod cases;
mod cells;
mod control;
mod cycle;
mod inline;
mod integral;
mod lattice;
mod partition;
mod region;
mod rule;
mod search;
mod slabs;
mod slice;
mod system;
#[cfg(test)]
mod tests;
mod widen;
mod witness;

pub(crate) use affine::affine;
pub(crate) use analyze::{analyze, inductive};
pub(crate) use integral::integral;
pub(crate) use search::accelerate;
