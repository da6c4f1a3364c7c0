//! Affine expressions with rational coefficients.

use super::{Form, Var};
use crate::arith::number::{Int, Rat};
use std::ops::{Add, Neg, Sub};

/// `form / denominator`, in lowest terms, with a positive denominator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Expr {
    form: Form,
    denominator: Int,
}

impl Expr {
    /// `denominator` must not be zero.
    pub(crate) fn quotient(form: Form, denominator: Int) -> Expr {
        if denominator.is_one() {
            return Expr { form, denominator };
        }
        let gcd = form.content().gcd(form.constant()).gcd(&denominator);
        let divisor = if denominator.is_negative() { -gcd } else { gcd };
        Expr { form: form.divided(&divisor), denominator: denominator.div_floor(&divisor) }
    }

    pub(crate) fn var(var: Var) -> Expr {
        Form::var(var).into()
    }

    pub(crate) fn number(value: &Rat) -> Expr {
        Expr { form: Form::number(value.numerator()), denominator: value.denominator() }
    }

    /// The expression times its denominator, so of the same sign everywhere.
    pub(crate) fn numerator(&self) -> &Form {
        &self.form
    }

    pub(crate) fn denominator(&self) -> &Int {
        &self.denominator
    }

    pub(crate) fn as_number(&self) -> Option<Rat> {
        self.form.terms().is_empty().then(|| self.value(&[]))
    }

    pub(crate) fn as_var(&self) -> Option<Var> {
        match self.form.terms() {
            [(var, c)] if *c == self.denominator && self.form.constant().is_zero() => Some(*var),
            _ => None,
        }
    }

    pub(crate) fn value(&self, point: &[Rat]) -> Rat {
        self.form.value(point) / Rat::from(&self.denominator)
    }

    pub(crate) fn scaled(&self, factor: &Rat) -> Expr {
        let form = self.form.combine(&factor.numerator(), &Form::default(), &Int::ZERO);
        Expr::quotient(form, factor.denominator() * &self.denominator)
    }

    /// `form` with each variable replaced by an expression.
    pub(crate) fn substitute(form: &Form, mut value: impl FnMut(Var) -> Expr) -> Expr {
        let constant = Expr::from(Form::number(form.constant().clone()));
        form.terms().iter().fold(constant, |sum, (var, c)| sum.plus_times(c, &value(*var)))
    }

    pub(crate) fn substituted(&self, value: impl FnMut(Var) -> Expr) -> Expr {
        let Expr { form, denominator } = Expr::substitute(&self.form, value);
        Expr::quotient(form, denominator * &self.denominator)
    }

    pub(crate) fn renamed(&self, rename: impl FnMut(Var) -> Var) -> Expr {
        Expr::quotient(self.form.renamed(rename), self.denominator.clone())
    }

    /// `self + factor*other`.
    fn plus_times(&self, factor: &Int, other: &Expr) -> Expr {
        let form =
            self.form.combine(&other.denominator, &other.form, &(factor * &self.denominator));
        Expr::quotient(form, &self.denominator * &other.denominator)
    }
}

impl From<Form> for Expr {
    fn from(form: Form) -> Expr {
        Expr { form, denominator: Int::ONE }
    }
}

impl From<i64> for Expr {
    fn from(value: i64) -> Expr {
        Form::number(value.into()).into()
    }
}

impl Add for &Expr {
    type Output = Expr;
    fn add(self, other: &Expr) -> Expr {
        self.plus_times(&Int::ONE, other)
    }
}

impl Sub for &Expr {
    type Output = Expr;
    fn sub(self, other: &Expr) -> Expr {
        self.plus_times(&Int::from(-1), other)
    }
}

impl Neg for &Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        Expr { form: self.form.negated(), denominator: self.denominator.clone() }
    }
}
