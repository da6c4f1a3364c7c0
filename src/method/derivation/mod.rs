//! Both phases on one goal: run to the end, or stepped forwards and backwards.

mod machine;
mod progress;
mod replay;

pub(crate) use machine::{Derivation, Extras, Step};
pub use progress::{Phase, Progress};
