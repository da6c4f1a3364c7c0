//! From an engine's answer to a finding. It counts only once it has been checked against the
//! goal's own clauses, by other code than found it.

use super::path::PathClauses;
use super::problem::Problem;
use crate::base::budget::{Budget, Stop};
use crate::horn::{Answer, Interpretation, Refutation, validate};
use crate::language::program::Halt;
use crate::temporal::Solution;
use crate::temporal::evidence::{Derived, Ending, Trace};
use crate::temporal::kripke::States;

pub(super) const REJECTED: Stop = Stop::GaveUp("its answer could not be confirmed");
const ONE_WITNESS: Stop = Stop::GaveUp("it found a path from one of the initial states only");
pub(super) const TERMS_DROPPED: Stop =
    Stop::GaveUp("the numeric clauses leave out terms, so they can only prove");
const NO_START: Stop = Stop::GaveUp("it found no initial state");

/// A verdict, with what the way has to show for it.
pub(super) enum Finding {
    /// The derivation holds the rest.
    Derived(bool),
    /// A model of the Horn clauses.
    Safe(Interpretation),
    /// A derivation of `false` from the Horn clauses, and the same in the user's predicates.
    Refuted(Refutation, Vec<Derived>),
    /// A verdict on a formula, with the path that shows it.
    Path(bool, Trace),
    /// Where each subformula is true.
    Labelled(Box<Solution>),
}

pub(super) fn confirm(problem: &Problem, answer: Answer, budget: &Budget) -> Result<Finding, Halt> {
    let horn = problem.horn(budget)?;
    match answer {
        Answer::Safe(formulas) if validate(horn, &formulas, budget)? => {
            safe(problem, formulas, budget)
        }
        Answer::Unsafe(derivation) if horn.replay(&derivation) => {
            refuted(problem, derivation, budget)
        }
        _ => Err(REJECTED.into()),
    }
}

/// A formula that asks for a path, where there is none, fails in any initial state.
fn safe(problem: &Problem, formulas: Interpretation, budget: &Budget) -> Result<Finding, Halt> {
    let Some((program, ctl)) = problem.formula().filter(|_| !problem.truth_if_safe()) else {
        return Ok(Finding::Safe(formulas));
    };
    let start = States::some_initial(program, budget)?.ok_or(NO_START)?;
    Ok(Finding::Path(false, Trace::at(start, Ending::Holds(ctl.term(ctl.root(), false)))))
}

fn refuted(problem: &Problem, refutation: Refutation, budget: &Budget) -> Result<Finding, Halt> {
    let (numeric, truth) = (problem.numeric(budget)?, !problem.truth_if_safe());
    if !numeric.is_exact {
        return Err(TERMS_DROPPED.into());
    }
    if let Ok(question) = problem.temporal()
        && truth
        && !question.kripke(budget)?.has_one_start()
    {
        return Err(ONE_WITNESS.into());
    }
    let Some((question, places)) = problem.temporal().ok().zip(numeric.places.as_ref()) else {
        let lines = numeric.lines(&refutation, budget)?;
        return Ok(Finding::Refuted(refutation, lines));
    };
    let clauses = PathClauses { horn: &numeric.chains.question, places };
    let mut trace = clauses.trace(&refutation).ok_or(REJECTED)?;
    // Where a path ends, the prelude's `eu` has reached its goal.
    if let Ending::Holds(left) = &mut trace.ending
        && let ("ef", [goal]) | ("eu", [_, goal]) = left.parts()
        && problem.usual_formula().is_some()
    {
        *left = goal.clone();
    }
    if trace.replays(&question.program, budget)? {
        Ok(Finding::Path(truth, trace))
    } else {
        Err(REJECTED.into())
    }
}
