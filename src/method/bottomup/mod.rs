//! Phase 2, the paper's procedure *BottomUp*: the perfect model, stratum by stratum, as a
//! machine that takes one round at a time.

mod admit;
mod facts;
mod join;
mod machine;
mod negate;
mod plan;
#[cfg(test)]
mod tests;

pub(crate) use facts::{Bound, Fact};
pub(crate) use machine::{BottomUp, Round};
