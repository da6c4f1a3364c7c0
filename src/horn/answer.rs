//! The two answers to a safety question, each with evidence that can be checked on its own.

use super::{Horn, to_program};
use crate::arith::linear::Point;
use crate::arith::number::Int;
use crate::base::budget::Budget;
use crate::language::program::Halt;
use crate::logic::Formula;
use crate::pipeline::Question;

impl Question for Horn {
    type Answer = Answer;

    fn text(&self, budget: &Budget) -> Result<String, Halt> {
        Ok(to_program(self, "", budget)?.source.text.clone())
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Answer {
    Safe(Interpretation),
    Unsafe(Refutation),
}

/// For each predicate a formula over its arguments `0..`, such that every clause is valid.
pub(crate) type Interpretation = Vec<Formula>;

/// Ground instances of clauses. Premises come before their uses, and the last derives `false`.
pub(crate) type Refutation = Vec<Inference>;

#[derive(Clone, Debug)]
pub(crate) enum Inference {
    /// One instance of a clause: a value for each of its variables, and for each atom of its
    /// body the earlier inference that derived it.
    Step { clause: usize, values: Point, premises: Vec<usize> },
    /// `count >= 1` turns of a cycle of clauses with one body atom each, from the fact that
    /// `premise` derived. In turn `k`, from 0, a clause's variables are `values + k*stride`.
    Loop { premise: usize, cycle: Vec<Turn>, count: Int },
}

impl Inference {
    pub(crate) fn premises(&self) -> &[usize] {
        match self {
            Inference::Step { premises, .. } => premises,
            Inference::Loop { premise, .. } => std::slice::from_ref(premise),
        }
    }
}

/// One clause of a cycle.
#[derive(Clone, Debug)]
pub(crate) struct Turn {
    pub(crate) clause: usize,
    pub(crate) values: Point,
    pub(crate) stride: Point,
}
