//! Prolog's other evaluable functions, as far as linear constraints can express them.

use super::Lowering;
use super::arith::{constant, number};
use crate::arith::number::Rat;
use crate::language::program::{Arith, Comparison, LiteralKind, Numbers, Origin, Term};
use crate::language::syntax::mistake::{Fault, Mistake, excerpt};
use crate::language::syntax::report::Doubt;
use crate::language::syntax::tree::Node;
use crate::language::syntax::{foreign, literal};
use std::sync::Arc;

const CONSTANTS: &str = "it is not linear, so it works on constants only";
const WHOLE: &str = "it needs a constant integer divisor, and `:- integers.` or a constant integer";

fn is_function(node: &Node) -> bool {
    matches!(
        node.parts(),
        ("abs" | "sign" | "floor" | "ceiling" | "truncate" | "round" | "integer", [_])
            | ("sqrt" | "sin" | "cos" | "tan" | "exp" | "log" | "float" | "random" | "\\", [_])
            | ("min" | "max" | "mod" | "rem" | "div" | "//" | "rdiv" | "gcd", [_, _])
            | ("**" | "^" | "pow" | "exp" | "<<" | ">>" | "/\\" | "\\/" | "xor", [_, _])
    )
}

/// Whether Prolog could evaluate it, given the values of its variables.
pub(super) fn is_evaluable(node: &Node) -> bool {
    let is_operation = |node: &Node| matches!(node.parts().0, "+" | "-" | "*" | "/");
    node.descendants().all(|part| {
        part.is_arithmetic()
            || is_function(part)
            || is_operation(part) && !part.children().is_empty()
    })
}

impl Lowering<'_, '_> {
    /// Warns of `X mod 2` in an argument, and of `max(X, Y)` too if it is a side of `=`.
    pub(super) fn warn_if_unevaluated(&mut self, node: &Node, is_side: bool) {
        let is_operator = matches!(node.parts(), ("mod" | "rem" | "div" | "//" | "**", [_, _]));
        let is_suspect = match is_side {
            true => !is_operator && !node.is_arithmetic() && is_evaluable(node),
            false => is_operator && node.children().iter().all(Node::is_arithmetic),
        };
        if is_suspect && !self.keeps_arithmetic {
            let span = self.sentence.span_of(node);
            let doubt = Doubt::Unevaluated(excerpt(span.text()));
            self.context.report.warn(span, doubt);
        }
    }

    pub(super) fn function(&mut self, node: &Node) -> Result<Arith, Fault> {
        if !is_function(node) {
            let text = excerpt(self.sentence.span_of(node).text());
            return Err(self.sentence.fault(node, Mistake::NotNumeric(text)));
        }
        let args = node.children().iter().map(|arg| self.arith(arg));
        let args: Vec<Arith> = args.collect::<Result<_, _>>()?;
        let values: Vec<Option<&Rat>> = args.iter().map(constant).collect();
        let value = match (node.parts().0, &values[..]) {
            ("abs", [Some(x)]) => x.abs(),
            ("sign", [Some(x)]) => Rat::from(x.sign() as i64),
            ("floor", [Some(x)]) => x.floor().into(),
            ("ceiling", [Some(x)]) => x.ceil().into(),
            ("truncate", [Some(x)]) => truncated(x),
            ("round" | "integer", [Some(x)]) => {
                truncated(&(Rat::from(x.sign() as i64) / Rat::from(2) + *x))
            }
            ("min", [Some(x), Some(y)]) => (*x.min(y)).clone(),
            ("max", [Some(x), Some(y)]) => (*x.max(y)).clone(),
            ("**" | "^" | "pow" | "exp", [Some(x), Some(y)]) if y.is_integer() => {
                if x.is_zero() && y.is_negative() {
                    return Err(self.sentence.fault(&node.children()[0], Mistake::ZeroDivisor));
                }
                literal::power(x, &y.numerator())
                    .map_err(|limit| self.sentence.fault(node, limit))?
            }
            ("abs", _) => {
                let negated = Arith::Sum(vec![(-Rat::ONE, args[0].clone())]);
                return Ok(self.extreme(node, [args[0].clone(), negated], true));
            }
            (name @ ("min" | "max"), _) => {
                return Ok(self.extreme(node, [args[0].clone(), args[1].clone()], name == "max"));
            }
            ("mod" | "rem" | "div" | "//", _) => return self.division(node, &args[0], &args[1]),
            ("sign" | "floor" | "ceiling" | "truncate" | "round" | "integer", _) => {
                return Err(self.unsupported(node, "on a variable", CONSTANTS));
            }
            ("**" | "^" | "pow", _) => {
                let advice = "a power needs a constant base and a constant integer exponent";
                return Err(self.unsupported(node, "on these arguments", advice));
            }
            _ => {
                let advice =
                    "arithmetic is exact and linear: `+`, `-`, `*`, `/`, `abs`, `min`, `max`";
                return Err(self.unsupported(node, "in arithmetic", advice));
            }
        };
        self.folded(node, value).map(number)
    }

    fn unsupported(&self, node: &Node, usage: &str, advice: &'static str) -> Fault {
        let name = node.functor().map(foreign::written).unwrap_or_default();
        self.sentence.fault(node, Mistake::Unsupported(format!("`{name}` {usage}"), advice))
    }

    /// The greater or the lesser of two values, by a predicate with a clause for each.
    fn extreme(&mut self, node: &Node, pair: [Arith; 2], is_greater: bool) -> Arith {
        let name = self.context.fresh_name(self.owner, if is_greater { "max" } else { "min" }, 3);
        let (first, second) = match is_greater {
            true => (Comparison::Ge, Comparison::Lt),
            false => (Comparison::Le, Comparison::Gt),
        };
        for (chosen, comparison) in [(0, first), (1, second)] {
            let outer = std::mem::take(&mut self.draft);
            let [a, b] = [(); 2].map(|()| self.draft.fresh(None));
            let head = Term::apply(name, vec![a.clone(), b.clone(), Term::Var(chosen)]);
            self.push(node, LiteralKind::Compare(Arith::Leaf(a), comparison, Arith::Leaf(b)));
            let draft = std::mem::replace(&mut self.draft, outer);
            let clause = draft.finish(head, Origin::Auxiliary, self.sentence.span_of(node));
            self.context.auxiliary.push(Arc::new(clause));
        }
        let [a, b] = pair.map(|value| match value {
            Arith::Leaf(term) => term,
            _ => self.named(node, value),
        });
        let result = self.draft.fresh(None);
        self.push(node, LiteralKind::Call(Term::apply(name, vec![a, b, result.clone()])));
        Arith::Leaf(result)
    }

    /// Integer division. `div` and `mod` round down; `//` and `rem` round toward zero.
    fn division(&mut self, node: &Node, dividend: &Arith, divisor: &Arith) -> Result<Arith, Fault> {
        let name = node.parts().0;
        let (rounds_down, wants_rest) =
            (matches!(name, "div" | "mod"), matches!(name, "mod" | "rem"));
        let divisor = match constant(divisor) {
            Some(zero) if zero.is_zero() => {
                return Err(self.sentence.fault(&node.children()[1], Mistake::ZeroDivisor));
            }
            Some(divisor) if divisor.is_integer() => divisor,
            _ => return Err(self.unsupported(node, "on these arguments", WHOLE)),
        };
        match constant(dividend) {
            Some(value) if value.is_integer() => {
                let exact = value / divisor;
                let quotient = if rounds_down { exact.floor().into() } else { truncated(&exact) };
                Ok(number(if wants_rest { value - &(quotient * divisor) } else { quotient }))
            }
            None if !rounds_down => Err(self.unsupported(
                node,
                "on a variable",
                "`div` and `mod` work over the integers",
            )),
            None if self.context.numbers == Numbers::Integers => {
                let [quotient, rest] = [(); 2].map(|()| Arith::Leaf(self.draft.fresh(None)));
                let whole = vec![(divisor.clone(), quotient.clone()), (Rat::ONE, rest.clone())];
                let (near, far) = match divisor.is_positive() {
                    true => (Comparison::Ge, Comparison::Lt),
                    false => (Comparison::Le, Comparison::Gt),
                };
                for (left, comparison, right) in [
                    (dividend.clone(), Comparison::Eq, Arith::Sum(whole)),
                    (rest.clone(), near, number(Rat::ZERO)),
                    (rest.clone(), far, number(divisor.clone())),
                ] {
                    self.push(node, LiteralKind::Compare(left, comparison, right));
                }
                Ok(if wants_rest { rest } else { quotient })
            }
            _ => Err(self.unsupported(node, "over the rationals", WHOLE)),
        }
    }
}

fn truncated(value: &Rat) -> Rat {
    if value.is_negative() { value.ceil().into() } else { value.floor().into() }
}
