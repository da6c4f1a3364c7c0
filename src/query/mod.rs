//! Top-down resolution: answers to queries, and the solutions of a model's predicates.

mod builtins;
mod literals;
mod machine;
mod negation;
mod region;
mod solve;
mod split;
mod store;
mod successors;

pub(crate) use solve::{Solution, solve_all};
pub(crate) use split::{Case, has_lists, split};
pub(crate) use successors::{Move, Successors};
