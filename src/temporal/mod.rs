//! Temporal questions: formulas, fairness, Kripke structures, and the paths that show a verdict.

mod advice;
pub(crate) mod compiled;
pub(crate) mod evidence;
pub(crate) mod fairness;
pub(crate) mod kripke;
mod ltl;
pub(crate) mod narrow;
mod path;
mod question;
mod solution;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use ltl::{PRODUCT, unwatched};
pub(crate) use question::Temporal;
pub(crate) use solution::{Component, Notes, Ranking, Solution};
