//! Top-down resolution: answers to queries, and the solutions of a model's predicates.
//!
//! `machine` has the stacks, `heap` the terms and `store` the constraints. Most other files each
//! give the machine one kind of literal.

mod answer;
mod answers;
mod arithmetic;
mod builtins;
mod calls;
mod cell;
mod clpq;
mod context;
mod derived;
mod head;
mod heap;
mod literals;
mod machine;
mod moves;
mod negation;
mod optimum;
mod region;
mod solve;
mod split;
mod store;
mod successors;
mod tasks;
#[cfg(test)]
mod tests;
mod transfer;
mod trial;
mod unify;
mod waiting;

pub(crate) use answer::Answer;
pub(crate) use answers::{Answers, RUNAWAY};
pub(crate) use moves::Move;
pub(crate) use solve::{Solution, solve_all, solve_while};
pub(crate) use split::{has_lists, split};
pub(crate) use successors::Successors;
