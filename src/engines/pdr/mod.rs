//! Property-directed reachability for Horn clauses, after Spacer (Komuravelli, Gurfinkel and
//! Chaki, CAV 2014).
//!
//! Each predicate has *lemmas*, which exclude cubes from its derivations up to some height, and
//! *facts*, cubes that are wholly derivable. An *obligation* asks whether a cube meets a derivation
//! of a given height. It is answered with a lemma or a fact, after obligations for the body.
//! The search starts again from each invariant that `guess` finds.

mod conjecture;
mod context;
mod engine;
mod facts;
mod frames;
mod generalize;
mod guess;
mod obligations;
mod rule;
#[cfg(test)]
mod tests;
mod turns;

use crate::base::budget::{Budget, Stop};
use crate::horn::{Answer, Horn};
use crate::logic::{cube, project};
use crate::pipeline::Engine;

pub(crate) static PDR: Engine<Horn> =
    Engine { accepts: |_| Ok(()), solve: |horn, budget| Ok(solve(horn, budget)?) };

pub(crate) use super::unrolling::UNROLLING;

const UNDECIDED: Stop = Stop::GaveUp("a question about integers was left open");

pub(crate) fn solve(horn: &Horn, budget: &Budget) -> Result<Answer, Stop> {
    turns::alternate(horn, budget)
}
