//! Property-directed reachability for Horn clauses, after Spacer (Komuravelli, Gurfinkel and
//! Chaki, CAV 2014).
//!
//! Each predicate has *lemmas*, which exclude cubes from its derivations up to some height, and
//! *facts*, cubes that are wholly derivable. An *obligation* asks whether a cube meets a derivation
//! of a given height. It is answered with a lemma or a fact, after obligations for the body.

mod conjecture;
mod context;
mod cube;
mod engine;
mod facts;
mod frames;
mod generalize;
mod obligations;
mod project;
mod rule;
#[cfg(test)]
mod tests;
mod unroll;

use crate::budget::{Budget, Stop};
use crate::horn::{Answer, Formula, Horn, Interpretation};

const UNDECIDED: Stop = Stop::GaveUp("a question about integers was left open");

pub(crate) fn solve(horn: &Horn, budget: &Budget) -> Result<Answer, Stop> {
    solve_with(horn, &vec![Formula::constant(true); horn.predicates.len()], budget)
}

/// Starts from `known`, under which every clause with a head must be valid.
pub(crate) fn solve_with(
    horn: &Horn,
    known: &Interpretation,
    budget: &Budget,
) -> Result<Answer, Stop> {
    engine::Engine::new(horn, known, budget)?.run()
}

/// Looks for a derivation of `false` alone, by unrolling the clauses.
pub(crate) fn search(horn: &Horn, budget: &Budget) -> Result<Answer, Stop> {
    unroll::shortest_derivation(horn, budget).map(Answer::Unsafe)
}
