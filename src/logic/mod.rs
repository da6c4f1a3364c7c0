//! Sorts, formulas and their satisfiability.

pub(crate) mod display;
mod formula;
pub(crate) mod smt;
mod sort;
mod walk;

pub(crate) use formula::{Formula, Node};
pub(crate) use sort::Sort;
