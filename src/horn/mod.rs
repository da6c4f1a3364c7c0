//! Constrained Horn clauses over numbers: the common form of every safety question.

mod answer;
pub(crate) mod convex;
mod equations;
mod from_program;
mod goals;
pub(crate) mod invariants;
mod names;
mod replay;
mod system;
#[cfg(test)]
pub(crate) mod tests;
mod to_program;
mod transform;
mod validate;
mod whole;
mod written;

pub(crate) use answer::{Answer, Inference, Interpretation, Refutation, Turn};
pub(crate) use from_program::from_program;
pub(crate) use system::{Application, Horn, HornClause, Predicate};
pub(crate) use to_program::to_program;
pub(crate) use transform::{CASES, CONTROL, INLINED, INTEGERS, REVERSED, SLICED, control_graph};
pub(crate) use validate::validate;
pub(crate) use whole::integral;
