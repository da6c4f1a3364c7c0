//! Arguments that take a few constant values become control: each combination of their values
//! that may be derived gets a predicate of its own, which no generalization can then blur.

mod candidates;
mod explore;
mod partial;

use super::{Horn, Interpretation};
use crate::arith::linear::{Constraint, Var};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop};
use crate::logic::{Formula, Sort};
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
}

/// A given predicate, with a value for each of its control arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Location {
    predicate: usize,
    values: Vec<Option<Rat>>,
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

    /// A model of the split system, as one of the given system.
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
}

fn has_value(var: Var, sort: Sort, value: &Rat) -> Formula {
    match sort {
        Sort::Bool if value.is_zero() => Formula::flag(var).negated(),
        Sort::Bool => Formula::flag(var),
        _ => Formula::atom(Constraint::assign(var, value)),
    }
}
