//! What a verdict shows for itself: a path through the model, or a derivation of `false`.

mod knowledge;
mod lasso;
mod oracle;
mod refutation;
mod trace;
mod witness;

pub(crate) use knowledge::{Knowledge, Shortcut};
pub(crate) use refutation::Derived;
pub(crate) use trace::{Ending, Leg, Trace};
pub(crate) use witness::trace_from;
