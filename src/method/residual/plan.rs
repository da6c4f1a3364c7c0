//! How much to attempt. Patience pays where growth ends by itself, and elsewhere only multiplies
//! clauses. Nothing tells the two apart beforehand, so each reach is tried.

use super::program::{Residual, calls};
use super::tidy::tidy;
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Halt, Term};
use crate::language::query::Successors;
use crate::method::generalize::{Firing, Operator, Strategy};
use crate::method::specialize::{Reach, Specializer, Task};
use std::cmp::Reverse;
use std::sync::Arc;

/// For conjunctions, unless the user chooses another: it gives the fewest versions of a loop.
pub(crate) const STRATEGY: Strategy =
    Strategy { firing: Firing::Always, operator: Operator::Widen };

const EAGER: Reach = Reach { atoms: 200, patience: 0, is_wary: false };
const PATIENT: Reach = Reach { patience: 1, ..EAGER };
/// For where those give too much. The first is classic partial deduction.
const MODEST: [Reach; 3] = [
    Reach { atoms: 1, patience: 0, is_wary: true },
    Reach { atoms: 2, patience: 0, is_wary: true },
    Reach { is_wary: true, ..EAGER },
];

/// One trial ends after this much work, or with this many definitions.
const WORK: u64 = 15_000_000;
const DEFINITIONS: usize = 300;
/// A trial that has had to generalize terms may have this many before it is measured against others.
const GLANCE: usize = 16;

struct Trial {
    reach: Reach,
    /// The clauses that are not facts of the root.
    size: usize,
    /// The terms that one call hands to another, and those that are built to be passed down.
    waste: usize,
    /// Nothing but numbers was generalized.
    is_exact: bool,
}

impl Trial {
    /// A smaller program that keeps more of the interpreter must be much smaller.
    fn cost(&self) -> usize {
        (self.size + 2 * self.waste) * if self.reach.atoms < EAGER.atoms { 3 } else { 2 }
    }
}

struct Planner<'a> {
    task: &'a Task,
    strategy: Strategy,
    budget: &'a Budget,
    /// The clauses of the original program.
    fair_size: usize,
    trials: Vec<Trial>,
}

/// The task with the reach that suits it. Under the paper's control it stays as it is.
pub(crate) fn planned(task: Task, strategy: Strategy, budget: &Budget) -> Result<Task, Halt> {
    if task.reach.is_none() {
        return Ok(task);
    }
    let fair_size = task.clauses().len();
    let mut planner = Planner { task: &task, strategy, budget, fair_size, trials: Vec::new() };
    let has_ended = planner.try_boldly()?;
    if !planner.best().is_some_and(|best| planner.is_good(best)) {
        let mut is_promising = false;
        for reach in MODEST {
            is_promising = planner.try_out(reach)?;
        }
        if is_promising && !has_ended {
            planner.try_boldly()?;
        }
    }
    let reach = planner.best().map_or(MODEST[0], |best| best.reach);
    Ok(task.reaching(reach))
}

impl Planner<'_> {
    fn is_good(&self, trial: &Trial) -> bool {
        trial.is_exact || trial.size <= self.fair_size
    }

    /// The cheapest of those that are no more modest than a good one.
    fn best(&self) -> Option<&Trial> {
        let boldness = |trial: &Trial| (!trial.reach.is_wary, trial.reach.atoms);
        let least = self.trials.iter().filter(|trial| self.is_good(trial)).map(boldness).max();
        let bold = self.trials.iter().filter(|trial| Some(boldness(trial)) >= least);
        bold.min_by_key(|trial| (trial.cost(), Reverse(boldness(trial))))
    }

    fn try_boldly(&mut self) -> Result<bool, Halt> {
        let has_ended = self.try_out(EAGER)?;
        let is_near = |eager: &Trial| !eager.is_exact && eager.size <= 2 * self.fair_size;
        if has_ended && self.trials.last().is_some_and(is_near) {
            self.try_out(PATIENT)?;
        }
        Ok(has_ended)
    }

    /// False if the trial was given up. A definition that is left costs about four, so one with
    /// too many cannot be the best.
    fn try_out(&mut self, reach: Reach) -> Result<bool, Halt> {
        let most = match self.trials.iter().map(Trial::cost).min() {
            Some(cost) => (cost / 4).max(GLANCE).max(self.fair_size),
            None if reach == EAGER => GLANCE.max(self.fair_size),
            None => DEFINITIONS,
        };
        let trial = trial(self.task.clone().reaching(reach), self.strategy, most, self.budget)?;
        Ok(trial.map(|trial| self.trials.push(trial)).is_some())
    }
}

/// Phase 1 to its end, or until it `is_too_large`.
pub(super) fn run(
    task: Task,
    strategy: Strategy,
    is_too_large: impl Fn(&Specializer) -> bool,
    budget: &Budget,
) -> Result<Specializer, Halt> {
    let successors = Arc::new(Successors::new(task.program.clone()));
    let mut specializer = Specializer::new(task, strategy, false, successors, budget)?;
    while specializer.step(budget, None)? {
        if is_too_large(&specializer) {
            return Err(Stop::Work.into());
        }
    }
    Ok(specializer)
}

/// It may have only so many definitions once it is not exact.
fn trial(
    task: Task,
    strategy: Strategy,
    most: usize,
    budget: &Budget,
) -> Result<Option<Trial>, Halt> {
    let (reach, share) = (task.reach.unwrap_or_default(), budget.share(WORK));
    let is_too_large = |run: &Specializer| {
        run.definitions().len() > if run.is_exact() { DEFINITIONS } else { most.min(DEFINITIONS) }
    };
    let outcome = run(task, strategy, is_too_large, &share).and_then(|specializer| {
        let residual = tidy(&specializer, &share)?;
        let is_code = |(index, clause): &(usize, &_)| {
            *index > residual.root || calls(clause).next().is_some()
        };
        let (size, waste) = (residual.clauses().filter(is_code).count(), waste(&residual));
        Ok(Trial { reach, size, waste, is_exact: specializer.is_exact() })
    });
    match outcome {
        // An error in the program is for the derivation itself to report.
        Err(Halt::Error(_) | Halt::Stop(Stop::Work | Stop::GaveUp(_))) => {
            Ok(budget.poll().map(|()| None)?)
        }
        outcome => outcome.map(Some),
    }
}

fn waste(residual: &Residual) -> usize {
    let of_clause = |(_, clause): (usize, &crate::method::unfold::Draft)| {
        let args = || calls(clause).flat_map(|call| &call.1.atom.args);
        let mut passed: Vec<_> = args().flat_map(Term::vars).collect();
        passed.retain(|var| {
            !clause.numeric[*var as usize]
                && !clause.head.iter().flat_map(Term::vars).any(|v| v == *var)
        });
        passed.sort_unstable();
        passed.dedup();
        passed.len() + args().filter(|arg| !arg.args().is_empty()).count()
    };
    residual.clauses().map(of_clause).sum()
}
