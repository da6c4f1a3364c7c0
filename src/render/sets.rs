//! Sets of states as clauses, without those that add nothing.

use crate::budget::{Budget, Stop};
use crate::horn::{Node, Sort};
use crate::kripke::StateSet;
use crate::markup::{Line, Markup, Role};
use crate::rules::Names;
use crate::smt::{Lit, Outcome, Solver};

/// Pruning is a courtesy, so it gets a fixed amount of work.
const PRUNING_WORK: u64 = 20_000_000;

pub(crate) fn state_sets(sets: &[StateSet], names: &Names, indent: &str) -> Markup {
    let (mut out, budget) = (Markup::new(), Budget::unlimited().share(PRUNING_WORK));
    for group in sets.chunk_by(|a, b| a.term == b.term) {
        for set in needed(group, &budget).unwrap_or_else(|_| group.iter().collect()) {
            out.code(indent, Line::clause(&set.text(names), false, |_| Role::Code));
        }
    }
    out
}

/// Of sets over one term, enough to cover them all. What is covered over Q is covered over Z.
fn needed<'a>(sets: &'a [StateSet], budget: &Budget) -> Result<Vec<&'a StateSet>, Stop> {
    let mut parts = sets.iter().flat_map(|set| set.condition.subformulas());
    if parts.any(|part| matches!(part.node(), Node::Divides(..))) {
        return Ok(sets.iter().collect());
    }
    let width = sets.iter().flat_map(|set| set.condition.vars()).max().map_or(0, |last| last + 1);
    let mut solver = Solver::new(&vec![Sort::Real; width as usize]);
    let mut kept: Vec<(&StateSet, Lit)> =
        sets.iter().map(|set| (set, solver.literal(&set.condition))).collect();
    let mut at = 0;
    // The earlier sets tend to be the smaller, so they go first.
    while at < kept.len() {
        let only_here = kept.iter().enumerate().map(|(index, (_, lit))| lit.when(index == at));
        match solver.check(&only_here.collect::<Vec<_>>(), budget)? {
            Outcome::Unsat => _ = kept.remove(at),
            _ => at += 1,
        }
        budget.poll()?;
    }
    Ok(kept.into_iter().map(|(set, _)| set).collect())
}
