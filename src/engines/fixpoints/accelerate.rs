//! The cycles that a backward search has gone round, and where any number of their turns start.

use super::piece::Piece;
use super::region::{Region, Space};
use crate::arith::linear::{Constraint, Expr, Polyhedron, Relation, Var};
use crate::base::budget::Stop;
use crate::horn::convex::{ConvexClause, Cycle, applied, chain};
use crate::language::program::Shape;
use crate::temporal::evidence::Shortcut;

const MAX_STEPS: usize = 200;

/// One turn of a cycle.
pub(super) struct Turn {
    rule: ConvexClause,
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
        let (mut rules, mut piece) = (Vec::new(), piece);
        while let Some(link) = piece.link.filter(|_| rules.len() < MAX_STEPS) {
            let mut rule = space.kripke.rule(piece.location, link.step);
            rule.guard = rule.guard.meet(&hold.at(piece.location)[link.source]);
            rules.push(rule);
            if link.parent == ancestor {
                return Turn::of(&rules, space).map(Some);
            }
            piece = &pieces[link.parent];
        }
        Ok(None)
    }

    fn of(rules: &[ConvexClause], space: &Space) -> Result<Turn, Stop> {
        let (rule, names) = chain(rules, space.budget)?;
        let heads = rules.iter().flat_map(|rule| &rule.head).zip(names);
        let steps = heads.map(|(head, names)| {
            let args = head.args.iter().map(|arg| names[*arg as usize]).collect();
            (space.kripke.locations[head.predicate].shape.clone(), args)
        });
        Ok(Turn { rule, steps: steps.collect() })
    }

    /// States from which one or more turns lead into `target`.
    pub(super) fn accelerated(
        self,
        space: &Space,
        target: &Polyhedron,
    ) -> Result<Option<(Polyhedron, Shortcut)>, Stop> {
        let (Turn { rule: once, steps }, Space { domain, budget, .. }) = (self, space);
        let Some(cycle) = once.clone().normalized(*domain, budget)?.and_then(Cycle::new) else {
            return Ok(None);
        };
        let Some(stride) = cycle.stride(&Polyhedron::universe(), budget)? else { return Ok(None) };
        let (rule, counter) = cycle.repeated(&stride);
        let at_least_one = Constraint::compare(&1.into(), Relation::Le, &Expr::var(counter));
        let turns = rule.guard.with(applied(target, rule.outputs()).chain([at_least_one]));
        let is_kept = |var| var < once.inputs() || var == counter;
        let starts = turns.inner_shadow(is_kept, *domain, budget)?;
        let arrives = (0..).zip(once.outputs()).zip(&stride).map(|((hole, end), step)| {
            let shifted = &Expr::var(hole) + &Expr::number(step);
            Constraint::compare(&Expr::var(*end), Relation::Eq, &shifted)
        });
        let turn = once.guard.with(arrives);
        let shortcut = Shortcut { turn, steps, stride, target: target.clone() };
        Ok(Some((starts.dark_shadow(counter, *domain, budget)?, shortcut)))
    }
}
