//! From an answer about Horn clauses to a finding. It counts only once it has been checked, by
//! other code than found it.

use super::problem::Problem;
use super::ways::{Finding, Invariant};
use crate::base::budget::{Budget, Stop};
use crate::horn::{Answer, Derivation, validate};
use crate::language::program::Halt;
use crate::temporal::evidence::{Derived, Ending, Trace};
use crate::temporal::kripke::States;

const REJECTED: Stop = Stop::GaveUp("its answer could not be confirmed");
const ONE_WITNESS: Stop = Stop::GaveUp("it found a path from one of the initial states only");
const NO_START: Stop = Stop::GaveUp("it found no initial state");

pub(super) fn confirm(problem: &Problem, answer: Answer, budget: &Budget) -> Result<Finding, Halt> {
    match answer {
        Answer::Safe(formulas) => confirm_invariant(problem, formulas.into(), budget),
        Answer::Unsafe(derivation) => confirm_derivation(problem, &derivation, budget),
    }
}

pub(super) fn is_valid(
    problem: &Problem,
    invariant: &Invariant,
    budget: &Budget,
) -> Result<bool, Halt> {
    let horn = if invariant.is_integral { problem.integral(budget) } else { problem.horn(budget) };
    Ok(validate(horn?, &invariant.formulas, budget)?)
}

pub(super) fn confirm_invariant(
    problem: &Problem,
    invariant: Invariant,
    budget: &Budget,
) -> Result<Finding, Halt> {
    if is_valid(problem, &invariant, budget)? {
        safe(problem, invariant, budget)
    } else {
        Err(REJECTED.into())
    }
}

/// A formula that asks for a path, where there is none, fails in any initial state.
pub(super) fn safe(
    problem: &Problem,
    invariant: Invariant,
    budget: &Budget,
) -> Result<Finding, Halt> {
    let Some((program, ctl)) = problem.formula().filter(|_| !problem.truth_if_safe()) else {
        return Ok(Finding::Safe(invariant));
    };
    let start = States::some_initial(program, budget)?.ok_or(NO_START)?;
    Ok(Finding::Path(false, Trace::at(start, Ending::Holds(ctl.term(ctl.root(), false)))))
}

fn confirm_derivation(
    problem: &Problem,
    derivation: &Derivation,
    budget: &Budget,
) -> Result<Finding, Halt> {
    let horn = problem.horn(budget)?;
    if !horn.replay(derivation) {
        return Err(REJECTED.into());
    }
    let Some((program, ctl)) = problem.formula() else {
        return Ok(Finding::Refuted(Derived::of_horn(horn, derivation)));
    };
    let truth = !problem.truth_if_safe();
    if truth && !problem.kripke(budget)?.0.has_one_start() {
        return Err(ONE_WITNESS.into());
    }
    let trace = Trace::of_derivation(problem.safety(budget)?, derivation, ctl).ok_or(REJECTED)?;
    if trace.replays(program, budget)? {
        Ok(Finding::Path(truth, trace))
    } else {
        Err(REJECTED.into())
    }
}
