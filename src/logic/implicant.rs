//! The convex piece of a formula that a model lies in.

use crate::arith::linear::{Constraint, Expr, Form, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::charge;
use crate::base::stack::deep;
use crate::logic::{Formula, Node};
use rustc_hash::{FxHashMap, FxHashSet};

/// An atom. A negated one is replaced by the case of its negation that holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Literal {
    Linear(Constraint),
    Divides(Int, Form),
}

impl Literal {
    pub(crate) fn form(&self) -> &Form {
        match self {
            Literal::Linear(constraint) => constraint.form(),
            Literal::Divides(_, form) => form,
        }
    }

    pub(crate) fn linear(&self) -> Option<&Constraint> {
        if let Literal::Linear(constraint) = self { Some(constraint) } else { None }
    }

    /// The literal itself or a case of its negation, whichever holds at `point`.
    pub(crate) fn case_at(&self, point: &[Rat]) -> Option<Literal> {
        match self {
            Literal::Linear(atom) if atom.holds_at(point) => Some(self.clone()),
            Literal::Linear(atom) => {
                atom.negations().into_iter().find(|case| case.holds_at(point)).map(Literal::Linear)
            }
            Literal::Divides(divisor, form) => {
                let constant = form.constant() - &form.value(point).floor().mod_floor(divisor);
                Some(Literal::Divides(divisor.clone(), form.clone().with_constant(constant)))
            }
        }
    }

    /// A variable under `Divides` must get an expression over integer variables.
    pub(crate) fn substituted(&self, value: impl FnMut(Var) -> Expr) -> Literal {
        match self {
            Literal::Linear(constraint) => Literal::Linear(constraint.substituted(value)),
            Literal::Divides(divisor, form) => {
                let value = Expr::substitute(form, value);
                Literal::divides(&(divisor * value.denominator()), value.numerator())
            }
        }
    }

    /// In lowest terms, so that one without a choice in it has no variables.
    pub(crate) fn divides(divisor: &Int, form: &Form) -> Literal {
        let terms = form.terms().iter().map(|(var, c)| (*var, c.mod_floor(divisor)));
        let form = Form::new(terms, form.constant().mod_floor(divisor));
        let gcd = form.content().gcd(form.constant()).gcd(divisor);
        Literal::Divides(divisor.div_floor(&gcd), form.divided(&gcd))
    }

    pub(crate) fn holds_at(&self, point: &[Rat]) -> bool {
        match self {
            Literal::Linear(constraint) => constraint.holds_at(point),
            Literal::Divides(divisor, form) => {
                (form.value(point) / Rat::from(divisor)).is_integer()
            }
        }
    }

    pub(crate) fn formula(&self) -> Formula {
        match self {
            Literal::Linear(constraint) => Formula::atom(constraint.clone()),
            Literal::Divides(divisor, form) => Formula::divides(divisor.clone(), form.clone()),
        }
    }
}

/// Literals that hold at `model` and together imply `formula`. `None` if `formula` is false there.
pub(crate) fn implicant(formula: &Formula, model: &[Rat]) -> Option<Vec<Literal>> {
    let mut truths = Truths { model, known: FxHashMap::default() };
    if !truths.of(formula) {
        return None;
    }
    let (mut pending, mut seen, mut literals) = (vec![formula], FxHashSet::default(), Vec::new());
    seen.insert(formula.id());
    while let Some(formula) = pending.pop() {
        let truth = truths.of(formula);
        let needed = match (formula.node(), truth) {
            (Node::Atom(atom), _) => {
                literals.extend(Literal::Linear(atom.clone()).case_at(model));
                continue;
            }
            (Node::Divides(divisor, form), _) => {
                literals.extend(Literal::Divides(divisor.clone(), form.clone()).case_at(model));
                continue;
            }
            (Node::Not(inner), _) => std::slice::from_ref(inner),
            (Node::And(parts), true) | (Node::Or(parts), false) => parts,
            (Node::And(parts) | Node::Or(parts), _) => {
                let mut deciding = parts.iter().filter(|part| truths.of(part) == truth);
                let first = deciding.next()?;
                let reused = [first].into_iter().chain(deciding).find(|p| seen.contains(&p.id()));
                std::slice::from_ref(reused.unwrap_or(first))
            }
        };
        pending.extend(needed.iter().rev().filter(|part| seen.insert(part.id())));
    }
    Some(literals)
}

struct Truths<'a> {
    model: &'a [Rat],
    known: FxHashMap<usize, bool>,
}

impl Truths<'_> {
    fn of(&mut self, formula: &Formula) -> bool {
        charge(3);
        if let Some(truth) = self.known.get(&formula.id()) {
            return *truth;
        }
        let truth = deep(|| match formula.node() {
            Node::Atom(_) | Node::Divides(..) => formula.holds_at(self.model),
            Node::Not(inner) => !self.of(inner),
            Node::And(parts) => parts.iter().all(|part| self.of(part)),
            Node::Or(parts) => parts.iter().any(|part| self.of(part)),
        });
        self.known.insert(formula.id(), truth);
        truth
    }
}
