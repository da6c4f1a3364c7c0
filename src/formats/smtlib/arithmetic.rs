//! Numeric terms. One that is not affine becomes a fresh variable with a definition.

use super::assertion::{Assertion, Claim, Shortcut, Value};
use super::error::{Cause, Result};
use super::limits::MAX_DIGITS;
use super::operators::Operand;
use super::sexp::{Sexp, after_minus};
use super::vocabulary::Arithmetic;
use crate::arith::linear::{Expr, Form, Relation};
use crate::arith::number::{Int, Rat};
use crate::logic::Formula;
use crate::theories::{Function, Type};
use std::sync::LazyLock;

/// `12` or `1.5`, with an optional minus sign.
pub(super) fn numeral(term: Sexp) -> Result<Value> {
    let unsigned = after_minus(term.text());
    let text = unsigned.unwrap_or(term.text());
    let (whole, fraction) = text.split_once('.').map_or((text, None), |(a, b)| (a, Some(b)));
    let places = fraction.unwrap_or("");
    let malformed = || term.error(Cause::Expected("a number such as `12` or `1.5`"));
    if whole.is_empty() || !whole.bytes().chain(places.bytes()).all(|b| b.is_ascii_digit()) {
        return Err(malformed());
    }
    if whole.len() + places.len() > MAX_DIGITS {
        return Err(term.error(Cause::TooManyDigits));
    }
    let places = places.trim_end_matches('0');
    let (digits, scale) = match places.len() {
        0 => (Int::parse(whole, 10), Int::ONE),
        length => (Int::parse(&[whole, places].concat(), 10), Int::from(10).pow(length as u32)),
    };
    let digits = digits.ok_or_else(malformed)?;
    let form = Form::number(if unsigned.is_some() { -digits } else { digits });
    let sort = if fraction.is_some() { Type::Real } else { Type::Int };
    Ok(Value::Number(Expr::quotient(form, scale), sort))
}

impl Value {
    fn form(&self) -> Option<&Form> {
        match self {
            Value::Number(expr, _) => Some(expr.numerator()),
            Value::Truth(Claim::Constraint(formula)) => formula.form(),
            Value::Truth(Claim::Structure(_)) | Value::Object(..) => None,
        }
    }

    fn integers(&self) -> impl Iterator<Item = &Int> {
        let denominator = if let Value::Number(e, _) = self { Some(e.denominator()) } else { None };
        let factors = self.form().into_iter().flat_map(Form::terms).map(|term| &term.1);
        factors.chain(self.form().map(Form::constant)).chain(denominator)
    }

    /// The bits of its largest number, or none if each fits a word.
    fn long_bits(&self) -> usize {
        let Some(form) = self.form() else { return 0 };
        let bits = |int: &Int| if int.to_i64().is_some() { 0 } else { int.bits() };
        let most = form.terms().iter().fold(bits(form.constant()), |most, t| most.max(bits(&t.1)));
        if let Value::Number(expr, _) = self { most.max(bits(expr.denominator())) } else { most }
    }

    /// The variables that it has in one row, and one for the rest.
    pub(super) fn width(&self) -> usize {
        1 + self.form().map_or(0, |form| form.terms().len())
    }

    /// The room that its largest number takes, in terms. A hundred digits are 332 bits.
    pub(super) fn weight(&self) -> usize {
        match self.long_bits() {
            0 => 1,
            1..=332 => 4,
            _ => MAX_DIGITS / 50,
        }
    }

    /// How much it counts towards the limit on expansion.
    pub(super) fn size(&self) -> usize {
        self.width() * self.weight()
    }
}

impl<'a> Assertion<'a, '_> {
    /// Holds a value against the limits on digits and on expansion.
    pub(super) fn account(&self, value: &Value, term: Sexp) -> Result<()> {
        static BOUND: LazyLock<Int> = LazyLock::new(|| Int::from(10).pow(MAX_DIGITS as u32));
        let bits = value.long_bits();
        if bits == 0 {
            return self.script.spend(value.width(), term);
        } else if bits > 3 * MAX_DIGITS && value.integers().any(|int| int.abs() >= *BOUND) {
            return Err(term.error(Cause::TooManyDigits));
        }
        self.script.spend(value.size(), term)
    }

    pub(super) fn calculate(
        &mut self,
        function: Arithmetic,
        mut operands: Vec<Operand>,
        term: Sexp,
    ) -> Result<Value> {
        use Arithmetic::*;
        let is_int = operands.iter().all(|(value, _)| value.sort() == Type::Int);
        let sort = match function {
            Div | Mod | Rem | ToInt => Type::Int,
            Add | Subtract | Multiply | Abs if is_int => Type::Int,
            _ => Type::Real,
        };
        if matches!(function, Div | Mod | Rem) {
            // Z3 rounds a real operand down.
            for (value, _) in &mut operands {
                if let Value::Number(expr, Type::Real) = value {
                    *value = Value::Number(self.floor(expr), Type::Int);
                }
            }
        }
        let number = |(value, place): Operand| value.number(place);
        if function == Add && operands.len() > 2 && operands.iter().all(is_whole) {
            return Ok(Value::Number(long_sum(operands.into_iter().map(number))?, sort));
        }
        let is_unary = operands.len() == 1;
        let mut operands = operands.into_iter();
        let mut result = operands.next().map_or(Ok(Expr::from(0)), number)?;
        for (index, operand) in operands.enumerate() {
            if index > 0 {
                self.account(&Value::Number(result.clone(), sort), term)?;
            }
            let place = operand.1;
            result = self.binary(function, &result, &number(operand)?, place)?;
        }
        let result = match function {
            Subtract if is_unary => -&result,
            Abs => {
                let is_natural = self.compare(&Expr::from(0), Relation::Le, &result);
                self.choice(is_natural, result.clone(), -&result, sort)
            }
            ToInt => self.floor(&result),
            IsInt => {
                let floor = self.floor(&result);
                return Ok(truth(self.compare(&floor, Relation::Eq, &result)));
            }
            _ => result,
        };
        Ok(Value::Number(result, sort))
    }

    fn binary(
        &mut self,
        function: Arithmetic,
        left: &Expr,
        right: &Expr,
        place: Sexp,
    ) -> Result<Expr> {
        Ok(match (function, right.as_number()) {
            (Arithmetic::Add, _) => left + right,
            (Arithmetic::Subtract, _) => left - right,
            (Arithmetic::Multiply, Some(factor)) => left.scaled(&factor),
            (Arithmetic::Multiply, _) if let Some(by) = left.as_number() => right.scaled(&by),
            (_, None) => self.nonlinear(function, left, right, place)?,
            (_, Some(zero)) if zero.is_zero() => return Err(place.error(Cause::ZeroDivisor)),
            (Arithmetic::Divide, Some(divisor)) => left.scaled(&(Rat::from(1) / divisor)),
            (_, Some(divisor)) => {
                // The remainder is never negative, so only the quotient takes the divisor's sign.
                // Z3's `rem` is `mod` with that sign.
                let divisor = divisor.numerator();
                let result = match function {
                    Arithmetic::Div => self.quotient(left, &divisor.abs()),
                    _ => self.remainder(left, divisor.abs()),
                };
                if divisor.is_negative() && function != Arithmetic::Mod { -&result } else { result }
            }
        })
    }

    fn nonlinear(&mut self, operator: Arithmetic, x: &Expr, y: &Expr, place: Sexp) -> Result<Expr> {
        let (function, sort) = match operator {
            Arithmetic::Multiply => (Function::Product, Type::Real),
            Arithmetic::Divide => (Function::Quotient, Type::Real),
            Arithmetic::Div => (Function::Div, Type::Int),
            _ => (Function::Mod, Type::Int),
        };
        let operands = [x, y].map(|expr| ((Value::Number(expr.clone(), sort), place), sort));
        let result = self.called(function, operands)?.number(place)?;
        if operator != Arithmetic::Rem {
            return Ok(result);
        }
        let is_natural = self.compare(&Expr::from(0), Relation::Le, y);
        Ok(self.choice(is_natural, result.clone(), -&result, Type::Int))
    }

    /// `((_ divisible N) TERM)`, the one indexed function of arithmetic.
    pub(super) fn divisible(&mut self, word: Sexp<'a>, term: Sexp<'a>) -> Result<Value> {
        const SHAPE: &str = "`((_ divisible N) TERM)`";
        let ([_, _, divisor], [_, dividend]) = (word.fields(SHAPE)?, term.fields(SHAPE)?);
        let operands = vec![(self.term(dividend)?, dividend), (numeral(divisor)?, divisor)];
        let remainder = self.calculate(Arithmetic::Mod, operands, term)?.number(term)?;
        Ok(truth(self.equation(&remainder, &Expr::from(0))))
    }

    fn floor(&mut self, expr: &Expr) -> Expr {
        self.quotient(&expr.numerator().clone().into(), expr.denominator())
    }

    /// `dividend / modulus` rounded down, for a positive modulus and a dividend with whole
    /// coefficients.
    fn quotient(&mut self, dividend: &Expr, modulus: &Int) -> Expr {
        let form = dividend.numerator();
        if self.is_integral(form) && form.content().mod_floor(modulus).is_zero() {
            return form.divided(modulus).into();
        }
        let key = (dividend.clone(), modulus.clone());
        if let Some(var) = self.quotients.get(&key) {
            return Expr::var(*var);
        }
        let (var, modulus) = (self.fresh(Type::Int), Rat::from(modulus));
        let rest = dividend - &Expr::var(var).scaled(&modulus);
        let low = self.compare(&Expr::from(0), Relation::Le, &rest);
        let high = self.compare(&rest, Relation::Lt, &Expr::number(&modulus));
        self.definitions.insert(var, Formula::and([low, high]));
        self.quotients.insert(key, var);
        Expr::var(var)
    }

    fn remainder(&mut self, dividend: &Expr, modulus: Int) -> Expr {
        let rest = dividend - &self.quotient(dividend, &modulus).scaled(&Rat::from(&modulus));
        if rest.as_number().is_some() {
            return rest;
        }
        let var = self.fresh(Type::Int);
        self.definitions.insert(var, self.compare(&Expr::var(var), Relation::Eq, &rest));
        if self.is_integral(dividend.numerator()) {
            self.shortcuts.insert(var, Shortcut::Remainder { dividend: dividend.clone(), modulus });
        }
        Expr::var(var)
    }
}

fn truth(formula: Formula) -> Value {
    Value::Truth(Claim::Constraint(formula))
}

fn is_whole((value, _): &Operand) -> bool {
    matches!(value, Value::Number(expr, _) if expr.denominator().is_one())
}

/// Adding summands without denominators in one go avoids the quadratic time of a fold.
fn long_sum(summands: impl Iterator<Item = Result<Expr>>) -> Result<Expr> {
    let (mut terms, mut constant) = (Vec::new(), Int::ZERO);
    for summand in summands {
        let summand = summand?;
        terms.extend_from_slice(summand.numerator().terms());
        constant += summand.numerator().constant();
    }
    Ok(Form::new(terms, constant).into())
}
