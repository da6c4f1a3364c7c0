//! The transitions out of each shape of state, solved once.

use super::Solution;
use super::machine::Context;
use super::solve::{REACH, solve_in};
use crate::arith::linear::{Constraint, Domain, Polyhedron, Projection, Var};
use crate::base::budget::{Budget, Stop};
use crate::base::stack::deep;
use crate::language::program::{Clause, Halt, Program, Shape, Term};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

pub(super) const OPEN_SOURCE: Stop =
    Stop::GaveUp("a state has a part that is unbound and is not a number");
const OPEN_TARGET: Stop =
    Stop::GaveUp("a transition leaves a part of its target unbound, and it is not a number");

/// One solution of `t/2` from a closed shape.
#[derive(Debug)]
pub(crate) struct Move {
    pub(crate) clause: Arc<Clause>,
    pub(crate) target: Shape,
    /// The variable in each hole of the target.
    pub(crate) args: Vec<Var>,
    /// The holes of the source are its first variables.
    pub(crate) constraint: Polyhedron,
    /// The number of variables, all of them numeric.
    pub(crate) width: Var,
    source_holes: Var,
    guard: OnceLock<Projection>,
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

    /// The sources from which the move can be made.
    pub(crate) fn guard(&self, domain: Domain, budget: &Budget) -> Result<&Projection, Stop> {
        if let Some(guard) = self.guard.get() {
            return Ok(guard);
        }
        let guard = self.constraint.project(|var| var < self.source_holes, domain, budget)?;
        let polyhedron = domain.tighten_all(guard.polyhedron.minimized(budget)?);
        Ok(self.guard.get_or_init(|| Projection { polyhedron, exact: guard.exact }))
    }

    /// Whether the equations fix the target, given the source. Over Z, that target is an
    /// integer one wherever an exact guard holds.
    pub(crate) fn is_determined(&self) -> bool {
        let is_source = |var: Var| var < self.source_holes;
        let is_fixed = |arg: Var| self.constraint.solved(arg).numerator().vars().all(is_source);
        self.args.iter().all(|arg| is_source(*arg) || is_fixed(*arg))
    }
}

/// The solutions of `t/2` from the most general state of a shape.
pub(super) fn transitions(shape: &Shape, context: Context) -> Result<Vec<Solution>, Halt> {
    let atom = Term::call("t", [shape.general(), Term::Var(shape.arity())]);
    let numeric: Vec<bool> = shape.sorts().chain([false]).collect();
    deep(|| solve_in(context, &atom, &numeric))
}

#[derive(Default)]
pub(super) struct MoveCache(Mutex<FxHashMap<Shape, Arc<[Move]>>>);

impl MoveCache {
    fn table(&self) -> MutexGuard<'_, FxHashMap<Shape, Arc<[Move]>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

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
