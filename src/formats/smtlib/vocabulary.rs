//! The built-in functions: their names and arities.

use crate::arith::linear::Relation;
use std::ops::RangeInclusive;

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Constant(bool),
    Not,
    Junction { is_and: bool },
    Implies,
    Xor,
    Equal,
    Distinct,
    Ite,
    Compare { relation: Relation, is_flipped: bool },
    Arithmetic(Arithmetic),
    Select,
    Store,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Div,
    Mod,
    Rem,
    Abs,
    ToReal,
    ToInt,
    IsInt,
}

/// The most frequent come first.
const OPERATORS: [(&str, Operator); 29] = [
    ("=", Operator::Equal),
    ("-", Operator::Arithmetic(Arithmetic::Subtract)),
    ("+", Operator::Arithmetic(Arithmetic::Add)),
    ("*", Operator::Arithmetic(Arithmetic::Multiply)),
    ("not", Operator::Not),
    ("and", Operator::Junction { is_and: true }),
    ("or", Operator::Junction { is_and: false }),
    ("<=", Operator::Compare { relation: Relation::Le, is_flipped: false }),
    (">=", Operator::Compare { relation: Relation::Le, is_flipped: true }),
    ("<", Operator::Compare { relation: Relation::Lt, is_flipped: false }),
    (">", Operator::Compare { relation: Relation::Lt, is_flipped: true }),
    ("true", Operator::Constant(true)),
    ("false", Operator::Constant(false)),
    ("=>", Operator::Implies),
    ("ite", Operator::Ite),
    ("select", Operator::Select),
    ("store", Operator::Store),
    ("xor", Operator::Xor),
    ("distinct", Operator::Distinct),
    ("/", Operator::Arithmetic(Arithmetic::Divide)),
    ("div", Operator::Arithmetic(Arithmetic::Div)),
    ("mod", Operator::Arithmetic(Arithmetic::Mod)),
    ("rem", Operator::Arithmetic(Arithmetic::Rem)),
    ("abs", Operator::Arithmetic(Arithmetic::Abs)),
    ("to_real", Operator::Arithmetic(Arithmetic::ToReal)),
    ("to_int", Operator::Arithmetic(Arithmetic::ToInt)),
    ("is_int", Operator::Arithmetic(Arithmetic::IsInt)),
    ("implies", Operator::Implies),
    ("iff", Operator::Equal),
];

impl Operator {
    pub(super) fn named(name: &str) -> Option<Operator> {
        OPERATORS.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    pub(super) fn names<'a>() -> impl Iterator<Item = &'a str> {
        OPERATORS.iter().map(|entry| entry.0)
    }

    /// Whether a declaration may not take the name. Files do define their own `abs`, and
    /// `select` where they have no arrays; the other three are Z3's additions to the standard.
    pub(super) fn is_reserved(name: &str) -> bool {
        let is_free = matches!(name, "abs" | "select" | "store" | "rem" | "implies" | "iff");
        Operator::named(name).is_some() && !is_free
    }

    pub(super) fn arity(self) -> RangeInclusive<usize> {
        use Arithmetic::*;
        match self {
            Operator::Constant(_) => 0..=0,
            Operator::Not | Operator::Arithmetic(Abs | ToReal | ToInt | IsInt) => 1..=1,
            Operator::Arithmetic(Mod | Rem) | Operator::Select => 2..=2,
            Operator::Ite | Operator::Store => 3..=3,
            Operator::Junction { .. } => 0..=usize::MAX,
            Operator::Distinct | Operator::Arithmetic(Add | Subtract | Multiply) => 1..=usize::MAX,
            _ => 2..=usize::MAX,
        }
    }
}
