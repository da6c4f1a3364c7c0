//! Arguments that take a few constant values become control: each combination of their values
//! that may be derived gets a predicate of its own, which no generalization can then blur.

mod candidates;
mod explore;
mod partial;

use super::{Answer, Formula, Horn, Inference, Interpretation, Sort, Turn};
use crate::budget::{Budget, Stop};
use crate::linear::{Constraint, Point, Var, coordinate};
use crate::number::Rat;
use candidates::Candidates;
use explore::{Obstacle, explore};

/// The split only helps, so a system that needs more work than this goes without.
const WORK: u64 = 5_000_000;

/// A system without control arguments that is safe exactly when the given one is.
pub(crate) struct Split<'a> {
    pub(crate) horn: Horn,
    given: &'a Horn,
    /// What each predicate of `horn` stands for.
    locations: Vec<Location>,
    /// What each clause of `horn` stands for.
    instances: Vec<Instance>,
}

/// A given predicate, with a value for each of its control arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Location {
    predicate: usize,
    values: Vec<Option<Rat>>,
}

/// A given clause, with values for some of its variables.
struct Instance {
    clause: usize,
    /// Zero where a variable has none.
    values: Point,
    /// The given variable for each of the instance's own.
    vars: Vec<Var>,
}

impl<'a> Split<'a> {
    /// `None` if no argument is control, or if there would be too many predicates.
    pub(crate) fn of(given: &'a Horn, budget: &Budget) -> Result<Option<Split<'a>>, Stop> {
        let mut candidates = Candidates::of(given);
        let search = |budget: &Budget| {
            while !candidates.is_empty() {
                match explore(given, &candidates, budget) {
                    Ok(split) => return Ok(Some(split)),
                    Err(Obstacle::Stop(stop)) => return Err(stop),
                    Err(Obstacle::Data(predicate, args)) => candidates.remove(predicate, &args),
                    Err(Obstacle::TooMany) if candidates.remove_flags(given) => {}
                    Err(Obstacle::TooMany) => break,
                }
            }
            Ok(None)
        };
        Ok(budget.attempt(WORK, search)?.flatten())
    }

    /// An answer for the split system, as one for the given system.
    pub(crate) fn answer(&self, answer: &Answer) -> Answer {
        match answer {
            Answer::Safe(formulas) => Answer::Safe(self.interpretation(formulas)),
            Answer::Unsafe(steps) => {
                Answer::Unsafe(steps.iter().map(|step| self.inference(step)).collect())
            }
        }
    }

    pub(crate) fn interpretation(&self, formulas: &Interpretation) -> Interpretation {
        let mut cases = vec![Vec::new(); self.given.predicates.len()];
        for (Location { predicate, values }, formula) in self.locations.iter().zip(formulas) {
            let sorts = &self.given.predicates[*predicate].sorts;
            let (mut parts, mut data) = (Vec::new(), Vec::new());
            for (arg, value) in (0..).zip(values) {
                match value {
                    Some(value) => parts.push(has_value(arg, sorts[arg as usize], value)),
                    None => data.push(arg),
                }
            }
            parts.push(formula.renamed(|var| data[var as usize]));
            cases[*predicate].push(Formula::and(parts));
        }
        cases.into_iter().map(Formula::or).collect()
    }

    fn inference(&self, inference: &Inference) -> Inference {
        match inference {
            Inference::Step { clause, values, premises } => {
                let Turn { clause, values, .. } = self.turn(*clause, values, &[]);
                Inference::Step { clause, values, premises: premises.clone() }
            }
            Inference::Loop { premise, cycle, count } => {
                let cycle = cycle.iter().map(|t| self.turn(t.clause, &t.values, &t.stride));
                Inference::Loop { premise: *premise, cycle: cycle.collect(), count: count.clone() }
            }
        }
    }

    fn turn(&self, clause: usize, values: &[Rat], stride: &[Rat]) -> Turn {
        let instance = &self.instances[clause];
        let widened = |own: &[Rat], mut all: Point| {
            for (var, given) in (0..).zip(&instance.vars) {
                all[*given as usize] = coordinate(own, var);
            }
            all
        };
        Turn {
            clause: instance.clause,
            values: widened(values, instance.values.clone()),
            stride: widened(stride, vec![Rat::ZERO; instance.values.len()]),
        }
    }
}

fn has_value(var: Var, sort: Sort, value: &Rat) -> Formula {
    match sort {
        Sort::Bool if value.is_zero() => Formula::flag(var).negated(),
        Sort::Bool => Formula::flag(var),
        _ => Formula::atom(Constraint::assign(var, value)),
    }
}
