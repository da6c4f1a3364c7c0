//! The incremental solver, as its users see it.

use super::arith::Arith;
use super::clauses::Clauses;
use super::gates::{Divisions, Gates};
use super::learn::Marks;
use super::lit::Lit;
use crate::arith::linear::{Constraint, Point, Var};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop, charge};
use crate::logic::Sort;

/// The conflicts until learned clauses are first forgotten.
const FIRST_LEARNED_LIMIT: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Sat,
    Unsat,
    /// The search for an integer point gave up, or the conflicts allowed were spent.
    Unknown,
}

pub(crate) struct Solver {
    pub(super) clauses: Clauses,
    pub(super) arith: Arith,
    pub(super) gates: Gates,
    pub(super) divisions: Divisions,
    pub(super) sorts: Vec<Sort>,
    /// The literal of each Boolean variable that has been used.
    pub(super) booleans: Vec<Option<Lit>>,
    /// Those of the latest check. The first levels of the trail are theirs, one each.
    pub(super) assumptions: Vec<Lit>,
    pub(super) core: Vec<Lit>,
    /// Where the model departs from the simplex's point.
    pub(super) rounded: Vec<(Var, Rat)>,
    pub(super) marks: Marks,
    pub(super) learned: usize,
    pub(super) learned_limit: usize,
    /// The simplex's checks without a conflict, halved by each with one.
    pub(super) patience: u64,
    /// The decisions since its last check.
    pub(super) waited: u64,
}

impl Solver {
    /// A solver whose variables `0..` have these sorts.
    pub(crate) fn new(sorts: &[Sort]) -> Solver {
        Solver {
            clauses: Clauses::new(),
            arith: Arith::default(),
            gates: Gates::default(),
            divisions: Divisions::default(),
            sorts: sorts.to_vec(),
            booleans: vec![None; sorts.len()],
            assumptions: Vec::new(),
            core: Vec::new(),
            rounded: Vec::new(),
            marks: Marks::default(),
            learned: 0,
            learned_limit: FIRST_LEARNED_LIMIT,
            patience: 0,
            waited: 0,
        }
    }

    /// Encoding makes variables too, so these numbers need not be consecutive.
    pub(crate) fn new_var(&mut self, sort: Sort) -> Var {
        self.sorts.push(sort);
        self.booleans.push(None);
        self.sorts.len() as Var - 1
    }

    /// A literal without a meaning, to guard clauses and to be assumed.
    pub(crate) fn selector(&mut self) -> Lit {
        self.clauses.fresh()
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        if level < self.clauses.level() {
            self.clauses.backtrack(level);
            self.arith.backtrack(&self.clauses);
        }
    }

    /// Whether the assertions and the `assumptions` can hold together. Assumptions that begin as
    /// those of the check before are not propagated again.
    pub(crate) fn check(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<Outcome, Stop> {
        self.check_within(assumptions, u64::MAX, budget)
    }

    /// As [`Solver::check`], but `Unknown` after so many `conflicts`.
    pub(crate) fn check_within(
        &mut self,
        assumptions: &[Lit],
        conflicts: u64,
        budget: &Budget,
    ) -> Result<Outcome, Stop> {
        assumptions.iter().for_each(|lit| self.define(*lit));
        let kept = self.assumptions.iter().zip(assumptions).take_while(|(a, b)| a == b).count();
        self.backtrack(kept);
        assumptions.clone_into(&mut self.assumptions);
        self.core.clear();
        self.clauses.order.begin_search();
        self.search(conflicts, budget)
    }

    /// After `Sat`, and before anything else is encoded: a value for every variable.
    pub(crate) fn model(&self) -> Point {
        charge(self.sorts.len() as u64);
        let truth = |lit: &Option<Lit>| lit.is_some_and(|lit| self.is_selected(lit));
        let mut model: Point =
            self.booleans.iter().map(|lit| Rat::from(i64::from(truth(lit)))).collect();
        self.arith.write_model(&mut model);
        self.rounded.iter().for_each(|(var, value)| model[*var as usize] = value.clone());
        model
    }

    /// After `Sat`: whether the model relies on a selector, so that all it guards holds.
    pub(crate) fn is_selected(&self, selector: Lit) -> bool {
        self.clauses.value(selector) == Some(true)
    }

    /// After `Sat`: shows that the bounds which the model was found in exclude `inequations`,
    /// by a multiplier for each such that they exclude the sum. `None` if over Q they do not.
    pub(crate) fn separate(
        &mut self,
        inequations: &[Constraint],
        budget: &Budget,
    ) -> Result<Option<Vec<Rat>>, Stop> {
        self.arith.separate(inequations, budget)
    }

    /// After `Unsat`: assumptions that suffice for it.
    pub(crate) fn core(&self) -> &[Lit] {
        &self.core
    }
}
