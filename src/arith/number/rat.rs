//! Rationals of any size.

use super::{Int, charge_big, gcd_words};
use rug::Rational;
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::num::NonZeroI64;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// An exact rational.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Rat(Repr);

/// In lowest terms, with a positive denominator, and `Small` whenever both parts fit a word.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64, NonZeroI64),
    Big(Box<Rational>),
}

const UNIT: NonZeroI64 = NonZeroI64::new(1).unwrap();

impl Rat {
    pub(crate) const ZERO: Rat = Rat(Repr::Small(0, UNIT));
    pub(crate) const ONE: Rat = Rat(Repr::Small(1, UNIT));

    #[inline]
    fn words(&self) -> Option<(i64, i64)> {
        match self.0 {
            Repr::Small(numerator, denominator) => Some((numerator, denominator.get())),
            Repr::Big(_) => None,
        }
    }

    #[inline]
    fn reduced(numerator: i64, denominator: i64) -> Option<Rat> {
        if denominator == 1 {
            return Some(numerator.into());
        }
        let gcd = gcd_words(numerator.unsigned_abs(), denominator.unsigned_abs());
        let divisor = i64::try_from(gcd).ok()? * denominator.signum();
        let denominator = NonZeroI64::new(denominator.checked_div(divisor)?)?;
        Some(Rat(Repr::Small(numerator.checked_div(divisor)?, denominator)))
    }

    fn big(&self) -> Cow<'_, Rational> {
        match &self.0 {
            Repr::Small(n, d) => Cow::Owned(Rational::from((*n, d.get()))),
            Repr::Big(value) => Cow::Borrowed(value),
        }
    }

    #[inline]
    pub(crate) fn numerator(&self) -> Int {
        match &self.0 {
            Repr::Small(numerator, _) => (*numerator).into(),
            Repr::Big(value) => value.numer().clone().into(),
        }
    }

    /// Always positive.
    #[inline]
    pub(crate) fn denominator(&self) -> Int {
        match &self.0 {
            Repr::Small(_, denominator) => denominator.get().into(),
            Repr::Big(value) => value.denom().clone().into(),
        }
    }

    #[inline]
    pub(crate) fn sign(&self) -> Ordering {
        match &self.0 {
            Repr::Small(numerator, _) => numerator.cmp(&0),
            Repr::Big(value) => value.cmp0(),
        }
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    #[inline]
    pub(crate) fn is_negative(&self) -> bool {
        self.sign().is_lt()
    }

    #[inline]
    pub(crate) fn is_positive(&self) -> bool {
        self.sign().is_gt()
    }

    pub(crate) fn is_integer(&self) -> bool {
        self.denominator().is_one()
    }

    pub(crate) fn abs(&self) -> Rat {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub(crate) fn floor(&self) -> Int {
        self.numerator().div_floor(&self.denominator())
    }

    pub(crate) fn ceil(&self) -> Int {
        -(-self).floor()
    }

    #[inline]
    fn binary(
        &self,
        other: &Rat,
        small: impl FnOnce((i64, i64), (i64, i64)) -> Option<Rat>,
        big: fn(&Rational, &Rational) -> Rational,
    ) -> Rat {
        if let (Some(a), Some(b)) = (self.words(), other.words())
            && let Some(value) = small(a, b)
        {
            return value;
        }
        self.overflow(other, big)
    }

    #[cold]
    #[inline(never)]
    fn overflow(&self, other: &Rat, big: fn(&Rational, &Rational) -> Rational) -> Rat {
        let value = big(&self.big(), &other.big());
        charge_big(4 * (value.numer().capacity() + value.denom().capacity()));
        match (value.numer().to_i64(), value.denom().to_i64().and_then(NonZeroI64::new)) {
            (Some(numerator), Some(denominator)) => Rat(Repr::Small(numerator, denominator)),
            _ => Rat(Repr::Big(Box::new(value))),
        }
    }
}

impl Default for Rat {
    fn default() -> Rat {
        Rat::ZERO
    }
}

impl From<i64> for Rat {
    #[inline]
    fn from(value: i64) -> Rat {
        Rat(Repr::Small(value, UNIT))
    }
}

impl From<&Int> for Rat {
    #[inline]
    fn from(value: &Int) -> Rat {
        match value.to_i64() {
            Some(word) => word.into(),
            None => Rat(Repr::Big(Box::new(value.big().into_owned().into()))),
        }
    }
}

impl From<Int> for Rat {
    #[inline]
    fn from(value: Int) -> Rat {
        Rat::from(&value)
    }
}

/// `a/b op c/d` for `op` a sum or a difference, in words.
#[inline]
fn additive(
    (a, b): (i64, i64),
    (c, d): (i64, i64),
    op: fn(i64, i64) -> Option<i64>,
) -> Option<Rat> {
    if b == d {
        return Rat::reduced(op(a, c)?, b);
    }
    Rat::reduced(op(a.checked_mul(d)?, c.checked_mul(b)?)?, b.checked_mul(d)?)
}

impl Add for &Rat {
    type Output = Rat;
    #[inline]
    fn add(self, other: &Rat) -> Rat {
        self.binary(other, |x, y| additive(x, y, i64::checked_add), |a, b| (a + b).into())
    }
}

impl Sub for &Rat {
    type Output = Rat;
    #[inline]
    fn sub(self, other: &Rat) -> Rat {
        self.binary(other, |x, y| additive(x, y, i64::checked_sub), |a, b| (a - b).into())
    }
}

#[inline]
fn product((a, b): (i64, i64), (c, d): (i64, i64)) -> Option<Rat> {
    Rat::reduced(a.checked_mul(c)?, b.checked_mul(d)?)
}

impl Mul for &Rat {
    type Output = Rat;
    #[inline]
    fn mul(self, other: &Rat) -> Rat {
        self.binary(other, product, |a, b| (a * b).into())
    }
}

/// Callers exclude a zero divisor; it gives zero, not a panic.
impl Div for &Rat {
    type Output = Rat;
    #[inline]
    fn div(self, divisor: &Rat) -> Rat {
        if divisor.is_zero() {
            return Rat::ZERO;
        }
        self.binary(divisor, |x, (c, d)| product(x, (d, c)), |a, b| (a / b).into())
    }
}

forward_operator!(Rat, Add, add, AddAssign, add_assign);
forward_operator!(Rat, Sub, sub, SubAssign, sub_assign);
forward_operator!(Rat, Mul, mul, MulAssign, mul_assign);
forward_operator!(Rat, Div, div, DivAssign, div_assign);

impl Neg for &Rat {
    type Output = Rat;
    #[inline]
    fn neg(self) -> Rat {
        match self.0 {
            Repr::Small(n, d) if n != i64::MIN => Rat(Repr::Small(-n, d)),
            _ => self.overflow(&Rat::ZERO, |a, _| (-a).into()),
        }
    }
}

impl Neg for Rat {
    type Output = Rat;
    #[inline]
    fn neg(self) -> Rat {
        -&self
    }
}

impl Ord for Rat {
    #[inline]
    fn cmp(&self, other: &Rat) -> Ordering {
        match (self.words(), other.words()) {
            (Some((a, b)), Some((c, d))) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Rat {
    #[inline]
    fn partial_cmp(&self, other: &Rat) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_integer() {
            write!(f, "{}", self.numerator())
        } else {
            write!(f, "{}/{}", self.numerator(), self.denominator())
        }
    }
}

impl fmt::Debug for Rat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
