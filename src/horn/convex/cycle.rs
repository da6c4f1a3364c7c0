//! Acceleration: any number of turns of a cycle as one rule.
//!
//! If each turn adds a constant stride to all the variables of a cycle, its guard is convex along
//! that line, and so holds in every turn if it holds in the first and the last.

use super::clause::ConvexClause;
use crate::arith::linear::{Constraint, Expr, Form, Point, Polyhedron, Relation, Var, coordinate};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop};
use crate::horn::Application;
use crate::logic::Sort;

/// Loops within loops pile up variables. A cycle may have so many besides its arguments.
const LOCAL_LIMIT: usize = 120;

/// A rule that leads from a predicate back to it.
pub(crate) struct Cycle {
    once: ConvexClause,
    /// Two turns that shift the arguments alike.
    twice: ConvexClause,
    /// The variables of the second turn.
    second: Vec<Var>,
}

impl Cycle {
    /// `None` if no two turns in a row are the same translation.
    pub(crate) fn new(once: ConvexClause) -> Option<Cycle> {
        if once.sorts.len() > 2 * once.outputs().len() + LOCAL_LIMIT {
            return None;
        }
        let mut twice = once.clone();
        let second = twice.append(&once);
        for (start, middle) in (0..).zip(once.outputs()) {
            let terms = [(start, 1), (*middle, -2), (second[*middle as usize], 1)];
            let bend = Form::new(terms.map(|(var, c)| (var, Int::from(c))), Int::ZERO);
            twice.guard.add(Constraint::new(bend, Relation::Eq));
        }
        twice.guard.is_satisfiable().then_some(Cycle { once, twice, second })
    }

    /// A stride that shifts the arguments from some point of `start`, and as little else as it can.
    pub(crate) fn stride(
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

    /// Any number of turns with a stride that [`Cycle::stride`] gave, and the variable for that
    /// number. It is an integer, and may be zero.
    pub(crate) fn repeated(&self, stride: &[Rat]) -> (ConvexClause, Var) {
        let mut rule = ConvexClause { source: None, ..self.once.clone() };
        let counter = rule.fresh(Sort::Int);
        let (count, one) = (Expr::var(counter), Expr::from(1));
        let after = |var: Var, turns: &Expr| &Expr::var(var) + &turns.scaled(&stride[var as usize]);
        let is_approached = |row: &&Constraint| {
            let slope = row.form().slope(stride);
            slope.is_positive() || row.is_equation() && slope.is_negative()
        };
        let last = &count - &one;
        let at_last = |row: &Constraint| row.substituted(|var| after(var, &last));
        rule.guard.extend(self.once.guard.constraints().filter(is_approached).map(at_last));
        rule.guard.add(Constraint::compare(&Expr::from(0), Relation::Le, &count));
        let mut args = Vec::new();
        for (var, output) in (0..).zip(self.once.outputs()) {
            rule.guard.add(Constraint::compare(
                &Expr::var(*output),
                Relation::Eq,
                &after(var, &one),
            ));
            let is_still = stride[var as usize].is_zero();
            let end = if is_still { var } else { rule.fresh(rule.sorts[var as usize]) };
            rule.guard.add(Constraint::compare(&Expr::var(end), Relation::Eq, &after(var, &count)));
            args.push(end);
        }
        rule.head = rule.target().map(|predicate| Application { predicate, args });
        (rule, counter)
    }
}
