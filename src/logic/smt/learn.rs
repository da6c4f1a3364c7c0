//! Conflict analysis: learned clauses and unsatisfiable cores.

use super::clauses::{BINARY, Clauses, Lit, Reason};
use crate::base::budget::charge;

/// How far the reasons of a literal are followed to show it redundant.
const MINIMIZE_DEPTH: usize = 4;

impl Clauses {
    /// The false literals that forced `var`, and perhaps its own literal.
    fn reason(&self, var: usize) -> &[Lit] {
        match &self.vars[var].reason {
            Reason::Decision => &[],
            Reason::Binary(other) => std::slice::from_ref(other),
            Reason::Clause(id) => &self.store[*id as usize],
        }
    }

    /// The first-UIP clause of a conflict on the current level. Its first literal is the one to
    /// assert, and its second is on the level to return to.
    pub(super) fn analyze(&mut self, mut conflict: Vec<Lit>) -> Vec<Lit> {
        let mut clause = vec![Lit::FALSE];
        let (mut open, mut at) = (0, self.trail.len());
        loop {
            charge(4 + 2 * conflict.len() as u64);
            for lit in conflict.drain(..) {
                if self.vars[lit.var()].seen || self.level_of(lit) == 0 {
                    continue;
                }
                self.vars[lit.var()].seen = true;
                self.order.bump(lit.var());
                if self.level_of(lit) == self.level() { open += 1 } else { clause.push(lit) }
            }
            at = self.trail[..at].iter().rposition(|lit| self.vars[lit.var()].seen).unwrap_or(0);
            let pivot = self.trail[at];
            self.vars[pivot.var()].seen = false;
            open -= 1;
            if open <= 0 {
                clause[0] = !pivot;
                break;
            }
            conflict.extend(self.reason(pivot.var()).iter().filter(|lit| **lit != pivot));
        }
        self.order.decay();
        let needed = |lit: &Lit| *lit == clause[0] || !self.is_implied(lit.var(), MINIMIZE_DEPTH);
        let mut short: Vec<Lit> = clause.iter().copied().filter(needed).collect();
        clause.iter().for_each(|lit| self.vars[lit.var()].seen = false);
        if let Some(latest) = (1..short.len()).max_by_key(|at| self.level_of(short[*at])) {
            short.swap(1, latest);
        }
        short
    }

    /// Whether the literals marked as seen force `var`.
    fn is_implied(&self, var: usize, depth: usize) -> bool {
        charge(2);
        self.vars[var].reason != Reason::Decision
            && self.reason(var).iter().all(|lit| {
                lit.var() == var
                    || self.vars[lit.var()].seen
                    || self.level_of(*lit) == 0
                    || depth > 0 && self.is_implied(lit.var(), depth - 1)
            })
    }

    /// Keeps a clause whose literals are false but for the first, which it makes true.
    pub(super) fn learn(&mut self, clause: Vec<Lit>) {
        let asserted = clause[0];
        if clause.len() == 1 {
            return self.assign(asserted, Reason::Decision);
        }
        let mut levels: Vec<usize> = clause[1..].iter().map(|lit| self.level_of(*lit)).collect();
        levels.sort_unstable();
        levels.dedup();
        charge(20 + 2 * clause.len() as u64);
        let is_long = clause.len() > 2;
        let id = self.attach(clause);
        if is_long {
            self.learned.push((levels.len() as u32, id));
        }
        self.assign(asserted, Reason::Clause(id));
    }

    /// The decisions that make all of `lits` false.
    pub(super) fn decisions_behind(&mut self, lits: &[Lit]) -> Vec<Lit> {
        let (mut pending, mut marked, mut decisions) = (lits.to_vec(), Vec::new(), Vec::new());
        while let Some(lit) = pending.pop() {
            charge(2);
            if self.vars[lit.var()].seen || self.level_of(lit) == 0 {
                continue;
            }
            self.vars[lit.var()].seen = true;
            marked.push(lit.var());
            if self.vars[lit.var()].reason == Reason::Decision {
                decisions.push(!lit);
            }
            pending.extend(self.reason(lit.var()));
        }
        marked.into_iter().for_each(|var| self.vars[var].seen = false);
        decisions
    }

    /// On level 0: drops the worse half of the learned clauses.
    pub(super) fn forget(&mut self) {
        charge(4 * (self.store.len() + self.watches.len()) as u64);
        self.learned.reverse();
        self.learned.sort_by_key(|(glue, _)| *glue);
        for (_, id) in self.learned.split_off(self.learned.len() / 2) {
            self.store[id as usize] = Box::default();
            self.free.push(id);
        }
        self.learned.reverse();
        for watches in &mut self.watches {
            watches.retain(|w| w.clause == BINARY || !self.store[w.clause as usize].is_empty());
        }
    }
}
