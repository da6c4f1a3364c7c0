//! The built-ins of `library(clpq)`.

use super::machine::{Context, Machine, Outcome};
use super::region::{Numbering, Region};
use crate::arith::linear::{Constraint, Domain, Expr, Form, Optimum, Relation, Solver};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Arith, Builtin, Comparison, Frame, Halt, Term};

impl Machine {
    /// Makes numbers of the variables that `builtin` asks about, which may wake a negation.
    pub(super) fn declare_numbers(&mut self, builtin: &Builtin, frame: &mut Frame) {
        let operands: Vec<&Arith> = match builtin {
            Builtin::Entailed(tests) => tests.iter().flat_map(|(a, _, b)| [a, b]).collect(),
            Builtin::Sup(arith, _) | Builtin::Inf(arith, _) => vec![arith],
            Builtin::Maximize(arith) | Builtin::Minimize(arith) => vec![arith],
            Builtin::Prolog(_) | Builtin::First { .. } => Vec::new(),
        };
        for leaf in operands.into_iter().flat_map(Arith::leaves) {
            let term = self.instantiate(leaf, frame);
            self.bindings.numeric(&term);
        }
    }

    pub(super) fn builtin(
        &mut self,
        builtin: &Builtin,
        frame: &mut Frame,
        context: Context,
    ) -> Result<Option<Outcome>, Halt> {
        let (arith, sign, result) = match builtin {
            Builtin::Entailed(tests) => {
                return Ok(self.entails(tests, frame, context)?.then(Outcome::default));
            }
            Builtin::Prolog(_) | Builtin::First { .. } => {
                return Err(Stop::GaveUp("a query cannot run this built-in").into());
            }
            Builtin::Sup(arith, result) => (arith, Rat::ONE, Some(result)),
            Builtin::Inf(arith, result) => (arith, -Rat::ONE, Some(result)),
            Builtin::Maximize(arith) => (arith, Rat::ONE, None),
            Builtin::Minimize(arith) => (arith, -Rat::ONE, None),
        };
        let Some(expr) = self.linearize(arith, frame, context)? else { return Ok(None) };
        let Some(bound) = self.supremum(&expr.scaled(&sign), context.budget)? else {
            return Ok(None);
        };
        let bound = bound * sign;
        Ok(Some(match result {
            Some(result) => {
                let unify = Some((self.instantiate(result, frame), Term::Number(bound)));
                Outcome { constraints: Vec::new(), unify }
            }
            None => {
                let reached = Constraint::compare(&expr, Relation::Eq, &Expr::number(&bound));
                Outcome { constraints: vec![reached], unify: None }
            }
        }))
    }

    fn entails(
        &mut self,
        tests: &[(Arith, Comparison, Arith)],
        frame: &mut Frame,
        context: Context,
    ) -> Result<bool, Halt> {
        for (left, comparison, right) in tests {
            let left = self.linearize(left, frame, context)?;
            let Some((left, right)) = left.zip(self.linearize(right, frame, context)?) else {
                return Ok(false);
            };
            for case in comparison.opposite().cases(&left, &right) {
                let mut vars = Numbering::default();
                let case = case.renamed(|var| vars.number(var));
                let region = self.store.region(&mut vars, context.budget)?;
                if region.meets(Some(case), self.store.domain(), context.budget)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// `None` if `expr` has no upper bound.
    fn supremum(&mut self, expr: &Expr, budget: &Budget) -> Result<Option<Rat>, Stop> {
        let mut vars = Numbering::default();
        let form = expr.numerator().renamed(|var| vars.number(var));
        let region = self.store.region(&mut vars, budget)?;
        let optimum = Solver::new(&region.polyhedron).maximize(&form.clone().into());
        let Optimum::Bounded { value, .. } = optimum else { return Ok(None) };
        let value = match self.store.domain() {
            Domain::Rational => Some(value),
            Domain::Integer => integer_maximum(&region, &form, value.floor(), budget)?,
        };
        Ok(value.map(|value| value / Rat::from(expr.denominator())))
    }
}

/// The greatest value of `form` at an integer point, given that none is above `high`.
fn integer_maximum(
    region: &Region,
    form: &Form,
    mut high: Int,
    budget: &Budget,
) -> Result<Option<Rat>, Stop> {
    if !region.is_inhabited(Domain::Integer, budget)? {
        return Ok(None);
    }
    let reaches = |value: &Int| {
        let value = Form::number(value.clone()).into();
        let at_least = Constraint::compare(&value, Relation::Le, &form.clone().into());
        region.meets(Some(at_least), Domain::Integer, budget)
    };
    let (mut low, mut stride) = (high.clone(), Int::ONE);
    while !reaches(&low)? {
        high = &low - &Int::ONE;
        low = &low - &stride;
        stride = &stride + &stride;
    }
    while low < high {
        let middle = (&low + &high + &Int::ONE).div_floor(&Int::from(2));
        if reaches(&middle)? { low = middle } else { high = &middle - &Int::ONE }
    }
    Ok(Some(Rat::from(&low)))
}
