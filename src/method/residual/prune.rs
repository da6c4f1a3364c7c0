//! Clauses that can go: the dead and the duplicates.

use super::program::{Predicate, Residual, calls};
use crate::arith::linear::Var;
use crate::base::budget::Stop;
use crate::language::program::{Symbol, Term};
use crate::language::rules::{ClauseText, LiteralText, Mode, Naming};
use crate::method::unfold::{Draft, GoalKind};
use rustc_hash::{FxHashMap, FxHashSet};

impl Predicate {
    /// Whether it has a fact that every call matches.
    fn is_true(&self) -> bool {
        self.clauses.iter().any(|clause| {
            let vars: FxHashSet<Var> = clause.head.iter().filter_map(Term::as_var).collect();
            clause.goals.is_empty()
                && clause.constraint.is_universe()
                && vars.len() == clause.head.len()
                && self.unchecked(clause).is_empty()
        })
    }
}

impl Residual<'_> {
    /// Removes the clauses that can never succeed, and those that are never called.
    pub(super) fn remove_dead(&mut self) -> bool {
        let size = |all: &Self| all.clauses().map(|clause| 1 + clause.1.goals.len()).sum::<usize>();
        let before = size(self);
        let is_true: Vec<bool> = self.predicates.iter().map(Predicate::is_true).collect();
        let can_succeed = |clause: &Draft, succeeds: &[bool]| {
            calls(clause).all(|(_, call)| match call.mode {
                Mode::Positive => succeeds[call.atom.predicate],
                Mode::Negative => !is_true[call.atom.predicate],
                Mode::ForAll { .. } => true,
            })
        };
        let (mut succeeds, mut has_grown) = (vec![false; self.predicates.len()], true);
        while std::mem::take(&mut has_grown) {
            for (index, predicate) in self.predicates.iter().enumerate().rev() {
                if !succeeds[index] && predicate.clauses.iter().any(|c| can_succeed(c, &succeeds)) {
                    (succeeds[index], has_grown) = (true, true);
                }
            }
        }
        // γ1 stays as it is.
        for predicate in &mut self.predicates[self.root..] {
            predicate.clauses.retain(|clause| can_succeed(clause, &succeeds));
            for clause in &mut predicate.clauses {
                clause.goals.retain(|goal| {
                    !matches!(&goal.kind, GoalKind::Folded(call)
                        if matches!(call.mode, Mode::Negative) && !succeeds[call.atom.predicate])
                });
            }
        }
        self.remove_uncalled();
        size(self) < before
    }

    pub(super) fn remove_uncalled(&mut self) {
        let (mut is_called, mut todo) = (vec![false; self.predicates.len()], vec![0, self.root]);
        while let Some(index) = todo.pop() {
            if !std::mem::replace(&mut is_called[index], true) {
                let clauses = self.predicates[index].clauses.iter();
                todo.extend(clauses.flat_map(calls).map(|call| call.1.atom.predicate));
            }
        }
        let uncalled = self.predicates.iter_mut().zip(is_called).filter(|entry| !entry.1);
        uncalled.for_each(|(predicate, _)| predicate.clauses.clear());
    }

    /// Keeps one of each set of equal clauses, and of predicates that have the same clauses.
    pub(super) fn merge_duplicates(&mut self) -> Result<bool, Stop> {
        let (before, mut forms) = (self.clauses().count(), Vec::new());
        for index in 0..self.predicates.len() {
            let (own, mut seen, mut kept) =
                (&self.predicates[index], FxHashSet::default(), Vec::new());
            let mut texts = Vec::new();
            for clause in &own.clauses {
                let text = self.form(own, clause)?;
                let callees: Vec<usize> = calls(clause).map(|call| call.1.atom.predicate).collect();
                if seen.insert((text.clone(), callees)) {
                    kept.push(clause.clone());
                    texts.push(text);
                }
            }
            // The root of a verdict is called by γ1 alone.
            forms.push((
                texts,
                own.args.len(),
                (index <= self.root && self.root > 0).then_some(index),
            ));
            self.predicates[index].clauses = kept;
        }
        let mut firsts = first_equals(&forms);
        loop {
            self.budget.poll()?;
            let callees = |(own, first): (&Predicate, &usize)| {
                let all = own.clauses.iter().flat_map(calls).map(|c| firsts[c.1.atom.predicate]);
                (*first, Vec::from_iter(all))
            };
            let finer =
                first_equals(&Vec::from_iter(self.predicates.iter().zip(&firsts).map(callees)));
            if std::mem::replace(&mut firsts, finer) == firsts {
                break;
            }
        }
        self.change_calls(|atom| atom.predicate = firsts[atom.predicate]);
        self.remove_uncalled();
        Ok(self.clauses().count() < before)
    }

    /// A clause but for the names of its variables and of the predicates that it calls.
    fn form(&self, predicate: &Predicate, clause: &Draft) -> Result<String, Stop> {
        let terms =
            clause.head.iter().chain(clause.goals.iter().flat_map(|goal| goal.kind.terms()));
        let mut places = FxHashMap::default();
        for var in terms.flat_map(Term::vars).chain(0..clause.numeric.len() as Var) {
            let next = places.len() as Var;
            places.entry(var).or_insert(next);
        }
        let mut numeric = clause.numeric.clone();
        places
            .iter()
            .for_each(|(var, place)| numeric[*place as usize] = clause.numeric[*var as usize]);
        let clause = clause.clone().renamed(&|var| places[&var], numeric);
        let (naming, atom) =
            (Naming::default(), |args: &[Term]| Term::apply(Symbol::new("p"), args.into()));
        let body = clause.goals.iter().filter_map(|goal| match &goal.kind {
            GoalKind::Folded(call) => {
                Some(LiteralText::new(&call.mode, &atom(&call.atom.args), &naming))
            }
            GoalKind::Waiting(goal) => Some(LiteralText::waiting(goal, &clause.numeric, &naming)),
            _ => None,
        });
        let constraint = clause.constraint.clone().minimized(self.budget)?;
        let text =
            ClauseText::new(&atom(&clause.head), constraint.constraints(), body.collect(), &naming);
        let conditions = Vec::from_iter(calls(&clause).map(|call| call.1.is_condition));
        Ok(format!("{text} {:?} {conditions:?}", predicate.unchecked(&clause)))
    }
}

/// For each key, the position of the first that equals it.
fn first_equals<T: std::hash::Hash + Eq>(keys: &[T]) -> Vec<usize> {
    let mut firsts = FxHashMap::default();
    keys.iter().enumerate().map(|(at, key)| *firsts.entry(key).or_insert(at)).collect()
}
