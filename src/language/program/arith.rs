//! Arithmetic as it was written. It becomes linear only when it is reached.

use super::{EvalError, Term};
use crate::arith::linear::{Constraint, Expr, Relation};
use crate::arith::number::Rat;
use crate::base::source::Span;
use crate::base::stack::deep;
use smallvec::{SmallVec, smallvec};

#[derive(Clone, Debug)]
pub(crate) enum Arith {
    /// A variable or a number; any other term makes the comparison fail.
    Leaf(Term),
    /// Each summand times a constant.
    Sum(Vec<(Rat, Arith)>),
    /// With the span of the whole product.
    Product(Box<[Arith; 2]>, Span),
    /// With the span of the divisor.
    Quotient(Box<[Arith; 2]>, Span),
}

/// What linearization asks of the engine that runs it.
pub(crate) trait Valuation {
    /// A leaf as an expression: `None` if it is not a number.
    fn leaf(&mut self, term: &Term) -> Option<Expr>;
    /// The value of an expression that the constraints so far fix.
    fn fixed(&mut self, expr: &Expr) -> Option<Rat>;
}

impl Arith {
    /// `None` if a leaf is not a number.
    pub(crate) fn linearize(
        &self,
        valuation: &mut impl Valuation,
    ) -> Result<Option<Expr>, EvalError> {
        let (operands, span) = match self {
            Arith::Leaf(term) => return Ok(valuation.leaf(term)),
            Arith::Sum(summands) => return deep(|| sum(summands, valuation)),
            Arith::Product(operands, span) | Arith::Quotient(operands, span) => (operands, span),
        };
        let [left, right] =
            [&operands[0], &operands[1]].map(|operand| deep(|| operand.linearize(valuation)));
        let (Some(left), Some(right)) = (left?, right?) else { return Ok(None) };
        let mut known = |expr: &Expr| expr.as_number().or_else(|| valuation.fixed(expr));
        let product = match (self, known(&right)) {
            (Arith::Quotient(..), Some(zero)) if zero.is_zero() => {
                return Err(EvalError::ZeroDivisor(span.clone()));
            }
            (Arith::Quotient(..), divisor) => {
                divisor.map(|divisor| left.scaled(&(Rat::ONE / divisor)))
            }
            (_, Some(factor)) => Some(left.scaled(&factor)),
            (_, None) => known(&left).map(|factor| right.scaled(&factor)),
        };
        product.map(Some).ok_or_else(|| EvalError::NonLinear(span.clone()))
    }

    pub(crate) fn map_leaves(&self, change: &mut impl FnMut(&Term) -> Term) -> Arith {
        let mut map = |arith: &Arith| deep(|| arith.map_leaves(change));
        match self {
            Arith::Leaf(term) => Arith::Leaf(change(term)),
            Arith::Sum(summands) => {
                Arith::Sum(summands.iter().map(|(c, arith)| (c.clone(), map(arith))).collect())
            }
            Arith::Product(pair, span) => {
                Arith::Product(Box::new(pair.each_ref().map(map)), span.clone())
            }
            Arith::Quotient(pair, span) => {
                Arith::Quotient(Box::new(pair.each_ref().map(map)), span.clone())
            }
        }
    }

    /// From left to right.
    pub(crate) fn leaves(&self) -> impl Iterator<Item = &Term> {
        let mut pending: SmallVec<[&Arith; 8]> = smallvec![self];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Arith::Leaf(term) => return Some(term),
                    Arith::Sum(summands) => {
                        pending.extend(summands.iter().rev().map(|summand| &summand.1))
                    }
                    Arith::Product(pair, _) | Arith::Quotient(pair, _) => {
                        pending.extend(pair.iter().rev())
                    }
                }
            }
        })
    }
}

/// By halves, so that a long sum does not take quadratic time.
fn sum(
    summands: &[(Rat, Arith)],
    valuation: &mut impl Valuation,
) -> Result<Option<Expr>, EvalError> {
    Ok(match summands {
        [] => Some(Expr::from(0)),
        [(factor, arith)] if *factor == Rat::ONE => arith.linearize(valuation)?,
        [(factor, arith)] => arith.linearize(valuation)?.map(|expr| expr.scaled(factor)),
        _ => {
            let (left, right) = summands.split_at(summands.len() / 2);
            sum(left, valuation)?.zip(sum(right, valuation)?).map(|(left, right)| &left + &right)
        }
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Comparison {
    /// Whether it holds of two numbers that compare so.
    #[inline]
    pub(crate) fn admits(self, order: std::cmp::Ordering) -> bool {
        match self {
            Comparison::Eq => order.is_eq(),
            Comparison::Ne => order.is_ne(),
            Comparison::Lt => order.is_lt(),
            Comparison::Le => order.is_le(),
            Comparison::Gt => order.is_gt(),
            Comparison::Ge => order.is_ge(),
        }
    }

    pub(crate) fn opposite(self) -> Comparison {
        match self {
            Comparison::Eq => Comparison::Ne,
            Comparison::Ne => Comparison::Eq,
            Comparison::Lt => Comparison::Ge,
            Comparison::Le => Comparison::Gt,
            Comparison::Gt => Comparison::Le,
            Comparison::Ge => Comparison::Lt,
        }
    }

    /// The disjoint cases in which `left` compares so with `right`: two for `=\=`.
    pub(crate) fn cases(self, left: &Expr, right: &Expr) -> SmallVec<[Constraint; 2]> {
        let forward = |relation| Constraint::compare(left, relation, right);
        let backward = |relation| Constraint::compare(right, relation, left);
        match self {
            Comparison::Eq => smallvec![forward(Relation::Eq)],
            Comparison::Ne => smallvec![forward(Relation::Lt), backward(Relation::Lt)],
            Comparison::Lt => smallvec![forward(Relation::Lt)],
            Comparison::Le => smallvec![forward(Relation::Le)],
            Comparison::Gt => smallvec![backward(Relation::Lt)],
            Comparison::Ge => smallvec![backward(Relation::Le)],
        }
    }
}
