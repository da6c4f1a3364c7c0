//! The screens and pictures that teach: a step, the tree, the state so far, and why.

mod dot;
mod facts;
mod introduction;
mod operators;
mod page;
mod plot;
mod round;
mod sheet;
mod state;
mod step;
#[cfg(test)]
mod tests;
mod tree;
mod why;
mod words;

pub(crate) use dot::dot;
pub(crate) use operators::generalize;
pub(crate) use page::html;
pub(crate) use state::{clauses, comment, model, open_clauses};
pub(crate) use step::{hint, step, step_line};
pub(crate) use tree::tree;
pub(crate) use why::why;
