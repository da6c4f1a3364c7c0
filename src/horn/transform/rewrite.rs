//! New predicates and clauses that remember what they stand for. That is all the way back needs.

use super::interpolate::restore;
use super::lineage::{Lineage, lift};
use super::tidy::has_value;
use crate::arith::linear::{Expr, Var};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::{Answer, Application, Horn, HornClause, Interpretation, Predicate};
use crate::logic::Formula;
use crate::pipeline::Transformed;
use std::sync::Arc;

/// What has become of an argument.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Argument {
    Kept,
    Fixed(Rat),
    Dropped,
}

/// A given predicate, or the part of it where some arguments are fixed.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Location {
    pub(super) predicate: usize,
    pub(super) args: Vec<Argument>,
}

impl Location {
    pub(super) fn whole(predicate: usize, given: &Horn) -> Location {
        Location { predicate, args: vec![Argument::Kept; given.predicates[predicate].sorts.len()] }
    }

    fn kept<T: Copy>(&self, all: &[T]) -> Vec<T> {
        all.iter()
            .zip(&self.args)
            .filter(|arg| *arg.1 == Argument::Kept)
            .map(|arg| *arg.0)
            .collect()
    }
}

/// One pass over the given clauses. A given predicate holds at its locations and nowhere else.
#[derive(Default)]
pub(super) struct Rewrite {
    pub(super) horn: Horn,
    /// For each new predicate, and for each new clause.
    pub(super) locations: Vec<Location>,
    lineages: Vec<Lineage>,
    /// Given predicates without a location that may as well hold everywhere.
    pub(super) unneeded: Vec<usize>,
    /// Given predicates whose first atom in each body has been unfolded. No clause has two of them.
    pub(super) inlined: Vec<usize>,
}

impl Rewrite {
    /// With the predicates as they are, and no clauses yet.
    pub(super) fn of_clauses(given: &Horn) -> Rewrite {
        let mut rewrite = Rewrite::default();
        (0..given.predicates.len())
            .for_each(|p| _ = rewrite.add_location(Location::whole(p, given), given));
        rewrite
    }

    /// The number of its predicate, which is named like `reach_0_2` if arguments are fixed.
    pub(super) fn add_location(&mut self, location: Location, given: &Horn) -> usize {
        charge(8 + location.args.len() as u64);
        let Predicate { name, sorts } = &given.predicates[location.predicate];
        let name = location.args.iter().fold(name.clone(), |name, arg| match arg {
            Argument::Fixed(value) => format!("{name}_{value}"),
            _ => name,
        });
        self.horn.predicates.push(Predicate { name, sorts: location.kept(sorts) });
        self.locations.push(location);
        self.locations.len() - 1
    }

    /// A given atom as one of a new predicate.
    pub(super) fn atom(&self, atom: &Application, location: usize) -> Application {
        Application { predicate: location, args: self.locations[location].kept(&atom.args) }
    }

    pub(super) fn add_clause(&mut self, clause: HornClause, lineage: Lineage) {
        charge(8 + clause.sorts.len() as u64 / 4);
        self.horn.clauses.push(clause);
        self.lineages.push(lineage);
    }

    fn back(&self, answer: Answer, given: &Horn, budget: &Budget) -> Result<Answer, Stop> {
        Ok(match answer {
            Answer::Safe(model) => Answer::Safe(self.interpretation(&model, given, budget)?),
            Answer::Unsafe(run) => Answer::Unsafe(lift(&run, given, &self.lineages, budget)?),
        })
    }

    fn interpretation(
        &self,
        model: &[Formula],
        given: &Horn,
        budget: &Budget,
    ) -> Result<Interpretation, Stop> {
        let mut cases = vec![Vec::new(); given.predicates.len()];
        self.unneeded.iter().for_each(|predicate| cases[*predicate].push(Formula::constant(true)));
        for (location, formula) in self.locations.iter().zip(model) {
            budget.poll()?;
            let sorts = &given.predicates[location.predicate].sorts;
            let fixed = (0..).zip(&location.args).filter_map(|(var, arg)| match arg {
                Argument::Fixed(value) => {
                    Some(has_value(var, sorts[var as usize], &Expr::number(value)))
                }
                _ => None,
            });
            let kept = location.kept(&Vec::from_iter(0..sorts.len() as Var));
            let is_whole = kept.len() == sorts.len();
            let rest =
                if is_whole { formula.clone() } else { formula.renamed(|var| kept[var as usize]) };
            cases[location.predicate].push(Formula::and(fixed.chain([rest])));
        }
        let mut model = cases.into_iter().map(Formula::or).collect();
        restore(&self.inlined, &mut model, given, budget)?;
        Ok(model)
    }
}

/// Passes one after the other, as one transformation.
pub(super) struct Rewrites {
    /// What the last pass has left.
    pub(super) horn: Arc<Horn>,
    passes: Vec<(Arc<Horn>, Rewrite)>,
}

impl Rewrites {
    pub(super) fn new(given: &Arc<Horn>) -> Rewrites {
        Rewrites { horn: given.clone(), passes: Vec::new() }
    }

    /// Takes a pass over [`Rewrites::horn`], or `None` for one that changed nothing.
    pub(super) fn then(mut self, pass: Option<Rewrite>) -> Rewrites {
        if let Some(mut pass) = pass {
            let new = Arc::new(std::mem::take(&mut pass.horn));
            self.passes.push((std::mem::replace(&mut self.horn, new), pass));
        }
        self
    }

    pub(super) fn finish(self) -> Option<Transformed<Horn>> {
        let Rewrites { horn, passes } = self;
        (!passes.is_empty()).then(|| {
            Transformed::new(horn, move |answer, budget| {
                let mut passes = passes.iter().rev();
                Ok(passes
                    .try_fold(answer, |answer, (given, pass)| pass.back(answer, given, budget))?)
            })
        })
    }
}
