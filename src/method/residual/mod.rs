//! Residual programs: what conjunctive specialization leaves, as a person would have written it.
//!
//! `tidy.rs` lists the transformations. Each keeps the answers, and none adds a step to a run.

mod arguments;
mod clause;
mod conditional;
mod inline;
mod listing;
mod modes;
mod numeric;
mod plan;
mod program;
mod prune;
#[cfg(test)]
mod tests;
mod tidy;
mod touches;
mod versions;
mod write;

pub(crate) use listing::{Dialect, Listing, Unwritable};
pub(crate) use numeric::{Numeric, numeric};
pub(crate) use plan::{STRATEGY, planned};
pub(crate) use write::listing;
