//! Solving an equation for a variable. Whoever keeps solved equations takes this step for each.

use super::{Constraint, Domain, Expr, Form, Var};
use crate::arith::number::Int;

impl Form {
    /// The value of `var` at which the form is zero. `None` if it has no such variable.
    pub(crate) fn root(&self, var: Var) -> Option<Expr> {
        let factor = self.coefficient(var)?;
        let rest = self.terms().iter().filter(|term| term.0 != var).cloned();
        Some(Expr::quotient(Form::new(rest, self.constant().clone()), -factor))
    }
}

impl Constraint {
    /// The variables that an equation defines: their roots lie in their domains, whatever the
    /// others are. `domain` is `None` for a variable that is no number.
    pub(crate) fn definable(
        &self,
        domain: impl Fn(Var) -> Option<Domain>,
    ) -> impl DoubleEndedIterator<Item = Var> {
        let terms = if self.is_equation() { self.terms() } else { &[] };
        let is_integral = terms.iter().all(|term| domain(term.0) == Some(Domain::Integer));
        let is_defined = move |(var, factor): &&(Var, Int)| {
            is_integral && factor.is_unit() || domain(*var) == Some(Domain::Rational)
        };
        terms.iter().filter(is_defined).map(|term| term.0)
    }
}
