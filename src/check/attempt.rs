//! A way that ended without a verdict.

use super::problem::Problem;
use super::way::Entry;
use crate::base::budget::Stop;
use crate::language::program::Halt;
use crate::method::derivation::{Derivation, Phase};

#[derive(Clone, Debug)]
pub(crate) struct Attempt {
    pub(crate) way: String,
    pub(crate) stop: Stop,
    /// If it specializes: the phase it was in, and its numbers of definitions and facts.
    pub(crate) place: Option<(Phase, usize, usize)>,
}

impl Entry {
    pub(super) fn name(&self, problem: &Problem) -> String {
        let strategy =
            self.derivation.as_ref().map(Derivation::strategy).or(problem.options.strategy);
        if self.way.is_paper() {
            strategy.unwrap_or_default().to_string()
        } else {
            self.way.name.into()
        }
    }

    pub(super) fn attempt(&self, problem: &Problem) -> Option<Attempt> {
        let stop = match self.result.as_ref().err()? {
            Halt::Stop(stop) => *stop,
            Halt::Error(_) => Stop::GaveUp("it could not evaluate a clause for all states"),
        };
        let place = self
            .derivation
            .as_ref()
            .map(|run| (run.phase().unwrap_or(Phase::BottomUp), run.definitions(), run.facts()));
        Some(Attempt { way: self.name(problem), stop, place })
    }
}
