//! Safety of counter systems: Petri nets with transfers, resets and tests for equality.
//!
//! [`cover`] works backwards and is the one that finds proofs. [`search`] works forwards, and is
//! the quicker to find a run to an exact marking.

mod claims;
mod cover;
mod equation;
mod flow;
mod net;
mod plan;
mod preimage;
mod proof;
mod reached;
mod read;
mod region;
mod run;
mod search;
mod separator;
mod solved;
#[cfg(test)]
mod tests;

pub(crate) use cover::cover;
pub(crate) use search::search;
