//! A goal as numeric Horn clauses, and the way back from a derivation of `false`.

use super::model::Clauses;
use super::stages::{Chains, Stage};
use crate::base::budget::{Budget, Stop};
use crate::horn::{Horn, from_program};
use crate::language::program::{Functor, Halt};
use crate::temporal::Temporal;
use crate::temporal::kripke::Safety;
use std::sync::Arc;

const NOT_HORN: Stop = Stop::GaveUp("the clauses have negation, terms or products");

pub(super) struct Numeric {
    pub(super) chains: Chains<Horn>,
    /// How the goal became these clauses.
    pub(super) stages: Vec<Stage>,
    /// For a formula: what each predicate says of the states.
    pub(super) safety: Option<Safety>,
}

impl Numeric {
    pub(super) fn of_horn(horn: Arc<Horn>) -> Numeric {
        Numeric { chains: Chains::new(horn), stages: Vec::new(), safety: None }
    }

    /// `false` is derivable when the formula has the given truth in some initial state.
    pub(super) fn of_formula(
        question: &Temporal,
        truth: bool,
        budget: &Budget,
    ) -> Result<Numeric, Halt> {
        let safety = Safety::new(question.kripke(budget)?, &question.ctl, truth, budget)?;
        let horn = Arc::new(safety.horn.clone());
        let stages = vec![Stage::new("reachability", &horn)];
        Ok(Numeric { chains: Chains::new(horn), stages, safety: Some(safety) })
    }

    /// `false` is derivable when the atom is.
    pub(super) fn of_atom(clauses: &Clauses, atom: Functor, _: &Budget) -> Result<Numeric, Halt> {
        Ok(Numeric::of_horn(Arc::new(from_program(&clauses.program, atom).ok_or(NOT_HORN)?)))
    }
}
