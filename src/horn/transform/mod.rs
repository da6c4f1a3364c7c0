//! Transformations of Horn clauses. Each keeps the answer, and knows the way back for its evidence.

mod integers;
mod reverse;

pub(crate) use integers::INTEGERS;
pub(crate) use reverse::REVERSED;

const LOST: crate::base::budget::Stop =
    crate::base::budget::Stop::GaveUp("its answer did not carry over to the given clauses");
