//! Top-down resolution: answers to queries, and the solutions of a model's predicates.

mod answer;
mod answers;
mod builtins;
mod derived;
mod literals;
mod machine;
mod negation;
mod region;
mod solve;
mod split;
mod store;
mod successors;
#[cfg(test)]
mod tests;

pub(crate) use answer::Answer;
pub(crate) use answers::{Answers, RUNAWAY};
pub(crate) use solve::{Solution, solve_all, solve_while};
pub(crate) use split::{has_lists, split};
pub(crate) use successors::{Move, Successors};
