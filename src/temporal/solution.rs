//! The answer to a temporal question.

use super::evidence::{Knowledge, Trace};
use super::kripke::StateSet;
use crate::arith::linear::{Form, Polyhedron};
use crate::language::program::{Term, print};
use crate::language::rules::Names;

pub(crate) struct Solution {
    /// An initial state in which the formula is false, if there is one.
    pub(crate) failing: Option<Term>,
    pub(crate) notes: Notes,
}

impl Solution {
    /// A verdict with nothing to show but a path.
    pub(crate) fn shown(failing: Option<Term>, trace: Option<Trace>) -> Solution {
        Solution { failing, notes: Notes { trace, ..Notes::default() } }
    }
}

/// What an evaluation leaves to show.
#[derive(Default)]
pub(crate) struct Notes {
    /// The path to show. Without it, one is made from `knowledge`.
    pub(crate) trace: Option<Trace>,
    pub(crate) knowledge: Knowledge,
    pub(crate) rankings: Vec<Ranking>,
    /// Instances of `sat/2` that are true.
    pub(crate) sets: Vec<StateSet>,
}

impl Notes {
    /// The same function for two sets of one shape is shown once.
    pub(crate) fn add_ranking(&mut self, new: Ranking) {
        let is_same = |old: &&mut Ranking| {
            (&old.formula, &old.state, &old.components)
                == (&new.formula, &new.state, &new.components)
        };
        match self.rankings.iter_mut().find(is_same) {
            Some(old) => {
                let atoms = [old.within.atoms(), new.within.atoms()].concat().into_iter();
                let is_shared = |atom: &_| old.within.entails(atom) && new.within.entails(atom);
                old.within = atoms.filter(is_shared).collect();
            }
            None => self.rankings.push(new),
        }
    }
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
    pub(crate) components: Vec<Component>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Component {
    /// `None` where fairness alone ends a loop.
    pub(crate) function: Option<Form>,
    /// The actions and conditions that a fair path cannot do without, and that make it fall.
    pub(crate) helpers: Vec<Term>,
}

impl Component {
    pub(crate) fn says_something(&self) -> bool {
        self.function.is_some() || !self.helpers.is_empty()
    }
}

impl Ranking {
    /// The state, the constraints on it, and each component.
    pub(crate) fn text(&self, names: &Names) -> (String, Vec<String>, Vec<String>) {
        let naming = names.naming([&self.state]);
        let name = |var| naming.name(var);
        let component = |Component { function, helpers }: &Component| {
            let by = helpers.iter().map(Term::to_string).collect::<Vec<_>>().join(" and ");
            match function.as_ref().map(|form| print::sum(form.terms(), form.constant(), &name)) {
                Some(function) if helpers.is_empty() => function,
                Some(function) => format!("{function} (falls by {by})"),
                None => format!("left by {by}"),
            }
        };
        let within = print::conjunction(self.within.constraints(), &name);
        (print::term(&self.state, &name), within, self.components.iter().map(component).collect())
    }
}
