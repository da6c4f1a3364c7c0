//! The built-in functions: their names and arities, and the meaning of those that give a `Bool`.

use super::assertion::{Assertion, Claim, Value};
use super::error::{Cause, Result};
use super::sexp::{Items, Sexp};
use crate::arith::linear::Relation;
use crate::logic::Formula;
use crate::theories::Type;
use std::ops::RangeInclusive;

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Constant(bool),
    Not,
    Junction { is_and: bool },
    Implies,
    Xor,
    Equal,
    Distinct,
    Ite,
    Compare { relation: Relation, is_flipped: bool },
    Arithmetic(Arithmetic),
    Select,
    Store,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Div,
    Mod,
    Rem,
    Abs,
    ToReal,
    ToInt,
    IsInt,
}

/// An argument's value, and the term that it came from.
pub(super) type Operand<'a> = (Value, Sexp<'a>);

/// The most frequent come first.
const OPERATORS: [(&str, Operator); 29] = [
    ("=", Operator::Equal),
    ("-", Operator::Arithmetic(Arithmetic::Subtract)),
    ("+", Operator::Arithmetic(Arithmetic::Add)),
    ("*", Operator::Arithmetic(Arithmetic::Multiply)),
    ("not", Operator::Not),
    ("and", Operator::Junction { is_and: true }),
    ("or", Operator::Junction { is_and: false }),
    ("<=", Operator::Compare { relation: Relation::Le, is_flipped: false }),
    (">=", Operator::Compare { relation: Relation::Le, is_flipped: true }),
    ("<", Operator::Compare { relation: Relation::Lt, is_flipped: false }),
    (">", Operator::Compare { relation: Relation::Lt, is_flipped: true }),
    ("true", Operator::Constant(true)),
    ("false", Operator::Constant(false)),
    ("=>", Operator::Implies),
    ("ite", Operator::Ite),
    ("select", Operator::Select),
    ("store", Operator::Store),
    ("xor", Operator::Xor),
    ("distinct", Operator::Distinct),
    ("/", Operator::Arithmetic(Arithmetic::Divide)),
    ("div", Operator::Arithmetic(Arithmetic::Div)),
    ("mod", Operator::Arithmetic(Arithmetic::Mod)),
    ("rem", Operator::Arithmetic(Arithmetic::Rem)),
    ("abs", Operator::Arithmetic(Arithmetic::Abs)),
    ("to_real", Operator::Arithmetic(Arithmetic::ToReal)),
    ("to_int", Operator::Arithmetic(Arithmetic::ToInt)),
    ("is_int", Operator::Arithmetic(Arithmetic::IsInt)),
    ("implies", Operator::Implies),
    ("iff", Operator::Equal),
];

impl Operator {
    pub(super) fn named(name: &str) -> Option<Operator> {
        OPERATORS.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    pub(super) fn names<'a>() -> impl Iterator<Item = &'a str> {
        OPERATORS.iter().map(|entry| entry.0)
    }

    /// Whether a declaration may not take the name. Files do define their own `abs`, and
    /// `select` where they have no arrays; the other three are Z3's additions to the standard.
    pub(super) fn is_reserved(name: &str) -> bool {
        let is_free = matches!(name, "abs" | "select" | "store" | "rem" | "implies" | "iff");
        Operator::named(name).is_some() && !is_free
    }

    fn arity(self) -> RangeInclusive<usize> {
        use Arithmetic::*;
        match self {
            Operator::Constant(_) => 0..=0,
            Operator::Not | Operator::Arithmetic(Abs | ToReal | ToInt | IsInt) => 1..=1,
            Operator::Arithmetic(Mod | Rem) | Operator::Select => 2..=2,
            Operator::Ite | Operator::Store => 3..=3,
            Operator::Junction { .. } => 0..=usize::MAX,
            Operator::Distinct | Operator::Arithmetic(Add | Subtract | Multiply) => 1..=usize::MAX,
            _ => 2..=usize::MAX,
        }
    }
}

pub(super) fn check_arity(word: Sexp, found: usize, arity: RangeInclusive<usize>) -> Result<()> {
    if arity.contains(&found) {
        return Ok(());
    }
    let bound = if *arity.end() == usize::MAX { "at least " } else { "" };
    let plural = if *arity.start() == 1 { "" } else { "s" };
    let expected = format!("{bound}{} argument{plural}", arity.start());
    Err(word.error(Cause::Arity { name: word.excerpt(), expected, found }))
}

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
