//! Transformations of Horn clauses. Each keeps the answer, and knows the way back for its evidence.

mod cases;
mod control;
mod idle;
mod inline;
mod integers;
mod interpolate;
mod lineage;
mod reverse;
mod rewrite;
mod slice;
mod tidy;

pub(crate) use cases::CASES;
pub(crate) use control::{CONTROL, control_graph};
pub(crate) use inline::INLINED;
pub(crate) use integers::INTEGERS;
pub(crate) use reverse::REVERSED;
pub(crate) use slice::SLICED;
