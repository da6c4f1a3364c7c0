//! Conflict analysis: learned clauses and unsatisfiable cores.

use super::clauses::{BINARY, Clauses, Conflict, Cursor, Reason};
use super::equalities::Equalities;
use super::lit::Lit;
use super::store::{ClauseId, Role};
use crate::base::budget::charge;

/// How far the reasons of a literal are followed to show it redundant.
const MINIMIZE_DEPTH: usize = 30;
/// A clause with no more glue than this is never forgotten.
const TIGHT_GLUE: u32 = 2;

#[derive(Clone, Copy, Default, PartialEq)]
enum Mark {
    #[default]
    None,
    /// It is in the clause, or follows from it.
    Implied,
    Independent,
}

/// Room that every analysis uses again.
#[derive(Default)]
pub(super) struct Marks {
    of_var: Vec<Mark>,
    marked: Vec<usize>,
    pending: Vec<Lit>,
}

pub(super) struct Analysis<'a> {
    clauses: &'a mut Clauses,
    equalities: &'a Equalities,
    marks: &'a mut Marks,
}

impl<'a> Analysis<'a> {
    pub(super) fn new(
        clauses: &'a mut Clauses,
        equalities: &'a Equalities,
        marks: &'a mut Marks,
        conflict: &[Lit],
    ) -> Self {
        marks.of_var.resize(clauses.vars.len(), Mark::None);
        marks.marked.drain(..).for_each(|var| marks.of_var[var] = Mark::None);
        conflict.clone_into(&mut marks.pending);
        Analysis { clauses, equalities, marks }
    }

    fn mark(&mut self, lit: Lit, mark: Mark) {
        self.marks.of_var[lit.var()] = mark;
        self.marks.marked.push(lit.var());
    }

    /// Marks and gives the next pending literal that is new and depends on a decision.
    fn next(&mut self) -> Option<Lit> {
        loop {
            let lit = self.marks.pending.pop()?;
            if self.marks.of_var[lit.var()] == Mark::None && self.clauses.level_of(lit) > 0 {
                charge(2);
                self.mark(lit, Mark::Implied);
                return Some(lit);
            }
        }
    }

    /// Makes pending the false literals that forced the variable of `lit`.
    fn expand(&mut self, lit: Lit) -> Reason {
        let (reason, pending) = (self.clauses.vars[lit.var()].reason, &mut self.marks.pending);
        match reason {
            Reason::Decision => {}
            Reason::Binary(other) | Reason::Bound(other) => pending.push(other),
            Reason::Clause(id) => pending.extend_from_slice(&self.clauses.store.lits(id)[1..]),
            Reason::Equal(column) => self.equalities.explain(column, pending),
        }
        reason
    }

    /// The first-UIP clause of a conflict on the current level. Its first literal is the one to
    /// assert, and its second is on the level to return to.
    pub(super) fn lemma(mut self) -> Conflict {
        let (mut clause, mut open, mut at) = (vec![Lit::FALSE], 0, self.clauses.trail.len());
        clause[0] = loop {
            while let Some(lit) = self.next() {
                self.clauses.order.bump(lit.var());
                let is_current = self.clauses.level_of(lit) == self.clauses.level();
                if is_current { open += 1 } else { clause.push(lit) }
            }
            let is_marked = |lit: &Lit| self.marks.of_var[lit.var()] != Mark::None;
            at = self.clauses.trail[..at].iter().rposition(is_marked).unwrap_or(0);
            let pivot = self.clauses.trail[at];
            open -= 1;
            if open <= 0 {
                break !pivot;
            }
            if let Reason::Clause(id) = self.expand(pivot)
                && let Role::Learned { glue, is_idle: true } = self.clauses.store.role(id)
            {
                self.clauses.store.set_role(id, Role::Learned { glue, is_idle: false });
            }
        };
        self.clauses.order.decay();
        let (asserted, levels) = (clause[0], clause.iter().fold(0, |all, l| all | self.bit(*l)));
        clause.retain(|lit| *lit == asserted || !self.is_implied(*lit, levels, MINIMIZE_DEPTH));
        if let Some(latest) = (1..clause.len()).max_by_key(|at| self.clauses.level_of(clause[*at]))
        {
            clause.swap(1, latest);
        }
        clause
    }

    /// A literal can only follow from a clause that has one of its level.
    fn bit(&self, lit: Lit) -> u64 {
        1 << (self.clauses.level_of(lit) % 64)
    }

    /// Whether the other literals of the clause, which lie on `levels`, force `lit`.
    fn is_implied(&mut self, lit: Lit, levels: u64, depth: usize) -> bool {
        charge(2);
        let start = self.marks.pending.len();
        let mut is_implied = self.expand(lit) != Reason::Decision;
        while is_implied && self.marks.pending.len() > start {
            let cause = self.marks.pending.pop().unwrap_or(Lit::FALSE);
            is_implied = match self.marks.of_var[cause.var()] {
                _ if self.clauses.level_of(cause) == 0 => true,
                Mark::None if depth > 0 && levels & self.bit(cause) != 0 => {
                    let follows = self.is_implied(cause, levels, depth - 1);
                    self.mark(cause, if follows { Mark::Implied } else { Mark::Independent });
                    follows
                }
                mark => mark == Mark::Implied,
            };
        }
        self.marks.pending.truncate(start);
        is_implied
    }

    /// The decisions that make all literals of the conflict false.
    pub(super) fn decisions(mut self) -> Vec<Lit> {
        let mut decisions = Vec::new();
        while let Some(lit) = self.next() {
            if self.expand(lit) == Reason::Decision {
                decisions.push(!lit);
            }
        }
        decisions
    }
}

impl Clauses {
    /// Keeps a clause whose literals are false but for the first, which it makes true.
    pub(super) fn learn(&mut self, clause: &[Lit]) {
        charge(20 + 2 * clause.len() as u64);
        let reason = match *clause {
            [first, second] => {
                self.watch_pair(first, second, BINARY);
                Reason::Binary(second)
            }
            [_, _, ..] => {
                let mut levels: Vec<_> = clause[1..].iter().map(|l| self.level_of(*l)).collect();
                levels.sort_unstable();
                levels.dedup();
                let role = Role::Learned { glue: levels.len() as u32, is_idle: false };
                Reason::Clause(self.attach(clause, role))
            }
            _ => Reason::Decision,
        };
        self.assign(clause[0], reason);
    }

    /// On level 0: drops the worse half of the learned clauses, and all that hold for good.
    pub(super) fn forget(&mut self) {
        let old = std::mem::take(&mut self.store);
        let badness = |id: ClauseId| match old.role(id) {
            Role::Learned { glue, is_idle } if glue > TIGHT_GLUE => Some((is_idle, glue, !id)),
            _ => None,
        };
        let mut ranks: Vec<_> = old.ids().filter_map(badness).collect();
        ranks.sort_unstable();
        let limit = ranks.get(ranks.len() / 2).copied();
        charge(self.watches.len() as u64);
        self.watches.iter_mut().for_each(|watches| watches.retain(|w| w.clause == BINARY));
        self.duties.iter_mut().for_each(|duties| duties.clear());
        self.cursor = Cursor::default();
        for id in old.ids().filter(|id| badness(*id) <= limit) {
            charge(8);
            let role = match old.role(id) {
                Role::Learned { glue, .. } => Role::Learned { glue, is_idle: true },
                duty => duty,
            };
            match old.lits(id) {
                lits if lits.iter().any(|lit| self.value(*lit) == Some(true)) => {}
                lits @ [_, _] => _ = self.keep(lits, role),
                lits => _ = self.attach(lits, role),
            }
        }
    }
}
