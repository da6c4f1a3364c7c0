//! Steps backwards, within a set of states.

use super::forest::{EMPTY, END, Node, Operation};
use super::saturate::{Cached, DONE, Event, System, key};
use crate::base::budget::{Budget, Stop};
use crate::base::stack::deep;
use crate::temporal::compiled::Change;

impl System {
    /// The states of `within` that have a step into `set`.
    pub(super) fn predecessors(
        &mut self,
        level: usize,
        within: Node,
        set: Node,
        budget: &Budget,
    ) -> Result<Node, Stop> {
        let key = key(Cached::Before, DONE, within, set);
        if let Some(known) =
            if within.min(set) <= END { Some(EMPTY) } else { self.forest.cache.get(key) }
        {
            return Ok(known);
        }
        budget.poll()?;
        let mark = self.forest.draft.len();
        for position in self.forest.span(within) {
            let (value, inner) = self.forest.branch(position);
            let unchanged = self.forest.child(set, value.into());
            let mut child = deep(|| self.predecessors(level + 1, inner, unchanged, budget))?;
            for index in 0..self.own[level].len() {
                let event = self.own[level][index];
                let step = self.events[event].at(event, level, value).filter(|_| child != inner);
                let Some((next, below)) = step else { continue };
                let more = self.before::<false>(
                    below,
                    level + 1,
                    inner,
                    self.forest.child(set, next),
                    budget,
                )?;
                child = self.forest.union(child, more, budget)?;
            }
            self.forest.add(value, child);
        }
        let found = self.forest.finish(mark)?;
        Ok(self.forest.cache.insert(key, found))
    }

    /// The states of `within` that one event takes into `set`; if it `SATURATES`, with all that
    /// lead to them within that, from this level down.
    fn before<const SATURATES: bool>(
        &mut self,
        event: usize,
        level: usize,
        within: Node,
        set: Node,
        budget: &Budget,
    ) -> Result<Node, Stop> {
        if set == EMPTY {
            return Ok(EMPTY);
        } else if event == DONE {
            let both = self.forest.apply(Operation::Intersection, within, set, budget)?;
            return if SATURATES { self.ancestors(level, within, both, budget) } else { Ok(both) };
        }
        let key = key(
            if SATURATES { Cached::SaturatedBefore } else { Cached::Before },
            event,
            within,
            set,
        );
        if let Some(known) = self.forest.cache.get(key) {
            return Ok(known);
        }
        budget.poll()?;
        let mark = self.forest.draft.len();
        for position in self.forest.span(within) {
            let (value, inner) = self.forest.branch(position);
            let Some((next, below)) = self.events[event].at(event, level, value) else { continue };
            let next = self.forest.child(set, next);
            let child = deep(|| self.before::<SATURATES>(below, level + 1, inner, next, budget))?;
            self.forest.add(value, child);
        }
        let found = match SATURATES {
            true => self.close_backwards(level, within, mark, budget)?,
            false => self.forest.finish(mark)?,
        };
        Ok(self.forest.cache.insert(key, found))
    }

    /// The states that lead to `set` on a path that stays in `within`, which includes `set`.
    pub(super) fn ancestors(
        &mut self,
        level: usize,
        within: Node,
        set: Node,
        budget: &Budget,
    ) -> Result<Node, Stop> {
        let key = key(Cached::SaturatedBefore, DONE, within, set);
        if let Some(known) =
            if set == EMPTY || set == within { Some(set) } else { self.forest.cache.get(key) }
        {
            return Ok(known);
        }
        budget.poll()?;
        let mark = self.forest.draft.len();
        for position in self.forest.span(set) {
            let (value, child) = self.forest.branch(position);
            let inner = self.forest.child(within, value.into());
            let child = deep(|| self.ancestors(level + 1, inner, child, budget))?;
            self.forest.add(value, child);
        }
        let found = self.close_backwards(level, within, mark, budget)?;
        Ok(self.forest.cache.insert(key, found))
    }

    fn close_backwards(
        &mut self,
        level: usize,
        within: Node,
        mark: usize,
        budget: &Budget,
    ) -> Result<Node, Stop> {
        if self.own[level].is_empty() || self.forest.draft.len() == mark {
            return self.forest.finish(mark);
        }
        let mut node = self.growing(mark);
        while let Some((target, child)) = node.take() {
            budget.poll()?;
            for index in 0..self.own[level].len() {
                let Event { bound, change, below, .. } = self.events[self.own[level][index]];
                let sources = match change {
                    Change::Add(amount) => self.forest.span_at(within, i64::from(target) - amount),
                    Change::Set(value) if value == i64::from(target) => self.forest.span(within),
                    Change::Set(_) => continue,
                };
                for position in sources {
                    let (value, inner) = self.forest.branch(position);
                    if bound.admits(value.into()) && !node.has((value, inner)) {
                        let found =
                            deep(|| self.before::<true>(below, level + 1, inner, child, budget))?;
                        node.include((value, found), &mut self.forest, budget)?;
                    }
                }
            }
        }
        self.finish(node)
    }
}
