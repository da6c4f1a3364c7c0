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

/// The work of eliminating one quantifier.
pub(super) const MAX_ELIMINATION: u64 = 20_000_000;

/// So much of that work counts as one term of expansion.
pub(super) const WORK_PER_TERM: u64 = 25;

/// Sorts within each other, and the fields of data types within those.
pub(super) const MAX_SORT_NESTING: usize = 200;
