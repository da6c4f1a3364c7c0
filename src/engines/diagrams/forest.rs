//! Multi-valued decision diagrams that share their nodes. Each path has a node at every level.

use super::cache::Cache;
use crate::base::budget::{Budget, Stop, charge};
use crate::base::stack::deep;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use std::ops::Range;

/// A set of the values from one level down. Equal sets have equal numbers.
pub(super) type Node = u32;
pub(super) const EMPTY: Node = 0;
/// The set with the one empty sequence, below the last level.
pub(super) const END: Node = 1;

/// A value of a node's level, and what may follow it.
pub(super) type Branch = (i32, Node);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operation {
    Union = 1,
    Intersection,
    Difference,
}

/// The first number that is free for other operations in the cache.
pub(super) const OPERATIONS: u32 = 4;

pub(super) struct Forest {
    /// Where the branches of each node begin, and where the last ends.
    starts: Vec<u32>,
    /// Those of one node are sorted by value, and none is empty.
    branches: Vec<Branch>,
    /// Open addressing. The upper half of a slot is a hash, and the lower a node.
    unique: Vec<u64>,
    pub(super) cache: Cache,
    /// The branches of the nodes that are being made, the innermost last.
    pub(super) draft: Vec<Branch>,
}

impl Forest {
    pub(super) fn new() -> Forest {
        let (branches, draft) = Default::default();
        Forest {
            starts: vec![0; 3],
            branches,
            unique: vec![0; 1 << 10],
            cache: Cache::new(),
            draft,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The positions of a node's branches.
    #[inline]
    pub(super) fn span(&self, node: Node) -> Range<usize> {
        self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize
    }

    #[inline]
    pub(super) fn branch(&self, position: usize) -> Branch {
        self.branches[position]
    }

    /// The position of the branch for a value, if there is one.
    #[inline]
    pub(super) fn span_at(&self, node: Node, value: i64) -> Range<usize> {
        let span = self.span(node);
        let found = self.branches[span.clone()].binary_search_by_key(&value, |it| it.0.into());
        found.map_or(0..0, |at| span.start + at..span.start + at + 1)
    }

    #[inline]
    pub(super) fn child(&self, node: Node, value: i64) -> Node {
        self.span_at(node, value).next().map_or(EMPTY, |at| self.branches[at].1)
    }

    #[inline]
    pub(super) fn add(&mut self, value: i32, child: Node) {
        if child != EMPTY {
            self.draft.push((value, child));
        }
    }

    /// The node of the draft from `mark` on, which is taken off.
    pub(super) fn finish(&mut self, mark: usize) -> Result<Node, Stop> {
        let draft = &self.draft[mark..];
        if draft.is_empty() {
            return Ok(EMPTY);
        }
        charge(2 + draft.len() as u64 / 4);
        let mix = |hash: u64, (value, child): &Branch| {
            (hash.rotate_left(29) ^ (*value as u64) << 32 ^ u64::from(*child))
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let hash = draft.iter().fold(1, mix) >> 32;
        let mut at = ((hash * self.unique.len() as u64) >> 32) as usize;
        while self.unique[at] != 0 {
            let node = self.unique[at] as Node;
            if self.unique[at] >> 32 == hash && self.branches[self.span(node)] == *draft {
                self.draft.truncate(mark);
                return Ok(node);
            }
            at = (at + 1) & (self.unique.len() - 1);
        }
        let node = self.len() as Node;
        self.branches.extend(self.draft.drain(mark..));
        self.starts.push(i32::try_from(self.branches.len()).map_err(|_| Stop::Memory)? as u32);
        self.unique[at] = hash << 32 | u64::from(node);
        if 10 * self.len() > 7 * self.unique.len() {
            self.grow();
        }
        Ok(node)
    }

    #[cold]
    fn grow(&mut self) {
        charge(self.unique.len() as u64 / 2);
        let mut larger = vec![0; 2 * self.unique.len()];
        for slot in self.unique.iter().filter(|slot| **slot != 0) {
            let mut at = (((slot >> 32) * larger.len() as u64) >> 32) as usize;
            while larger[at] != 0 {
                at = (at + 1) & (larger.len() - 1);
            }
            larger[at] = *slot;
        }
        self.unique = larger;
    }

    #[inline]
    pub(super) fn union(&mut self, a: Node, b: Node, budget: &Budget) -> Result<Node, Stop> {
        self.apply(Operation::Union, a, b, budget)
    }

    #[inline]
    pub(super) fn apply(
        &mut self,
        op: Operation,
        a: Node,
        b: Node,
        budget: &Budget,
    ) -> Result<Node, Stop> {
        if a == b || a == EMPTY || b == EMPTY {
            return Ok(match op {
                Operation::Union => a.max(b),
                Operation::Intersection => a.min(b),
                Operation::Difference => {
                    if a == b {
                        EMPTY
                    } else {
                        a
                    }
                }
            });
        }
        let (a, b) = if op != Operation::Difference && a > b { (b, a) } else { (a, b) };
        match self.cache.get([op as u32, a, b]) {
            Some(known) => Ok(known),
            None => deep(|| self.merge(op, a, b, budget)),
        }
    }

    fn merge(&mut self, op: Operation, a: Node, b: Node, budget: &Budget) -> Result<Node, Stop> {
        budget.poll()?;
        let (mut left, mut right, mark) = (self.span(a), self.span(b), self.draft.len());
        charge((left.len() + right.len()) as u64 / 8);
        while !left.is_empty() || !right.is_empty() {
            let first = |span: &Range<usize>| (!span.is_empty()).then(|| self.branches[span.start]);
            let (value, x, y) = match (first(&left), first(&right)) {
                (Some(x), Some(y)) => match x.0.cmp(&y.0) {
                    Ordering::Less => (x.0, x.1, EMPTY),
                    Ordering::Equal => (x.0, x.1, y.1),
                    Ordering::Greater => (y.0, EMPTY, y.1),
                },
                (Some(x), None) => (x.0, x.1, EMPTY),
                (None, y) => y.map_or((0, EMPTY, EMPTY), |y| (y.0, EMPTY, y.1)),
            };
            left.start += usize::from(x != EMPTY);
            right.start += usize::from(y != EMPTY);
            let child = self.apply(op, x, y, budget)?;
            self.add(value, child);
        }
        let node = self.finish(mark)?;
        Ok(self.cache.insert([op as u32, a, b], node))
    }

    /// The part of `node`, at `level`, where `sum` and the weighted values are not negative
    /// together. The weights are sorted by level.
    pub(super) fn select(
        &mut self,
        (node, level): (Node, usize),
        (sum, weights): (i128, &[(usize, i64)]),
        known: &mut FxHashMap<(Node, i128), Node>,
        budget: &Budget,
    ) -> Result<Node, Stop> {
        let Some(&(next, weight)) = weights.first() else {
            return Ok(if sum >= 0 { node } else { EMPTY });
        };
        charge(1);
        if let Some(known) = known.get(&(node, sum)) {
            return Ok(*known);
        }
        budget.poll()?;
        let (weight, rest) = if next == level { (weight, &weights[1..]) } else { (0, weights) };
        let mark = self.draft.len();
        for position in self.span(node) {
            let (value, child) = self.branch(position);
            let sum = sum + i128::from(weight) * i128::from(value);
            let child = deep(|| self.select((child, level + 1), (sum, rest), known, budget))?;
            self.add(value, child);
        }
        let selected = self.finish(mark)?;
        known.insert((node, sum), selected);
        Ok(selected)
    }
}
