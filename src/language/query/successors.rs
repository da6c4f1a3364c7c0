//! The transitions out of each shape of state, solved once.

use super::context::Context;
use super::moves::{Move, MoveCache};
use super::solve::{REACH, Solution, solve_in};
use crate::arith::linear::{Constraint, Var};
use crate::base::budget::{Budget, Stop};
use crate::base::stack::deep;
use crate::language::program::{Halt, Program, Shape, Term};
use std::sync::{Arc, OnceLock};

pub(super) const OPEN_SOURCE: Stop =
    Stop::GaveUp("a state has a part that is unbound and is not a number");
const OPEN_TARGET: Stop =
    Stop::GaveUp("a transition leaves a part of its target unbound, and it is not a number");

/// The solutions of `t/2` from the most general state of a shape.
pub(super) fn transitions(shape: &Shape, context: Context) -> Result<Vec<Solution>, Halt> {
    let atom = Term::call("t", [shape.general(), Term::Var(shape.arity())]);
    let numeric: Vec<bool> = shape.sorts().chain([false]).collect();
    deep(|| solve_in(context, &atom, &numeric))
}

impl Move {
    fn new(solution: Solution, source_holes: Var) -> Result<Move, Stop> {
        let Solution { atom, mut constraint, numeric, clause } = solution;
        let (Some(clause), [_, target]) = (clause, atom.args()) else { return Err(OPEN_TARGET) };
        let (target, holes) = Shape::of(target, &|var| numeric[var as usize]);
        if !target.is_closed() {
            return Err(OPEN_TARGET);
        }
        let mut width = numeric.len() as Var;
        let args = holes.iter().map(|hole| {
            let Term::Number(value) = hole else { return hole.as_var().unwrap_or_default() };
            constraint.add(Constraint::assign(width, value));
            width += 1;
            width - 1
        });
        let args = args.collect();
        Ok(Move { clause, target, args, constraint, width, source_holes, guard: OnceLock::new() })
    }
}

impl MoveCache {
    pub(super) fn of(&self, shape: &Shape, context: Context) -> Result<Arc<[Move]>, Halt> {
        if let Some(moves) = self.table().get(shape) {
            return Ok(moves.clone());
        }
        if !shape.is_closed() {
            return Err(OPEN_SOURCE.into());
        }
        let solutions = transitions(shape, context)?;
        let moves = solutions.into_iter().map(|solution| Move::new(solution, shape.holes()));
        let moves = moves.collect::<Result<_, _>>()?;
        Ok(self.table().entry(shape.clone()).or_insert(moves).clone())
    }
}

/// The moves of a model, by the shape of their source. Threads may share it.
pub(crate) struct Successors {
    program: Arc<Program>,
    moves: MoveCache,
}

impl Successors {
    pub(crate) fn new(program: Arc<Program>) -> Successors {
        Successors { program, moves: MoveCache::default() }
    }

    /// In the order of the clauses. It gives up unless `shape` and every target are closed.
    pub(crate) fn of(&self, shape: &Shape, budget: &Budget) -> Result<Arc<[Move]>, Halt> {
        let Successors { program, moves } = self;
        moves.of(shape, Context { program, query: None, moves, budget, reach: &REACH, nesting: 0 })
    }
}
