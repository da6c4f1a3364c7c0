//! Which variable to decide next: the most active of those in this search's conflicts.

use std::collections::BinaryHeap;

const FIRST_INCREMENT: u64 = 1 << 10;
const RESCALE_AT: u64 = 1 << 56;

#[derive(Clone, Copy, Default)]
struct Entry {
    activity: u64,
    /// The search in which it was last bumped.
    search: u64,
    /// Whether the heap holds it under its present activity.
    queued: bool,
}

#[derive(Default)]
pub(super) struct Order {
    entries: Vec<Entry>,
    heap: BinaryHeap<(u64, u32)>,
    increment: u64,
    search: u64,
}

impl Order {
    pub(super) fn grow(&mut self) {
        self.entries.push(Entry { search: u64::MAX, ..Entry::default() });
    }

    pub(super) fn begin_search(&mut self) {
        self.search += 1;
        self.heap.clear();
    }

    /// `var` is assigned, and so is queued again when it is released.
    pub(super) fn bump(&mut self, var: usize) {
        let activity = self.entries[var].activity + self.increment + FIRST_INCREMENT;
        self.entries[var] = Entry { activity, search: self.search, queued: false };
    }

    /// Makes later conflicts weigh more.
    pub(super) fn decay(&mut self) {
        self.increment += (self.increment + FIRST_INCREMENT) / 16;
        if self.increment >= RESCALE_AT {
            let mut queued = std::mem::take(&mut self.heap).into_vec();
            queued.retain(|(activity, var)| *activity == self.entries[*var as usize].activity);
            self.heap = queued.into_iter().map(|(activity, var)| (activity >> 36, var)).collect();
            self.entries.iter_mut().for_each(|entry| entry.activity >>= 36);
            self.increment >>= 36;
        }
    }

    #[inline]
    pub(super) fn release(&mut self, var: usize) {
        let entry = &mut self.entries[var];
        if entry.search == self.search && !entry.queued {
            entry.queued = true;
            self.heap.push((entry.activity, var as u32));
        }
    }

    pub(super) fn pop(&mut self) -> Option<usize> {
        loop {
            crate::base::budget::charge(3);
            let (activity, var) = self.heap.pop()?;
            let entry = &mut self.entries[var as usize];
            if entry.activity == activity {
                entry.queued = false;
                return Some(var as usize);
            }
        }
    }
}
