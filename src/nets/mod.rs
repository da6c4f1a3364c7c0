//! Safety of counter systems: Petri nets with transfers, resets and tests for equality.

mod cover;
mod net;
mod preimage;
mod proof;
mod reached;
mod read;
mod region;
mod run;
mod separator;

pub(crate) use cover::cover;
