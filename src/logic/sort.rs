//! What a variable of a formula ranges over.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Real,
    Int,
    /// 0 or 1. The clauses do not state that bound.
    Bool,
}

impl Sort {
    /// Its name in SMT-LIB.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Sort::Real => "Real",
            Sort::Int => "Int",
            Sort::Bool => "Bool",
        }
    }
}
