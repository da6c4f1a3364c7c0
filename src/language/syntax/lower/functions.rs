//! Prolog's other evaluable functions: as linear constraints where those can express them.

use super::Lowering;
use super::arith::{constant, number};
use crate::arith::number::Rat;
use crate::language::program::functions::{self, Undefined};
use crate::language::program::{Arith, Comparison, Functor, LiteralKind, Numbers, Origin, Term};
use crate::language::syntax::foreign;
use crate::language::syntax::limits::Limit;
use crate::language::syntax::mistake::{Fault, Mistake, excerpt};
use crate::language::syntax::report::Doubt;
use crate::language::syntax::tree::Node;
use std::sync::Arc;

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
            true => !is_operator && node.descendants().any(is_function) && is_evaluable(node),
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
        let (name, args) = node.parts();
        let args: Vec<Arith> = args.iter().map(|arg| self.arith(arg)).collect::<Result<_, _>>()?;
        if !functions::is_exact((name, args.len())) {
            let advice = "arithmetic is exact and linear: `+`, `-`, `*`, `/`, `abs`, `min`, `max`";
            return Err(self.unsupported(node, "in arithmetic", advice));
        }
        let values: Option<Vec<Rat>> = args.iter().map(|arg| constant(arg).cloned()).collect();
        if let Some(values) = values {
            let value = functions::apply(name, &values).map_err(|why| self.undefined(node, why))?;
            return self.folded(node, value).map(number);
        }
        match (name, &args[..]) {
            ("abs", [x]) => {
                Ok(self.extreme(node, [x.clone(), Arith::Sum(vec![(-Rat::ONE, x.clone())])], true))
            }
            ("min" | "max", [x, y]) => {
                Ok(self.extreme(node, [x.clone(), y.clone()], name == "max"))
            }
            ("mod" | "rem" | "div" | "//", [_, y]) if constant(y).is_some_and(Rat::is_zero) => {
                Err(self.undefined(node, Undefined::ZeroDivisor))
            }
            ("mod" | "div", [x, Arith::Leaf(Term::Number(divisor))])
                if divisor.is_integer() && self.context.numbers == Numbers::Integers =>
            {
                Ok(self.division(node, x, divisor))
            }
            _ => Ok(self.waiting(node, args)),
        }
    }

    fn undefined(&self, node: &Node, why: Undefined) -> Fault {
        let is_power = matches!(node.parts().0, "**" | "^" | "pow" | "exp");
        match why {
            Undefined::TooLong => self.sentence.fault(node, Limit::Digits),
            Undefined::ZeroDivisor => {
                self.sentence.fault(&node.children()[usize::from(!is_power)], Mistake::ZeroDivisor)
            }
            Undefined::Fraction if is_power => {
                self.unsupported(node, "on a fraction", "an exponent is an integer")
            }
            Undefined::Fraction => self.unsupported(node, "on a fraction", "it takes integers"),
        }
    }

    fn unsupported(&self, node: &Node, usage: &str, advice: &'static str) -> Fault {
        let name = node.functor().map(foreign::written).unwrap_or_default();
        self.sentence.fault(node, Mistake::Unsupported(format!("`{name}` {usage}"), advice))
    }

    /// A function that no linear constraint expresses is computed once its arguments are known.
    fn waiting(&mut self, node: &Node, args: Vec<Arith>) -> Arith {
        if !self.is_query && (self.context.is_defined)(Functor::new("initial", 1)) {
            let span = self.sentence.span_of(node);
            self.context.report.warn(span.clone(), Doubt::Waiting(excerpt(span.text())));
        }
        let args: Vec<Term> = args.into_iter().map(|arg| self.operand(node, arg)).collect();
        self.value_of(node, Term::call(node.parts().0, args))
    }

    fn operand(&mut self, node: &Node, value: Arith) -> Term {
        if let Arith::Leaf(term) = value { term } else { self.named(node, value) }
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
        let [a, b] = pair.map(|value| self.operand(node, value));
        let result = self.draft.fresh(None);
        self.push(node, LiteralKind::Call(Term::apply(name, vec![a, b, result.clone()])));
        Arith::Leaf(result)
    }

    /// `div` or `mod` over the integers, which round down.
    fn division(&mut self, node: &Node, dividend: &Arith, divisor: &Rat) -> Arith {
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
        if node.parts().0 == "mod" { rest } else { quotient }
    }
}
