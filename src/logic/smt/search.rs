//! The search: propagate, learn from a conflict, or decide.

use super::clauses::Conflict;
use super::integers::{Effort, Step};
use super::learn::Analysis;
use super::lit::Lit;
use super::solver::{Outcome, Solver};
use super::store::ClauseId;
use crate::base::budget::{Budget, Stop, charge};

const RESTART_UNIT: u64 = 100;
/// The simplex sits out one more decision for so many checks in which it had nothing to object.
const CHECKS_PER_SKIP: u64 = 3;
/// Each time that learned clauses are forgotten, the next is so many conflicts further off.
const LIMIT_GROWTH: usize = 200;

impl Solver {
    pub(super) fn search(&mut self, limit: u64, budget: &Budget) -> Result<Outcome, Stop> {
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
