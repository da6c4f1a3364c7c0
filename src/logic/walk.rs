//! Traversals of formulas. Each takes time linear in the number of distinct subformulas.

use super::{Formula, Node};
use crate::arith::linear::{Constraint, Expr, Form, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::charge;
use crate::base::stack::deep;
use rustc_hash::{FxHashMap, FxHashSet};

impl Formula {
    pub(crate) fn parts(&self) -> &[Formula] {
        match self.node() {
            Node::Atom(_) | Node::Divides(..) => &[],
            Node::Not(inner) => std::slice::from_ref(inner),
            Node::And(parts) | Node::Or(parts) => parts,
        }
    }

    /// The form of an `Atom` or a `Divides`.
    pub(crate) fn form(&self) -> Option<&Form> {
        match self.node() {
            Node::Atom(constraint) => Some(constraint.form()),
            Node::Divides(_, form) => Some(form),
            _ => None,
        }
    }

    /// Each distinct subformula once, from left to right, starting with the whole.
    pub(crate) fn subformulas(&self) -> impl Iterator<Item = &Formula> {
        let mut pending = vec![self];
        let mut seen = FxHashSet::default();
        std::iter::from_fn(move || {
            let mut next = pending.pop()?;
            while next.is_shared() && !seen.insert(next.id()) {
                next = pending.pop()?;
            }
            charge(1);
            pending.extend(next.parts().iter().rev());
            Some(next)
        })
    }

    /// The variables, with repeats.
    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        self.subformulas().filter_map(Formula::form).flat_map(Form::vars)
    }

    /// The parts that must all have the given truth for the formula to have `truth`.
    /// None of them is a `Not`, a true `And` or a false `Or`.
    pub(crate) fn conjuncts(&self, truth: bool) -> Vec<(&Formula, bool)> {
        let (mut pending, mut found) = (vec![(self, truth)], Vec::new());
        let mut seen = FxHashSet::default();
        while let Some((formula, truth)) = pending.pop() {
            charge(1);
            if formula.is_shared() && !seen.insert((formula.id(), truth)) {
                continue;
            }
            match (formula.node(), truth) {
                (Node::Not(inner), _) => pending.push((inner, !truth)),
                (Node::And(parts), true) | (Node::Or(parts), false) => {
                    pending.extend(parts.iter().rev().map(|part| (part, truth)));
                }
                _ => found.push((formula, truth)),
            }
        }
        found
    }

    /// Formulas whose conjunction it is if `truth` is true, and else whose disjunction.
    pub(crate) fn operands(&self, truth: bool) -> Vec<Formula> {
        let signed = |(part, own): (&Formula, bool)| {
            if own == truth { part.clone() } else { part.negated() }
        };
        self.conjuncts(truth).into_iter().map(signed).collect()
    }

    /// The formula as constraints that must all hold, if it needs no case split.
    pub(crate) fn as_conjunction(&self) -> Option<Vec<Constraint>> {
        let constraint = |(formula, truth): (&Formula, bool)| match formula.node() {
            Node::Atom(constraint) if truth => Some(constraint.clone()),
            Node::Atom(constraint) if !constraint.is_equation() => Some(constraint.complement()),
            _ => formula.truth().map(|_| Constraint::falsity()),
        };
        self.conjuncts(true).into_iter().map(constraint).collect()
    }

    pub(crate) fn holds_at(&self, point: &[Rat]) -> bool {
        self.evaluate(point, &mut FxHashMap::default())
    }

    fn evaluate(&self, point: &[Rat], known: &mut FxHashMap<usize, bool>) -> bool {
        let mut value = |part: &Formula| {
            if part.parts().is_empty() || !part.is_shared() {
                return deep(|| part.evaluate(point, known));
            }
            known.get(&part.id()).copied().unwrap_or_else(|| {
                let truth = deep(|| part.evaluate(point, known));
                known.insert(part.id(), truth);
                truth
            })
        };
        charge(1);
        match self.node() {
            Node::Atom(constraint) => constraint.holds_at(point),
            Node::Divides(divisor, form) => (form.value(point) / Rat::from(divisor)).is_integer(),
            Node::Not(inner) => !value(inner),
            Node::And(parts) => parts.iter().all(value),
            Node::Or(parts) => parts.iter().any(&mut value),
        }
    }

    /// Two variables may get the same new name.
    pub(crate) fn renamed(&self, rename: impl Fn(Var) -> Var) -> Formula {
        self.mapped(&|constraint| Formula::atom(constraint.renamed(&rename)), &|divisor, form| {
            Formula::divides(divisor.clone(), form.renamed(&rename))
        })
    }

    /// A variable under `Divides` must get an expression over integer variables.
    pub(crate) fn substituted(&self, value: impl Fn(Var) -> Expr) -> Formula {
        self.mapped(
            &|constraint| Formula::atom(constraint.substituted(&value)),
            &|divisor, form| {
                let expr = Expr::substitute(form, &value);
                Formula::divides(divisor * expr.denominator(), expr.numerator().clone())
            },
        )
    }

    /// The formula with each leaf replaced. What was shared stays shared.
    pub(crate) fn mapped(
        &self,
        atom: &dyn Fn(&Constraint) -> Formula,
        divides: &dyn Fn(&Int, &Form) -> Formula,
    ) -> Formula {
        Rewriter { atom, divides, done: FxHashMap::default() }.rewrite(self)
    }
}

struct Rewriter<'a> {
    atom: &'a dyn Fn(&Constraint) -> Formula,
    divides: &'a dyn Fn(&Int, &Form) -> Formula,
    done: FxHashMap<usize, Formula>,
}

impl Rewriter<'_> {
    fn rewrite(&mut self, formula: &Formula) -> Formula {
        let is_shared = formula.is_shared();
        if is_shared && let Some(done) = self.done.get(&formula.id()) {
            return done.clone();
        }
        charge(6);
        let result = deep(|| match formula.node() {
            Node::Atom(constraint) => (self.atom)(constraint),
            Node::Divides(divisor, form) => (self.divides)(divisor, form),
            Node::Not(inner) => self.rewrite(inner).negated(),
            Node::And(parts) => Formula::and(parts.iter().map(|part| self.rewrite(part))),
            Node::Or(parts) => Formula::or(parts.iter().map(|part| self.rewrite(part))),
        });
        if is_shared {
            self.done.insert(formula.id(), result.clone());
        }
        result
    }
}
