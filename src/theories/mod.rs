//! Horn clauses over data types, arrays and products, and their way down to numeric clauses.
//!
//! ```text
//! input ─ SLICED ─▶ ─ INLINED ─▶ ─ abstraction ─▶ numeric Horn clauses
//! ```
//!
//! The first two are exact. The abstraction replaces each predicate's arguments by numbers that
//! are read off them, its *views*, so a model of the numeric clauses is one of the input. A numeric
//! refutation gives only a *plan*: which clauses to apply. It counts once [`replay`] has found
//! values for it, and the evaluator has accepted them on the input.

mod abstraction;
mod axioms;
mod bounds;
mod builder;
mod copy;
mod evaluate;
mod inline;
mod laws;
mod meaning;
mod model;
mod nonlinear;
mod plan;
mod reads;
mod recover;
mod replay;
mod simplify;
mod slice;
mod solved;
mod solver;
mod system;
mod terms;
#[cfg(test)]
mod tests;
mod text;
mod types;
mod unroll;
mod value;
mod views;

pub(crate) use abstraction::Abstraction;
pub(crate) use evaluate::Fact;
pub(crate) use inline::INLINED;
pub(crate) use meaning::{Answer, Definition, Interpretation};
pub(crate) use nonlinear::Tangent;
pub(crate) use replay::{Replay, replay};
pub(crate) use slice::SLICED;
pub(crate) use system::{Atom, Clause, Predicate, System};
pub(crate) use terms::{Call, Function, Variable, live};
pub(crate) use types::{Case, Constructor, DataType, Flaw, MAX_WIDTH, Measure, Type, Types};
pub(crate) use unroll::Unrolling;
pub(crate) use views::Precision;
