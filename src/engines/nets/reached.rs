//! A sample of the reachable markings, each with the run that reaches it.
//!
//! The sample grows forwards by *novelty* (Lipovetzky and Geffner's width-based search): a
//! successor is kept only if it is the first to show some pair of features, such as "`p` is
//! marked and `q` has two tokens". So a small sample shows most of what can be covered.

use super::cuboid::{Bound, Cuboid, Place, UNBOUNDED};
use super::net::{Firing, Net};
use crate::base::budget::{Budget, Stop, charge};
use smallvec::SmallVec;

/// The most words that the sample may take, with 64 for the claims that come with each marking.
const MAX_WORDS: usize = 12 << 20;

/// The most levels that are kept for one place.
const MAX_LEVELS: usize = 128;

/// The features of a place: it is tested and empty, or has at least one, two or three tokens.
const FEATURE_BITS: usize = 4;

type Bits = SmallVec<[u64; 8]>;

/// Which markings have at least `count` tokens in one place. It is filled on demand.
struct Level {
    count: i64,
    filled: usize,
    bits: Vec<u64>,
}

pub(super) struct Reached<'a> {
    net: &'a Net,
    /// The markings, end to end.
    values: Vec<i64>,
    /// For each marking but the first, the one before it and the way from there.
    origins: Vec<(usize, Firing)>,
    levels: Vec<Vec<Level>>,
    /// For each feature, the features that have been seen with it.
    pairs: Vec<u64>,
    /// The markings before this one have had their successors considered.
    explored: usize,
    /// One firing of each rule.
    firings: Vec<Firing>,
}

impl<'a> Reached<'a> {
    pub(super) fn new(net: &'a Net) -> Reached<'a> {
        let features = net.places * FEATURE_BITS;
        let firings = net.rules.iter().enumerate().map(|(at, rule)| net.firing(at, &rule.guard));
        Reached {
            net,
            values: net.initial(),
            origins: Vec::new(),
            levels: (0..net.places).map(|_| Vec::new()).collect(),
            pairs: vec![0; features * features.div_ceil(64)],
            explored: 0,
            firings: firings.collect(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.origins.len() + 1
    }

    pub(super) fn marking(&self, id: usize) -> &[i64] {
        &self.values[id * self.net.places..][..self.net.places]
    }

    /// The firings that lead to a marking.
    pub(super) fn run_to(&self, id: usize) -> Vec<Firing> {
        let origin = |id: usize| self.origins.get(id.checked_sub(1)?);
        let origins = std::iter::successors(origin(id), |(before, _)| origin(*before));
        let mut run: Vec<Firing> = origins.map(|origin| origin.1.clone()).collect();
        run.reverse();
        run
    }

    /// Adds `marking`, which `firing` makes of the marking `from`.
    pub(super) fn push(
        &mut self,
        from: usize,
        firing: Firing,
        marking: &[i64],
    ) -> Result<(), Stop> {
        if self.values.len() + 64 * self.len() > MAX_WORDS {
            return Err(Stop::GaveUp("too many markings are reachable"));
        }
        let features = self.features(marking);
        for (index, mut word) in features.iter().copied().enumerate() {
            while word != 0 {
                let feature = index * 64 + word.trailing_zeros() as usize;
                let seen = &mut self.pairs[feature * features.len()..];
                seen.iter_mut().zip(&features).for_each(|(seen, new)| *seen |= new);
                word &= word - 1;
                charge(1);
            }
        }
        self.values.extend_from_slice(marking);
        self.origins.push((from, firing));
        Ok(())
    }

    /// Adds the novel successors of one more marking. False if none was left to explore.
    pub(super) fn explore(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let from = self.explored;
        if from == self.len() {
            return Ok(false);
        }
        self.explored += 1;
        budget.poll()?;
        charge(self.net.rules.len() as u64 / 2);
        let marking = self.marking(from).to_vec();
        let features = self.features(&marking);
        for (number, rule) in self.net.rules.iter().enumerate() {
            let firing = &self.firings[number];
            if rule.is_enabled(&marking, &firing.inputs)
                && self.is_novel(firing, &marking, &features)
                && let Some(next) = rule.fire(&marking, &firing.inputs)
            {
                self.push(from, firing.clone(), &next)?;
            }
        }
        Ok(true)
    }

    fn features(&self, marking: &[i64]) -> Bits {
        charge(2 + marking.len() as u64 / 4);
        let mut bits = Bits::from_elem(0, (marking.len() * FEATURE_BITS).div_ceil(64));
        for (place, value) in marking.iter().enumerate() {
            self.set_features(&mut bits, place, *value);
        }
        bits
    }

    /// Returns the features that `place` gains, as its own bits.
    #[inline]
    fn set_features(&self, bits: &mut [u64], place: Place, value: i64) -> u64 {
        let new = match value {
            ..=0 => u64::from(self.net.tested[place]),
            1 => 0b010,
            2 => 0b110,
            _ => 0b1110,
        };
        let (word, shift) = (&mut bits[place * FEATURE_BITS / 64], place * FEATURE_BITS % 64);
        let old = *word >> shift & 0b1111;
        *word ^= (old ^ new) << shift;
        new & !old
    }

    fn is_novel(&self, firing: &Firing, marking: &[i64], features: &Bits) -> bool {
        let updates = &self.net.rules[firing.rule].updates;
        charge(3 + updates.len() as u64);
        let mut features = Bits::from_slice(features);
        let mut gained = SmallVec::<[usize; 8]>::new();
        for (place, sum) in updates {
            let value = sum.value(marking, &firing.inputs);
            // The highest feature implies the others.
            if let Some(bit) = self.set_features(&mut features, *place, value).checked_ilog2() {
                gained.push(place * FEATURE_BITS + bit as usize);
            }
        }
        gained.iter().any(|feature| {
            let seen = &self.pairs[feature * features.len()..];
            features.iter().zip(seen).any(|(new, seen)| new & !seen != 0)
        })
    }

    /// The position of an up-to-date level among those of `place`.
    fn level(&mut self, place: Place, count: i64) -> usize {
        let (len, levels) = (self.len(), &mut self.levels[place]);
        let index = levels.binary_search_by_key(&count, |level| level.count).unwrap_or_else(|at| {
            levels.insert(at, Level { count, filled: 0, bits: Vec::new() });
            at
        });
        let level = &mut levels[index];
        charge(1 + (len - level.filled) as u64 / 4);
        level.bits.resize(len.div_ceil(64), 0);
        for id in std::mem::replace(&mut level.filled, len)..len {
            let is_reached = self.values[id * self.net.places + place] >= count;
            level.bits[id / 64] |= u64::from(is_reached) << (id % 64);
        }
        index
    }

    /// The first marking within `bounds`. Those on inputs are ignored.
    pub(super) fn find(&mut self, bounds: &[Bound]) -> Option<usize> {
        let places = self.net.places;
        let mut wanted = SmallVec::<[(Place, usize, u64); 8]>::new();
        for &Bound { place, low, high } in bounds.iter().filter(|bound| bound.place < places) {
            if self.levels[place].len() > MAX_LEVELS {
                self.levels[place].clear();
            }
            // A new level shifts those above it, so the lower one is made first.
            if low > 0 {
                wanted.push((place, self.level(place, low), 0));
            }
            if high != UNBOUNDED {
                wanted.push((place, self.level(place, high + 1), !0));
            }
        }
        let column = |&(place, level, flip): &(Place, usize, u64)| {
            (&self.levels[place][level].bits[..], flip)
        };
        let columns: SmallVec<[(&[u64], u64); 8]> = wanted.iter().map(column).collect();
        let words = self.len().div_ceil(64);
        let found = (0..words).find_map(|index| {
            let word = columns.iter().fold(!0, |word, (bits, flip)| word & (bits[index] ^ flip));
            (word != 0).then(|| index * 64 + word.trailing_zeros() as usize)
        });
        charge(6 + ((4 + found.map_or(words, |id| id / 64)) * columns.len()) as u64 / 6);
        found.filter(|id| *id < self.len())
    }

    /// A maximal box around `cuboid` that, like it, has no marking of the sample. Upper bounds go
    /// first, so that the box is closed upwards if it can be.
    pub(super) fn widen(&mut self, cuboid: &Cuboid) -> Cuboid {
        let mut bounds = cuboid.bounds().to_vec();
        for at in 0..bounds.len() {
            self.try_bound(&mut bounds, at, |bound| bound.high = UNBOUNDED);
        }
        for at in 0..bounds.len() {
            self.try_bound(&mut bounds, at, |bound| bound.low = 0);
        }
        for at in 0..bounds.len() {
            let mut too_low = 0;
            while too_low + 1 < bounds[at].low {
                let middle = too_low.midpoint(bounds[at].low);
                if !self.try_bound(&mut bounds, at, |bound| bound.low = middle) {
                    too_low = middle;
                }
            }
            // Some marking lies above a bound that is left, so the steps cannot grow for ever.
            let mut step = i64::from(bounds[at].high != UNBOUNDED);
            while step > 0 {
                let is_clear = self.try_bound(&mut bounds, at, |bound| bound.high += step);
                step = if is_clear { step * 2 } else { step / 2 };
            }
        }
        bounds.into_iter().collect()
    }

    /// Relaxes one bound, unless that lets a marking in.
    fn try_bound(&mut self, bounds: &mut [Bound], at: usize, relax: impl Fn(&mut Bound)) -> bool {
        let old = bounds[at];
        relax(&mut bounds[at]);
        let is_clear = bounds[at] == old || self.find(bounds).is_none();
        if !is_clear {
            bounds[at] = old;
        }
        is_clear
    }
}
