//! Every answer is checked: a proof by the SMT solver, a run by replaying it.

mod cases;
mod random;

use super::backward::Backward;
use super::cover;
use super::forward::Forward;
use super::net::Net;
use crate::base::budget::{Budget, Stop};
use crate::horn::validate;
use crate::horn::{Answer, Horn};

type Way = fn(&Horn, &Budget) -> Result<Answer, Stop>;

/// The backward search alone.
fn backward(horn: &Horn, budget: &Budget) -> Result<Answer, Stop> {
    let net = Net::read(horn, budget)?;
    let mut backward = Backward::new(&net, budget)?;
    match backward.search(budget)? {
        Some(run) => net.refutation(horn, run, budget).map(Answer::Unsafe),
        None => Ok(Answer::Safe(backward.proof().interpretation(horn))),
    }
}

/// The forward search alone.
fn forward(horn: &Horn, budget: &Budget) -> Result<Answer, Stop> {
    let net = Net::read(horn, budget)?;
    let run = Forward::new(&net).search(u64::MAX, budget)?.ok_or(NO_RUN)?;
    net.refutation(horn, run, budget).map(Answer::Unsafe)
}

const NO_RUN: Stop = Stop::GaveUp("no run was found");

/// Whether `way` finds the system safe. Its evidence must check.
fn verdict(way: Way, horn: &Horn, work: u64) -> Result<bool, Stop> {
    let budget = Budget::unlimited();
    let answer = way(horn, &budget.share(work))?;
    let is_right = match &answer {
        Answer::Safe(proof) => validate(horn, proof, &budget) == Ok(true),
        Answer::Unsafe(run) => horn.replay(run),
    };
    assert!(is_right, "{horn:?}\n{answer:?}");
    Ok(matches!(answer, Answer::Safe(_)))
}
