//! Clauses in the making, the unfolding rule, and the paper's procedure *Unfold*.

mod determinate;
mod draft;
mod evaluate;
mod goal;
mod procedure;
mod resolution;
mod resolve;
mod runs;
mod select;
mod simplify;
mod successors;

pub(crate) use draft::Draft;
pub(crate) use goal::{Goal, GoalKind};
pub(crate) use procedure::Pace;
pub(crate) use resolve::{Control, Resolver, Unfolding, Via};
pub(crate) use runs::Answers;
