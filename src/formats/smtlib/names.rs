//! Names that mean nothing here, and the errors that say so.

use super::error::{Cause, Error, Result, feature};
use super::sexp::Sexp;
use crate::base::diagnostic::nearest;
use std::ops::RangeInclusive;

/// The name in `(Array Int Int)`, `(_ BitVec 8)` or `(as const ...)`.
pub(super) fn identifier(sexp: Sexp<'_>) -> Sexp<'_> {
    sexp.items().find(|item| !matches!(item.symbol(), Some("_" | "as"))).unwrap_or(sexp)
}

pub(super) fn unsupported(feature: &'static str, name: Sexp) -> Box<Error> {
    name.error(Cause::Unsupported { feature, name: name.excerpt() })
}

/// The error for a name that means nothing here: it is of another theory, or a slip.
pub(super) fn unknown<'a>(
    kind: &'static str,
    name: Sexp,
    known: impl IntoIterator<Item = &'a str>,
) -> Box<Error> {
    if let Some(feature) = name.symbol().and_then(feature) {
        return unsupported(feature, name);
    }
    let word = name.excerpt();
    let others = known.into_iter().filter(|other| other.len() <= 100 && *other != word);
    let nearest = nearest(&word, others).map(String::from);
    name.error(Cause::Unknown { kind, name: word, nearest })
}

pub(super) fn check_arity(word: Sexp, found: usize, arity: RangeInclusive<usize>) -> Result<()> {
    if arity.contains(&found) {
        return Ok(());
    }
    let bound = if *arity.end() == usize::MAX { "at least " } else { "" };
    let plural = if *arity.start() == 1 { "" } else { "s" };
    let expected = format!("{bound}{} argument{plural}", arity.start());
    Err(word.error(Cause::Arity { name: word.excerpt(), expected, found }))
}
