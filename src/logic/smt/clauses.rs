//! The propositional state: clauses, the trail and unit propagation.

use super::order::Order;
use crate::base::budget::charge;

/// A propositional variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Lit(u32);

impl Lit {
    pub(crate) const TRUE: Lit = Lit(0);
    pub(crate) const FALSE: Lit = Lit(1);

    pub(super) fn positive(var: usize) -> Lit {
        Lit(2 * var as u32)
    }

    pub(super) fn var(self) -> usize {
        self.index() / 2
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    pub(super) fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// This literal if `truth`, and otherwise its negation.
    pub(crate) fn when(self, truth: bool) -> Lit {
        Lit(self.0 ^ u32::from(!truth))
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;
    fn not(self) -> Lit {
        self.when(false)
    }
}

/// Why a literal is true: the clause whose other literals are false.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    Decision,
    /// The other literal of a binary clause.
    Binary(Lit),
    Clause(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// If this is true the clause needs no visit.
    blocker: Lit,
    /// `BINARY` if the blocker is all the rest of the clause.
    pub(super) clause: u32,
}

pub(super) const BINARY: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Assignment {
    pub(super) level: u32,
    pub(super) reason: Reason,
    /// The latest value.
    pub(super) phase: bool,
    pub(super) seen: bool,
}

/// A place in the duties of the trail's literals. All duties before it are met.
#[derive(Clone, Copy, Default)]
struct Cursor {
    trail: usize,
    duty: usize,
}

#[derive(Default)]
pub(super) struct Clauses {
    values: Vec<Option<bool>>,
    pub(super) vars: Vec<Assignment>,
    pub(super) store: Vec<Box<[Lit]>>,
    pub(super) free: Vec<u32>,
    /// Each learned clause, after its glue: the number of levels that it spanned.
    pub(super) learned: Vec<(u32, u32)>,
    pub(super) watches: Vec<Vec<Watch>>,
    /// The clauses that must be satisfied once a literal is true. The search ends when no true
    /// literal has an open duty, so it leaves alone all that the question does not depend on.
    duties: Vec<Vec<u32>>,
    cursor: Cursor,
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
        charge(8);
        self.vars.push(Assignment {
            level: 0,
            reason: Reason::Decision,
            phase: false,
            seen: false,
        });
        self.values.extend([None, None]);
        self.watches.extend([Vec::new(), Vec::new()]);
        self.duties.extend([Vec::new(), Vec::new()]);
        self.order.grow();
        Lit::positive(self.vars.len() - 1)
    }

    #[inline]
    pub(super) fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    pub(super) fn level(&self) -> usize {
        self.levels.len()
    }

    pub(super) fn level_of(&self, lit: Lit) -> usize {
        self.vars[lit.var()].level as usize
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, reason: Reason) {
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        let level = self.levels.len() as u32;
        self.vars[lit.var()] = Assignment { level, reason, phase: lit.is_positive(), seen: false };
        self.trail.push(lit);
    }

    /// Opens a level on which `lit`, which must not be false, is true.
    pub(super) fn decide(&mut self, lit: Lit) {
        self.levels.push((self.trail.len(), self.cursor));
        if self.value(lit).is_none() {
            self.assign(lit, Reason::Decision);
        }
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        let Some(&(length, cursor)) = self.levels.get(level) else { return };
        charge((self.trail.len() - length) as u64);
        for lit in self.trail.drain(length..) {
            self.values[lit.index()] = None;
            self.values[(!lit).index()] = None;
            self.order.release(lit.var());
        }
        self.levels.truncate(level);
        self.cursor = cursor;
        self.propagated = self.propagated.min(length);
    }

    /// On level 0: adds `guard => lits`.
    pub(super) fn add(&mut self, guard: Lit, lits: &[Lit]) {
        charge(8 + 2 * lits.len() as u64);
        let mut clause: Vec<Lit> = lits.iter().copied().chain([!guard]).collect();
        clause.retain(|lit| self.value(*lit) != Some(false));
        clause.sort_unstable();
        clause.dedup();
        if clause.iter().any(|lit| self.value(*lit) == Some(true))
            || clause.windows(2).any(|pair| pair[0] == !pair[1])
        {
            return;
        }
        match clause[..] {
            [] => self.inconsistent = true,
            [unit] => self.assign(unit, Reason::Decision),
            [a, b] if self.value(guard).is_none() => self.watch_pair(a, b, BINARY),
            _ => {
                let id = self.attach(clause);
                self.duties[guard.index()].push(id);
                self.cursor = Cursor::default();
            }
        }
    }

    fn watch_pair(&mut self, a: Lit, b: Lit, clause: u32) {
        self.watches[a.index()].push(Watch { blocker: b, clause });
        self.watches[b.index()].push(Watch { blocker: a, clause });
    }

    /// Stores a clause and watches its first two literals.
    pub(super) fn attach(&mut self, lits: Vec<Lit>) -> u32 {
        let id = self.free.pop().unwrap_or_else(|| {
            self.store.push(Box::default());
            self.store.len() as u32 - 1
        });
        self.watch_pair(lits[0], lits[1], if lits.len() == 2 { BINARY } else { id });
        self.store[id as usize] = lits.into();
        id
    }

    /// Unit propagation. The error is a clause whose literals are all false.
    pub(super) fn propagate(&mut self) -> Result<(), Vec<Lit>> {
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[(!lit).index()]);
            charge(2 + watches.len() as u64);
            let mut result = Ok(());
            watches.retain_mut(|watch| {
                self.value(watch.blocker) == Some(true)
                    || result.is_err()
                    || self.visit(!lit, watch, &mut result)
            });
            self.watches[(!lit).index()] = watches;
            result?;
        }
        Ok(())
    }

    /// Visits a clause that watches `falsified`, and says whether it still does.
    #[inline]
    fn visit(&mut self, falsified: Lit, watch: &mut Watch, out: &mut Result<(), Vec<Lit>>) -> bool {
        if watch.clause == BINARY {
            match self.value(watch.blocker) {
                None => self.assign(watch.blocker, Reason::Binary(falsified)),
                Some(_) => *out = Err(vec![falsified, watch.blocker]),
            }
            return true;
        }
        let lits = &mut self.store[watch.clause as usize];
        if lits[0] == falsified {
            lits.swap(0, 1);
        }
        watch.blocker = lits[0];
        let first = self.values[lits[0].index()];
        if first == Some(true) {
            return true;
        }
        if let Some(at) = (2..lits.len()).find(|at| self.values[lits[*at].index()] != Some(false)) {
            lits.swap(1, at);
            self.watches[lits[1].index()].push(*watch);
            return false;
        }
        match first {
            None => self.assign(watch.blocker, Reason::Clause(watch.clause)),
            Some(_) => *out = Err(lits.to_vec()),
        }
        true
    }

    /// The next clause that has to be satisfied and is not.
    pub(super) fn open_duty(&mut self) -> Option<u32> {
        loop {
            let duties = &self.duties[self.trail.get(self.cursor.trail)?.index()];
            while let Some(&id) = duties.get(self.cursor.duty) {
                charge(1);
                if !self.store[id as usize].iter().any(|lit| self.value(*lit) == Some(true)) {
                    return Some(id);
                }
                self.cursor.duty += 1;
            }
            self.cursor = Cursor { trail: self.cursor.trail + 1, duty: 0 };
        }
    }
}
