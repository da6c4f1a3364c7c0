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

use crate::horn::Horn;
use crate::pipeline::Engine;

pub(crate) static ITERATION: Engine<Horn> =
    Engine { accepts: |_| Ok(()), solve: |horn, budget| Ok(analyze(horn, budget)?) };

pub(crate) static ACCELERATION: Engine<Horn> =
    Engine { accepts: |_| Ok(()), solve: |horn, budget| Ok(accelerate(horn, budget)?) };
