//! Satisfiability of [`Formula`](crate::logic::Formula)s over Q, Z and the Booleans.
//!
//! The solver is DPLL(T): clause learning (`clauses`, `learn`) around union-find for equalities
//! (`deduce`, `equalities`) and the simplex (`arith`), with the Omega test (`omega`) and branching
//! on lattice coordinates (`lattice`) for the integers.

mod arith;
mod atoms;
mod clauses;
mod deduce;
mod define;
mod encode;
mod equalities;
mod gates;
mod integers;
mod lattice;
mod learn;
mod lit;
mod omega;
mod order;
mod search;
mod solver;
mod store;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

pub(crate) use encode::Instance;
pub(crate) use lit::Lit;
pub(crate) use solver::{Outcome, Solver};
