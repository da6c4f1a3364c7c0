//! Transformations that make a wide question narrow.
//!
//! They read a model as [`Counters`], and leave any other as it is.

mod condition;
mod equation;
mod sample;
mod simplify;
mod slice;
#[cfg(test)]
mod tests;

use super::compiled::Counters;
use super::kripke::require_usual_operators;
use super::question::Temporal;
use crate::base::budget::{Budget, Stop};
use crate::language::program::Halt;
use crate::pipeline::Transformation;

/// The formula without the parts that the state equation decides, or that say nothing.
pub(crate) static SIMPLIFIED: Transformation<Temporal> = Transformation {
    name: "simplified",
    apply: |question, budget| {
        read(question, budget)?.map_or(Ok(None), |it| simplify::apply(question, &it, budget))
    },
};

/// The model without the counters and the transitions that the formula cannot see.
pub(crate) static SLICED: Transformation<Temporal> = Transformation {
    name: "sliced",
    apply: |question, budget| {
        read(question, budget)?.map_or(Ok(None), |it| slice::apply(question, it, budget))
    },
};

/// `None` too for a model so small that its own paths are the best evidence.
fn read(question: &Temporal, budget: &Budget) -> Result<Option<Counters>, Halt> {
    let read = || {
        question.require_usual_meaning()?;
        require_usual_operators(&question.program, budget)?;
        let (mut counters, _) = Counters::read(question, budget)?;
        counters.drop_dead_transitions(budget)?;
        Ok((!sample::is_small(&counters, budget)?).then_some(counters))
    };
    match read() {
        Err(Halt::Error(_) | Halt::Stop(Stop::GaveUp(_))) => Ok(None),
        result => result,
    }
}
