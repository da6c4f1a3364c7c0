//! Why a file is refused.

use super::limits::{MAX_CASES, MAX_DIGITS, MAX_EXPANSION, MAX_NESTING};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::language::syntax::pasted::describe;
use crate::theories::MAX_WIDTH;

pub(super) type Result<T> = std::result::Result<T, Box<Error>>;

#[derive(Debug)]
pub(super) struct Error {
    pub(super) cause: Cause,
    pub(super) span: Span,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
    #[error("this {0} is never closed")]
    Unclosed(&'static str),
    #[error("this `)` closes nothing")]
    Unopened,
    #[error("the character {} is not SMT-LIB", describe(*.0))]
    Character(char, Option<&'static str>),
    #[error("expected {0}")]
    Expected(&'static str),
    #[error("unknown {kind} `{name}`")]
    Unknown { kind: &'static str, name: String, nearest: Option<String> },
    #[error("`{0}` is declared twice")]
    Redeclared(String),
    #[error("`{0}` is built in, and cannot be declared")]
    Reserved(String),
    #[error("`{name}` takes {expected}, but has {found}")]
    Arity { name: String, expected: String, found: usize },
    #[error("expected a term of sort {expected}, but this one is {found}")]
    Sort { expected: String, found: String },
    #[error("{feature} are not supported: `{name}`")]
    Unsupported { feature: &'static str, name: String },
    #[error("`{0}` is of several sorts")]
    Ambiguous(String),
    #[error("the data type `{0}` has no values: each constructor needs one already")]
    Empty(String),
    #[error("this `match` has no case for `{0}`")]
    Unmatched(String),
    #[error("division by zero")]
    ZeroDivisor,
    #[error("a universal quantifier in a body is supported over linear constraints only: `forall`")]
    Universal,
    #[error("`exists` in a head or under a negation is a universal quantifier in the body")]
    Existential,
    #[error("not a Horn clause: `{0}` is a second head, or is negated in the body")]
    SecondHead(String),
    #[error("a predicate or a quantifier cannot stand in {0}")]
    NotAConstraint(&'static str),
    #[error("this quantifier is too hard to eliminate")]
    TooHard,
    #[error(
        "a sort has more than {MAX_WIDTH} parts, or there are more than {MAX_WIDTH} data types"
    )]
    TooWide,
    #[error("terms are nested more than {MAX_NESTING} deep")]
    TooDeep,
    #[error("a number has more than {MAX_DIGITS} digits")]
    TooManyDigits,
    #[error("the file expands to more than {MAX_EXPANSION} terms beyond its own")]
    TooLarge,
    #[error("this assertion stands for more than {MAX_CASES} clauses")]
    TooManyCases,
    /// The use of a name whose declaration was refused. It is not reported again.
    #[error("the declaration of this name was refused")]
    Consequence,
}

impl Cause {
    fn help(&self) -> Option<String> {
        Some(match self {
            Cause::Character(_, Some(replacement)) => format!("write `{replacement}`"),
            Cause::Unknown { nearest: Some(name), .. } => format!("did you mean `{name}`?"),
            Cause::Ambiguous(name) => format!("write `(as {name} SORT)`"),
            Cause::ZeroDivisor => "SMT-LIB leaves its value open".into(),
            Cause::TooManyCases => "give each disjunction of predicates its own predicate".into(),
            _ => return None,
        })
    }
}

impl From<Error> for Diagnostic {
    fn from(Error { cause, span }: Error) -> Diagnostic {
        Diagnostic { help: cause.help(), ..Diagnostic::error(&cause).at(&span, "here") }
    }
}

/// The theory that a sort, a function or a command belongs to, if it is one that is refused.
pub(super) fn feature(name: &str) -> Option<&'static str> {
    Some(match name {
        "lambda" | "map" | "as-array" => "arrays that a function defines",
        "BitVec" | "concat" | "extract" | "zero_extend" | "sign_extend" | "int2bv" => "bit vectors",
        "declare-codatatypes" => "codata types",
        "declare-sort" => "uninterpreted sorts",
        "String" | "RegLan" | "Seq" => "strings",
        "FloatingPoint" | "Float16" | "Float32" | "Float64" | "Float128" | "RoundingMode"
        | "fp" => "floating-point numbers",
        "define-fun-rec" | "define-funs-rec" => "recursive functions",
        "push" | "pop" | "reset" | "reset-assertions" | "check-sat-assuming" => {
            "incremental scripts"
        }
        "^" | "exp" | "sin" | "cos" | "tan" | "sqrt" => "non-linear functions",
        _ if name.starts_with("bv") => "bit vectors",
        _ if name.starts_with("str.") || name.starts_with("seq.") => "strings",
        _ if name.starts_with("fp.") => "floating-point numbers",
        _ => return None,
    })
}
