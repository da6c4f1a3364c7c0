//! A model on machine words: states as registers, and clauses as tests and updates on them.

mod code;
mod compile;
mod counters;
mod explain;
mod graph;
mod labels;
mod layout;
mod rule;
mod run;
mod store;
#[cfg(test)]
pub(crate) mod testing;

pub(crate) use counters::{Counters, Transition};
pub(crate) use explain::{Judge, Lasso, idle, solution};
pub(crate) use graph::{Edge, Graph};
pub(crate) use rule::{Bound, Change, Guard, Register, Sum};
pub(crate) use store::State;
