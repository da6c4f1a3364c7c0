//! Satisfiability of [`Formula`](crate::logic::Formula)s over Q, Z and the Booleans.
//!
//! The solver is DPLL(T): clause learning (`clauses`, `learn`) around the simplex (`arith`), with
//! the Omega test (`omega`) and branching on lattice coordinates (`lattice`) for the integers.

mod arith;
mod clauses;
mod encode;
mod equations;
mod integers;
mod lattice;
mod learn;
mod omega;
mod order;
mod solver;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

pub(crate) use super::{Literal, implicant};
pub(crate) use clauses::Lit;
pub(crate) use encode::Instance;
pub(crate) use equations::solve_equations;
pub(crate) use omega::dark_shadow;
pub(crate) use solver::{Outcome, Solver};
