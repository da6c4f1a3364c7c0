//! Deciding Horn clauses with polyhedra: analysis forwards and backwards, and accelerated search.
//! Both do best on clauses that have been sliced, split into cases and inlined.

mod analyze;
mod moves;
mod search;
#[cfg(test)]
mod tests;
mod witness;

use crate::horn::Horn;
use crate::pipeline::Engine;
use analyze::analyze;
use search::accelerate;

pub(crate) static ITERATION: Engine<Horn> =
    Engine { accepts: |_| Ok(()), solve: |horn, budget| Ok(analyze(horn, budget)?) };

pub(crate) static ACCELERATION: Engine<Horn> =
    Engine { accepts: |_| Ok(()), solve: |horn, budget| Ok(accelerate(horn, budget)?) };
