//! The conditions that a step by hand can break.

use crate::base::budget::Stop;
use crate::language::program::Halt;

/// Why a step by hand was not taken. Nothing has changed.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("Phase 1 is over")]
    Finished,
    #[error("the next step introduces no definition")]
    NoChoice,
    #[error("{0} is not a number of the call")]
    Variable(&'static str, Vec<String>),
    #[error("a definition's constraint is a conjunction of linear equations and inequations")]
    NoConstraint,
    #[error("the call does not entail that constraint: it leaves out {0}")]
    LeavesOut(String),
    #[error("there is no open clause {}", .0.wrapping_add(1))]
    NoClause(usize),
    #[error("clause {number} has no literal `{1}`", number = .0 + 1)]
    NoLiteral(usize, String),
    #[error("only an atom of the original program can be unfolded, and not under a negation")]
    NoAtom,
    #[error("`{0}` is not a definition")]
    NoDefinition(&'static str),
    #[error("a definition needs a new predicate, and `{0}` is taken")]
    Taken(&'static str),
    #[error("the head of a definition has distinct variables of its body as arguments")]
    Head,
    #[error(
        "the body of a definition is atoms of the original program, with tests and one linear constraint on the head's variables"
    )]
    Body,
    #[error("a definition must be unfolded before it is folded, or it could come to say `p :- p`")]
    NotUnfolded,
    #[error("no literals of the clause are an instance of the body of `{0}`")]
    NoInstance(&'static str),
    #[error("the clause does not entail {0}, which `{1}` assumes")]
    Unentailed(String, &'static str),
    #[error(
        "{0} is local to the body of `{1}`, so it must match a variable that occurs nowhere else"
    )]
    Local(String, &'static str),
    #[error(transparent)]
    Halt(#[from] Halt),
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Refusal {
        Refusal::Halt(stop.into())
    }
}
