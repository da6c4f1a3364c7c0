//! The answer to a temporal question.

use super::evidence::Knowledge;
use super::kripke::StateSet;
use crate::arith::linear::{Form, Polyhedron};
use crate::language::program::{Term, print};
use crate::language::rules::Names;

pub(crate) struct Solution {
    /// An initial state in which the formula is false, if there is one.
    pub(crate) failing: Option<Term>,
    pub(crate) notes: Notes,
}

/// What an evaluation leaves to show.
#[derive(Default)]
pub(crate) struct Notes {
    pub(crate) knowledge: Knowledge,
    pub(crate) rankings: Vec<Ranking>,
    /// Instances of `sat/2` that are true.
    pub(crate) sets: Vec<StateSet>,
}

/// Why no path can go round some cycles for ever while it avoids a formula.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ranking {
    /// The `af` formula that it proves.
    pub(crate) formula: Term,
    /// The most general state of a location.
    pub(crate) state: Term,
    /// The states of that location that it is for.
    pub(crate) within: Polyhedron,
    /// Compared from left to right, they fall on each turn.
    pub(crate) components: Vec<Form>,
}

impl Ranking {
    /// The state, the constraints on it, and each component.
    pub(crate) fn text(&self, names: &Names) -> (String, Vec<String>, Vec<String>) {
        let naming = names.naming([&self.state]);
        let name = |var| naming.name(var);
        let component = |form: &Form| print::sum(form.terms(), form.constant(), &name);
        let within = print::conjunction(self.within.constraints(), &name);
        (print::term(&self.state, &name), within, self.components.iter().map(component).collect())
    }
}
