//! The obligations, lowest level first.

use crate::logic::Cube;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Does a derivation of height `level` or less end in `cube`?
#[derive(Clone)]
pub(super) struct Obligation {
    pub(super) predicate: usize,
    pub(super) cube: Cube,
    pub(super) level: usize,
    /// How many steps it is from the first obligation.
    pub(super) depth: usize,
    /// The obligation that this one is a premise of, and by which rule.
    pub(super) parent: Option<(usize, usize)>,
    /// The conjecture that it serves, if it does not lead to `false`.
    pub(super) conjecture: Option<usize>,
    /// A rule whose premise has been derived since the last visit.
    pub(super) progress: Option<usize>,
    is_queued: bool,
}

#[derive(Default)]
pub(super) struct Agenda {
    pub(super) obligations: Vec<Obligation>,
    queue: BinaryHeap<(Reverse<usize>, usize)>,
    /// For each conjecture, how many more obligations it may raise.
    pub(super) fuel: Vec<usize>,
}

impl Agenda {
    pub(super) fn add(
        &mut self,
        predicate: usize,
        cube: Cube,
        level: usize,
        parent: Option<(usize, usize)>,
        conjecture: Option<usize>,
    ) {
        let (progress, is_queued) = (None, false);
        let depth = parent.map_or(0, |(id, _)| self.obligations[id].depth + 1);
        self.obligations.push(Obligation {
            predicate,
            cube,
            level,
            depth,
            parent,
            conjecture,
            progress,
            is_queued,
        });
        self.enqueue(self.obligations.len() - 1);
    }

    pub(super) fn enqueue(&mut self, id: usize) {
        if !std::mem::replace(&mut self.obligations[id].is_queued, true) {
            self.queue.push((Reverse(self.obligations[id].level), id));
        }
    }

    pub(super) fn next(&mut self) -> Option<(usize, Obligation)> {
        loop {
            let (_, id) = self.queue.pop()?;
            let obligation = &mut self.obligations[id];
            obligation.is_queued = false;
            if obligation.conjecture.is_none_or(|at| self.fuel[at] > 0) {
                return Some((
                    id,
                    Obligation { progress: obligation.progress.take(), ..obligation.clone() },
                ));
            }
        }
    }
}
