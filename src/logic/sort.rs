//! What a variable of a formula ranges over.

use crate::arith::linear::Domain;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Real,
    Int,
    /// 0 or 1. The clauses do not state that bound.
    Bool,
}

impl From<Domain> for Sort {
    fn from(domain: Domain) -> Sort {
        if domain == Domain::Integer { Sort::Int } else { Sort::Real }
    }
}

impl Sort {
    /// `None` for `Bool`.
    pub(crate) fn domain(self) -> Option<Domain> {
        match self {
            Sort::Real => Some(Domain::Rational),
            Sort::Int => Some(Domain::Integer),
            Sort::Bool => None,
        }
    }

    /// Its name in SMT-LIB.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Sort::Real => "Real",
            Sort::Int => "Int",
            Sort::Bool => "Bool",
        }
    }
}
