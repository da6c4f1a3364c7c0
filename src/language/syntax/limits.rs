//! How much the reader accepts. `docs/language.md` states the same figures.

pub(super) use crate::language::program::functions::DIGITS;

/// Bytes in a file, and in all the files of one program together.
pub(crate) const FILE_BYTES: usize = 16 << 20;
/// Bytes in one clause, with the comments before it.
pub(super) const CLAUSE_BYTES: usize = 4 << 20;
/// Tokens in one clause. This bounds the length of a list, a sum or a body.
pub(super) const CLAUSE_TOKENS: usize = 1_000_000;
/// Brackets and prefix operators within each other.
pub(super) const TERM_DEPTH: usize = 10_000;
/// Products, functions, negations and disjunctions within each other.
pub(super) const EXPRESSION_DEPTH: usize = 500;
/// Branches of disjunctions and negations, each counted once for every variable that it shares.
pub(super) const AUXILIARY_ARGUMENTS: usize = 5_000_000;
/// Digits of all the large constants that one clause after another computes.
pub(super) const COMPUTED_DIGITS: usize = 20_000_000;
/// Files that include each other.
pub(super) const INCLUDE_DEPTH: usize = 64;
/// Errors reported for one program.
pub(crate) const REPORTS: usize = 100;
/// Warnings of one kind that are shown for one file. The rest are counted.
pub(crate) const ALIKE: usize = 5;

/// A limit that the input went past.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Limit {
    #[error("the text is larger than the limit of {} MiB", FILE_BYTES >> 20)]
    FileBytes,
    #[error("this clause is longer than the limit of {} MiB", CLAUSE_BYTES >> 20)]
    ClauseBytes,
    #[error("this clause is longer than the limit of {CLAUSE_TOKENS} tokens")]
    ClauseTokens,
    #[error("this term is nested deeper than the limit of {TERM_DEPTH} levels")]
    TermDepth,
    #[error("this expression is nested deeper than the limit of {EXPRESSION_DEPTH} levels")]
    ExpressionDepth,
    #[error("the branches so far share more than the limit of {AUXILIARY_ARGUMENTS} variables")]
    AuxiliaryArguments,
    #[error("this number is longer than the limit of {DIGITS} digits")]
    Digits,
    #[error("the constants so far are longer than the limit of {COMPUTED_DIGITS} digits in all")]
    ComputedDigits,
    #[error("files include each other deeper than the limit of {INCLUDE_DEPTH} levels")]
    IncludeDepth,
}
