//! The operators of formulas, as terms.

use super::Term;

/// Those of CTL, each with its arity.
pub(crate) const OPERATORS: [(&str, usize); 14] = [
    ("true", 0),
    ("false", 0),
    ("not", 1),
    ("and", 2),
    ("or", 2),
    ("implies", 2),
    ("ex", 1),
    ("ax", 1),
    ("ef", 1),
    ("af", 1),
    ("eg", 1),
    ("ag", 1),
    ("eu", 2),
    ("au", 2),
];

/// The names that yield to a program that defines them itself.
pub(crate) const YIELDING: [(&str, usize); 10] = [
    ("iff", 2),
    ("ew", 2),
    ("aw", 2),
    ("ltl", 1),
    ("next", 1),
    ("eventually", 1),
    ("always", 1),
    ("until", 2),
    ("deadlock", 0),
    ("state", 2),
];

/// What an operator speaks of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Its arguments alone.
    Boolean,
    /// The paths from a state, as in CTL.
    Branching,
    /// One path. It stands within `ltl/1`.
    Linear,
}

/// `None` for what is no operator in any program.
pub(crate) fn scope(key: (&str, usize)) -> Option<Scope> {
    match key {
        ("true" | "false", 0) | ("not", 1) | ("and" | "or" | "implies" | "iff", 2) => {
            Some(Scope::Boolean)
        }
        ("ex" | "ax" | "ef" | "af" | "eg" | "ag" | "ltl", 1) | ("eu" | "au" | "ew" | "aw", 2) => {
            Some(Scope::Branching)
        }
        ("next" | "eventually" | "always", 1) | ("until", 2) => Some(Scope::Linear),
        _ => None,
    }
}

/// Whether a formula has one of [`OPERATORS`] at its top.
pub(crate) fn is_operator(formula: &Term) -> bool {
    let (name, args) = formula.parts();
    OPERATORS.contains(&(name, args.len()))
}
