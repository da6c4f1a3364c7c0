//! Acceleration: any number of turns of a cycle as one rule.
//!
//! If each turn adds a constant stride to all the variables of a cycle, its guard is convex along
//! that line, and so holds in every turn if it holds in the first and the last.

use crate::arith::linear::{Constraint, Expr, Form, Point, Polyhedron, Relation, Var, coordinate};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop};
use crate::horn::Application;
use crate::horn::convex::{ConvexClause, chain};
use crate::logic::Sort;

/// A cycle that cannot turn this often is left to plain steps.
const WORTHWHILE_TURNS: i64 = 4;
/// Loops within loops pile up variables. A cycle may have so many besides its arguments.
const LOCAL_LIMIT: usize = 120;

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
pub(super) struct Cycle {
    once: ConvexClause,
    parts: Vec<(usize, Vec<Var>)>,
    /// Two turns that shift the arguments alike.
    twice: ConvexClause,
    /// The variables of the second turn.
    second: Vec<Var>,
}

impl Cycle {
    /// `None` if no two turns in a row are the same translation.
    pub(super) fn new(
        path: &[usize],
        moves: &[Move],
        budget: &Budget,
    ) -> Result<Option<Cycle>, Stop> {
        let (once, names) = chain(path.iter().map(|index| &moves[*index].rule), budget)?;
        if once.sorts.len() > 2 * once.outputs().len() + LOCAL_LIMIT {
            return Ok(None);
        }
        let mut twice = once.clone();
        let second = twice.append(&once);
        for (start, middle) in (0..).zip(once.outputs()) {
            let terms = [(start, 1), (*middle, -2), (second[*middle as usize], 1)];
            let bend = Form::new(terms.map(|(var, c)| (var, Int::from(c))), Int::ZERO);
            twice.guard.add(Constraint::new(bend, Relation::Eq));
        }
        let parts = path.iter().copied().zip(names).collect();
        Ok(twice.guard.is_satisfiable().then_some(Cycle { once, parts, twice, second }))
    }

    /// A stride that shifts the arguments from some point of `start`, and as little else as it can.
    pub(super) fn stride(
        &self,
        start: &Polyhedron,
        budget: &Budget,
    ) -> Result<Option<Point>, Stop> {
        let turns = self.twice.guard.meet(start);
        if !turns.is_satisfiable() {
            return Ok(None);
        }
        let unmoved = (0..self.once.inputs()).map(|var| self.unmoved(var));
        // Where the cycle may as well stand still, it is pushed.
        let pushes = unmoved.flat_map(|equation| equation.negations()).map(Some);
        for push in [None].into_iter().chain(pushes) {
            budget.poll()?;
            if push.as_ref().is_some_and(|push| turns.reduce(push).truth().is_some()) {
                continue;
            }
            let set = self.calmed(turns.with(push), budget)?;
            let Some(point) = self.twice.solution(&set, budget)? else { continue };
            let shift = |(first, second): (Var, &Var)| {
                coordinate(&point, *second) - coordinate(&point, first)
            };
            let stride: Point = (0..).zip(&self.second).map(shift).collect();
            if !stride[..self.once.inputs() as usize].iter().all(Rat::is_zero) {
                return Ok(Some(stride));
            }
        }
        Ok(None)
    }

    fn unmoved(&self, var: Var) -> Constraint {
        Constraint::equate(var, self.second[var as usize])
    }

    /// `turns` with each variable in order the same in both, if it can be.
    fn calmed(&self, mut turns: Polyhedron, budget: &Budget) -> Result<Polyhedron, Stop> {
        for unmoved in (0..self.second.len() as Var).map(|var| self.unmoved(var)) {
            budget.poll()?;
            if turns.reduce(&unmoved).truth().is_none() {
                let calmer = turns.with([unmoved]);
                if self.twice.solution(&calmer, budget)?.is_some() {
                    turns = calmer;
                }
            }
        }
        Ok(turns)
    }

    /// Any number of turns with a stride that [`Cycle::stride`] gave.
    pub(super) fn repeated(&self, stride: Point) -> Move {
        let mut rule = ConvexClause { source: None, ..self.once.clone() };
        let counter = rule.fresh(Sort::Int);
        let after = |var: Var, turns: &Expr| Expr::after(var, &stride, turns);
        let count = Expr::var(counter);
        rule.guard = rule.guard.throughout(&stride, counter);
        rule.guard.add(Constraint::compare(&Expr::from(0), Relation::Le, &count));
        let mut args = Vec::new();
        for (var, output) in (0..).zip(self.once.outputs()) {
            let shifted = after(var, &Expr::from(1));
            rule.guard.add(Constraint::compare(&Expr::var(*output), Relation::Eq, &shifted));
            let is_still = stride[var as usize].is_zero();
            let end = if is_still { var } else { rule.fresh(rule.sorts[var as usize]) };
            rule.guard.add(Constraint::compare(&Expr::var(end), Relation::Eq, &after(var, &count)));
            args.push(end);
        }
        rule.head = rule.target().map(|predicate| Application { predicate, args });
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
