//! What is claimed of a predicate where its control arguments have given values.

use super::seeds::Seeds;
use crate::arith::linear::{Constraint, Expr, Point, Relation, Var};
use crate::arith::number::Rat;
use crate::base::budget::charge;
use crate::logic::{Formula, Sharing, Sort};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// Ties sort first, since they are the better steps towards the seeds.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Claim {
    /// `var` is as far from `anchor` as at the first point; without an anchor it is constant. The
    /// rank puts the arguments that never change first, so that those become the anchors.
    Tie {
        rank: (bool, Var),
        anchor: Option<Var>,
    },
    Seed(usize),
}

#[derive(Clone)]
pub(super) struct Location<'a> {
    sorts: &'a [Sort],
    /// The first point that was seen here.
    origin: Point,
    /// Says that the control arguments are as at the origin.
    pub(super) guard: Formula,
    /// They hold at all points that were seen here.
    pub(super) claims: BTreeMap<Claim, Formula>,
}

impl<'a> Location<'a> {
    pub(super) fn new(origin: Point, sorts: &'a [Sort], seeds: &Seeds) -> Self {
        let holding = seeds.formulas.iter().enumerate().filter(|(_, seed)| seed.holds_at(&origin));
        let claims = holding.map(|(at, seed)| (Claim::Seed(at), seed.clone())).collect();
        let mut location = Location { sorts, origin, guard: Formula::constant(true), claims };
        let is_control = |var: &Var| seeds.control.as_ref().is_some_and(|all| all.contains(var));
        let (control, data): (Vec<Var>, Vec<Var>) = (0..sorts.len() as Var).partition(is_control);
        location.guard = Formula::and(control.into_iter().map(|var| location.tie(var, None)));
        data.into_iter().for_each(|var| location.claim((seeds.changing.contains(&var), var), None));
        location
    }

    fn claim(&mut self, rank: (bool, Var), anchor: Option<Var>) {
        self.claims.insert(Claim::Tie { rank, anchor }, self.tie(rank.1, anchor));
    }

    fn tie(&self, var: Var, anchor: Option<Var>) -> Formula {
        charge(20);
        let start = |var: Var| &self.origin[var as usize];
        if self.sorts[var as usize] == Sort::Bool {
            let stays = |var| {
                if start(var).is_zero() { Formula::flag(var).negated() } else { Formula::flag(var) }
            };
            let Some(anchor) = anchor else { return stays(var) };
            let both = [stays(var), stays(anchor)];
            return Formula::or([both.clone(), both.map(|f| f.negated())].map(Formula::and));
        }
        let moved = |var| &Expr::var(var) - &Expr::number(start(var));
        Formula::atom(Constraint::compare(
            &moved(var),
            Relation::Eq,
            &anchor.map_or(0.into(), moved),
        ))
    }

    /// Drops the claims that fail at `point`. Arguments that have moved alike are tied anew.
    pub(super) fn admit(&mut self, point: &[Rat]) {
        let failed: Vec<_> =
            self.claims.extract_if(.., |_, claim| !claim.holds_at(point)).collect();
        let mut anchors = FxHashMap::default();
        for (claim, _) in failed {
            let Claim::Tie { rank: rank @ (_, var), anchor } = claim else { continue };
            let (sort, step) =
                (self.sorts[var as usize], &point[var as usize] - &self.origin[var as usize]);
            let step = if sort == Sort::Bool { step.abs() } else { step };
            let first = *anchors.entry((anchor, sort, step)).or_insert(var);
            if first != var {
                self.claim(rank, Some(first));
            }
        }
    }
}

/// That a point is in one of the locations. What all of them claim is said once, and each other
/// claim under its location's guard.
pub(super) fn union(locations: &[&Location], sharing: &mut Sharing) -> Formula {
    let (mut counts, mut all) = (FxHashMap::<usize, usize>::default(), Vec::new());
    for location in locations {
        let (elsewhere, mut own) = (location.guard.negated(), FxHashSet::default());
        let claims = location.claims.values().map(|claim| sharing.share(claim));
        for claim in claims.filter(|claim| own.insert(claim.id())) {
            *counts.entry(claim.id()).or_default() += 1;
            all.push((elsewhere.clone(), claim));
        }
    }
    let mut common = FxHashSet::default();
    let conjuncts = all.into_iter().filter_map(|(elsewhere, claim)| {
        if counts[&claim.id()] < locations.len() {
            return Some(Formula::or([elsewhere, claim]));
        }
        common.insert(claim.id()).then_some(claim)
    });
    let somewhere = Formula::or(locations.iter().map(|location| location.guard.clone()));
    Formula::and([somewhere].into_iter().chain(conjuncts))
}
