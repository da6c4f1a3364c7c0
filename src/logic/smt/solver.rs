//! The incremental solver and its search.

use super::arith::Arith;
use super::clauses::{Clauses, Conflict};
use super::encode::Divisions;
use super::gates::Gates;
use super::integers::{Effort, Step};
use super::learn::{Analysis, Marks};
use super::lit::Lit;
use super::store::ClauseId;
use crate::arith::linear::{Constraint, Point, Var};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop, charge};
use crate::logic::Sort;

const RESTART_UNIT: u64 = 100;
/// The simplex sits out one more decision for so many checks in which it had nothing to object.
const CHECKS_PER_SKIP: u64 = 3;
/// The conflicts until learned clauses are first forgotten, and how many more for each later time.
const FIRST_LEARNED_LIMIT: usize = 2000;
const LIMIT_GROWTH: usize = 200;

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
    assumptions: Vec<Lit>,
    core: Vec<Lit>,
    /// Where the model departs from the simplex's point.
    rounded: Vec<(Var, Rat)>,
    marks: Marks,
    learned: usize,
    learned_limit: usize,
    /// The simplex's checks without a conflict, halved by each with one.
    patience: u64,
    /// The decisions since its last check.
    waited: u64,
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

    fn search(&mut self, limit: u64, budget: &Budget) -> Result<Outcome, Stop> {
        let (mut conflicts, mut restarts, mut effort) = (0, 1, Effort::default());
        let mut next_restart = RESTART_UNIT;
        while !self.clauses.inconsistent {
            budget.poll()?;
            let step = if let Err(conflict) = self.propagate() {
                Step::Conflict(conflict)
            } else if self.learned > self.learned_limit {
                self.backtrack(0);
                self.clauses.forget();
                (self.learned, self.learned_limit) = (0, self.learned_limit + LIMIT_GROWTH);
                continue;
            } else if conflicts >= next_restart {
                restarts += 1;
                next_restart = conflicts + RESTART_UNIT * luby(restarts);
                self.backtrack(self.assumptions.len());
                continue;
            } else if let Some(&lit) = self.assumptions.get(self.clauses.level()) {
                if self.clauses.value(lit) == Some(false) {
                    self.core = self.analysis(&[lit]).decisions();
                    self.core.push(lit);
                    break;
                }
                Step::Branch(lit)
            } else if conflicts >= limit {
                Step::GiveUp
            } else {
                self.advance(&mut effort, budget)?
            };
            match step {
                Step::Branch(lit) => self.clauses.decide(lit),
                Step::Conflict(conflict) if self.resolve(&conflict) => conflicts += 1,
                Step::Conflict(_) => break,
                Step::Solved(values) => {
                    self.rounded = values;
                    return Ok(Outcome::Sat);
                }
                Step::GiveUp => return Ok(Outcome::Unknown),
            }
        }
        Ok(Outcome::Unsat)
    }

    fn propagate(&mut self) -> Result<(), Conflict> {
        loop {
            self.clauses.propagate()?;
            let length = self.clauses.trail.len();
            self.arith.propagate(&mut self.clauses)?;
            if self.clauses.trail.len() == length {
                return Ok(());
            }
        }
    }

    /// The step after all assumptions are made and propagated.
    fn advance(&mut self, effort: &mut Effort, budget: &Budget) -> Result<Step, Stop> {
        let duty = self.clauses.open_duty();
        if !self.arith.is_settled() {
            self.waited += 1;
            if duty.is_none() || self.waited > self.patience / CHECKS_PER_SKIP {
                self.waited = 0;
                if let Err(conflict) = self.arith.check(budget)? {
                    self.patience /= 2;
                    return Ok(Step::Conflict(conflict));
                }
                self.patience += u64::from(duty.is_some());
            }
        }
        let active = duty.and_then(|_| self.most_active());
        match active
            .or_else(|| duty.or_else(|| self.clauses.open_late_duty()).and_then(|id| self.meet(id)))
        {
            Some(lit) => Ok(Step::Branch(lit)),
            None => self.round(effort, budget),
        }
    }

    fn analysis(&mut self, conflict: &[Lit]) -> Analysis<'_> {
        Analysis::new(&mut self.clauses, &self.arith.atoms.equalities, &mut self.marks, conflict)
    }

    /// Learns from a conflict and backjumps. False if the assumptions alone are to blame.
    fn resolve(&mut self, conflict: &[Lit]) -> bool {
        let level = conflict.iter().map(|lit| self.clauses.level_of(*lit)).max().unwrap_or(0);
        if level == 0 {
            self.clauses.inconsistent = true;
            return false;
        }
        if level <= self.assumptions.len() {
            self.core = self.analysis(conflict).decisions();
            self.backtrack(level - 1);
            return false;
        }
        self.backtrack(level);
        let clause = self.analysis(conflict).lemma();
        self.backtrack(clause.get(1).map_or(0, |lit| self.clauses.level_of(*lit)));
        self.clauses.learn(&clause);
        self.learned += 1;
        true
    }

    /// A decision on a variable of the recent conflicts.
    fn most_active(&mut self) -> Option<Lit> {
        loop {
            let lit = Lit::positive(self.clauses.order.pop()?);
            if self.clauses.value(lit).is_none() {
                return Some(lit.when(self.is_preferred(lit)));
            }
        }
    }

    /// A decision that meets an open duty.
    fn meet(&self, duty: ClauseId) -> Option<Lit> {
        let lits = self.clauses.store.lits(duty).iter().copied();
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
