//! What fairness asks of a cycle, and the fair cycles of a finite graph.
//!
//! All three kinds of assumption have one form, Streett's: a step may *owe* an assumption, and
//! may *meet* it. A path is fair if it meets infinitely often all that it owes infinitely often.

use super::kripke::{Assumption, Id};
use crate::base::budget::{Budget, Stop, charge};
use crate::language::program::Fair;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::collections::hash_map::Entry;

pub(crate) const MAX_ASSUMPTIONS: usize = u64::BITS as usize;

/// What some steps owe and meet, with a bit for each assumption.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Duties {
    pub(crate) owes: u64,
    pub(crate) meets: u64,
}

impl Duties {
    /// Those of one step. `is_true` and `is_enabled` speak of its source, and an action is named
    /// by the position of its assumption.
    pub(crate) fn of(
        assumptions: &[Assumption],
        is_true: impl Fn(Id) -> bool,
        is_enabled: impl Fn(usize) -> bool,
        takes: impl Fn(usize) -> bool,
    ) -> Duties {
        let one = |(index, assumption): (usize, &Assumption)| {
            let (owes, meets) = match assumption.kind {
                Fair::Often(condition) => (true, is_true(condition)),
                Fair::Weakly(_) => (true, !is_enabled(index) || takes(index)),
                Fair::Strongly(_) => (is_enabled(index), takes(index)),
            };
            Duties { owes: u64::from(owes) << index, meets: u64::from(meets) << index }
        };
        assumptions.iter().take(MAX_ASSUMPTIONS).enumerate().map(one).sum()
    }

    /// What a path that repeats these steps for ever would neglect.
    pub(crate) fn unmet(self) -> u64 {
        self.owes & !self.meets
    }
}

impl std::ops::Add for Duties {
    type Output = Duties;

    fn add(self, other: Duties) -> Duties {
        Duties { owes: self.owes | other.owes, meets: self.meets | other.meets }
    }
}

impl std::iter::Sum for Duties {
    fn sum<I: Iterator<Item = Duties>>(all: I) -> Duties {
        all.fold(Duties::default(), std::ops::Add::add)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) from: u32,
    pub(crate) to: u32,
    pub(crate) duties: Duties,
}

/// Positions among the edges.
pub(crate) type Edges = Vec<usize>;

/// The largest sets of edges that a fair path can go round for ever, taking each of them.
pub(crate) fn fair_knots(edges: &[Edge], budget: &Budget) -> Result<Vec<Edges>, Stop> {
    let (mut pending, mut fair) = (vec![Vec::from_iter(0..edges.len())], Vec::new());
    while let Some(part) = pending.pop() {
        charge(12 * part.len() as u64);
        budget.poll()?;
        for mut knot in knots(edges, &part) {
            let unmet = knot.iter().map(|at| edges[*at].duties).sum::<Duties>().unmet();
            knot.retain(|at| edges[*at].duties.owes & unmet == 0);
            if unmet == 0 { fair.push(knot) } else { pending.push(knot) }
        }
    }
    Ok(fair)
}

/// The edges within each strongly connected component of a part of the graph.
fn knots(edges: &[Edge], part: &[usize]) -> Vec<Edges> {
    let mut numbers = FxHashMap::default();
    let mut number = |node: u32| {
        let next = numbers.len() as u32;
        *numbers.entry(node).or_insert(next)
    };
    let ends =
        Vec::from_iter(part.iter().map(|at| (number(edges[*at].from), number(edges[*at].to))));
    let components = kosaraju_scc(&DiGraph::<(), ()>::from_edges(&ends));
    let mut component = vec![0; numbers.len()];
    for (index, nodes) in components.iter().enumerate() {
        nodes.iter().for_each(|node| component[node.index()] = index);
    }
    let mut knots = vec![Vec::new(); components.len()];
    for (at, (from, to)) in part.iter().zip(ends) {
        if component[from as usize] == component[to as usize] {
            knots[component[from as usize]].push(*at);
        }
    }
    knots.retain(|knot| !knot.is_empty());
    knots
}

/// A shortest way from `start` to a fair cycle, and that cycle.
pub(crate) fn fair_lasso(
    edges: &[Edge],
    start: u32,
    budget: &Budget,
) -> Result<Option<(Edges, Edges)>, Stop> {
    let knots = fair_knots(edges, budget)?;
    let nodes = knots.iter().flat_map(|knot| knot.iter().map(move |at| (edges[*at].from, knot)));
    let knot_of: FxHashMap<u32, &Edges> = nodes.collect();
    let stem = match knot_of.contains_key(&start) {
        true => Some(Vec::new()),
        false if knots.is_empty() => None,
        false => shortest(edges, 0..edges.len(), start, |edge| knot_of.contains_key(&edge.to)),
    };
    Ok(stem.and_then(|stem| {
        let head = stem.last().map_or(start, |at| edges[*at].to);
        Some((stem, fair_cycle(edges, knot_of[&head], head)?))
    }))
}

/// It goes for what it owes so far, and home when it owes nothing.
fn fair_cycle(edges: &[Edge], knot: &[usize], head: u32) -> Option<Edges> {
    let always = knot.iter().fold(u64::MAX, |owed, at| owed & edges[*at].duties.owes);
    let (mut cycle, mut here, mut duties) = (Vec::new(), head, Duties { owes: always, meets: 0 });
    while cycle.is_empty() || here != head || duties.unmet() != 0 {
        let is_end = |edge: &Edge| match duties.unmet() {
            0 => edge.to == head,
            unmet => edge.duties.meets & unmet != 0,
        };
        for at in shortest(edges, knot.iter().copied(), here, is_end)? {
            (here, duties) = (edges[at].to, duties + edges[at].duties);
            cycle.push(at);
        }
    }
    Some(cycle)
}

/// A shortest path within a part of the graph, whose last edge `is_end` accepts.
pub(super) fn shortest(
    edges: &[Edge],
    part: impl Iterator<Item = usize>,
    start: u32,
    is_end: impl Fn(&Edge) -> bool,
) -> Option<Edges> {
    let mut exits: FxHashMap<u32, Edges> = FxHashMap::default();
    for at in part {
        charge(4);
        exits.entry(edges[at].from).or_default().push(at);
    }
    let mut entries = FxHashMap::from_iter([(start, None)]);
    let mut queue = VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        for &at in exits.get(&node).into_iter().flatten() {
            if is_end(&edges[at]) {
                let back = std::iter::successors(Some(at), |at| entries[&edges[*at].from]);
                return Some(Vec::from_iter(back).into_iter().rev().collect());
            } else if let Entry::Vacant(entry) = entries.entry(edges[at].to) {
                entry.insert(Some(at));
                queue.push_back(edges[at].to);
            }
        }
    }
    None
}
