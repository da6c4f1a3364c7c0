//! Sets of states without the sets and the conditions that add nothing.

use crate::base::budget::{Budget, Stop};
use crate::logic::smt::{Lit, Outcome, Solver};
use crate::logic::{Formula, Node, Sort};
use crate::temporal::kripke::StateSet;

/// Pruning is a courtesy, so it gets a fixed amount of work.
const PRUNING_WORK: u64 = 20_000_000;

pub(super) fn pruned(sets: &[StateSet], budget: &Budget) -> Vec<StateSet> {
    let budget = budget.share(PRUNING_WORK);
    let groups = sets.chunk_by(|a, b| a.term == b.term);
    groups.flat_map(|group| prune(group, &budget).unwrap_or_else(|_| group.to_vec())).collect()
}

/// The same states, for sets over one term.
fn prune(sets: &[StateSet], budget: &Budget) -> Result<Vec<StateSet>, Stop> {
    let conditions: Vec<Formula> = sets.iter().map(|set| set.condition.clone()).collect();
    let mut pruner = Pruner { solver: Solver::new(&sorts(&conditions)), budget };
    let kept = pruner.needed(conditions, false, &[])?.into_iter();
    let set = |condition| StateSet { term: sets[0].term.clone(), condition };
    kept.map(|condition| pruner.conjunction(&condition).map(set)).collect()
}

/// Real wherever they can be: what adds nothing over Q adds nothing over Z.
fn sorts(conditions: &[Formula]) -> Vec<Sort> {
    let width = conditions.iter().flat_map(Formula::vars).max().map_or(0, |last| last + 1);
    let mut sorts = vec![Sort::Real; width as usize];
    for part in conditions.iter().flat_map(Formula::subformulas) {
        if let Node::Divides(_, form) = part.node() {
            form.vars().for_each(|var| sorts[var as usize] = Sort::Int);
        }
    }
    sorts
}

/// The solver takes it for granted that such a variable is an integer, but the reader cannot.
fn says_whole(formula: &Formula) -> bool {
    matches!(formula.node(), Node::Divides(divisor, _) if divisor.is_one())
}

struct Pruner<'a> {
    solver: Solver,
    budget: &'a Budget,
}

impl Pruner<'_> {
    /// Without the conjuncts that the others imply, and the cases that they rule out.
    fn conjunction(&mut self, formula: &Formula) -> Result<Formula, Stop> {
        let mut kept = self.needed(formula.operands(true), true, &[])?;
        for at in 0..kept.len() {
            let cases = kept[at].operands(false);
            if cases.len() > 1 {
                let others = [&kept[..at], &kept[at + 1..]].concat();
                let context: Vec<Lit> = others.iter().map(|f| self.solver.literal(f)).collect();
                kept[at] = Formula::or(self.needed(cases, false, &context)?);
            }
        }
        Ok(Formula::and(kept))
    }

    /// Enough of the parts to make the same conjunction, or disjunction, within `context`.
    fn needed(
        &mut self,
        parts: Vec<Formula>,
        truth: bool,
        context: &[Lit],
    ) -> Result<Vec<Formula>, Stop> {
        let with_literal = |part: Formula| (self.solver.literal(&part).when(truth), part);
        let (mut kept, mut at) = (parts.into_iter().map(with_literal).collect::<Vec<_>>(), 0);
        // The earlier sets tend to be the smaller, so they go first.
        while at < kept.len() {
            let alone = kept.iter().enumerate().map(|(index, (lit, _))| lit.when(index != at));
            let assumptions: Vec<Lit> = context.iter().copied().chain(alone).collect();
            match self.solver.check(&assumptions, self.budget)? {
                Outcome::Unsat if !says_whole(&kept[at].1) => _ = kept.remove(at),
                _ => at += 1,
            }
            self.budget.poll()?;
        }
        Ok(kept.into_iter().map(|(_, part)| part).collect())
    }
}
