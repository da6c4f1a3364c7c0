//! The moves of the search: rules of the system, and cycles of earlier moves, repeated.

use crate::arith::linear::{Constraint, Expr, Point, Polyhedron, Relation, Var};
use crate::base::budget::{Budget, Stop};
use crate::horn::convex::{ConvexClause, Cycle, chain};
use rustc_hash::FxHashMap;

/// A cycle that cannot turn this often is left to plain steps.
const WORTHWHILE_TURNS: i64 = 4;

/// What the search may do in one go.
pub(super) struct Move {
    pub(super) rule: ConvexClause,
    /// `None` for a rule of the system.
    pub(super) repeat: Option<Repeat>,
}

/// How a move goes round a cycle of earlier moves.
pub(super) struct Repeat {
    /// Each move of the cycle, with the variables that hold its values in the first turn.
    pub(super) parts: Vec<(usize, Vec<Var>)>,
    /// What a turn adds to each of those variables.
    pub(super) stride: Point,
    /// The variable for the number of turns, an integer that may be zero.
    pub(super) counter: Var,
}

/// Moves that lead from a predicate back to it.
pub(super) struct Round {
    pub(super) cycle: Cycle,
    parts: Vec<(usize, Vec<Var>)>,
    /// The move for each stride that it has shown.
    pub(super) strides: FxHashMap<Point, usize>,
}

impl Round {
    /// `None` if it cannot be accelerated.
    pub(super) fn new(
        path: &[usize],
        moves: &[Move],
        budget: &Budget,
    ) -> Result<Option<Round>, Stop> {
        let (once, names) = chain(path.iter().map(|index| &moves[*index].rule), budget)?;
        let parts = path.iter().copied().zip(names).collect();
        Ok(Cycle::new(once).map(|cycle| Round { cycle, parts, strides: FxHashMap::default() }))
    }

    pub(super) fn repeated(&self, stride: Point) -> Move {
        let (rule, counter) = self.cycle.repeated(&stride);
        Move { rule, repeat: Some(Repeat { parts: self.parts.clone(), stride, counter }) }
    }
}

impl Move {
    /// Whether it is a cycle that can turn a good many times from `start`.
    pub(super) fn is_worthwhile(&self, start: &Polyhedron) -> bool {
        self.repeat.as_ref().is_some_and(|repeat| {
            let (least, count) = (Expr::from(WORTHWHILE_TURNS), Expr::var(repeat.counter));
            let many = Constraint::compare(&least, Relation::Le, &count);
            self.rule.guard.with(start.constraints().cloned().chain([many])).is_satisfiable()
        })
    }
}
