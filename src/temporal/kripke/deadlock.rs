//! The search for a reachable state without a successor.

use super::states::States;
use crate::arith::linear::Polyhedron;
use crate::base::budget::Budget;
use crate::language::program::{Halt, Program, Shape, Term};
use crate::language::query::Successors;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// Breadth first, through exact sets of reachable states, for as long as the budget lasts.
pub(crate) fn reachable_deadlock(
    program: &Program,
    successors: &Successors,
    budget: &Budget,
) -> Result<Option<Term>, Halt> {
    let domain = program.domain();
    let mut pending = VecDeque::new();
    for states in States::initial(program, budget)? {
        let set = states.set(domain, budget)?;
        if set.exact {
            pending.push_back((states.shape, set.polyhedron));
        } else if let Some(point) = states.constraint.sample(domain, budget)?.found() {
            let fixed = states.constraint.meet(&Polyhedron::at(&point));
            pending
                .push_back((states.shape, fixed.image(&states.args, domain, budget)?.polyhedron));
        }
    }
    let mut seen: FxHashMap<Shape, Vec<Polyhedron>> = FxHashMap::default();
    while let Some((shape, set)) = pending.pop_front() {
        budget.poll()?;
        let known = seen.entry(shape.clone()).or_default();
        if known.iter().any(|old| set.is_subset_of(old)) {
            continue;
        }
        let moves = successors.of(&shape, budget)?;
        let guards = moves.iter().map(|step| step.guard(domain, budget).map(|g| &g.polyhedron));
        for stuck in set.subtract(guards.collect::<Result<Vec<_>, _>>()?, domain, budget)? {
            if let Some(point) = stuck.sample(domain, budget)?.found() {
                return Ok(Some(shape.at(&point)));
            }
        }
        for step in moves.iter() {
            let both = domain.tighten_all(step.constraint.meet(&set));
            if both.is_satisfiable() {
                let image = both.image(&step.args, domain, budget)?;
                pending.extend(image.exact.then(|| (step.target.clone(), image.polyhedron)));
            }
        }
        known.push(set);
    }
    Ok(None)
}
