//! Linear facts about products and quotients.

use super::builder::{Builder, choice, implies};
use super::terms::{Call, Function};
use super::types::Type;
use crate::arith::linear::Relation::{Eq, Le, Lt};
use crate::arith::linear::{Expr, Form};
use crate::arith::number::Rat;
use crate::logic::Formula;

/// A product of sums is multiplied out if that gives at most this many.
const MAX_MONOMIALS: usize = 9;

/// A value for each factor. The plane that touches the product there is exact wherever either
/// factor has its value, and a bound elsewhere.
pub(crate) type Tangent = [Rat; 2];

impl Builder<'_> {
    /// What holds of `result` if it is that call. A quotient is reduced to a product.
    pub(super) fn arithmetic(&mut self, result: &Expr, Call { function, args }: &Call) -> Formula {
        let [x, y] = &args[..] else { return Formula::constant(true) };
        let (zero, times) = (Expr::from(0), Function::Product);
        let fact = match function {
            Function::Product => {
                return Formula::and([self.signs(result, x, y), self.expansion(result, x, y)]);
            }
            Function::Quotient => {
                let product = self.apply(times, vec![result.clone(), y.clone()]);
                self.compare(&product, Eq, x)
            }
            Function::Div => {
                let rest = x - &self.apply(times, vec![result.clone(), y.clone()]);
                let [up, down] = [y, &-y].map(|size| self.compare(&rest, Lt, size));
                let is_small = choice(&self.compare(&zero, Lt, y), up, down);
                Formula::and([self.compare(&zero, Le, &rest), is_small])
            }
            Function::Mod => {
                let quotient = self.apply(Function::Div, args.clone());
                let product = self.apply(times, vec![quotient, y.clone()]);
                self.compare(result, Eq, &(x - &product))
            }
            _ => return Formula::constant(true),
        };
        Formula::or([self.compare(y, Eq, &zero), fact])
    }

    /// The cases of the factors' signs. Integers that are not zero are at least 1 in size.
    fn signs(&self, product: &Expr, x: &Expr, y: &Expr) -> Formula {
        let zero = Expr::from(0);
        let quadrant = |(a, b): (i64, i64)| {
            let signed = |term: &Expr, sign: i64| term.scaled(&sign.into());
            let (x, y, size) = (signed(x, a), signed(y, b), signed(product, a * b));
            let least = match self.kind(product) {
                Type::Int => self.compare(&(&x + &y), Le, &(&size + &Expr::from(1))),
                _ => self.compare(&zero, Lt, &size),
            };
            Formula::and([self.compare(&zero, Lt, &x), self.compare(&zero, Lt, &y), least])
        };
        let axis = |factor| Formula::and([factor, product].map(|t| self.compare(t, Eq, &zero)));
        let quadrants = [(1, 1), (-1, -1), (1, -1), (-1, 1)].map(quadrant);
        let cases = if x == y { 3 } else { 6 };
        Formula::or([axis(x)].into_iter().chain(quadrants).chain([axis(y)]).take(cases))
    }

    /// `(i + 1)*n` is `i*n + n`.
    fn expansion(&mut self, product: &Expr, x: &Expr, y: &Expr) -> Formula {
        let (left, right) = (x.numerator(), y.numerator());
        if left.terms().len() * right.terms().len() > MAX_MONOMIALS {
            return Formula::constant(true);
        }
        let mut sum = Expr::from(0);
        for (a, m) in summands(left) {
            for (b, n) in summands(right) {
                let monomial = self.apply(Function::Product, vec![a.clone(), b]);
                sum = &sum + &monomial.scaled(&(&m * &n));
            }
        }
        self.compare(&product.scaled(&(x.denominator() * y.denominator()).into()), Eq, &sum)
    }

    /// `(x - a)*(y - b)`, which is linear in the product, has the sign that its factors give it.
    pub(super) fn tangent(&self, product: &Expr, [x, y]: [&Expr; 2], [a, b]: &Tangent) -> Formula {
        let plane = &(&x.scaled(b) + &y.scaled(a)) - &Expr::number(&(a * b));
        let offsets = [x - &Expr::number(a), y - &Expr::number(b), product - &plane];
        let has_sign = |at: usize, sign: i64| {
            self.compare(&Expr::from(0), Le, &offsets[at].scaled(&sign.into()))
        };
        Formula::and([(1, 1), (-1, -1), (1, -1), (-1, 1)].map(|(s, t)| {
            implies(&Formula::and([has_sign(0, s), has_sign(1, t)]), has_sign(2, s * t))
        }))
    }
}

fn summands(form: &Form) -> impl Iterator<Item = (Expr, Rat)> {
    let terms = form.terms().iter().map(|(var, factor)| (Expr::var(*var), factor.into()));
    terms.chain([(Expr::from(1), form.constant().into())])
}
