//! Unfolding the predicates that head no loop, and the way back to an interpretation of all.

use crate::base::budget::{Budget, Stop, charge};
use crate::horn::convex::ConvexClause;
use crate::horn::convex::System;
use crate::horn::invariants::{Cover, Patch, Space, premises, union};
use crate::horn::validate;
use crate::horn::{Horn, Interpretation};
use crate::logic::Formula;
use std::collections::BTreeSet;

/// A predicate is unfolded if that adds no more rules than this.
const GROWTH_LIMIT: usize = 8;

/// Which way a cover was computed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    /// It holds what the facts lead to.
    Forward,
    /// It holds what leads to `false`.
    Backward,
}

/// The predicates that were unfolded, in order.
pub(super) struct Unfolded(Vec<Removal>);

struct Removal {
    predicate: usize,
    definitions: Vec<ConvexClause>,
    uses: Vec<ConvexClause>,
}

/// The rules, with those that define and use each predicate.
struct Graph {
    rules: Vec<Option<ConvexClause>>,
    definitions: Vec<BTreeSet<usize>>,
    uses: Vec<BTreeSet<usize>>,
}

impl Graph {
    fn insert(&mut self, rule: ConvexClause) {
        let index = self.rules.len();
        rule.target().into_iter().for_each(|head| _ = self.definitions[head].insert(index));
        rule.body.iter().for_each(|atom| _ = self.uses[atom.predicate].insert(index));
        self.rules.push(Some(rule));
    }

    fn remove(&mut self, indices: BTreeSet<usize>) -> Vec<ConvexClause> {
        let remove = |index: usize| {
            let rule = self.rules[index].take()?;
            rule.target().into_iter().for_each(|head| _ = self.definitions[head].remove(&index));
            rule.body.iter().for_each(|atom| _ = self.uses[atom.predicate].remove(&index));
            Some(rule)
        };
        indices.into_iter().filter_map(remove).collect()
    }

    /// Whether unfolding `predicate` is possible, and adds at most `growth` rules.
    fn can_unfold(&self, predicate: usize, growth: usize) -> bool {
        let (definitions, uses) = (&self.definitions[predicate], &self.uses[predicate]);
        let touching = definitions.len() + uses.len();
        charge(touching as u64);
        let mut rules = definitions.iter().chain(uses).flat_map(|index| &self.rules[*index]);
        touching > 0
            && definitions.len() * uses.len() < touching + growth
            && definitions.is_disjoint(uses)
            && rules.all(|rule| rule.body.len() <= 1)
    }
}

impl System {
    /// Leaves the unfolded predicates without rules.
    pub(super) fn unfold(&mut self, budget: &Budget) -> Result<Unfolded, Stop> {
        let none = vec![BTreeSet::new(); self.arities.len()];
        let mut graph = Graph { rules: Vec::new(), definitions: none.clone(), uses: none };
        self.rules.drain(..).for_each(|rule| graph.insert(rule));
        let mut removals = Vec::new();
        // Straight lines go first, so that what remains of a loop is a predicate that branches.
        for growth in [0, 0, 1, GROWTH_LIMIT] {
            for predicate in 0..self.arities.len() {
                budget.poll()?;
                let is_line = graph.definitions[predicate].len() <= 1;
                if (is_line || growth > 0) && graph.can_unfold(predicate, growth) {
                    removals.push(self.remove(predicate, &mut graph, budget)?);
                }
            }
        }
        self.rules.extend(graph.rules.into_iter().flatten());
        Ok(Unfolded(removals))
    }

    fn remove(
        &self,
        predicate: usize,
        graph: &mut Graph,
        budget: &Budget,
    ) -> Result<Removal, Stop> {
        let mut definitions = graph.remove(graph.definitions[predicate].clone());
        let mut uses = graph.remove(graph.uses[predicate].clone());
        for (first, second) in definitions.iter().flat_map(|d| uses.iter().map(move |u| (d, u))) {
            budget.poll()?;
            charge(first.path.len() as u64);
            let mut both = first.clone();
            both.append(second);
            if both.guard.is_satisfiable()
                && let Some(rule) = both.normalized(self.domain, budget)?
            {
                graph.insert(rule);
            }
        }
        // Along a chain of predicates, the paths would add up to its square.
        definitions.iter_mut().chain(&mut uses).for_each(|rule| rule.path = Vec::new());
        Ok(Removal { predicate, definitions, uses })
    }
}

impl Unfolded {
    /// The interpretation that `passes` stand for, each computed within the one before:
    /// `F1 and (not B2 or (F3 and ...))`. `None` if over Z some unfolded predicate needs more
    /// than patches can say. It satisfies the queries if the last pass met none.
    pub(super) fn interpretation(
        &self,
        horn: &Horn,
        system: &System,
        passes: Vec<(Direction, Cover)>,
        budget: &Budget,
    ) -> Result<Option<Interpretation>, Stop> {
        let innermost = passes.last().is_none_or(|pass| pass.0 == Direction::Forward);
        let mut result = vec![Formula::constant(innermost); system.arities.len()];
        let mut is_exact = true;
        for (direction, mut cover) in passes.into_iter().rev() {
            for removal in self.0.iter().rev() {
                is_exact &= removal.restore(direction, &mut cover, system, budget)?;
            }
            for (rest, patches) in result.iter_mut().zip(&cover) {
                budget.poll()?;
                *rest = match direction {
                    Direction::Forward => Formula::and([union(patches), rest.clone()]),
                    Direction::Backward => Formula::or([union(patches).negated(), rest.clone()]),
                };
            }
        }
        Ok((is_exact || validate(horn, &result, budget)?).then_some(result))
    }
}

impl Removal {
    /// Gives the predicate the images of its neighbours. False if they may be too large.
    fn restore(
        &self,
        direction: Direction,
        cover: &mut Cover,
        system: &System,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let mut reversed = Vec::new();
        for rule in self.uses.iter().filter(|_| direction == Direction::Backward) {
            reversed.extend(rule.reversed(system.domain, budget)?);
        }
        let space = Space::new(system.domain, true);
        let (mut patches, mut is_exact) = (Vec::<Patch>::new(), true);
        for rule in if direction == Direction::Forward { &self.definitions } else { &reversed } {
            for premises in premises(rule, cover) {
                let image = space.image(rule, &premises, budget)?;
                is_exact &= image.is_exact;
                for patch in image.patches {
                    if !patches.iter().any(|old| old.contains(&patch)) {
                        patches.push(patch.normalized(system.arities[self.predicate], budget)?);
                    }
                }
            }
        }
        cover[self.predicate] = patches;
        Ok(is_exact)
    }
}
