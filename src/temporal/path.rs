//! From a solution to the path that shows it.

use super::evidence::{Ending, Trace, mark_fairness, trace_from};
use super::kripke::States;
use super::question::Temporal;
use super::solution::Solution;
use crate::base::budget::Budget;
use crate::language::program::Halt;

impl Solution {
    /// A counterexample; or a witness, if the formula asks for a path and one is found.
    pub(crate) fn path(&self, question: &Temporal, budget: &Budget) -> Result<Option<Trace>, Halt> {
        let Temporal { program, ctl, .. } = question;
        let start = match &self.failing {
            _ if self.notes.trace.is_some() => return Ok(self.notes.trace.clone()),
            Some(state) => Some(state.clone()),
            None if ctl.has_path(ctl.root(), true) => States::some_initial(program, budget)?,
            None => None,
        };
        let (truth, known) = (self.failing.is_none(), (program, ctl, &self.notes.knowledge));
        let is_idle = |trace: &Trace| matches!(&trace.ending, Ending::Holds(left) if *left == ctl.term(ctl.root(), true));
        let trace = start.map(|start| trace_from(start, truth, known, budget));
        Ok(trace.filter(|trace| !(truth && is_idle(trace))))
    }
}

impl Temporal {
    /// Whether the user's clauses allow the path, and its cycle is fair. It marks where each
    /// assumption is met.
    pub(crate) fn replay(&self, trace: &mut Trace, budget: &Budget) -> Result<bool, Halt> {
        Ok(trace.replays(&self.program, budget)?
            && mark_fairness(trace, (&self.program, &self.ctl), budget)?)
    }
}
