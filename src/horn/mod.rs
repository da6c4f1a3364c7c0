//! Constrained Horn clauses over numbers: the common form of every safety question.

mod answer;
mod formula;
mod replay;
mod system;
mod walk;

pub(crate) use answer::{Answer, Derivation, Inference, Interpretation, Turn};
pub(crate) use formula::{Formula, Node};
pub(crate) use system::{Application, Horn, HornClause, Predicate, Sort};
