//! Copies terms into a builder, with some of their free variables replaced.

use super::builder::{Builder, tested};
use super::system::Atom;
use super::terms::{Function, Variable, as_test};
use super::types::Case;
use crate::arith::linear::{Expr, Relation, Var};
use crate::base::budget::charge;
use crate::base::stack::deep;
use crate::logic::{Formula, Node};
use rustc_hash::FxHashMap;

/// A sum with more terms keeps a variable, so that a chain of equations costs only its length.
const MAX_TERMS: usize = 24;

/// What a free variable equals, over the variables that are being copied.
#[derive(Clone)]
pub(super) enum Binding {
    Term(Expr),
    Truth(Formula),
    /// Any value with this constructor.
    Case(Case),
}

#[derive(Clone)]
enum Copy {
    Term(Expr),
    Truth(Formula),
}

pub(super) struct Copier<'a> {
    from: &'a [Variable],
    bindings: &'a [Option<Binding>],
    copies: Vec<Option<Copy>>,
    formulas: FxHashMap<usize, Formula>,
    /// How many bindings have become equations again.
    pub(super) undone: usize,
}

impl<'a> Copier<'a> {
    pub(super) fn new(from: &'a [Variable]) -> Copier<'a> {
        Copier::with(from, &[])
    }

    /// No binding may lead back to its own variable.
    pub(super) fn with(from: &'a [Variable], bindings: &'a [Option<Binding>]) -> Copier<'a> {
        let copies = vec![None; from.len()];
        Copier { from, bindings, copies, formulas: FxHashMap::default(), undone: 0 }
    }

    /// Replaces a free variable by a term of the builder.
    pub(super) fn set(&mut self, var: Var, term: Expr) {
        self.copies[var as usize] = Some(Copy::Term(term));
    }

    /// Makes the copy of each argument equal to its value, which is a term of the builder.
    pub(super) fn unify(&mut self, to: &mut Builder, args: &[Expr], values: &[Expr]) {
        let mut rest = Vec::new();
        for (arg, value) in args.iter().zip(values) {
            match arg.as_var().map(|var| (var, &self.from[var as usize])) {
                Some((var, Variable { call: None, kind, .. }))
                    if self.copies[var as usize].is_none() && to.fits(value, *kind) =>
                {
                    self.set(var, value.clone());
                }
                _ => rest.push((arg, value)),
            }
        }
        for (arg, value) in rest {
            let copy = self.term(to, arg);
            let equation = to.equal(&copy, value);
            to.facts.push(equation);
        }
    }

    /// The free variables that have been met, with their copies.
    pub(super) fn met(&self) -> impl Iterator<Item = (Var, &Expr)> {
        (0..).zip(self.from.iter().zip(&self.copies)).filter_map(|(var, pair)| match pair {
            (Variable { call: None, .. }, Some(Copy::Term(term))) => Some((var, term)),
            _ => None,
        })
    }

    pub(super) fn atom(&mut self, to: &mut Builder, atom: &Atom) -> Atom {
        Atom { predicate: atom.predicate, args: self.terms(to, &atom.args) }
    }

    pub(super) fn terms(&mut self, to: &mut Builder, terms: &[Expr]) -> Vec<Expr> {
        terms.iter().map(|term| self.term(to, term)).collect()
    }

    pub(super) fn term(&mut self, to: &mut Builder, term: &Expr) -> Expr {
        match term.as_var() {
            Some(var) => self.var(to, var),
            None => term.substituted(|var| self.var(to, var)),
        }
    }

    /// Adds the copy of a formula to the builder's facts.
    pub(super) fn assert(&mut self, to: &mut Builder, formula: &Formula) {
        let copy = self.formula(to, formula);
        to.facts.push(copy);
    }

    pub(super) fn formula(&mut self, to: &mut Builder, formula: &Formula) -> Formula {
        charge(6);
        let is_kept = formula.is_shared() && !formula.parts().is_empty();
        if is_kept && let Some(copy) = self.formulas.get(&formula.id()) {
            return copy.clone();
        }
        let copy = deep(|| match formula.node() {
            Node::Atom(atom) => match as_test(self.from, atom) {
                Some((var, truths)) => tested(self.truth(to, var), truths),
                None => {
                    let atom = atom.substituted(|var| self.var(to, var));
                    to.atom(atom)
                }
            },
            Node::Divides(divisor, form) => {
                let sum = Expr::substitute(form, |var| self.var(to, var));
                Formula::divides(divisor * sum.denominator(), sum.numerator().clone())
            }
            Node::Not(inner) => self.formula(to, inner).negated(),
            Node::And(parts) => Formula::and(parts.iter().map(|part| self.formula(to, part))),
            Node::Or(parts) => Formula::or(parts.iter().map(|part| self.formula(to, part))),
        });
        if is_kept {
            self.formulas.insert(formula.id(), copy.clone());
        }
        copy
    }

    fn truth(&mut self, to: &mut Builder, var: Var) -> Formula {
        match self.copy(to, var) {
            Copy::Term(term) => to.truth(&term),
            Copy::Truth(formula) => formula,
        }
    }

    fn var(&mut self, to: &mut Builder, var: Var) -> Expr {
        let term = match self.copy(to, var) {
            Copy::Term(term) if term.numerator().terms().len() <= MAX_TERMS => return term,
            Copy::Term(sum) => {
                let name = to.variable(to.kind(&sum));
                to.facts.push(to.compare(&name, Relation::Eq, &sum));
                self.undone += 1;
                name
            }
            Copy::Truth(formula) => to.bit(&formula),
        };
        self.set(var, term.clone());
        term
    }

    fn copy(&mut self, to: &mut Builder, var: Var) -> Copy {
        let at = var as usize;
        self.copies[at].clone().unwrap_or_else(|| {
            let copy = deep(|| self.make(to, at));
            self.copies[at].insert(copy).clone()
        })
    }

    fn make(&mut self, to: &mut Builder, at: usize) -> Copy {
        let variable = &self.from[at];
        Copy::Term(match (&variable.call, self.bindings.get(at).and_then(Option::as_ref)) {
            (Some(call), _) => match (call.function, self.terms(to, &call.args)) {
                (Function::Equal, args) => return Copy::Truth(to.equal(&args[0], &args[1])),
                (function, args) => to.apply(function, args),
            },
            (_, Some(Binding::Term(term))) => self.term(to, term),
            (_, Some(Binding::Truth(formula))) => return Copy::Truth(self.formula(to, formula)),
            (_, Some(Binding::Case(case))) => to.any_of(*case),
            _ if to.types.record(variable.kind).is_some() => to.any(variable.kind),
            _ => to.push(variable.clone()),
        })
    }
}
