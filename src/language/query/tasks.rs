//! The goals that may have to wait, or to be run on trial.

use super::cell::Cell;
use super::heap::Guard;
use crate::arith::linear::Var;
use crate::base::budget::Stop;
use crate::language::program::{Arith, Comparison, EvalError, Halt};
use std::sync::Arc;

pub(super) const STILL_WAITS: Stop = Stop::GaveUp(
    "a built-in or a condition still waits for its arguments to be known; bind them first",
);

/// A comparison in the variables of the heap.
pub(super) type Product = (Arith, Comparison, Arith);

#[derive(Clone)]
pub(super) enum Task {
    Not(Negation),
    First(Condition),
    /// A built-in of Prolog, with its depth and the clause and the literal that it comes from.
    Prolog(Cell, u32, (u32, u32)),
    Product(Arc<Product>),
}

pub(super) struct Waiter {
    pub(super) task: Task,
    /// A variable that is bound when the task is done, so that backtracking takes that back.
    pub(super) done: Var,
    /// It is tried again whenever the constraints change.
    pub(super) needs_value: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Agenda {
    /// The waiters before this one are done.
    pub(super) first: u32,
    /// Some may need a value.
    pub(super) needs_values: bool,
    /// The state of the store when those were last tried.
    pub(super) tried: usize,
}

/// No values of `locals` satisfy `atom`, but for those that satisfy `unless`.
#[derive(Clone)]
pub(super) struct Negation<T = Cell> {
    pub(super) atom: T,
    pub(super) unless: Option<T>,
    pub(super) locals: Vec<Var>,
    pub(super) depth: u32,
}

impl Negation {
    pub(super) fn is_universal(&self) -> bool {
        self.unless.is_some()
    }
}

impl Task {
    pub(super) fn not(atom: Cell, depth: u32) -> Task {
        Task::Not(Negation { atom, unless: None, locals: Vec::new(), depth })
    }
}

/// The first solution of a goal.
#[derive(Clone)]
pub(super) struct Condition {
    pub(super) goal: Cell,
    pub(super) depth: u32,
    /// The goal has variables of its own in place of its outputs. They start here, and the
    /// outputs follow them.
    pub(super) own: Var,
    pub(super) outputs: u32,
    /// The latest choice point is its other branch.
    pub(super) has_else: bool,
}

pub(super) struct Trial {
    pub(super) task: Task,
    pub(super) waiter: Option<u32>,
    /// The position of its choice point.
    pub(super) choice: usize,
    pub(super) outer: Guard,
}

/// Whether more bindings or constraints may yet remove the obstacle.
pub(super) fn is_for_now(halt: &Halt) -> bool {
    matches!(halt, Halt::Stop(STILL_WAITS) | Halt::Error(EvalError::NonLinear(_)))
}
