//! The meaning of the built-in functions that give a `Bool`.

use super::assertion::{Assertion, Claim, Value};
use super::error::{Cause, Result};
use super::names::check_arity;
use super::sexp::{Items, Sexp};
use super::vocabulary::Operator;
use crate::logic::Formula;
use crate::theories::Type;

/// An argument's value, and the term that it came from.
pub(super) type Operand<'a> = (Value, Sexp<'a>);

impl<'a> Assertion<'a, '_> {
    pub(super) fn operate(
        &mut self,
        operator: Operator,
        word: Sexp<'a>,
        args: Items<'a>,
        term: Sexp<'a>,
    ) -> Result<Value> {
        let count = args.clone().count();
        check_arity(word, count, operator.arity())?;
        if term.symbol().is_some() && !matches!(operator, Operator::Constant(_)) {
            return Err(term.error(Cause::Expected("a term, not a function alone")));
        }
        let mut operands = Vec::with_capacity(count);
        for arg in args {
            operands.push((self.term(arg)?, arg));
        }
        self.combine(operator, operands, term)
    }

    /// Apart from [`Self::operate`], whose frame is on the stack once for each level of nesting.
    #[inline(never)]
    fn combine(&mut self, operator: Operator, operands: Vec<Operand>, term: Sexp) -> Result<Value> {
        // One large factor or denominator makes every coefficient large: count that beforehand.
        if let Some(weight @ 2..) = operands.iter().map(|(value, _)| value.weight()).max() {
            let width: usize = operands.iter().map(|(value, _)| value.width()).sum();
            self.script.spend(weight * width, term)?;
        }
        Ok(Value::Truth(match operator {
            Operator::Arithmetic(function) => return self.calculate(function, operands, term),
            Operator::Ite => return self.ite(&operands),
            Operator::Select | Operator::Store => return self.access(operands),
            Operator::Constant(truth) => Claim::Constraint(Formula::constant(truth)),
            Operator::Not => self.not(&claims(operands)?[0]),
            Operator::Junction { is_and } => self.junction(is_and, claims(operands)?),
            Operator::Implies => {
                let mut parts = claims(operands)?;
                parts.iter_mut().rev().skip(1).for_each(|premise| *premise = self.not(premise));
                self.junction(false, parts)
            }
            Operator::Xor => {
                let none = Claim::Constraint(Formula::constant(false));
                claims(operands)?.into_iter().fold(none, |sum, next| {
                    let flipped = self.not(&sum);
                    self.branch(&next, flipped, sum)
                })
            }
            Operator::Equal => self.chain(&operands, Self::equal)?,
            Operator::Distinct => self.distinct(&operands, term)?,
            Operator::Compare { relation, is_flipped } => self.chain(&operands, |this, a, b| {
                let (a, b) = (a.0.clone().number(a.1)?, b.0.clone().number(b.1)?);
                let (low, high) = if is_flipped { (b, a) } else { (a, b) };
                Ok(Claim::Constraint(this.compare(&low, relation, &high)))
            })?,
        }))
    }

    /// `link` of each operand and the next.
    fn chain(
        &mut self,
        operands: &[Operand],
        link: impl Fn(&mut Self, &Operand, &Operand) -> Result<Claim>,
    ) -> Result<Claim> {
        if let [a, b] = operands {
            return link(self, a, b);
        }
        let links = operands.windows(2).map(|pair| link(self, &pair[0], &pair[1]));
        let links = links.collect::<Result<_>>()?;
        Ok(self.junction(true, links))
    }

    fn equal(&mut self, (a, first): &Operand, (b, place): &Operand) -> Result<Claim> {
        Ok(match a {
            Value::Number(a, _) => Claim::Constraint(self.equation(a, &b.clone().number(*place)?)),
            Value::Truth(a) => {
                let b = b.clone().claim(*place)?;
                let other = self.not(&b);
                self.branch(a, b, other)
            }
            Value::Object(..) => {
                Claim::Constraint(self.same((a.clone(), *first), (b.clone(), *place))?)
            }
        })
    }

    fn distinct(&mut self, operands: &[Operand], term: Sexp) -> Result<Claim> {
        let mut pairs = Vec::new();
        for (index, b) in operands.iter().enumerate() {
            for a in &operands[..index] {
                self.script.spend(a.0.size() + b.0.size(), term)?;
                let equal = self.equal(a, b)?;
                pairs.push(self.not(&equal));
            }
        }
        Ok(self.junction(true, pairs))
    }

    pub(super) fn ite(&mut self, operands: &[Operand]) -> Result<Value> {
        let [(condition, place), (then, _), (otherwise, last)] =
            [0, 1, 2].map(|i| operands[i].clone());
        let condition = condition.claim(place)?;
        match then {
            Value::Truth(then) => {
                Ok(Value::Truth(self.branch(&condition, then, otherwise.claim(last)?)))
            }
            Value::Number(then, sort) => {
                let condition = condition.constraint("the condition of a numeric `ite`", place)?;
                let sort = if otherwise.sort() == sort { sort } else { Type::Real };
                Ok(Value::Number(self.choice(condition, then, otherwise.number(last)?, sort), sort))
            }
            Value::Object(_, sort) => {
                let condition = condition.constraint("the condition of this `ite`", place)?;
                self.either(&condition, [(then, last), (otherwise, last)], sort)
            }
        }
    }
}

fn claims(operands: Vec<Operand>) -> Result<Vec<Claim>> {
    operands.into_iter().map(|(value, place)| value.claim(place)).collect()
}
