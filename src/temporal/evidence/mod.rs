//! What a verdict shows for itself: a path through the model, or a derivation of `false`.

mod duties;
mod knowledge;
mod lasso;
mod oracle;
mod refutation;
mod starved;
#[cfg(test)]
mod tests;
mod trace;
mod witness;

pub(crate) use duties::mark_fairness;
pub(crate) use knowledge::{Knowledge, Shortcut};
pub(crate) use refutation::Derived;
pub(crate) use starved::{Starved, Victim, starved};
pub(crate) use trace::{Ending, Leg, Mark, Trace};
pub(crate) use witness::trace_from;
