//! Boxes of markings, and an index that finds those around a given one.
//!
//! A box constrains the *count* of a place: its value rounded up, or zero if that is negative.
//! So `low..=high` means `X > low - 1, X =< high`, and a `low` of zero means nothing. Read this
//! way, an argument about counts is valid for rational and for negative values too.

use crate::base::budget::charge;
use smallvec::SmallVec;

pub(super) type Place = usize;

/// The `high` of a place without an upper bound.
pub(super) const UNBOUNDED: i64 = i64::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bound {
    pub(super) place: Place,
    pub(super) low: i64,
    pub(super) high: i64,
}

impl Bound {
    pub(super) fn free(place: Place) -> Bound {
        Bound { place, low: 0, high: UNBOUNDED }
    }

    pub(super) fn at_least(place: Place, low: i64) -> Bound {
        Bound { place, low, high: UNBOUNDED }
    }

    pub(super) fn at_most(place: Place, high: i64) -> Bound {
        Bound { place, low: 0, high }
    }

    pub(super) fn is_free(&self) -> bool {
        self.low <= 0 && self.high == UNBOUNDED
    }

    pub(super) fn admits(&self, value: i64) -> bool {
        (self.low..=self.high).contains(&value.max(0))
    }
}

/// A box that is not empty. Without upper bounds it is closed upwards.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Cuboid {
    /// Sorted by place.
    bounds: SmallVec<[Bound; 6]>,
}

impl Cuboid {
    pub(super) fn bounds(&self) -> &[Bound] {
        &self.bounds
    }

    pub(super) fn bound(&self, place: Place) -> Bound {
        let found = self.bounds.binary_search_by_key(&place, |bound| bound.place);
        found.map_or(Bound::free(place), |index| self.bounds[index])
    }

    /// Intersects with one bound. False, and no change, if nothing would be left.
    #[must_use]
    pub(super) fn restrict(&mut self, bound: Bound) -> bool {
        let index = self.bounds.partition_point(|old| old.place < bound.place);
        let old = self.bounds.get(index).copied().filter(|old| old.place == bound.place);
        let Bound { place, low, high } = old.unwrap_or(Bound::free(bound.place));
        let new = Bound { place, low: low.max(bound.low), high: high.min(bound.high) };
        if new.low > new.high {
            return false;
        }
        match old {
            Some(_) => self.bounds[index] = new,
            None if new.is_free() => {}
            None => self.bounds.insert(index, new),
        }
        true
    }

    /// The box of the bounds on places before `end`.
    pub(super) fn before(&self, end: Place) -> Cuboid {
        self.bounds.iter().copied().filter(|bound| bound.place < end).collect()
    }

    pub(super) fn contains(&self, marking: &[i64]) -> bool {
        self.bounds.iter().all(|bound| bound.admits(marking[bound.place]))
    }

    pub(super) fn includes(&self, other: &Cuboid) -> bool {
        charge(1 + other.bounds.len() as u64 / 4);
        let mut inner = other.bounds.iter();
        self.bounds.iter().all(|outer| {
            inner.find(|inner| inner.place >= outer.place).is_some_and(|inner| {
                inner.place == outer.place && outer.low <= inner.low && inner.high <= outer.high
            })
        })
    }

    /// The places that must be marked, folded into one word.
    fn signature(&self) -> u128 {
        signature(self.bounds.iter().filter(|bound| bound.low > 0).map(|bound| bound.place))
    }
}

fn signature(places: impl Iterator<Item = Place>) -> u128 {
    places.fold(0, |bits, place| bits | 1 << (place % 128))
}

/// From satisfiable bounds on distinct places.
impl FromIterator<Bound> for Cuboid {
    fn from_iter<I: IntoIterator<Item = Bound>>(bounds: I) -> Cuboid {
        let mut bounds: SmallVec<[Bound; 6]> =
            bounds.into_iter().filter(|bound| !bound.is_free()).collect();
        bounds.sort_unstable_by_key(|bound| bound.place);
        Cuboid { bounds }
    }
}

/// Numbered boxes, each filed under one place that it requires to be marked.
pub(super) struct Index {
    /// The last is for boxes that require none.
    shelves: Vec<Vec<(u128, usize)>>,
}

impl Index {
    pub(super) fn new(places: usize) -> Index {
        Index { shelves: vec![Vec::new(); places + 1] }
    }

    fn shelves_of(&self, cuboid: &Cuboid) -> impl Iterator<Item = usize> {
        cuboid.bounds.iter().filter(|bound| bound.low > 0).map(|bound| bound.place)
    }

    pub(super) fn insert(&mut self, cuboid: &Cuboid, id: usize) {
        let emptiest = self.shelves_of(cuboid).min_by_key(|shelf| self.shelves[*shelf].len());
        let shelf = emptiest.unwrap_or(self.shelves.len() - 1);
        self.shelves[shelf].push((cuboid.signature(), id));
    }

    pub(super) fn remove(&mut self, cuboid: &Cuboid, id: usize) {
        let shelves: SmallVec<[usize; 8]> = self.shelves_of(cuboid).collect();
        for shelf in shelves.into_iter().chain([self.shelves.len() - 1]) {
            charge(1 + self.shelves[shelf].len() as u64 / 8);
            self.shelves[shelf].retain(|entry| entry.1 != id);
        }
    }

    /// The boxes that may include `cuboid`, and among them all that do.
    pub(super) fn around(&self, cuboid: &Cuboid) -> impl Iterator<Item = usize> {
        self.within(self.shelves_of(cuboid), cuboid.signature())
    }

    /// The boxes that may contain `marking`, and among them all that do.
    pub(super) fn around_marking(&self, marking: &[i64]) -> impl Iterator<Item = usize> {
        let marked = || (0..marking.len()).filter(|place| marking[*place] > 0);
        self.within(marked(), signature(marked()))
    }

    fn within(
        &self,
        marked: impl Iterator<Item = Place>,
        bits: u128,
    ) -> impl Iterator<Item = usize> {
        let shelves = marked.chain([self.shelves.len() - 1]).map(|shelf| &self.shelves[shelf]);
        let entries = shelves.inspect(|shelf| charge(1 + shelf.len() as u64 / 8)).flatten();
        entries.filter(move |entry| entry.0 & !bits == 0).map(|entry| entry.1)
    }
}
