//! A specialized program in printable parts, and what may be wrong with it in another Prolog.

use crate::language::program::Halt;
use crate::language::rules::ClauseText;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Kripq,
    Braces,
    /// With `is/2`, for a goal whose inputs are ground.
    Prolog,
}

#[derive(Default)]
pub(crate) struct Listing {
    /// Directives and remarks, each a line.
    pub(crate) preamble: Vec<String>,
    /// Each predicate's clauses, after its definition if that is to be shown.
    pub(crate) predicates: Vec<(Option<ClauseText>, Vec<ClauseText>)>,
    pub(crate) caveats: Vec<Caveat>,
}

impl Listing {
    pub(super) fn warn(&mut self, caveat: Caveat) {
        if !self.caveats.contains(&caveat) {
            self.caveats.push(caveat);
        }
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.preamble.iter().try_for_each(|line| writeln!(f, "{line}"))?;
        self.predicates.iter().try_for_each(|(definition, clauses)| {
            definition.iter().try_for_each(|definition| writeln!(f, "\n% {definition}"))?;
            clauses.iter().try_for_each(|clause| writeln!(f, "{clause}"))
        })
    }
}

/// Why the text may not have the answers of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Caveat {
    #[error("these clauses will be read over the rationals")]
    Rationals,
    #[error("a negation may be reached while a number in it is unbound")]
    Negation,
    #[error("a constrained variable may meet a term that is not a number")]
    Terms,
    #[error("a closure is still unknown, so the program's own predicates are kept")]
    Closure,
}

impl Caveat {
    pub(crate) fn consequence(self) -> &'static str {
        match self {
            Caveat::Rationals => "a solution of them may not be one in integers",
            Caveat::Negation => {
                "Prolog then fails, where kripq gives the numbers for which it holds"
            }
            Caveat::Terms => "`library(clpq)` then raises a type error, where kripq fails",
            Caveat::Closure => {
                "a closure that names the goal's own predicate gets the specialized one"
            }
        }
    }
}

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Unwritable {
    #[error(
        "no order of these goals lets `is/2` find every number, even if the whole goal is ground"
    )]
    NoOrder,
    #[error(
        "a goal that is still unknown may call the original predicates, whose inputs are not known"
    )]
    Originals,
    #[error(transparent)]
    Halt(#[from] Halt),
}
