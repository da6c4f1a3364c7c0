//! Affine forms with integer coefficients: the rows of every constraint system.

use super::Var;
use crate::arith::number::{Int, Rat};
use crate::base::budget::charge;
use smallvec::SmallVec;
use std::cmp::Ordering;

/// `q0 + q1*X1 + ... + qk*Xk`. The terms are sorted by variable, and none is zero.
#[derive(Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Form {
    terms: Terms,
    constant: Int,
}

type Terms = SmallVec<[(Var, Int); 2]>;

/// Most forms have one term or two, for which `collect` takes several times as long.
#[inline(always)]
fn mapped(terms: &[(Var, Int)], mut change: impl FnMut(&(Var, Int)) -> (Var, Int)) -> Terms {
    match terms {
        [] => Terms::new(),
        [a] => Terms::from_buf_and_len([change(a), (0, Int::ZERO)], 1),
        [a, b] => Terms::from_buf([change(a), change(b)]),
        _ => Terms::from_vec(terms.iter().map(change).collect()),
    }
}

impl Clone for Form {
    fn clone(&self) -> Form {
        Form { terms: mapped(&self.terms, Clone::clone), constant: self.constant.clone() }
    }
}

impl Form {
    /// The terms may come in any order, and may repeat a variable.
    pub(crate) fn new(terms: impl IntoIterator<Item = (Var, Int)>, constant: Int) -> Form {
        Form::sorted(terms.into_iter().collect(), constant)
    }

    fn sorted(mut terms: Terms, constant: Int) -> Form {
        charge(2 + terms.len() as u64);
        if !terms.is_sorted_by(|a, b| a.0 < b.0) {
            terms.sort_unstable_by_key(|term| term.0);
            terms.dedup_by(|next, kept| {
                let same = next.0 == kept.0;
                if same {
                    kept.1 += &next.1;
                }
                same
            });
        }
        if terms.iter().any(|term| term.1.is_zero()) {
            terms.retain(|term| !term.1.is_zero());
        }
        Form { terms, constant }
    }

    #[inline]
    pub(crate) fn var(var: Var) -> Form {
        Form {
            terms: Terms::from_buf_and_len([(var, Int::ONE), (0, Int::ZERO)], 1),
            constant: Int::ZERO,
        }
    }

    pub(crate) fn number(constant: Int) -> Form {
        Form { terms: SmallVec::new(), constant }
    }

    #[inline]
    pub(crate) fn terms(&self) -> &[(Var, Int)] {
        &self.terms
    }

    #[inline]
    pub(crate) fn constant(&self) -> &Int {
        &self.constant
    }

    pub(crate) fn with_constant(mut self, constant: Int) -> Form {
        self.constant = constant;
        self
    }

    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        self.terms.iter().map(|term| term.0)
    }

    #[inline]
    pub(crate) fn coefficient(&self, var: Var) -> Option<&Int> {
        self.terms.iter().find(|term| term.0 >= var).filter(|term| term.0 == var).map(|t| &t.1)
    }

    pub(crate) fn negated(&self) -> Form {
        self.map(|coefficient| -coefficient)
    }

    /// `a*self + b*other`.
    pub(crate) fn combine(&self, a: &Int, other: &Form, b: &Int) -> Form {
        let (left, right) = (self.terms(), other.terms());
        charge(4 + (left.len() + right.len()) as u64);
        let mut terms = SmallVec::new();
        let (mut i, mut j) = (0, 0);
        loop {
            let order = match (left.get(i), right.get(j)) {
                (Some(x), Some(y)) => x.0.cmp(&y.0),
                (Some(_), None) => Ordering::Less,
                (None, Some(_)) => Ordering::Greater,
                (None, None) => break,
            };
            let term = match order {
                Ordering::Less => (left[i].0, a * &left[i].1),
                Ordering::Greater => (right[j].0, b * &right[j].1),
                Ordering::Equal => (left[i].0, a * &left[i].1 + b * &right[j].1),
            };
            i += usize::from(order.is_le());
            j += usize::from(order.is_ge());
            if !term.1.is_zero() {
                terms.push(term);
            }
        }
        Form { terms, constant: a * &self.constant + b * &other.constant }
    }

    /// The gcd of the variables' coefficients: zero if there are none.
    pub(crate) fn content(&self) -> Int {
        let mut gcd = Int::ZERO;
        for (_, coefficient) in &self.terms {
            if coefficient.is_unit() {
                return Int::ONE;
            }
            gcd = gcd.gcd(coefficient);
            if gcd.is_one() {
                break;
            }
        }
        gcd
    }

    /// Every coefficient divided by `divisor`, which must divide those of the variables.
    /// The constant is rounded down.
    pub(crate) fn divided(&self, divisor: &Int) -> Form {
        self.map(|coefficient| coefficient.div_floor(divisor))
    }

    fn map(&self, change: impl Fn(&Int) -> Int) -> Form {
        let terms = mapped(&self.terms, |(var, c)| (*var, change(c)));
        Form { terms, constant: change(&self.constant) }
    }

    /// Two variables may get the same new name.
    pub(crate) fn renamed(&self, mut rename: impl FnMut(Var) -> Var) -> Form {
        Form::sorted(mapped(&self.terms, |(v, c)| (rename(*v), c.clone())), self.constant.clone())
    }

    pub(crate) fn value(&self, point: &[Rat]) -> Rat {
        charge(1 + self.terms.len() as u64 / 2);
        let mut sum = Rat::from(&self.constant);
        for (var, coefficient) in &self.terms {
            if let Some(value) = point.get(*var as usize).filter(|value| !value.is_zero()) {
                sum += &(Rat::from(coefficient) * value);
            }
        }
        sum
    }

    /// What a step by `stride` adds to the value.
    pub(crate) fn slope(&self, stride: &[Rat]) -> Rat {
        self.value(stride) - Rat::from(&self.constant)
    }

    /// One step of Euclid's algorithm: the variable with the least coefficient, and what to put in
    /// its place to make the others smaller still. That change keeps the integer points.
    pub(crate) fn euclid_step(&self) -> Option<(Var, Form)> {
        let (var, least) = self.terms.iter().min_by_key(|term| term.1.abs())?;
        let nearest = |c: &Int| (c + c + least).div_floor(&(least + least));
        let factor = |(v, c): &(Var, Int)| (*v, if v == var { Int::ONE } else { -nearest(c) });
        Some((*var, Form::new(self.terms.iter().map(factor), Int::ZERO)))
    }

    /// Whether the variables' coefficients are a multiple of those of `other`.
    #[inline]
    pub(crate) fn is_parallel(&self, other: &Form) -> bool {
        let (left, right) = (self.terms(), other.terms());
        if left.len() != right.len() || left.iter().zip(right).any(|(x, y)| x.0 != y.0) {
            return false;
        }
        (1..left.len()).all(|i| &left[i].1 * &right[0].1 == &right[i].1 * &left[0].1)
    }
}
