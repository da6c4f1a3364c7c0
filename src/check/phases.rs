//! The ways that run the paper's two phases.

use super::confirm::Finding;
use super::problem::{Asked, Problem};
use crate::base::budget::{Budget, Stop};
use crate::language::program::Halt;
use crate::method::derivation::{Derivation, Extras, Phase, Progress};
use crate::method::generalize::{Firing, Operator, Strategy};

const INEXACT: Stop = Stop::GaveUp("Phase 2 ended without exact facts for the goal");
const NUMERIC: Stop =
    Stop::GaveUp("numeric Horn clauses are left to the ways that are made for them");

/// The facts that a predicate may have before the first approximate Phase 2 merges them.
const FIRST_PATIENCE: usize = 2;

#[derive(Clone, Copy)]
pub(super) enum Phases {
    /// As the paper has them, with the user's strategy.
    Plain,
    /// With Top, and each definition keeps the invariants of its states.
    WithInvariants,
    /// Phase 2 merges facts, so that it ends with a bound from each side.
    Approximate,
}

impl Phases {
    pub(super) fn accept(self, problem: &Problem) -> Result<(), Stop> {
        problem.require_prelude()?;
        match (self, &problem.asked) {
            (Phases::WithInvariants, _) => problem.temporal().map(drop),
            (Phases::Approximate, Asked::Horn(_)) => Err(NUMERIC),
            _ => Ok(()),
        }
    }

    pub(super) fn run(
        self,
        problem: &Problem,
        slot: &mut Option<Derivation>,
        budget: &Budget,
    ) -> Result<Finding, Halt> {
        let derivation = match slot {
            Some(derivation) => derivation,
            None => slot.insert(self.begin(problem, budget)?),
        };
        match self {
            Phases::Plain => both_phases(derivation, budget, &problem.options.progress),
            Phases::WithInvariants => both_phases(derivation, budget, &Progress::default()),
            Phases::Approximate => approximate(derivation, budget),
        }
    }

    fn begin(self, problem: &Problem, budget: &Budget) -> Result<Derivation, Halt> {
        let (mut strategy, mut extras) = (Strategy::default(), Extras::default());
        match self {
            Phases::Plain => strategy = problem.options.strategy.unwrap_or_default(),
            Phases::WithInvariants => {
                strategy = Strategy::new(Firing::Always, Operator::Top);
                extras.invariants = Some(problem.invariants(budget)?.clone());
            }
            Phases::Approximate => extras.patience = Some(FIRST_PATIENCE),
        }
        let task = problem.model.task(&problem.goal, budget)?;
        let successors = problem.model.clauses(budget)?.successors.clone();
        Derivation::with(task, strategy, extras, successors, budget)
    }
}

fn both_phases(
    derivation: &mut Derivation,
    budget: &Budget,
    progress: &Progress,
) -> Result<Finding, Halt> {
    derivation.run(Phase::BottomUp, budget, progress)?;
    Ok(Finding::Derived(derivation.truth().ok_or(INEXACT)?))
}

/// Each time the two bounds fail to meet, Phase 2 starts again with twice the patience.
fn approximate(derivation: &mut Derivation, budget: &Budget) -> Result<Finding, Halt> {
    let mut patience = FIRST_PATIENCE;
    loop {
        let result = both_phases(derivation, budget, &Progress::default());
        if !matches!(result, Err(Halt::Stop(INEXACT))) || derivation.facts() < patience {
            return result;
        }
        patience *= 2;
        derivation.set_patience(patience);
    }
}
