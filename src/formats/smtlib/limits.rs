//! How much the reader takes before it refuses a file.

/// Parentheses within each other, counting those of the `define-fun`s being expanded.
pub(super) const MAX_NESTING: usize = 100_000;

/// Digits of a number, written or computed.
pub(super) const MAX_DIGITS: usize = 10_000;

/// Terms that expanding `define-fun` and `let` may add to those that the file spells out.
pub(super) const MAX_EXPANSION: usize = 4_000_000;

/// Clauses that one assertion may stand for, through predicates under `or` and `ite`.
pub(super) const MAX_CASES: usize = 10_000;

/// Errors reported for one file.
pub(super) const MAX_ERRORS: usize = 20;
