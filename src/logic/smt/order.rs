//! Which variable to decide next: the most active of those in this search's conflicts.

use crate::base::budget::charge;

const FIRST_INCREMENT: u64 = 1 << 10;
const RESCALE_AT: u64 = 1 << 56;
/// The place of a variable that has been in a conflict of this search, and is not in the heap.
const OUTSIDE: u32 = u32::MAX - 1;
/// The place of one that has been in none.
const IDLE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Order {
    activities: Vec<u64>,
    places: Vec<u32>,
    heap: Vec<u32>,
    /// Those that are not idle.
    involved: Vec<u32>,
    increment: u64,
}

impl Order {
    pub(super) fn grow(&mut self) {
        self.activities.push(0);
        self.places.push(IDLE);
    }

    pub(super) fn begin_search(&mut self) {
        self.involved.drain(..).for_each(|var| self.places[var as usize] = IDLE);
        self.heap.clear();
    }

    /// `var` is assigned, and so enters the heap when it is released.
    pub(super) fn bump(&mut self, var: usize) {
        self.activities[var] += self.increment + FIRST_INCREMENT;
        match self.places[var] {
            IDLE => {
                self.places[var] = OUTSIDE;
                self.involved.push(var as u32);
            }
            OUTSIDE => {}
            place => self.sift_up(var as u32, place as usize),
        }
    }

    /// Makes later conflicts weigh more.
    pub(super) fn decay(&mut self) {
        self.increment += (self.increment + FIRST_INCREMENT) / 16;
        if self.increment >= RESCALE_AT {
            self.activities.iter_mut().for_each(|activity| *activity >>= 36);
            self.increment >>= 36;
        }
    }

    #[inline]
    pub(super) fn release(&mut self, var: usize) {
        if self.places[var] == OUTSIDE {
            self.heap.push(var as u32);
            self.sift_up(var as u32, self.heap.len() - 1);
        }
    }

    pub(super) fn pop(&mut self) -> Option<usize> {
        let (top, last) = (*self.heap.first()?, self.heap.pop()?);
        charge(3);
        if top != last {
            // The gap sinks to a leaf, from where the last entry seldom has far to rise.
            let mut gap = 0;
            while let Some(&left) = self.heap.get(2 * gap + 1) {
                let is_right = self.heap.get(2 * gap + 2).is_some_and(|r| self.precedes(*r, left));
                let child = 2 * gap + 1 + usize::from(is_right);
                self.put(self.heap[child], gap);
                gap = child;
            }
            self.sift_up(last, gap);
        }
        self.places[top as usize] = OUTSIDE;
        Some(top as usize)
    }

    fn precedes(&self, a: u32, b: u32) -> bool {
        self.activities[a as usize] > self.activities[b as usize]
    }

    fn put(&mut self, var: u32, place: usize) {
        (self.heap[place], self.places[var as usize]) = (var, place as u32);
    }

    fn sift_up(&mut self, var: u32, mut place: usize) {
        while place > 0 && self.precedes(var, self.heap[(place - 1) / 2]) {
            self.put(self.heap[(place - 1) / 2], place);
            place = (place - 1) / 2;
        }
        self.put(var, place);
    }
}
