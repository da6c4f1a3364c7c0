//! Sorts, formulas and their satisfiability.

pub(crate) mod cube;
mod eliminate;
mod formula;
mod implicant;
mod project;
mod sample;
mod sharing;
pub(crate) mod smt;
mod sort;
#[cfg(test)]
mod tests;
mod walk;

pub(crate) use cube::Cube;
pub(crate) use eliminate::eliminate;
pub(crate) use formula::{Formula, Node};
pub(crate) use implicant::{Literal, implicant};
pub(crate) use project::project;
pub(crate) use sample::Sample;
pub(crate) use sharing::Sharing;
pub(crate) use sort::Sort;
