//! Arithmetic expressions, with their constants folded.

use super::Lowering;
use crate::arith::number::Rat;
use crate::language::program::{Arith, Builtin, LiteralKind, Term};
use crate::language::syntax::mistake::{Fault, Mistake};
use crate::language::syntax::tree::{Kind, Node};
use smallvec::{SmallVec, smallvec};

pub(super) fn number(value: Rat) -> Arith {
    Arith::Leaf(Term::Number(value))
}

pub(super) fn constant(arith: &Arith) -> Option<&Rat> {
    if let Arith::Leaf(Term::Number(value)) = arith { Some(value) } else { None }
}

/// Whether it has no product or quotient of variables.
pub(super) fn is_linear(arith: &Arith) -> bool {
    match arith {
        Arith::Leaf(_) => true,
        Arith::Sum(summands) => summands.iter().all(|(_, summand)| is_linear(summand)),
        Arith::Product(..) | Arith::Quotient(..) => false,
    }
}

impl Lowering<'_, '_> {
    pub(super) fn arith(&mut self, node: &Node) -> Result<Arith, Fault> {
        match &node.kind {
            Kind::Var(var)
                if self.evaluates && self.sentence.variables[*var as usize].may_be_expression =>
            {
                let expression = self.var(*var);
                Ok(self.value_of(node, expression))
            }
            Kind::Var(var) => Ok(Arith::Leaf(self.var(*var))),
            Kind::Number(value) => Ok(number(value.clone())),
            _ => self.nested(node, |this| match node.parts() {
                ("+" | "-", [_] | [_, _]) => this.sum(node),
                ("*", [left, right]) => this.product(node, left, right),
                ("/" | "rdiv", [left, right]) => this.quotient(node, left, right),
                _ => this.function(node),
            }),
        }
    }

    /// A fresh variable that gets the value of a term, once it has one.
    pub(super) fn value_of(&mut self, node: &Node, expression: Term) -> Arith {
        let value = self.draft.fresh(None);
        let goal = Term::call("is", [value.clone(), expression]);
        self.push(node, LiteralKind::Builtin(Builtin::Prolog(goal)));
        Arith::Leaf(value)
    }

    /// The result of an operation on constants, if it is not too long.
    pub(super) fn folded(&mut self, node: &Node, value: Rat) -> Result<Rat, Fault> {
        self.context.words.digits.admit(value).map_err(|limit| self.sentence.fault(node, limit))
    }

    /// A chain of `+` and `-` as one flat sum, with its constants gathered at the end.
    fn sum(&mut self, node: &Node) -> Result<Arith, Fault> {
        let (mut summands, mut total) = (Vec::with_capacity(2), Rat::ZERO);
        let mut pending: SmallVec<[(&Node, i64); 8]> = smallvec![(node, 1)];
        while let Some((part, sign)) = pending.pop() {
            match part.parts() {
                ("+", [left, right]) => pending.extend([(right, sign), (left, sign)]),
                ("-", [left, right]) => pending.extend([(right, -sign), (left, sign)]),
                ("+", [operand]) => pending.push((operand, sign)),
                ("-", [operand]) => pending.push((operand, -sign)),
                _ => match self.arith(part)? {
                    Arith::Leaf(Term::Number(value)) => {
                        total = self.folded(node, total + value * Rat::from(sign))?;
                    }
                    Arith::Sum(inner) => {
                        summands.extend(inner.into_iter().map(|(c, a)| (c * Rat::from(sign), a)));
                    }
                    other => summands.push((Rat::from(sign), other)),
                },
            }
        }
        if summands.is_empty() {
            return Ok(number(total));
        }
        summands.extend((!total.is_zero()).then(|| (Rat::ONE, number(total))));
        Ok(Arith::Sum(summands))
    }

    fn product(&mut self, node: &Node, left: &Node, right: &Node) -> Result<Arith, Fault> {
        match (self.arith(left)?, self.arith(right)?) {
            (Arith::Leaf(Term::Number(factor)), other)
            | (other, Arith::Leaf(Term::Number(factor))) => self.scaled(node, other, factor),
            (a, b) => Ok(Arith::Product(Box::new([a, b]), self.sentence.span_of(node))),
        }
    }

    fn quotient(&mut self, node: &Node, left: &Node, right: &Node) -> Result<Arith, Fault> {
        let (above, below) = (self.arith(left)?, self.arith(right)?);
        match constant(&below) {
            Some(zero) if zero.is_zero() => Err(self.sentence.fault(right, Mistake::ZeroDivisor)),
            Some(divisor) => self.scaled(node, above, Rat::ONE / divisor),
            None => Ok(Arith::Quotient(Box::new([above, below]), self.sentence.span_of(right))),
        }
    }

    /// A factor of zero drops nothing: what it multiplies may still be in error.
    fn scaled(&mut self, node: &Node, arith: Arith, factor: Rat) -> Result<Arith, Fault> {
        Ok(match arith {
            Arith::Leaf(Term::Number(value)) => number(self.folded(node, value * factor)?),
            other => Arith::Sum(vec![(factor, other)]),
        })
    }
}
