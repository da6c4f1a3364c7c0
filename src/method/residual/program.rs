//! A specialized program while it is being tidied.

use crate::arith::linear::Var;
use crate::base::budget::Budget;
use crate::language::program::{Halt, Term};
use crate::language::rules::{Atom, Premise, Rules, Signature};
use crate::method::specialize::Specializer;
use crate::method::unfold::{Draft, GoalKind};

pub(super) struct Predicate {
    pub(super) clauses: Vec<Draft>,
    /// Which variables of its definition its arguments are.
    pub(super) args: Vec<Var>,
    /// For each variable of its definition, whether the callers see to its being a number.
    numeric: Vec<bool>,
}

impl Predicate {
    pub(super) fn is_hole(&self, at: usize) -> bool {
        self.numeric.get(self.args[at] as usize) == Some(&true)
    }

    pub(super) fn unchecked(&self, clause: &Draft) -> Vec<Var> {
        unchecked(clause, |at| self.is_hole(at))
    }
}

/// The variables of a clause that must be numbers, though neither it nor its callers say so.
pub(super) fn unchecked(clause: &Draft, is_hole: impl Fn(usize) -> bool) -> Vec<Var> {
    let mut is_open: Vec<bool> = clause.occurrences().iter().map(|count| *count > 0).collect();
    let holes = (0..clause.head.len()).filter(|at| is_hole(*at));
    let arithmetic = clause.goals.iter().filter(|goal| goal.is_arithmetic(&clause.numeric));
    let terms = holes.map(|at| &clause.head[at]).chain(arithmetic.flat_map(|g| g.kind.terms()));
    let quantified = clause.goals.iter().flat_map(|goal| goal.kind.quantified());
    let constrained = clause.constraint.constraints().flat_map(|row| row.vars());
    let checked = terms.filter_map(Term::as_var).chain(constrained).chain(quantified);
    checked.for_each(|var| is_open[var as usize] = false);
    (0..is_open.len() as Var)
        .filter(|v| is_open[*v as usize] && clause.numeric[*v as usize])
        .collect()
}

pub(super) struct Residual<'a> {
    pub(super) specializer: &'a Specializer,
    /// As in the specializer's rules. One that nothing calls has no clauses.
    pub(super) predicates: Vec<Predicate>,
    /// The root, which with the goal before it must stay as it is called.
    pub(super) root: usize,
    pub(super) budget: &'a Budget,
}

pub(super) fn calls(clause: &Draft) -> impl Iterator<Item = (usize, &Premise)> {
    clause.goals.iter().enumerate().filter_map(|(at, goal)| match &goal.kind {
        GoalKind::Folded(premise) => Some((at, premise)),
        _ => None,
    })
}

impl<'a> Residual<'a> {
    pub(super) fn of(
        specializer: &'a Specializer,
        budget: &'a Budget,
    ) -> Result<Residual<'a>, Halt> {
        let (rules, root) = (specializer.rules(), specializer.definitions()[0].predicate);
        let predicate = |index: usize| {
            let own = specializer.definition_of(index).map(|own| specializer.draft(own));
            let Draft { head, numeric, .. } = own.unwrap_or_default();
            let arity = if index == root {
                specializer.task().root_head().args().len()
            } else {
                head.len()
            };
            let numeric = if index > root { numeric } else { Vec::new() };
            Predicate { clauses: Vec::new(), args: (0..arity as Var).collect(), numeric }
        };
        let predicates = (0..rules.predicates.len()).map(predicate).collect();
        let mut residual = Residual { specializer, predicates, root, budget };
        for rule in &rules.rules {
            let clause = residual.simplified(Draft::of_rule(rule))?;
            residual.predicates[rule.head.predicate].clauses.extend(clause);
        }
        Ok(residual)
    }

    pub(super) fn simplified(&self, clause: Draft) -> Result<Option<Draft>, Halt> {
        let (resolver, domain) = (self.specializer.resolver(), self.specializer.rules().domain());
        let clause = resolver.simplified(Draft { is_unchecked: true, ..clause }, self.budget)?;
        Ok(clause.map(|clause| clause.compacted(domain, self.budget)).transpose()?)
    }

    pub(super) fn clauses(&self) -> impl Iterator<Item = (usize, &Draft)> {
        let all = self.predicates.iter().enumerate();
        all.flat_map(|(index, predicate)| {
            predicate.clauses.iter().map(move |clause| (index, clause))
        })
    }

    /// The predicates that a transformation may change, and that are in use.
    pub(super) fn inner(&self) -> Vec<usize> {
        let all = self.root + 1..self.predicates.len();
        all.filter(|index| !self.predicates[*index].clauses.is_empty()).collect()
    }

    pub(super) fn change_calls(&mut self, mut change: impl FnMut(&mut Atom)) {
        let clauses = self.predicates.iter_mut().flat_map(|predicate| &mut predicate.clauses);
        for goal in clauses.flat_map(|clause| &mut clause.goals) {
            if let GoalKind::Folded(premise) = &mut goal.kind {
                change(&mut premise.atom);
            }
        }
    }

    /// What a predicate stands for, over its arguments. What it no longer has is `_`.
    pub(super) fn meaning(&self, index: usize) -> Option<Term> {
        let meaning = self.specializer.rules().predicates[index].meaning.as_ref()?;
        let place = |var| self.predicates[index].args.iter().position(|own| *own == var);
        Some(
            meaning.substituted(&mut |var| {
                place(var).map_or(Term::atom("_"), |at| Term::Var(at as Var))
            }),
        )
    }

    /// The predicates in use, and where each is in `self`.
    pub(super) fn rules(&self) -> (Rules, Vec<usize>) {
        let called =
            self.clauses().flat_map(|(_, clause)| calls(clause)).map(|c| c.1.atom.predicate);
        let mut used: Vec<usize> = (0..=self.root).chain(called).collect();
        used.sort_unstable();
        used.dedup();
        let (all, place) =
            (self.specializer.rules(), |index| used.partition_point(|own| *own < index));
        let signature = |index: &usize| Signature {
            symbol: all.predicates[*index].symbol,
            meaning: self.meaning(*index),
            extent: None,
        };
        let mut rules = Vec::new();
        for (index, clause) in self.clauses().filter(|clause| used.binary_search(&clause.0).is_ok())
        {
            let mut rule = clause.clone().into_rule(place(index));
            rule.body.iter_mut().for_each(|call| call.atom.predicate = place(call.atom.predicate));
            rules.push(rule);
        }
        (
            Rules { predicates: used.iter().map(signature).collect(), rules, numbers: all.numbers },
            used,
        )
    }
}
