//! From an assertion to Horn clauses: one for each way in which it can be false.
//!
//! Only the connectives above predicates and quantifiers are multiplied out. A constraint is
//! never opened, however many disjunctions it has.

use super::assertion::{Assertion, Claim, Structure};
use super::draft::Draft;
use super::error::{Cause, Result};
use super::limits::MAX_CASES;
use super::names::identifier;
use super::sexp::Sexp;
use crate::arith::linear::Var;
use crate::base::stack::deep;
use crate::horn::Application;
use crate::logic::{Formula, Node};
use crate::theories::Variable;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The constraint and the calls of `body` are true, and the call `head` is false.
#[derive(Clone)]
struct Case {
    constraint: Formula,
    /// Indices of structures, in order.
    body: Vec<usize>,
    head: Option<usize>,
}

impl Case {
    fn only(constraint: Formula) -> Vec<Case> {
        let is_possible = constraint.truth() != Some(false);
        is_possible.then(|| Case { constraint, body: Vec::new(), head: None }).into_iter().collect()
    }
}

struct Splitter<'a, 's, 'r> {
    assertion: &'r Assertion<'a, 's>,
    command: Sexp<'a>,
    known: FxHashMap<(usize, bool), Vec<Case>>,
}

impl<'a> Assertion<'a, '_> {
    /// The clauses which say that `claim` never has the truth `excluded`.
    pub(super) fn clauses(
        &self,
        claim: &Claim,
        excluded: bool,
        command: Sexp<'a>,
    ) -> Result<Vec<Draft<'a>>> {
        let mut splitter = Splitter { assertion: self, command, known: FxHashMap::default() };
        let cases = splitter.claim(claim, excluded)?;
        let clause = |(index, case): (usize, &Case)| {
            let clause = self.clause(case, command);
            if index > 0 {
                let size =
                    clause.constraint.subformulas().count() + clause.constraint.vars().count();
                self.script.spend(size + clause.vars.len(), command)?;
            }
            Ok(clause)
        };
        cases.iter().enumerate().map(clause).collect()
    }

    fn clause(&self, case: &Case, command: Sexp) -> Draft<'a> {
        let call = |index: &usize| match &self.structures[*index] {
            Structure::Call(call, _) => Some(call.clone()),
            _ => None,
        };
        let mut head = case.head.as_ref().and_then(call);
        let mut body: Vec<Application> = case.body.iter().filter_map(call).collect();
        let args = body.iter().chain(&head).flat_map(|call| call.args.iter().copied());
        let (used, definitions) = self.needs(args.chain(case.constraint.vars()));
        let whole = Formula::and(std::iter::once(case.constraint.clone()).chain(definitions));
        let signed = |(part, truth): (&Formula, bool)| {
            if truth { part.clone() } else { self.negation(part) }
        };
        let mut constraint = match whole.node() {
            Node::And(_) | Node::Not(_) => {
                Formula::and(whole.conjuncts(true).into_iter().map(signed))
            }
            _ => whole,
        };
        let mut vars: Vec<Variable> = used.iter().map(|v| self.vars[*v as usize].clone()).collect();
        if used.iter().zip(0..).any(|(var, index)| *var != index) {
            let rename = |var: Var| used.partition_point(|other| *other < var) as Var;
            for call in vars.iter_mut().filter_map(|var| var.call.as_mut()) {
                for arg in &mut Arc::make_mut(call).args {
                    *arg = arg.renamed(rename);
                }
            }
            constraint = constraint.renamed(rename);
            let args = body.iter_mut().chain(&mut head).flat_map(|call| &mut call.args);
            args.for_each(|var| *var = rename(*var));
        }
        let names =
            used.iter().map(|var| self.names.get(*var as usize).copied().flatten()).collect();
        Draft { vars, names, head, body, constraint, span: command.span() }
    }

    /// The variables with those that their definitions and calls speak of, in order, and the
    /// definitions.
    pub(super) fn needs(&self, vars: impl Iterator<Item = Var>) -> (Vec<Var>, Vec<Formula>) {
        let mut is_used = vec![false; self.vars.len()];
        let (mut wanted, mut used): (Vec<Var>, Vec<Var>) = (vars.collect(), Vec::new());
        let (mut pending, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(var) = wanted.pop() {
            if std::mem::replace(&mut is_used[var as usize], true) {
                continue;
            }
            used.push(var);
            wanted.extend(self.vars[var as usize].operands());
            pending.extend(self.definitions.get(&var));
            while let Some(formula) = pending.pop() {
                if seen.insert(formula.id()) {
                    pending.extend(formula.parts());
                    wanted.extend(formula.form().iter().flat_map(|form| form.vars()));
                }
            }
        }
        used.sort_unstable();
        let definitions =
            used.iter().filter_map(|var| self.definitions.get(var)).cloned().collect();
        (used, definitions)
    }
}

impl Splitter<'_, '_, '_> {
    /// The cases in which `claim` has the given truth.
    fn claim(&mut self, claim: &Claim, truth: bool) -> Result<Vec<Case>> {
        match claim {
            Claim::Constraint(formula) => Ok(self.constraint(formula, truth)),
            Claim::Structure(index) => self.structure(*index, truth),
        }
    }

    fn constraint(&self, formula: &Formula, truth: bool) -> Vec<Case> {
        Case::only(if truth { formula.clone() } else { self.assertion.negation(formula) })
    }

    fn structure(&mut self, index: usize, truth: bool) -> Result<Vec<Case>> {
        let cases = match self.known.get(&(index, truth)) {
            Some(cases) => cases.clone(),
            None => {
                let cases = deep(|| self.split(index, truth))?;
                self.known.insert((index, truth), cases.clone());
                cases
            }
        };
        let size = cases.iter().map(|case| 1 + case.body.len() / 4).sum();
        self.assertion.script.spend(size, self.command)?;
        Ok(cases)
    }

    fn split(&mut self, index: usize, truth: bool) -> Result<Vec<Case>> {
        match &self.assertion.structures[index] {
            Structure::Call(..) => {
                let (body, head) = if truth { (vec![index], None) } else { (vec![], Some(index)) };
                Ok(vec![Case { constraint: Formula::constant(true), body, head }])
            }
            Structure::Not(inner) => self.structure(*inner, !truth),
            Structure::Branch { condition, then, otherwise } => {
                let mut cases = Vec::new();
                for (is_met, branch) in [(true, then), (false, otherwise)] {
                    let (guards, rest) =
                        (self.claim(condition, is_met)?, self.claim(branch, truth)?);
                    cases.extend(self.product(&guards, &rest)?);
                }
                self.merged(cases)
            }
            Structure::Quantified { is_forall, body, .. } if *is_forall != truth => {
                self.claim(body, truth)
            }
            // It holds for all values: no value makes it fail.
            Structure::Quantified { made, is_forall, body, word } => {
                let cause = if *is_forall { Cause::Universal } else { Cause::Existential };
                let failures = self.claim(body, !truth)?;
                let is_plain = failures.iter().all(|c| c.body.is_empty() && c.head.is_none());
                let failure = Formula::or(failures.into_iter().map(|case| case.constraint));
                let some = is_plain.then(|| self.assertion.eliminated(failure, made, *word));
                match some.transpose()?.flatten() {
                    Some(some) => Ok(self.constraint(&some, false)),
                    None => Err(word.error(cause)),
                }
            }
            Structure::Junction { is_and, constraint, parts } => {
                let mut cases = self.constraint(constraint, truth);
                for part in parts {
                    let others = self.structure(*part, truth)?;
                    if *is_and == truth {
                        cases = self.product(&cases, &others)?;
                    } else {
                        cases.extend(others);
                    }
                }
                self.merged(cases)
            }
        }
    }

    fn product(&self, left: &[Case], right: &[Case]) -> Result<Vec<Case>> {
        if left.len().saturating_mul(right.len()) > MAX_CASES {
            return Err(self.command.error(Cause::TooManyCases));
        }
        let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
        self.merged(pairs.map(|(a, b)| self.both(a, b)).collect::<Result<_>>()?)
    }

    fn both(&self, a: &Case, b: &Case) -> Result<Case> {
        if let (Some(first), Some(second)) = (a.head, b.head)
            && first != second
            && let Structure::Call(_, place) = self.assertion.structures[first.min(second)]
        {
            return Err(place.error(Cause::SecondHead(identifier(place).excerpt())));
        }
        let mut body = [&a.body[..], &b.body[..]].concat();
        self.assertion.script.spend(1 + body.len() / 4, self.command)?;
        body.sort();
        body.dedup();
        let constraint = Formula::and([a.constraint.clone(), b.constraint.clone()]);
        Ok(Case { constraint, body, head: a.head.or(b.head) })
    }

    /// Cases with the same calls become one.
    fn merged(&self, cases: Vec<Case>) -> Result<Vec<Case>> {
        if cases.len() <= 1 {
            return Ok(cases);
        }
        let mut places: FxHashMap<(Vec<usize>, Option<usize>), usize> = FxHashMap::default();
        let mut merged: Vec<Case> = Vec::new();
        for case in cases {
            let place = *places.entry((case.body.clone(), case.head)).or_insert(merged.len());
            match merged.get_mut(place) {
                Some(same) => {
                    same.constraint = Formula::or([same.constraint.clone(), case.constraint])
                }
                None => merged.push(case),
            }
        }
        if merged.len() > MAX_CASES {
            return Err(self.command.error(Cause::TooManyCases));
        }
        Ok(merged)
    }
}
