//! The steps of a model on diagrams, and their closure by saturation.
//!
//! A transition belongs to the highest level that it touches. A node is *saturated* when it is
//! closed under the transitions of its level and of those below. Nodes are saturated from the
//! bottom up, as soon as they are made, so few are made that the result has no use for (Ciardo,
//! Lüttgen and Siminiceanu; backwards and within a set, Zhao and Ciardo).

use super::forest::{Branch, EMPTY, END, Forest, Node, OPERATIONS};
use crate::base::budget::{Budget, Stop, charge};
use crate::base::stack::deep;
use crate::temporal::compiled::{Bound, Change, Counters, Register, Transition};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::VecDeque;

/// The most branches of a node.
const MAX_VALUES: usize = 1 << 16;
const TOO_MANY: Stop = Stop::GaveUp("a counter takes too many values for a decision diagram");

/// What a transition does at one level, and what it does below. Transitions share what they have
/// in common down there, and so they share results.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Event {
    pub(super) level: usize,
    pub(super) bound: Bound,
    pub(super) change: Change,
    pub(super) below: usize,
}

/// The event that does nothing.
pub(super) const DONE: usize = 0;

impl Event {
    /// Its effect at a level that is not below its own, and the event that is left.
    #[inline]
    pub(super) fn at(self, own: usize, level: usize, value: i32) -> Option<(i64, usize)> {
        match level == self.level {
            true => {
                self.bound.admits(value.into()).then(|| (self.change.of(value.into()), self.below))
            }
            false => Some((value.into(), own)),
        }
    }
}

/// What is cached for an event. With [`DONE`] it is about all transitions.
#[derive(Clone, Copy)]
pub(super) enum Cached {
    After,
    Before,
    SaturatedBefore,
}

pub(super) fn key(what: Cached, event: usize, a: Node, b: Node) -> [u32; 3] {
    [OPERATIONS + 3 * event as u32 + what as u32, a, b]
}

pub(super) struct System {
    pub(super) forest: Forest,
    /// The register of each level, from the top.
    pub(super) order: Vec<Register>,
    pub(super) levels: Vec<usize>,
    pub(super) events: Vec<Event>,
    /// For each level, the transitions that belong to it.
    pub(super) own: Vec<Vec<usize>>,
}

/// A node that grows until it is saturated.
pub(super) struct Growing {
    branches: SmallVec<[Branch; 8]>,
    /// The values whose children have grown since the transitions were tried on them.
    fresh: VecDeque<i32>,
    is_fresh: SmallVec<[bool; 8]>,
}

impl Growing {
    pub(super) fn take(&mut self) -> Option<Branch> {
        let value = self.fresh.pop_front()?;
        let at = self.branches.partition_point(|branch| branch.0 < value);
        self.is_fresh[at] = false;
        Some(self.branches[at])
    }

    pub(super) fn has(&self, branch: Branch) -> bool {
        self.branches.binary_search(&branch).is_ok()
    }

    pub(super) fn include(
        &mut self,
        (value, child): Branch,
        forest: &mut Forest,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let at = self.branches.partition_point(|branch| branch.0 < value);
        if child == EMPTY {
            return Ok(());
        } else if self.branches.get(at).is_none_or(|branch| branch.0 != value) {
            if self.branches.len() == MAX_VALUES {
                return Err(TOO_MANY);
            }
            charge((self.branches.len() - at) as u64 / 64);
            self.branches.insert(at, (value, EMPTY));
            self.is_fresh.insert(at, false);
        }
        let grown = forest.union(self.branches[at].1, child, budget)?;
        if std::mem::replace(&mut self.branches[at].1, grown) != grown && !self.is_fresh[at] {
            self.is_fresh[at] = true;
            self.fresh.push_back(value);
        }
        Ok(())
    }
}

impl System {
    pub(super) fn new(counters: &Counters, order: Vec<Register>) -> System {
        let mut levels = vec![0; order.len()];
        order.iter().enumerate().for_each(|(level, register)| levels[*register] = level);
        let done =
            Event { level: usize::MAX, bound: Bound::free(0), change: Change::Add(0), below: DONE };
        let own = vec![Vec::new(); order.len()];
        let mut system = System { forest: Forest::new(), order, levels, events: vec![done], own };
        let mut numbers = FxHashMap::default();
        counters.transitions.iter().for_each(|transition| system.add(transition, &mut numbers));
        system
    }

    fn add(&mut self, transition: &Transition, numbers: &mut FxHashMap<Event, usize>) {
        let mut levels: Vec<usize> = transition.registers().map(|it| self.levels[it]).collect();
        levels.extend(levels.is_empty().then_some(0));
        levels.sort_unstable();
        levels.dedup();
        charge(10 * levels.len() as u64);
        let mut below = DONE;
        for &level in levels.iter().rev() {
            let register = self.order[level];
            let change = transition
                .changes
                .iter()
                .find(|it| it.0 == register)
                .map_or(Change::Add(0), |it| it.1);
            let event = Event { level, bound: transition.bound(register), change, below };
            below = *numbers.entry(event).or_insert_with(|| {
                self.events.push(event);
                self.events.len() - 1
            });
        }
        if !self.own[levels[0]].contains(&below) {
            self.own[levels[0]].push(below);
        }
    }

    pub(super) fn contains(&self, set: Node, values: &[i64]) -> bool {
        charge(self.order.len() as u64 / 4);
        self.order.iter().fold(set, |node, at| self.forest.child(node, values[*at])) == END
    }

    pub(super) fn reachable(&mut self, initial: &[i64], budget: &Budget) -> Result<Node, Stop> {
        self.forest.draft.clear();
        let mut node = END;
        for level in (0..self.order.len()).rev() {
            self.forest.add(initial[self.order[level]].try_into().map_err(|_| TOO_MANY)?, node);
            node = self.close_forwards(level, 0, budget)?;
        }
        Ok(node)
    }

    /// Takes the draft from `mark` on.
    pub(super) fn growing(&mut self, mark: usize) -> Growing {
        let branches: SmallVec<[Branch; 8]> = self.forest.draft.drain(mark..).collect();
        let fresh = branches.iter().map(|branch| branch.0).collect();
        Growing { is_fresh: smallvec::smallvec![true; branches.len()], branches, fresh }
    }

    pub(super) fn finish(&mut self, node: Growing) -> Result<Node, Stop> {
        let mark = self.forest.draft.len();
        self.forest.draft.extend(node.branches);
        self.forest.finish(mark)
    }

    /// Saturates the draft from `mark` on, whose children are saturated.
    fn close_forwards(&mut self, level: usize, mark: usize, budget: &Budget) -> Result<Node, Stop> {
        if self.own[level].is_empty() || self.forest.draft.len() == mark {
            return self.forest.finish(mark);
        }
        let mut node = self.growing(mark);
        while let Some((value, child)) = node.take() {
            budget.poll()?;
            for index in 0..self.own[level].len() {
                let event = self.own[level][index];
                let Some((value, below)) = self.events[event].at(event, level, value) else {
                    continue;
                };
                let child = self.after(below, level + 1, child, budget)?;
                if child != EMPTY {
                    node.include(
                        (value.try_into().map_err(|_| TOO_MANY)?, child),
                        &mut self.forest,
                        budget,
                    )?;
                }
            }
        }
        self.finish(node)
    }

    /// The saturated image of a saturated node under an event.
    fn after(
        &mut self,
        event: usize,
        level: usize,
        node: Node,
        budget: &Budget,
    ) -> Result<Node, Stop> {
        let key = key(Cached::After, event, node, EMPTY);
        if let Some(known) = if event == DONE { Some(node) } else { self.forest.cache.get(key) } {
            return Ok(known);
        }
        budget.poll()?;
        let mark = self.forest.draft.len();
        for position in self.forest.span(node) {
            let (value, child) = self.forest.branch(position);
            let Some((value, below)) = self.events[event].at(event, level, value) else { continue };
            let mut child = deep(|| self.after(below, level + 1, child, budget))?;
            if child == EMPTY {
                continue;
            }
            // A change keeps the order of values, or makes them all equal.
            if self.forest.draft[mark..].last().is_some_and(|last| i64::from(last.0) == value) {
                let old = self.forest.draft.pop().map_or(EMPTY, |last| last.1);
                child = self.forest.union(old, child, budget)?;
            }
            self.forest.add(value.try_into().map_err(|_| TOO_MANY)?, child);
        }
        let image = deep(|| self.close_forwards(level, mark, budget))?;
        Ok(self.forest.cache.insert(key, image))
    }
}
