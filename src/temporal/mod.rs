//! Temporal questions: formulas, Kripke structures, and the paths that show a verdict.

pub(crate) mod compiled;
pub(crate) mod evidence;
pub(crate) mod kripke;
pub(crate) mod narrow;
mod question;
mod solution;

pub(crate) use question::Temporal;
pub(crate) use solution::{Notes, Ranking, Solution};
