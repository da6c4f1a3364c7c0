//! Where a verdict may rest on too little fairness, or on too much.

use super::evidence::{Starved, Trace, Victim, starved};
use super::kripke::Op;
use super::question::Temporal;
use crate::base::budget::Budget;
use crate::base::diagnostic::Diagnostic;
use crate::language::program::{Halt, Term};

#[derive(Debug, thiserror::Error)]
enum Advice {
    #[error("the counterexample starves {0}: it is enabled {1}, and not taken")]
    Starves(String, &'static str),
    #[error("no fair path leaves the initial state {0}")]
    NoFairPath(Term),
}

impl Temporal {
    /// For a counterexample whose cycle could take a transition and never does.
    pub(crate) fn starvation(
        &self,
        trace: &Trace,
        budget: &Budget,
    ) -> Result<Option<Diagnostic>, Halt> {
        let Some(Starved { victim, is_always_enabled }) =
            starved(trace, (&self.program, &self.ctl), budget)?
        else {
            return Ok(None);
        };
        let (when, directive) = match is_always_enabled {
            true => ("in every state of the cycle", "weakly_fair"),
            false => ("again and again", "strongly_fair"),
        };
        let (warning, cure) = match victim {
            Victim::Action(action) => {
                let action = Term::Atom(action);
                let warning = Diagnostic::warning(Advice::Starves(format!("`{action}`"), when));
                (warning, format!("add `:- {directive}({action}).`"))
            }
            Victim::Clause(clause) => {
                let warning = Diagnostic::warning(Advice::Starves("a clause".into(), when));
                let cure = format!(
                    "make it a predicate `a(S, T)` that t/2 calls, and add `:- {directive}(a).`"
                );
                (warning.at(&clause, "the cycle never takes this"), cure)
            }
        };
        Ok(Some(warning.help(format!("if such runs should not count, {cure}"))))
    }

    /// Whether a fair path leaves every initial state, unless that is sure.
    pub(crate) fn fair_paths(&self) -> Option<Temporal> {
        let formula = Term::call("eg", [Term::atom("true")]);
        self.ctl
            .has_conditions()
            .then(|| Temporal::new(self.program.clone(), self.successors.clone(), &formula))
    }

    /// For a state in which [`Temporal::fair_paths`] fails.
    pub(crate) fn no_fair_path(&self, state: &Term) -> Diagnostic {
        let assumptions = self.ctl.fairness().iter();
        let warning = Diagnostic::warning(Advice::NoFairPath(state.clone()));
        assumptions
            .take(4)
            .fold(warning, |warning, assumption| warning.at(&assumption.span, "assumed here"))
            .help("there every formula about all paths is true, and every formula about some path is false")
    }

    /// Whether a deadlock bears on the formula, which does not speak of it.
    pub(crate) fn minds_deadlocks(&self) -> bool {
        let is_sensitive = |op: &Op| match op {
            Op::Af(f) => !self.ctl.is_false(*f),
            op => matches!(op, Op::Ex(_)),
        };
        let is_named = |op: &Op| matches!(op, Op::Elem(name) if name.subterms().any(|part| part.parts() == ("deadlock", &[])));
        (self.ctl.has_ltl() || self.ctl.uses(is_sensitive)) && !self.ctl.uses(is_named)
    }
}
