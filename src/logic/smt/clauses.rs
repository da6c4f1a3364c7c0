//! The propositional state: clauses, the trail and unit propagation.

use super::lit::Lit;
use super::order::Order;
use super::store::{ClauseId, Role, Store};
use crate::arith::linear::Var;
use crate::base::budget::charge;
use smallvec::SmallVec;

/// A valid clause whose literals are all false.
pub(super) type Conflict = Vec<Lit>;

/// Why a literal is true: the clause whose other literals are false.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    Decision,
    /// The other literal of a binary clause.
    Binary(Lit),
    Clause(ClauseId),
    /// As `Binary`, where that is the negation of a stronger atom of the same column.
    Bound(Lit),
    /// The equalities that fix this column.
    Equal(Var),
}

#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// If this is true the clause needs no visit.
    blocker: Lit,
    /// `BINARY` if the blocker is all the rest of the clause.
    pub(super) clause: ClauseId,
}

pub(super) const BINARY: ClauseId = ClauseId::MAX;

#[derive(Clone, Copy)]
pub(super) struct Assignment {
    pub(super) level: u32,
    pub(super) reason: Reason,
    /// The latest value.
    pub(super) phase: bool,
}

/// A place in the duties of the trail's literals. All duties before it are met or postponed.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    trail: usize,
    duty: usize,
    /// How many duties have been postponed, and how many of those are met.
    postponed: usize,
    late: usize,
}

#[derive(Default)]
pub(super) struct Clauses {
    values: Vec<Option<bool>>,
    pub(super) vars: Vec<Assignment>,
    pub(super) store: Store,
    pub(super) watches: Vec<Vec<Watch>>,
    /// The clauses that must be satisfied once a literal is true. The search ends when no true
    /// literal has an open duty, so it leaves alone all that the question does not depend on.
    pub(super) duties: Vec<SmallVec<[ClauseId; 2]>>,
    postponed: Vec<ClauseId>,
    pub(super) cursor: Cursor,
    pub(super) trail: Vec<Lit>,
    levels: Vec<(usize, Cursor)>,
    propagated: usize,
    pub(super) order: Order,
    pub(super) inconsistent: bool,
}

impl Clauses {
    pub(super) fn new() -> Clauses {
        let mut clauses = Clauses::default();
        let truth = clauses.fresh();
        clauses.assign(truth, Reason::Decision);
        clauses
    }

    pub(super) fn fresh(&mut self) -> Lit {
        charge(4);
        self.vars.push(Assignment { level: 0, reason: Reason::Decision, phase: false });
        self.values.extend([None, None]);
        self.watches.extend([Vec::new(), Vec::new()]);
        self.duties.extend([SmallVec::new(), SmallVec::new()]);
        self.order.grow();
        Lit::positive(self.vars.len() - 1)
    }

    #[inline]
    pub(super) fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    /// Its value, if no backtracking takes that away.
    #[inline]
    pub(super) fn fixed(&self, lit: Lit) -> Option<bool> {
        self.value(lit).filter(|_| self.level_of(lit) == 0)
    }

    #[inline]
    pub(super) fn level(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub(super) fn level_of(&self, lit: Lit) -> usize {
        self.vars[lit.var()].level as usize
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, reason: Reason) {
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        let level = self.levels.len() as u32;
        self.vars[lit.var()] = Assignment { level, reason, phase: lit.is_positive() };
        self.trail.push(lit);
    }

    /// Makes `lit` true, unless it is false.
    #[inline]
    pub(super) fn imply(&mut self, lit: Lit, reason: Reason) -> bool {
        self.value(lit).unwrap_or_else(|| {
            self.assign(lit, reason);
            true
        })
    }

    /// Opens a level on which `lit`, which must not be false, is true.
    pub(super) fn decide(&mut self, lit: Lit) {
        self.levels.push((self.trail.len(), self.cursor));
        self.imply(lit, Reason::Decision);
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        let Some(&(length, cursor)) = self.levels.get(level) else { return };
        charge((self.trail.len() - length) as u64 / 4);
        for lit in self.trail.drain(length..) {
            self.values[lit.index()] = None;
            self.values[(!lit).index()] = None;
            self.order.release(lit.var());
        }
        self.levels.truncate(level);
        self.cursor = cursor;
        self.propagated = self.propagated.min(length);
    }

    /// The literals of `guard => lits` that may yet be true. `None` if it holds for good.
    pub(super) fn simplified(&self, guard: Lit, lits: &[Lit]) -> Option<SmallVec<[Lit; 8]>> {
        charge(4 + lits.len() as u64);
        let all = lits.iter().copied().chain([!guard]);
        let mut clause: SmallVec<_> = all.filter(|lit| self.fixed(*lit) != Some(false)).collect();
        clause.sort_unstable();
        clause.dedup();
        let holds = clause.iter().any(|lit| self.fixed(*lit).is_some())
            || clause.windows(2).any(|pair| pair[0] == !pair[1]);
        (!holds).then_some(clause)
    }

    /// Adds a simplified clause: on level 0, or while it is no unit and `guard` is not true.
    pub(super) fn add(&mut self, guard: Lit, clause: &mut [Lit], is_late: bool) {
        let is_active = self.value(guard) == Some(true);
        match *clause {
            [] => self.inconsistent = true,
            [unit] => self.assign(unit, Reason::Decision),
            [a, b] if !is_active => self.watch_pair(a, b, BINARY),
            _ => {
                // The watches go to the literals that are the first to be free again.
                for place in [0, 1] {
                    let rank = |lit: Lit| match self.value(lit) {
                        Some(false) => self.level_of(lit),
                        _ => usize::MAX,
                    };
                    let best = (place..clause.len()).rev().max_by_key(|at| rank(clause[*at]));
                    clause.swap(place, best.unwrap_or(place));
                }
                self.attach(clause, Role::Duty { guard, is_late });
                if is_active {
                    self.cursor = Cursor::default();
                }
            }
        }
    }

    pub(super) fn watch_pair(&mut self, a: Lit, b: Lit, clause: ClauseId) {
        self.watches[a.index()].push(Watch { blocker: b, clause });
        self.watches[b.index()].push(Watch { blocker: a, clause });
    }

    /// Stores a clause and watches its first two literals.
    pub(super) fn attach(&mut self, lits: &[Lit], role: Role) -> ClauseId {
        let id = self.keep(lits, role);
        self.watch_pair(lits[0], lits[1], if lits.len() == 2 { BINARY } else { id });
        id
    }

    pub(super) fn keep(&mut self, lits: &[Lit], role: Role) -> ClauseId {
        let id = self.store.push(lits, role);
        if let Role::Duty { guard, .. } = role {
            self.duties[guard.index()].push(id);
        }
        id
    }

    /// Unit propagation.
    pub(super) fn propagate(&mut self) -> Result<(), Conflict> {
        let (mut visits, mut result) = (0, Ok(()));
        while result.is_ok()
            && let Some(&lit) = self.trail.get(self.propagated)
        {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[(!lit).index()]);
            visits += 2 + watches.len() as u64;
            result = self.visit(!lit, &mut watches);
            self.watches[(!lit).index()] = watches;
        }
        charge(visits / 2);
        result
    }

    /// Visits the clauses that watch `falsified`, and leaves the watches of those that still do.
    #[inline]
    fn visit(&mut self, falsified: Lit, watches: &mut Vec<Watch>) -> Result<(), Conflict> {
        let mut at = 0;
        while let Some(watch) = watches.get_mut(at) {
            at += 1;
            if self.value(watch.blocker) == Some(true) {
                continue;
            }
            if watch.clause == BINARY {
                if self.imply(watch.blocker, Reason::Binary(falsified)) {
                    continue;
                }
                return Err(vec![falsified, watch.blocker]);
            }
            let (lits, values) = (self.store.lits_mut(watch.clause), &self.values);
            if lits[0] == falsified {
                lits.swap(0, 1);
            }
            watch.blocker = lits[0];
            if values[lits[0].index()] == Some(true) {
                continue;
            }
            if let Some(free) = lits[2..].iter().position(|l| values[l.index()] != Some(false)) {
                lits.swap(1, free + 2);
                at -= 1;
                self.watches[lits[1].index()].push(watches.swap_remove(at));
            } else if !self.imply(watch.blocker, Reason::Clause(watch.clause)) {
                return Err(self.store.lits(watch.clause).to_vec());
            }
        }
        Ok(())
    }

    #[inline]
    fn is_open(&self, id: ClauseId) -> bool {
        charge(1);
        !self.store.lits(id).iter().any(|lit| self.value(*lit) == Some(true))
    }

    /// The next clause that has to be satisfied and is not, but for the late ones.
    pub(super) fn open_duty(&mut self) -> Option<ClauseId> {
        loop {
            let lit = *self.trail.get(self.cursor.trail)?;
            while let Some(&id) = self.duties[lit.index()].get(self.cursor.duty) {
                // What the equalities imply holds in every model of them.
                if !matches!(self.vars[lit.var()].reason, Reason::Equal(_)) && self.is_open(id) {
                    let Role::Duty { is_late: true, .. } = self.store.role(id) else {
                        return Some(id);
                    };
                    self.postponed.truncate(self.cursor.postponed);
                    self.postponed.push(id);
                    self.cursor.postponed += 1;
                }
                self.cursor.duty += 1;
            }
            (self.cursor.trail, self.cursor.duty) = (self.cursor.trail + 1, 0);
        }
    }

    pub(super) fn open_late_duty(&mut self) -> Option<ClauseId> {
        loop {
            let id = *self.postponed[..self.cursor.postponed].get(self.cursor.late)?;
            if self.is_open(id) {
                return Some(id);
            }
            self.cursor.late += 1;
        }
    }
}
