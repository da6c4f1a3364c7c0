//! Phase 1, the paper's procedure *Specialize*, as a machine that applies one rule at a time.
//!
//! `machine.rs` has the procedure, and `fold.rs` *Generalize&Fold*. What a definition stands for is
//! one atom (`atom.rs`), or a conjunction (`conjunction.rs`, `whistle.rs`).

mod atom;
mod call;
mod choose;
mod conjunction;
mod direct;
mod event;
mod fold;
mod hand;
mod machine;
mod matching;
mod pending;
mod refusal;
mod subsume;
mod task;
mod template;
#[cfg(test)]
mod tests;
mod tree;
mod view;
mod whistle;
mod why;

pub(crate) use super::unfold::Via;
pub(crate) use call::Cut;
pub(crate) use direct::rules_of;
pub(crate) use event::{Event, Recorder, Resolvent};
pub(crate) use hand::Hand;
pub(crate) use machine::{Invariants, Specializer};
pub(crate) use refusal::Refusal;
pub(crate) use task::{Reach, Task};
pub(crate) use view::Node;
pub(crate) use why::{Generalization, Why};
