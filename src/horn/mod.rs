//! Constrained Horn clauses over numbers: the common form of every safety question.

mod answer;
mod control;
mod draft;
mod from_program;
mod goals;
mod names;
mod replay;
mod system;
#[cfg(test)]
pub(crate) mod tests;
mod to_program;
mod validate;

pub(crate) use answer::{Answer, Derivation, Inference, Interpretation, Turn};
pub(crate) use control::Split;
pub(crate) use from_program::from_program;
pub(crate) use system::{Application, Horn, HornClause, Predicate};
pub(crate) use to_program::to_program;
pub(crate) use validate::validate;
