//! Derived clauses: what Phase 1 produces and Phase 2 evaluates.
//!
//! Unlike a clause as it was written, a rule has its arithmetic gathered in one polyhedron.

mod names;
mod rule;
mod text;
mod waiting;
mod write;

pub(crate) use names::{Names, Naming};
pub(crate) use rule::{Atom, Mode, Premise, Rule, Rules, Signature, variable_for};
pub(crate) use text::{ClauseText, LiteralText, arithmetic, symbol};
pub(crate) use waiting::{Known, Waiting, fixed};
