//! Arguments that can go, after Leuschel and Sørensen: what no caller looks at, and what the
//! predicate does not.

use super::program::{Residual, calls};
use crate::arith::linear::Var;
use crate::language::program::{Halt, Term};
use crate::language::rules::Mode;
use crate::method::unfold::Draft;

/// For each predicate and argument, whether it is to go.
type Erasure = Vec<Vec<bool>>;

impl Residual<'_> {
    /// Gives a predicate the arguments that it now has at `places`.
    pub(super) fn rearrange(&mut self, index: usize, places: &[usize]) {
        fn pick<T: Clone>(all: &mut Vec<T>, places: &[usize]) {
            *all = places.iter().map(|at| all[*at].clone()).collect();
        }
        let own = &mut self.predicates[index];
        pick(&mut own.args, places);
        own.clauses.iter_mut().for_each(|clause| pick(&mut clause.head, places));
        self.change_calls(|atom| {
            if atom.predicate == index {
                pick(&mut atom.args, places);
            }
        });
    }

    /// A definition has its numbers first. A person would keep the order of its body.
    pub(super) fn order_arguments(&mut self) {
        for index in self.inner() {
            let Some(pattern) = self.specializer.pattern(index - self.root) else { continue };
            let mut places: Vec<usize> = (0..pattern.arity as usize).collect();
            places.sort_by_cached_key(|at| pattern.term.vars().position(|var| var as usize == *at));
            self.rearrange(index, &places);
        }
    }

    pub(super) fn erase_arguments(&mut self) -> Result<bool, Halt> {
        Ok(self.erase(Self::wanted_by_caller)? | self.erase(Self::wanted_by_clause)?)
    }

    /// Erases the greatest set of arguments of which no clause `wants` one.
    fn erase(
        &mut self,
        wants: impl Fn(&Self, usize, &Draft, &Erasure) -> Vec<(usize, usize)>,
    ) -> Result<bool, Halt> {
        let all = self.predicates.iter().enumerate();
        let is_inner =
            |index: usize| index > self.root && !self.predicates[index].clauses.is_empty();
        let mut erasure: Erasure =
            all.map(|(at, own)| vec![is_inner(at); own.args.len()]).collect();
        let mut has_shrunk = true;
        while std::mem::take(&mut has_shrunk) {
            for (index, clause) in self.clauses() {
                self.budget.poll()?;
                for (predicate, at) in wants(self, index, clause, &erasure) {
                    has_shrunk |= std::mem::take(&mut erasure[predicate][at]);
                }
            }
        }
        self.erase_all(&erasure)
    }

    pub(super) fn erase_all(&mut self, erasure: &Erasure) -> Result<bool, Halt> {
        let mut has_changed = false;
        for (index, goes) in erasure.iter().enumerate().filter(|own| own.1.contains(&true)) {
            self.rearrange(index, &Vec::from_iter((0..goes.len()).filter(|at| !goes[*at])));
            has_changed = true;
        }
        let domain = self.specializer.rules().domain();
        for clause in
            self.predicates.iter_mut().flat_map(|own| &mut own.clauses).filter(|_| has_changed)
        {
            *clause = std::mem::take(clause).compacted(domain, self.budget)?;
        }
        Ok(has_changed)
    }

    /// The arguments of calls that are more than a variable which nothing else looks at.
    fn wanted_by_caller(
        &self,
        index: usize,
        clause: &Draft,
        erasure: &Erasure,
    ) -> Vec<(usize, usize)> {
        let mut counts = uses(clause);
        let unseen = clause.head.iter().zip(&erasure[index]).filter(|arg| *arg.1);
        unseen.flat_map(|arg| arg.0.vars()).for_each(|var| counts[var as usize] -= 1);
        let mut wanted = Vec::new();
        for (_, call) in calls(clause) {
            let callee = call.atom.predicate;
            let is_idle = |at: usize, var: Var| {
                matches!(call.mode, Mode::Positive)
                    && counts[var as usize] == 1
                    && (!clause.numeric[var as usize] || self.predicates[callee].is_hole(at))
            };
            let args = call.atom.args.iter().enumerate();
            let busy = args.filter(|(at, arg)| !arg.as_var().is_some_and(|var| is_idle(*at, var)));
            wanted.extend(busy.map(|(at, _)| (callee, at)));
        }
        wanted
    }

    /// The arguments of the head that are more than a variable which is only passed on.
    fn wanted_by_clause(
        &self,
        index: usize,
        clause: &Draft,
        erasure: &Erasure,
    ) -> Vec<(usize, usize)> {
        let mut counts = uses(clause);
        for (_, call) in calls(clause) {
            let unseen =
                call.atom.args.iter().zip(&erasure[call.atom.predicate]).filter(|arg| *arg.1);
            unseen.flat_map(|arg| arg.0.vars()).for_each(|var| counts[var as usize] -= 1);
        }
        let is_idle = |at: usize, var: Var| {
            counts[var as usize] == 1
                && (!clause.numeric[var as usize] || self.predicates[index].is_hole(at))
        };
        let args = clause.head.iter().enumerate();
        let busy = args.filter(|(at, arg)| !arg.as_var().is_some_and(|var| is_idle(*at, var)));
        busy.map(|(at, _): (usize, &Term)| (index, at)).collect()
    }
}

fn uses(clause: &Draft) -> Vec<u32> {
    let mut counts = clause.occurrences();
    clause
        .constraint
        .constraints()
        .flat_map(|row| row.vars())
        .for_each(|v| counts[v as usize] += 1);
    counts
}
