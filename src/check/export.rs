//! A safety goal as Horn clauses for other solvers, before or after specialization.

use super::confirm::TERMS_DROPPED;
use super::goal::Goal;
use super::lower::lower;
use super::model::Model;
use super::options::Options;
use super::problem::{Asked, Problem};
use super::safety::shows_on_a_path;
use crate::base::budget::{Budget, Stop};
use crate::base::diagnostic::Diagnostic;
use crate::formats::smtlib;
use crate::horn::Horn;
use crate::language::program::{EvalError, Halt};
use crate::method::derivation::Derivation;
use crate::temporal::kripke::Ctl;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum ExportError {
    #[error("only a safety goal can be written as Horn clauses")]
    NotSafety,
    #[error("only a safety goal that holds has an invariant")]
    NotProved,
    #[error("the goal has no Horn clauses or invariant to show: {0}")]
    Stopped(Stop),
    #[error(transparent)]
    Eval(EvalError),
}

impl From<Halt> for ExportError {
    fn from(halt: Halt) -> ExportError {
        match halt {
            Halt::Stop(stop) => ExportError::Stopped(stop),
            Halt::Error(error) => ExportError::Eval(error),
        }
    }
}

impl From<ExportError> for Diagnostic {
    fn from(error: ExportError) -> Diagnostic {
        match error {
            ExportError::Eval(error) => error.into(),
            ExportError::NotSafety => Diagnostic::error(error)
                .help("that is `safe`, or a formula like `ag(P)` or `not(ef(P))`"),
            _ => Diagnostic::error(error),
        }
    }
}

/// Whether the goal may have Horn clauses, by its form.
pub(crate) fn is_safety(model: &Model, goal: &Goal) -> bool {
    Problem::new(model, goal, &Options::default()).is_safety()
}

/// The clauses that a certificate speaks of, in SMT-LIB.
pub(crate) fn horn_text(
    model: &Model,
    goal: &Goal,
    budget: &Budget,
) -> Result<String, ExportError> {
    let problem = Problem::new(model, goal, &Options::default());
    match &problem.asked {
        Asked::Sorted(system) => Ok(smtlib::write_sorted(system)),
        _ if !problem.is_safety() => Err(ExportError::NotSafety),
        _ if problem.numeric(budget)?.is_exact => Ok(smtlib::write(problem.horn(budget)?)),
        _ => Err(ExportError::Stopped(TERMS_DROPPED)),
    }
}

/// The specialized program of a derivation whose Phase 1 has ended.
pub(crate) fn horn_after(derivation: &Derivation, budget: &Budget) -> Result<Horn, ExportError> {
    let (rules, task) = (derivation.rules(), derivation.specializer().task());
    let is_safety = match task.ctl_formula() {
        Some(formula) => shows_on_a_path(&Ctl::of(&task.program, &formula), false),
        None => task.denied().is_some(),
    };
    if !is_safety {
        return Err(ExportError::NotSafety);
    }
    let root = derivation.specializer().definitions()[0].predicate;
    Ok(lower(rules, root, budget).map_err(Halt::from)?.0)
}
