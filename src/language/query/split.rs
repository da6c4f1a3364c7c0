//! The derived `ts/2`: the cases of a set of states, by which moves are enabled.

use super::Move;
use crate::arith::linear::{Domain, Polyhedron};
use crate::base::budget::{Budget, Stop};

/// States that all have the same moves.
#[derive(Clone, Debug, Default)]
pub(crate) struct Case {
    /// What the case adds to the context.
    pub(crate) guard: Polyhedron,
    /// Positions among the moves, in order. None in a deadlock.
    pub(crate) enabled: Vec<usize>,
}

/// Whether the derived `ts/2` applies: each move has one target, and an exact guard.
pub(crate) fn has_lists(moves: &[Move], domain: Domain, budget: &Budget) -> Result<bool, Stop> {
    for step in moves {
        if !step.is_determined() || domain == Domain::Integer && !step.guard(domain, budget)?.exact
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Disjoint cases that cover `context`, a set over the holes of the moves' source. Each is
/// satisfiable over Q. The moves must pass [`has_lists`].
pub(crate) fn split(
    moves: &[Move],
    context: &Polyhedron,
    domain: Domain,
    budget: &Budget,
) -> Result<Vec<Case>, Stop> {
    let mut cases = Vec::new();
    // A case, its states, and the first move that it has not been split on.
    let mut pending = vec![(Case::default(), domain.tighten_all(context.clone()), 0)];
    pending.retain(|(_, states, _)| states.is_satisfiable());
    while let Some((mut case, mut states, first)) = pending.pop() {
        for (index, step) in moves.iter().enumerate().skip(first) {
            budget.poll()?;
            let guard = &step.guard(domain, budget)?.polyhedron;
            if !domain.tighten_all(states.meet(guard)).is_satisfiable_within(budget)? {
                continue;
            }
            for atom in guard.atoms() {
                if states.entails(&atom) {
                    continue;
                }
                let outside = domain.tighten(&atom.complement());
                let rest = domain.tighten_all(states.with([outside.clone()]));
                if rest.is_satisfiable_within(budget)? {
                    let guard = case.guard.with([outside]);
                    pending.push((Case { guard, enabled: case.enabled.clone() }, rest, index + 1));
                }
                case.guard.add(atom.clone());
                states.add(atom);
            }
            case.enabled.push(index);
        }
        cases.push(case);
    }
    Ok(cases)
}
