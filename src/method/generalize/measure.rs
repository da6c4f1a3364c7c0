//! The sizes of atoms that the well-quasi orderings compare.

use crate::arith::linear::Constraint;
use crate::arith::number::Int;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    Maxcoeff,
    Sumcoeff,
}

/// The absolute values of `q0, q1, ..., qk`, without the variables that do not occur.
pub(super) fn magnitudes(atom: &Constraint) -> impl Iterator<Item = Int> + '_ {
    atom.terms().iter().map(|term| term.1.abs()).chain([atom.form().constant().abs()])
}

impl Measure {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Measure::Maxcoeff => "maxcoeff",
            Measure::Sumcoeff => "sumcoeff",
        }
    }

    pub(super) fn of(self, atom: &Constraint) -> Int {
        match self {
            Measure::Maxcoeff => magnitudes(atom).max().unwrap_or_default(),
            Measure::Sumcoeff => magnitudes(atom).fold(Int::ZERO, |sum, value| sum + value),
        }
    }

    /// The size of the largest atom of `c` that is non-strict, and of the largest that is strict.
    pub(crate) fn ceilings(self, c: &[Constraint]) -> [Option<Int>; 2] {
        [false, true].map(|strict| {
            c.iter().filter(|atom| atom.is_strict() == strict).map(|atom| self.of(atom)).max()
        })
    }

    /// `c ≾ d`: each atom of `c` is no larger than some atom of `d` of the same strictness.
    pub(super) fn precedes(self, c: &[Constraint], d: &[Constraint]) -> bool {
        self.ceilings(c).iter().zip(&self.ceilings(d)).all(|(own, other)| own <= other)
    }
}
