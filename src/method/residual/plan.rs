//! How much to attempt. Patience pays where growth ends by itself, and elsewhere only multiplies
//! clauses. Nothing tells the two apart beforehand, so each reach is tried.

use super::program::{Residual, calls};
use super::tidy::tidy;
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Halt, Term};
use crate::language::query::Successors;
use crate::method::generalize::{Firing, Operator, Strategy};
use crate::method::specialize::{Reach, Specializer, Task};
use std::sync::Arc;

/// For conjunctions, unless the user chooses another: it gives the fewest versions of a loop.
pub(crate) const STRATEGY: Strategy =
    Strategy { firing: Firing::Always, operator: Operator::Widen };

const EAGER: Reach = Reach { atoms: 200, patience: 0, is_wary: false };
const PATIENT: Reach = Reach { patience: 1, ..EAGER };
/// Each is tried if those before it give too much. The last is classic partial deduction.
const MODEST: [Reach; 3] = [
    Reach { is_wary: true, ..EAGER },
    Reach { atoms: 2, patience: 0, is_wary: true },
    Reach { atoms: 1, patience: 0, is_wary: true },
];

/// One trial ends after this much work, or with this many definitions.
const WORK: u64 = 15_000_000;
const DEFINITIONS: usize = 300;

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
    fn cost(&self) -> usize {
        self.size + 2 * self.waste
    }
}

/// The task with the reach that suits it. Under the paper's control it stays as it is.
pub(crate) fn planned(task: Task, strategy: Strategy, budget: &Budget) -> Result<Task, Halt> {
    if task.reach.is_none() {
        return Ok(task);
    }
    let trial = |reach| trial(task.clone().reaching(reach), strategy, budget);
    let mut trials = Vec::from_iter(trial(EAGER)?);
    let fair_size = task.clauses().len();
    if trials.iter().any(|first| !first.is_exact && first.size <= 2 * fair_size) {
        trials.extend(trial(PATIENT)?);
    }
    for reach in MODEST {
        let best = trials.iter().min_by_key(|trial| trial.cost());
        if best.is_some_and(|best| best.is_exact || best.size <= fair_size) {
            break;
        }
        trials.extend(trial(reach)?);
    }
    // A smaller program that keeps more of the interpreter must be much smaller.
    let weighted =
        |trial: &&Trial| trial.cost() * if trial.reach.atoms < EAGER.atoms { 3 } else { 2 };
    let reach =
        trials.iter().min_by_key(weighted).map_or(MODEST[MODEST.len() - 1], |best| best.reach);
    Ok(task.reaching(reach))
}

/// Phase 1 to its end, or to that many definitions.
pub(super) fn run(
    task: Task,
    strategy: Strategy,
    most: usize,
    budget: &Budget,
) -> Result<Specializer, Halt> {
    let successors = Arc::new(Successors::new(task.program.clone()));
    let mut specializer = Specializer::new(task, strategy, false, successors, budget)?;
    while specializer.step(budget, None)? {
        if specializer.definitions().len() > most {
            return Err(Stop::Work.into());
        }
    }
    Ok(specializer)
}

fn trial(task: Task, strategy: Strategy, budget: &Budget) -> Result<Option<Trial>, Halt> {
    let (reach, share) = (task.reach.unwrap_or_default(), budget.share(WORK));
    let outcome = run(task, strategy, DEFINITIONS, &share).and_then(|specializer| {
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
