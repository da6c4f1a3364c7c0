//! Numbers with an infinitesimal, and the two sides of a bound.

use crate::arith::linear::{Constraint, Relation};
use crate::arith::number::{Int, Rat};

/// `real + delta*δ` for an infinitesimal `δ > 0`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Value {
    pub(crate) real: Rat,
    pub(crate) delta: Rat,
}

impl Value {
    pub(crate) fn add_times(&mut self, factor: &Rat, other: &Value) {
        if !other.real.is_zero() {
            self.real += &(factor * &other.real);
        }
        if !other.delta.is_zero() {
            self.delta += &(factor * &other.delta);
        }
    }

    /// `(self - other) / divisor`.
    pub(super) fn gap(&self, other: &Value, divisor: &Rat) -> Value {
        Value {
            real: (&self.real - &other.real) / divisor,
            delta: (&self.delta - &other.delta) / divisor,
        }
    }
}

impl From<Rat> for Value {
    fn from(real: Rat) -> Value {
        Value { real, delta: Rat::ZERO }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub(crate) fn opposite(self) -> Side {
        if self == Side::Lower { Side::Upper } else { Side::Lower }
    }

    /// The side that a variable moves to when its product with `factor` moves to this one.
    pub(super) fn through(self, factor: &Rat) -> Side {
        if factor.is_negative() { self.opposite() } else { self }
    }

    /// Whether `a` lies further to this side than `b`.
    pub(crate) fn exceeds(self, a: &Value, b: &Value) -> bool {
        if self == Side::Upper { a > b } else { a < b }
    }
}

/// The bound that an inequation puts on `v`, where its variable part is `factor * v`.
pub(crate) fn bound_of(inequation: &Constraint, factor: &Int) -> (Side, Value) {
    let factor = Rat::from(factor);
    let side = Side::Upper.through(&factor);
    let inward = if side == Side::Upper { -1 } else { 1 };
    let delta = Rat::from(if inequation.relation() == Relation::Lt { inward } else { 0 });
    (side, Value { real: -Rat::from(inequation.form().constant()) / factor, delta })
}
