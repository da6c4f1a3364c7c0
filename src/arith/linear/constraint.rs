//! Atomic constraints.

use super::{Expr, Form, Var};
use crate::arith::number::{Int, Rat};
use smallvec::{SmallVec, smallvec};
use std::cmp::Ordering;

/// How a form compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Relation {
    Eq,
    Le,
    Lt,
}

impl Relation {
    fn admits(self, sign: Ordering) -> bool {
        match self {
            Relation::Eq => sign.is_eq(),
            Relation::Le => sign.is_le(),
            Relation::Lt => sign.is_lt(),
        }
    }
}

/// `p = 0`, `p =< 0` or `p < 0`, where the coefficients of `p` are coprime integers.
/// The last variable of an equation has a positive coefficient.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Constraint {
    form: Form,
    relation: Relation,
}

impl Constraint {
    pub(crate) fn new(form: Form, relation: Relation) -> Constraint {
        let content = form.content();
        let gcd = if content.is_one() { content } else { content.gcd(form.constant()) };
        let flip =
            relation == Relation::Eq && form.terms().last().is_some_and(|t| t.1.is_negative());
        let form = match (gcd > Int::ONE, flip) {
            (false, false) => form,
            (false, true) => form.negated(),
            (true, false) => form.divided(&gcd),
            (true, true) => form.divided(&-gcd),
        };
        Constraint { form, relation }
    }

    /// `left = right`, `left =< right` or `left < right`.
    pub(crate) fn compare(left: &Expr, relation: Relation, right: &Expr) -> Constraint {
        let (a, b) = (right.denominator(), -left.denominator());
        Constraint::new(left.numerator().combine(a, right.numerator(), &b), relation)
    }

    /// `var = value`.
    pub(crate) fn assign(var: Var, value: &Rat) -> Constraint {
        Constraint::new(Form::new([(var, value.denominator())], -value.numerator()), Relation::Eq)
    }

    /// `a = b`.
    pub(crate) fn equate(a: Var, b: Var) -> Constraint {
        Constraint::new(Form::new([(a, Int::ONE), (b, Int::from(-1))], Int::ZERO), Relation::Eq)
    }

    pub(crate) fn falsity() -> Constraint {
        Constraint { form: Form::number(Int::ONE), relation: Relation::Le }
    }

    #[inline]
    pub(crate) fn form(&self) -> &Form {
        &self.form
    }

    #[inline]
    pub(crate) fn terms(&self) -> &[(Var, Int)] {
        self.form.terms()
    }

    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        self.form.vars()
    }

    #[inline]
    pub(crate) fn relation(&self) -> Relation {
        self.relation
    }

    #[inline]
    pub(crate) fn is_equation(&self) -> bool {
        self.relation == Relation::Eq
    }

    #[inline]
    pub(crate) fn is_strict(&self) -> bool {
        self.relation == Relation::Lt
    }

    pub(crate) fn with_relation(&self, relation: Relation) -> Constraint {
        Constraint::new(self.form.clone(), relation)
    }

    /// The truth of a constraint without variables.
    #[inline]
    pub(crate) fn truth(&self) -> Option<bool> {
        self.terms().is_empty().then(|| self.relation.admits(self.form.constant().sign()))
    }

    pub(crate) fn holds_at(&self, point: &[Rat]) -> bool {
        self.relation.admits(self.form.value(point).sign())
    }

    /// The constraint as inequations: two for an equation.
    pub(crate) fn halves(&self) -> SmallVec<[Constraint; 2]> {
        if !self.is_equation() {
            return smallvec![self.clone()];
        }
        let half = |form| Constraint { form, relation: Relation::Le };
        smallvec![half(self.form.clone()), half(self.form.negated())]
    }

    /// The disjoint cases of the negation: two for an equation.
    pub(crate) fn negations(&self) -> SmallVec<[Constraint; 2]> {
        self.halves().iter().map(Constraint::complement).collect()
    }

    /// The negation of an inequation.
    pub(crate) fn complement(&self) -> Constraint {
        let relation = if self.is_strict() { Relation::Le } else { Relation::Lt };
        Constraint { form: self.form.negated(), relation }
    }

    pub(crate) fn renamed(&self, rename: impl FnMut(Var) -> Var) -> Constraint {
        Constraint::new(self.form.renamed(rename), self.relation)
    }

    pub(crate) fn substituted(&self, value: impl FnMut(Var) -> Expr) -> Constraint {
        Constraint::new(Expr::substitute(&self.form, value).numerator().clone(), self.relation)
    }

    /// The combination with `other` in which `var` cancels. `other` is an equation, or an
    /// inequation that bounds `var` from the other side.
    pub(crate) fn cancel(&self, var: Var, other: &Constraint) -> Constraint {
        let (Some(a), Some(b)) = (self.form.coefficient(var), other.form.coefficient(var)) else {
            return self.clone();
        };
        let factor = if b.is_negative() { a.clone() } else { -a };
        let form = self.form.combine(&b.abs(), &other.form, &factor);
        Constraint::new(form, self.relation.max(other.relation))
    }

    /// The same integer solutions, with no strict bound and no slack: `2*X < 5` is `X =< 2`.
    pub(crate) fn tightened(&self) -> Constraint {
        if self.is_tight() {
            return self.clone();
        }
        if self.is_equation() {
            // The coefficients are coprime, so the content does not divide the constant.
            return Constraint::falsity();
        }
        let content = self.form.content();
        let constant = self.form.constant() + &Int::from(i64::from(self.is_strict()));
        let rounded_up = -(-constant).div_floor(&content);
        Constraint::new(self.form.divided(&content).with_constant(rounded_up), Relation::Le)
    }

    pub(crate) fn is_tight(&self) -> bool {
        self.terms().is_empty() || !self.is_strict() && self.form.content().is_one()
    }
}

impl std::fmt::Debug for Constraint {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for (var, coefficient) in self.terms() {
            write!(f, "{coefficient}*x{var} + ")?;
        }
        write!(f, "{} {:?} 0", self.form.constant(), self.relation)
    }
}
