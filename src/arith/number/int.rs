//! Integers of any size.

use super::{charge_big, gcd_words};
use rug::Integer;
use rug::ops::DivRounding;
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

/// An exact integer.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Int(Repr);

/// A value that fits a word is always `Small`, so the derived equality and hash are right.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Box<Integer>),
}

impl Int {
    pub(crate) const ZERO: Int = Int(Repr::Small(0));
    pub(crate) const ONE: Int = Int(Repr::Small(1));

    /// Reads digits in `radix` (2 to 36), with an optional sign.
    pub(crate) fn parse(digits: &str, radix: u32) -> Option<Int> {
        if !(2..=36).contains(&radix) {
            return None;
        }
        match i64::from_str_radix(digits, radix) {
            Ok(value) => Some(value.into()),
            Err(_) => Integer::from_str_radix(digits, radix as i32).ok().map(Int::from),
        }
    }

    #[inline]
    pub(crate) fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(value) => Some(value),
            Repr::Big(_) => None,
        }
    }

    pub(super) fn big(&self) -> Cow<'_, Integer> {
        match &self.0 {
            Repr::Small(value) => Cow::Owned(Integer::from(*value)),
            Repr::Big(value) => Cow::Borrowed(value),
        }
    }

    #[inline]
    pub(crate) fn sign(&self) -> Ordering {
        match &self.0 {
            Repr::Small(value) => value.cmp(&0),
            Repr::Big(value) => value.cmp0(),
        }
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0))
    }

    #[inline]
    pub(crate) fn is_one(&self) -> bool {
        matches!(self.0, Repr::Small(1))
    }

    /// Whether this is 1 or -1.
    #[inline]
    pub(crate) fn is_unit(&self) -> bool {
        matches!(self.0, Repr::Small(1 | -1))
    }

    #[inline]
    pub(crate) fn is_negative(&self) -> bool {
        self.sign().is_lt()
    }

    #[inline]
    pub(crate) fn is_positive(&self) -> bool {
        self.sign().is_gt()
    }

    #[inline]
    pub(crate) fn abs(&self) -> Int {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// Of its absolute value.
    pub(crate) fn bits(&self) -> usize {
        self.big().significant_bits() as usize
    }

    pub(crate) fn pow(&self, exponent: u32) -> Int {
        rug::ops::Pow::pow(self.big().into_owned(), exponent).into()
    }

    /// Never negative.
    #[inline]
    pub(crate) fn gcd(&self, other: &Int) -> Int {
        let small = |a: i64, b: i64| gcd_words(a.unsigned_abs(), b.unsigned_abs()).try_into().ok();
        self.binary(other, small, |a, b| a.gcd_ref(b).into())
    }

    pub(crate) fn lcm(&self, other: &Int) -> Int {
        (self.div_floor(&self.gcd(other)) * other).abs()
    }

    /// The quotient rounded down. Callers exclude a zero divisor; it gives zero, not a panic.
    #[inline]
    pub(crate) fn div_floor(&self, divisor: &Int) -> Int {
        if divisor.is_zero() {
            return Int::ZERO;
        }
        let small = |a: i64, b: i64| {
            let quotient = a.checked_div(b)?;
            Some(quotient - i64::from(a % b != 0 && (a < 0) != (b < 0)))
        };
        self.binary(divisor, small, |a, b| a.clone().div_floor(b))
    }

    /// The remainder of [`Int::div_floor`]: it has the divisor's sign.
    pub(crate) fn mod_floor(&self, divisor: &Int) -> Int {
        self - &(self.div_floor(divisor) * divisor)
    }

    #[inline]
    fn binary(
        &self,
        other: &Int,
        small: impl FnOnce(i64, i64) -> Option<i64>,
        big: fn(&Integer, &Integer) -> Integer,
    ) -> Int {
        if let (Repr::Small(a), Repr::Small(b)) = (&self.0, &other.0)
            && let Some(value) = small(*a, *b)
        {
            return Int(Repr::Small(value));
        }
        self.overflow(other, big)
    }

    #[cold]
    #[inline(never)]
    fn overflow(&self, other: &Int, big: fn(&Integer, &Integer) -> Integer) -> Int {
        let (a, b) = (self.big(), other.big());
        charge_big(a.capacity() + b.capacity());
        big(&a, &b).into()
    }
}

impl Default for Int {
    fn default() -> Int {
        Int::ZERO
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(value: i64) -> Int {
        Int(Repr::Small(value))
    }
}

impl From<Integer> for Int {
    fn from(value: Integer) -> Int {
        Int(value.to_i64().map_or_else(|| Repr::Big(Box::new(value)), Repr::Small))
    }
}

impl Add for &Int {
    type Output = Int;
    #[inline]
    fn add(self, other: &Int) -> Int {
        self.binary(other, i64::checked_add, |a, b| (a + b).into())
    }
}

impl Sub for &Int {
    type Output = Int;
    #[inline]
    fn sub(self, other: &Int) -> Int {
        self.binary(other, i64::checked_sub, |a, b| (a - b).into())
    }
}

impl Mul for &Int {
    type Output = Int;
    #[inline]
    fn mul(self, other: &Int) -> Int {
        self.binary(other, i64::checked_mul, |a, b| (a * b).into())
    }
}

forward_operator!(Int, Add, add, AddAssign, add_assign);
forward_operator!(Int, Sub, sub, SubAssign, sub_assign);
forward_operator!(Int, Mul, mul, MulAssign, mul_assign);

impl Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl Neg for Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        -&self
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => a.cmp(b),
            (Repr::Big(a), Repr::Big(b)) => a.cmp(b),
            (Repr::Big(a), Repr::Small(_)) => a.cmp0(),
            (Repr::Small(_), Repr::Big(b)) => b.cmp0().reverse(),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(value) => value.fmt(f),
            Repr::Big(value) => fmt::Display::fmt(value, f),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
