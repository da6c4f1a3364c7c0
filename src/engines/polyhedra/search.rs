//! Forward search over patches, which takes all turns of a translation loop in one move.
//!
//! A patch may hold too much: over Q it cannot say that a number of turns is whole. So a path to
//! `false` counts only once it has been solved for numbers, while a search that closes without
//! meeting a query has found an inductive invariant.

use super::moves::{Move, Round};
use super::witness::derivation;
use crate::arith::linear::Domain;
use crate::base::budget::{Budget, Stop};
use crate::horn::convex::System;
use crate::horn::invariants::{Patch, Space, union};
use crate::horn::{Answer, Horn, Interpretation, Refutation};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::collections::hash_map::Entry;

const NODE_LIMIT: usize = 5_000;
/// After a path that has no solution, a search may double its nodes and add so many.
const GRACE_NODES: usize = 50;
/// The most cycles that are remembered at a time.
const CYCLE_LIMIT: usize = 2_000;
/// A cycle with more moves is not looked for.
const LONGEST_CYCLE: usize = 64;
/// So many cycles that end in a node are tried at first sight; longer ones, once they recur.
const EAGER_CYCLES: usize = 2;
/// The work allowed for showing that several patches together hold a new one.
const COVER_EFFORT: u64 = 100_000;

/// Finds a derivation of `false`, however long its translation loops, or all that is derivable.
pub(super) fn accelerate(horn: &Horn, budget: &Budget) -> Result<Answer, Stop> {
    horn.require_linear()?;
    let system = System::new(horn, budget)?;
    if !system.is_faithful {
        return Err(Stop::GaveUp("a clause has too many cases"));
    }
    for (space, longest_cycle) in searches(&system) {
        let mut search = Search::new(horn, &system, space, longest_cycle, budget);
        if let Some(derivation) = search.run()? {
            return Ok(Answer::Unsafe(derivation));
        }
        if search.has_met_query || space.domain != system.domain {
            continue;
        }
        if search.is_full() {
            return Err(Stop::GaveUp("the states that it reached are too many"));
        }
        return Ok(Answer::Safe(search.reached()));
    }
    Err(Stop::GaveUp("linear constraints cannot describe the states that it reached"))
}

/// The patches and the longest cycle of each search. A later one is for when those before held
/// too much: congruences keep turns whole, over Q on the integer states alone; the last has none.
fn searches(system: &System) -> impl Iterator<Item = (Space, usize)> + use<> {
    let polyhedra = (Space::new(system.domain, false), LONGEST_CYCLE);
    let lattices = (Space::new(Domain::Integer, true), LONGEST_CYCLE);
    let steps = (Space::new(system.domain, true), 0);
    [polyhedra, lattices, steps].into_iter().skip(usize::from(system.divides()))
}

struct Node {
    predicate: usize,
    patch: Patch,
    parent: Option<usize>,
    /// The move from the parent.
    step: usize,
    depth: usize,
}

struct Search<'a> {
    horn: &'a Horn,
    system: &'a System,
    budget: &'a Budget,
    space: Space,
    longest_cycle: usize,
    node_limit: usize,
    /// The rules of the system, then the accelerated cycles.
    moves: Vec<Move>,
    cycles: FxHashMap<Vec<usize>, Option<Round>>,
    nodes: Vec<Node>,
    /// For each predicate, the nodes that no later one holds.
    live: Vec<Vec<usize>>,
    /// By depth.
    pending: BTreeSet<(usize, usize)>,
    has_met_query: bool,
}

impl<'a> Search<'a> {
    fn new(
        horn: &'a Horn,
        system: &'a System,
        space: Space,
        longest_cycle: usize,
        budget: &'a Budget,
    ) -> Search<'a> {
        Search {
            horn,
            system,
            budget,
            space,
            longest_cycle,
            node_limit: NODE_LIMIT,
            moves: system
                .rules
                .iter()
                .map(|rule| Move { rule: rule.clone(), repeat: None })
                .collect(),
            cycles: FxHashMap::default(),
            nodes: Vec::new(),
            live: vec![Vec::new(); system.arities.len()],
            pending: BTreeSet::new(),
            has_met_query: false,
        }
    }

    fn run(&mut self) -> Result<Option<Refutation>, Stop> {
        let (rules, uses) = (&self.system.rules, self.system.uses());
        let facts: Vec<usize> = (0..rules.len()).filter(|i| rules[*i].body.is_empty()).collect();
        let (mut from, mut steps) = (None, &facts);
        loop {
            for step in steps {
                if let Some(derivation) = self.follow(from, *step)? {
                    return Ok(Some(derivation));
                }
            }
            let Some((_, node)) = self.pending.pop_first().filter(|_| !self.is_full()) else {
                return Ok(None);
            };
            (from, steps) = (Some(node), &uses[self.nodes[node].predicate]);
        }
    }

    fn is_full(&self) -> bool {
        self.nodes.len() > self.node_limit
    }

    fn reached(&self) -> Interpretation {
        let patch = |node: &usize| &self.nodes[*node].patch;
        self.live.iter().map(|live| union(live.iter().map(patch))).collect()
    }

    /// `node` and those before it, the latest first.
    fn ancestors(&self, node: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(node, |node| self.nodes[*node].parent)
    }

    /// The last moves, up to `limit`, on the way through `from` and `step`.
    fn path(&self, from: Option<usize>, step: usize, limit: usize) -> Vec<usize> {
        let before = self.ancestors(from).map(|node| self.nodes[node].step);
        let mut path: Vec<usize> = [step].into_iter().chain(before).take(limit).collect();
        path.reverse();
        path
    }

    /// Takes a rule of the system.
    fn follow(&mut self, from: Option<usize>, step: usize) -> Result<Option<Refutation>, Stop> {
        let patches = self.image(from, step)?;
        let Some(predicate) = self.moves[step].rule.target() else {
            return if patches.is_empty() { Ok(None) } else { self.refute(from, step) };
        };
        for patch in patches {
            if self.is_known(predicate, &patch)? {
                continue;
            }
            if let Some((start, repeated)) = self.close_cycle(from, step, predicate)? {
                // The loop may in turn end a cycle of loops.
                self.close_cycle(Some(start), repeated, predicate)?;
                if self.is_known(predicate, &patch)? {
                    continue;
                }
            }
            self.insert(from, step, predicate, patch)?;
        }
        Ok(None)
    }

    /// The derivation that ends with the query `step`. Without one, the search goes on a little.
    fn refute(&mut self, from: Option<usize>, step: usize) -> Result<Option<Refutation>, Stop> {
        self.has_met_query = true;
        self.node_limit = self.node_limit.min(2 * self.nodes.len() + GRACE_NODES);
        derivation(self.horn, &self.moves, &self.path(from, step, usize::MAX), self.budget)
    }

    fn image(&self, from: Option<usize>, step: usize) -> Result<Vec<Patch>, Stop> {
        let premises = Vec::from_iter(from.map(|node| &self.nodes[node].patch));
        Ok(self.space.image(&self.moves[step].rule, &premises, self.budget)?.patches)
    }

    fn is_known(&self, predicate: usize, patch: &Patch) -> Result<bool, Stop> {
        let known = self.live[predicate].iter().rev().map(|node| &self.nodes[*node].patch);
        let covered = |budget: &Budget| patch.is_covered_by(known, self.space.domain, budget);
        Ok(self.budget.attempt(COVER_EFFORT, covered)? == Some(true))
    }

    fn insert(
        &mut self,
        parent: Option<usize>,
        step: usize,
        predicate: usize,
        patch: Patch,
    ) -> Result<(), Stop> {
        let patch = patch.normalized(self.system.arities[predicate], self.budget)?;
        let is_held = |node: &mut usize| patch.contains(&self.nodes[*node].patch);
        for node in self.live[predicate].extract_if(.., is_held) {
            self.pending.remove(&(self.nodes[node].depth, node));
        }
        let depth = parent.map_or(0, |node| self.nodes[node].depth + 1);
        self.live[predicate].push(self.nodes.len());
        self.pending.insert((depth, self.nodes.len()));
        self.nodes.push(Node { predicate, patch, parent, step, depth });
        Ok(())
    }

    /// Accelerates the shortest cycle that `step` completes and that leads somewhere new.
    /// Returns the node where it starts, and the move that repeats it.
    fn close_cycle(
        &mut self,
        from: Option<usize>,
        step: usize,
        predicate: usize,
    ) -> Result<Option<(usize, usize)>, Stop> {
        let path = self.path(from, step, 2 * self.longest_cycle);
        let starts = (1..=self.longest_cycle).zip(self.ancestors(from));
        let starts: Vec<_> =
            starts.filter(|(_, n)| self.nodes[*n].predicate == predicate).collect();
        for (rank, (length, start)) in starts.into_iter().enumerate() {
            let (before, cycle) = path.split_at(path.len() - length);
            let is_repeated = length == 1 && self.moves[step].repeat.is_some();
            if is_repeated || rank >= EAGER_CYCLES && !before.ends_with(cycle) {
                continue;
            }
            let Some(repeated) = self.repeated(cycle, start)? else { continue };
            let count = self.nodes.len();
            for patch in self.image(Some(start), repeated)? {
                if !self.is_known(predicate, &patch)? {
                    self.insert(Some(start), repeated, predicate, patch)?;
                }
            }
            if self.nodes.len() > count {
                return Ok(Some((start, repeated)));
            }
        }
        Ok(None)
    }

    /// The move that repeats `cycle` from the node `start`.
    fn repeated(&mut self, cycle: &[usize], start: usize) -> Result<Option<usize>, Stop> {
        if self.cycles.len() > CYCLE_LIMIT {
            self.cycles.clear();
        }
        let known = match self.cycles.entry(cycle.to_vec()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(Round::new(cycle, &self.moves, self.budget)?),
        };
        let Some(round) = known else { return Ok(None) };
        let start = &self.nodes[start].patch.set;
        let Some(stride) = round.cycle.stride(start, self.budget)? else { return Ok(None) };
        if let Some(index) = round.strides.get(&stride) {
            return Ok(Some(*index));
        }
        let repeated = round.repeated(stride.clone());
        if !repeated.is_worthwhile(start) {
            return Ok(None);
        }
        round.strides.insert(stride, self.moves.len());
        self.moves.push(repeated);
        Ok(Some(self.moves.len() - 1))
    }
}
