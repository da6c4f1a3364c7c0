//! From an answer about the product to one about the model.

use super::clauses::model_node;
use super::product::Product;
use crate::base::budget::Budget;
use crate::language::program::{Halt, Term};
use crate::temporal::evidence::{Ending, Mark, Trace};
use crate::temporal::kripke::StateSet;
use crate::temporal::question::Temporal;
use crate::temporal::solution::{Component, Ranking, Solution};

fn node(state: &Term) -> &Term {
    state.args().first().unwrap_or(state)
}

/// The model's part of a state of the product.
pub(crate) fn unwatched(state: &Term) -> Term {
    state.args().last().unwrap_or(state).clone()
}

impl Product {
    pub(super) fn back(
        &self,
        solution: Solution,
        source: &Temporal,
        budget: &Budget,
    ) -> Result<Solution, Halt> {
        let whole = |truth| source.ctl.term(source.ctl.root(), truth);
        let trace = solution.path(&self.question, budget)?;
        let trace = trace.map(|trace| self.trace(trace, whole(solution.failing.is_none())));
        let mut answer = Solution::shown(solution.failing.as_ref().map(unwatched), trace);
        for ranking in
            solution.notes.rankings.into_iter().filter_map(|r| self.ranking(r, whole(true)))
        {
            answer.notes.add_ranking(ranking);
        }
        answer.notes.sets = solution.notes.sets;
        Ok(answer)
    }

    fn speaks_of_nodes(&self, formula: &Term) -> bool {
        formula.subterms().any(|term| term.functor().is_some_and(|f| f.symbol == self.marker))
    }

    /// Without the steps in which the model stands still. `claim` is what holds at the start.
    fn trace(&self, mut trace: Trace, claim: Term) -> Trace {
        let is_watched = |at: &usize| *node(&trace.legs[*at].state) != model_node();
        let entry = (0..trace.legs.len()).find(is_watched);
        let goal = entry.and_then(|at| self.goals.get(node(&trace.legs[at].state))?.args().first());
        // A search that ran out of work leaves a path that shows nothing yet.
        let is_complete =
            !matches!(trace.ending, Ending::Holds(_)) || self.done.contains(node(trace.last()));
        if let Some(entry) = entry {
            trace.legs.remove(entry);
            trace.positions().filter(|at| **at > entry).for_each(|at| *at -= 1);
        }
        trace.avoids.take_if(|(_, formula)| entry.is_some() || self.speaks_of_nodes(formula));
        trace.marks.retain(|(_, mark)| *mark == Mark::Round);
        match &mut trace.ending {
            Ending::Holds(left) if entry.is_some() || self.speaks_of_nodes(left) => {
                let is_idle = trace.legs.is_empty() && !is_complete;
                *left = if is_idle { claim } else { Term::atom("true") };
            }
            Ending::Stays(sets) => *sets = model_sets(sets),
            _ => {}
        }
        trace.marks.extend(entry.zip(goal.filter(|_| is_complete).cloned().map(Mark::Violates)));
        trace.start = unwatched(&trace.start);
        trace.legs.iter_mut().for_each(|leg| leg.state = unwatched(&leg.state));
        trace
    }

    /// Without the tableau's own assumptions.
    fn ranking(&self, ranking: Ranking, whole: Term) -> Option<Ranking> {
        let Ranking { state, within, mut components, .. } = ranking;
        for component in &mut components {
            component.helpers.retain(|helper| !self.speaks_of_nodes(helper));
        }
        components.retain(Component::says_something);
        let formula = self.goals.get(node(&state)).cloned().unwrap_or(whole);
        (!components.is_empty()).then(|| Ranking {
            formula,
            state: unwatched(&state),
            within,
            components,
        })
    }
}

fn model_sets(sets: &[StateSet]) -> Vec<StateSet> {
    let mut kept: Vec<StateSet> = Vec::new();
    for set in sets {
        let term = unwatched(&set.term);
        let is_same = |old: &StateSet| {
            old.term == term && old.condition.as_conjunction() == set.condition.as_conjunction()
        };
        if !kept.iter().any(is_same) {
            kept.push(StateSet { term, condition: set.condition.clone() });
        }
    }
    kept
}
