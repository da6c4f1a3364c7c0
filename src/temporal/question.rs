//! Whether a formula holds in every initial state of a model.

use super::Solution;
use super::kripke::{Ctl, Kripke, Op};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Halt, Origin, Program, Term};
use crate::language::query::Successors;
use crate::pipeline::{Question, Shared};
use std::sync::Arc;

const OWN_TS: Stop = Stop::GaveUp("the model's own ts/2 decides what `af` means");

pub(crate) struct Temporal {
    pub(crate) program: Arc<Program>,
    pub(crate) successors: Arc<Successors>,
    pub(crate) ctl: Ctl,
    kripke: Shared<Kripke>,
}

impl Temporal {
    pub(crate) fn new(
        program: Arc<Program>,
        successors: Arc<Successors>,
        formula: &Term,
    ) -> Temporal {
        Temporal { program, successors, ctl: Ctl::new(formula), kripke: Shared::new() }
    }

    pub(crate) fn kripke(&self, budget: &Budget) -> Result<&Kripke, Halt> {
        self.kripke.get(|| Kripke::new(&self.program, &self.successors, budget))
    }

    /// Declines a formula that does not mean what the graph of `t/2` says.
    pub(crate) fn require_usual_meaning(&self) -> Result<(), Stop> {
        let has_own_ts = self.program.defines("ts", 2);
        if has_own_ts && self.ctl.uses(|op| matches!(op, Op::Af(_))) { Err(OWN_TS) } else { Ok(()) }
    }
}

impl Question for Temporal {
    type Answer = Solution;

    fn text(&self, _: &Budget) -> Result<String, Halt> {
        let own = self.program.clauses().iter().filter(|clause| clause.origin == Origin::User);
        Ok(own.map(|clause| format!("{}\n", clause.span.text())).collect())
    }
}
