//! Exact integers and rationals: a machine word while the value fits, GMP when it does not.

/// Derives the owned and assigning forms of a binary operator from `&T op &T`.
macro_rules! forward_operator {
    ($type:ty, $trait:ident, $method:ident, $assign_trait:ident, $assign:ident) => {
        impl std::ops::$trait<&$type> for $type {
            type Output = $type;
            #[inline]
            fn $method(self, other: &$type) -> $type {
                std::ops::$trait::$method(&self, other)
            }
        }
        impl std::ops::$trait for $type {
            type Output = $type;
            #[inline]
            fn $method(self, other: $type) -> $type {
                std::ops::$trait::$method(&self, &other)
            }
        }
        impl std::ops::$assign_trait<&$type> for $type {
            #[inline]
            fn $assign(&mut self, other: &$type) {
                *self = std::ops::$trait::$method(&*self, other);
            }
        }
    };
}

mod int;
mod rat;
#[cfg(test)]
mod tests;

pub(crate) use int::Int;
pub(crate) use rat::Rat;

/// The binary algorithm: it needs no division.
#[inline]
fn gcd_words(mut a: u64, mut b: u64) -> u64 {
    if a == 0 || b == 0 {
        return a | b;
    }
    if a == 1 || b == 1 {
        return 1;
    }
    let shift = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    loop {
        b >>= b.trailing_zeros();
        if a > b {
            std::mem::swap(&mut a, &mut b);
        }
        b -= a;
        if b == 0 {
            return a << shift;
        }
    }
}

/// Counts an operation on `bits` bits as work, so that huge numbers cannot outrun a deadline.
fn charge_big(bits: usize) {
    crate::base::budget::charge(16 + bits as u64 / 16);
}
