//! The operators of CTL, as terms.

use super::Term;

/// Each with its arity.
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

/// Whether a formula is anything but an elementary property or a variable.
pub(crate) fn is_operator(formula: &Term) -> bool {
    let (name, args) = formula.parts();
    OPERATORS.contains(&(name, args.len()))
}
