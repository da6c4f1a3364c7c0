//! Deciding Horn clauses with polyhedra: invariants, their refinement, and accelerated search.

mod analyze;
mod cycle;
mod search;
#[cfg(test)]
mod tests;
mod witness;

pub(crate) use crate::horn::invariants::inductive;
pub(crate) use analyze::analyze;
pub(crate) use search::accelerate;

use crate::horn::Horn;
use crate::pipeline::Engine;

pub(crate) static ITERATION: Engine<Horn> =
    Engine { accepts: |_| Ok(()), solve: |horn, budget| Ok(analyze(horn, budget)?) };

pub(crate) static ACCELERATION: Engine<Horn> =
    Engine { accepts: |_| Ok(()), solve: |horn, budget| Ok(accelerate(horn, budget)?) };
