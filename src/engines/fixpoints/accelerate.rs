//! Any number of whole turns of a cycle that adds a constant vector.

use super::piece::Piece;
use super::region::{Region, Space};
use super::side::{Side, Under};
use crate::arith::linear::{Constraint, Expr, Point, Polyhedron, Relation, Var, coordinate};
use crate::base::budget::Stop;
use crate::language::program::Shape;
use crate::temporal::evidence::Shortcut;

const MAX_STEPS: usize = 200;

/// One turn of a cycle. The state at its start is its first variables.
pub(super) struct Turn {
    constraint: Polyhedron,
    /// The state after each step.
    steps: Vec<(Shape, Vec<Var>)>,
}

impl Turn {
    /// The moves by which `piece` leads to its ancestor, each from within `hold`.
    pub(super) fn along<S>(
        space: &Space,
        hold: &Region<S>,
        pieces: &[Piece],
        piece: &Piece,
        ancestor: usize,
    ) -> Result<Option<Turn>, Stop> {
        let mut turn = Turn { constraint: Polyhedron::universe(), steps: Vec::new() };
        let (mut piece, mut width) = (piece, space.holes(piece.location));
        let mut state: Vec<Var> = (0..width).collect();
        while let Some(link) = piece.link.filter(|_| turn.steps.len() < MAX_STEPS) {
            space.budget.poll()?;
            let step = space.kripke.locations[piece.location].exit(link.step).0;
            let own = |var: Var| {
                state.get(var as usize).copied().unwrap_or_else(|| width + var - state.len() as Var)
            };
            let source = &hold.at(piece.location)[link.source];
            turn.constraint.extend(
                step.constraint.constraints().chain(source.constraints()).map(|c| c.renamed(own)),
            );
            (state, width) = (step.args.iter().map(|arg| own(*arg)).collect(), own(step.width));
            turn.steps.push((step.target.clone(), state.clone()));
            if link.parent == ancestor {
                return Ok(Some(turn));
            }
            piece = &pieces[link.parent];
        }
        Ok(None)
    }

    /// What some turn adds. A variable that is reset or left free keeps its value, if it can.
    fn stride(&self, end: &[Var], space: &Space) -> Result<Option<Point>, Stop> {
        let mut narrowed = self.constraint.clone();
        for (hole, var) in (0..).zip(end) {
            space.budget.poll()?;
            let kept = narrowed.with([Constraint::equate(hole, *var)]);
            if kept.is_satisfiable() {
                narrowed = kept;
            }
        }
        let Some(point) = narrowed.sample(space.domain, space.budget)?.found() else {
            return Ok(None);
        };
        let change = |(hole, var): (Var, &Var)| coordinate(&point, *var) - coordinate(&point, hole);
        let stride: Point = (0..).zip(end).map(change).collect();
        Ok(stride.iter().any(|change| !change.is_zero()).then_some(stride))
    }

    /// States from which one or more turns lead into `target`. The guard is convex, so it holds
    /// on every turn if it does on the first and the last.
    pub(super) fn accelerated(
        mut self,
        space: &Space,
        target: &Polyhedron,
    ) -> Result<Option<(Polyhedron, Shortcut)>, Stop> {
        let end = self.steps.last().map_or(Vec::new(), |step| step.1.clone());
        let Some(stride) = self.stride(&end, space)? else { return Ok(None) };
        let after = |turns: &Expr, hole: Var| Expr::after(hole, &stride, turns);
        let arrives = |(hole, var): (Var, &Var)| {
            Constraint::compare(&Expr::var(*var), Relation::Eq, &after(&1.into(), hole))
        };
        self.constraint.extend((0..).zip(&end).map(arrives));
        let count = end.len() as Var;
        let guard = Under::shadow(&self.constraint, count, space.domain, space.budget)?;
        let (mut set, all) = (guard.throughout(&stride, count), Expr::var(count));
        set.add(Constraint::compare(&1.into(), Relation::Le, &all));
        set.extend(target.constraints().map(|c| c.substituted(|hole| after(&all, hole))));
        let set = set.dark_shadow(count, space.domain, space.budget)?;
        Ok(Some((
            set,
            Shortcut { turn: self.constraint, steps: self.steps, stride, target: target.clone() },
        )))
    }
}
