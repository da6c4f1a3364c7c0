//! The incremental solver and its search.

use super::arith::Arith;
use super::clauses::{Clauses, Lit};
use super::encode::Gates;
use super::integers::{Effort, Step};
use crate::arith::linear::{Constraint, Point, Var};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop, charge};
use crate::logic::Sort;

const RESTART_UNIT: u64 = 100;
const FIRST_LEARNED_LIMIT: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Sat,
    Unsat,
    /// Only with integers: the search for an integer point gave up.
    Unknown,
}

pub(crate) struct Solver {
    pub(super) clauses: Clauses,
    pub(super) arith: Arith,
    pub(super) gates: Gates,
    pub(super) sorts: Vec<Sort>,
    /// The literal of each Boolean variable that has been used.
    pub(super) booleans: Vec<Option<Lit>>,
    /// Those of the latest check. The first levels of the trail are theirs, one each.
    assumptions: Vec<Lit>,
    core: Vec<Lit>,
    /// Where the model departs from the simplex's point.
    rounded: Vec<(Var, Rat)>,
    learned_limit: usize,
}

impl Solver {
    /// A solver whose variables `0..` have these sorts.
    pub(crate) fn new(sorts: &[Sort]) -> Solver {
        Solver {
            clauses: Clauses::new(),
            arith: Arith::default(),
            gates: Gates::default(),
            sorts: sorts.to_vec(),
            booleans: vec![None; sorts.len()],
            assumptions: Vec::new(),
            core: Vec::new(),
            rounded: Vec::new(),
            learned_limit: FIRST_LEARNED_LIMIT,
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

    /// Asserts that one of `lits` holds if `guard`, a selector or [`Lit::TRUE`], does.
    pub(crate) fn add_clause(&mut self, guard: Lit, lits: &[Lit]) {
        lits.iter().for_each(|lit| self.define(*lit));
        self.backtrack(0);
        self.clauses.add(guard, lits);
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        self.clauses.backtrack(level);
        self.arith.backtrack(self.clauses.trail.len());
    }

    /// Whether the assertions and the `assumptions` can hold together. Assumptions that begin as
    /// those of the check before are not propagated again.
    pub(crate) fn check(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<Outcome, Stop> {
        assumptions.iter().for_each(|lit| self.define(*lit));
        let kept = self.assumptions.iter().zip(assumptions).take_while(|(a, b)| a == b).count();
        self.backtrack(kept);
        assumptions.clone_into(&mut self.assumptions);
        self.core.clear();
        self.clauses.order.begin_search();
        self.search(budget)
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

    fn search(&mut self, budget: &Budget) -> Result<Outcome, Stop> {
        let (mut conflicts, mut restarts, mut effort) = (0, 1, Effort::default());
        while !self.clauses.inconsistent {
            budget.poll()?;
            if let Err(conflict) = self.propagate(budget)? {
                if !self.resolve(conflict) {
                    break;
                }
                conflicts += 1;
            } else if self.clauses.learned.len() > self.learned_limit {
                self.backtrack(0);
                self.clauses.forget();
                self.learned_limit += self.learned_limit / 16;
            } else if conflicts >= RESTART_UNIT * luby(restarts) {
                (conflicts, restarts) = (0, restarts + 1);
                self.backtrack(self.assumptions.len());
            } else if let Some(&lit) = self.assumptions.get(self.clauses.level()) {
                if self.clauses.value(lit) == Some(false) {
                    self.core = self.clauses.decisions_behind(&[lit]);
                    self.core.push(lit);
                    break;
                }
                self.clauses.decide(lit);
            } else if let Some(lit) = self.choose() {
                self.clauses.decide(lit);
            } else {
                match self.round(&mut effort, budget)? {
                    Step::Solved(values) => {
                        self.rounded = values;
                        return Ok(Outcome::Sat);
                    }
                    Step::Conflict(conflict) => {
                        if !self.resolve(conflict) {
                            break;
                        }
                    }
                    Step::Branch(lit) => self.clauses.decide(lit),
                    Step::GiveUp => return Ok(Outcome::Unknown),
                }
            }
        }
        Ok(Outcome::Unsat)
    }

    /// Propagates to a fixpoint. The simplex waits until all assumptions are in place.
    fn propagate(&mut self, budget: &Budget) -> Result<Result<(), Vec<Lit>>, Stop> {
        loop {
            let length = self.clauses.trail.len();
            let result = self.clauses.propagate();
            if let Err(conflict) = result.and_then(|()| self.arith.propagate(&mut self.clauses)) {
                return Ok(Err(conflict));
            }
            if self.clauses.trail.len() == length {
                let is_early = self.clauses.level() < self.assumptions.len();
                return if is_early { Ok(Ok(())) } else { self.arith.check(budget) };
            }
        }
    }

    /// Learns from a conflict and backjumps. False if the assumptions alone are to blame.
    fn resolve(&mut self, conflict: Vec<Lit>) -> bool {
        let level = conflict.iter().map(|lit| self.clauses.level_of(*lit)).max().unwrap_or(0);
        if level == 0 {
            self.clauses.inconsistent = true;
            return false;
        }
        if level <= self.assumptions.len() {
            self.core = self.clauses.decisions_behind(&conflict);
            self.backtrack(level - 1);
            return false;
        }
        self.backtrack(level);
        let clause = self.clauses.analyze(conflict);
        self.backtrack(clause.get(1).map_or(0, |lit| self.clauses.level_of(*lit)));
        self.clauses.learn(clause);
        true
    }

    /// The next decision: a variable of the recent conflicts, or else a way to meet an open duty.
    fn choose(&mut self) -> Option<Lit> {
        let duty = self.clauses.open_duty()?;
        while let Some(var) = self.clauses.order.pop() {
            let lit = Lit::positive(var);
            if self.clauses.value(lit).is_none() {
                return Some(lit.when(self.is_preferred(lit)));
            }
        }
        let lits = self.clauses.store[duty as usize].iter().copied();
        let mut open = lits.filter(|lit| self.clauses.value(*lit).is_none());
        open.clone().find(|lit| self.is_preferred(*lit)).or_else(|| open.next())
    }

    /// An atom that the simplex already satisfies costs no pivot.
    fn is_preferred(&self, lit: Lit) -> bool {
        charge(2);
        let saved = || self.clauses.vars[lit.var()].phase == lit.is_positive();
        self.arith.suggests(lit).unwrap_or_else(saved)
    }
}

/// 1, 1, 2, 1, 1, 2, 4, ... from `index` 1.
fn luby(index: u64) -> u64 {
    let power = 1 << index.ilog2();
    if index == 2 * power - 1 { power } else { luby(index - power + 1) }
}
