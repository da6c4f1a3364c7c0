//! The lemmas of one predicate. Frame `k` is what those of level `k` and above leave.

use crate::arith::linear::Point;
use crate::arith::number::Rat;
use crate::base::budget::charge;
use crate::logic::Cube;
use crate::logic::Formula;

/// The level of a lemma that holds at every height.
pub(super) const FOREVER: usize = usize::MAX;

/// No derivation of height `level` or less ends in `cube`. A clause without a body has height 0.
pub(super) struct Lemma {
    pub(super) cube: Cube,
    pub(super) level: usize,
    signature: u64,
    /// Why it could not be raised when that was last tried.
    pub(super) obstacle: Option<Vec<Premise>>,
}

/// A point in a frame, from which a clause leads into a lemma's cube.
pub(super) struct Premise {
    pub(super) predicate: usize,
    pub(super) point: Point,
    /// The lemmas before this position admit the point.
    pub(super) seen: usize,
}

#[derive(Default)]
pub(super) struct Frames {
    /// In the order of their making, with a gap for each that a later one subsumes.
    log: Vec<Option<Lemma>>,
    /// The positions in `log` that are no gaps.
    live: Vec<usize>,
}

impl Frames {
    pub(super) fn end(&self) -> usize {
        self.log.len()
    }

    pub(super) fn count(&self) -> usize {
        self.live.len()
    }

    pub(super) fn get(&mut self, position: usize) -> Option<&mut Lemma> {
        self.log[position].as_mut()
    }

    pub(super) fn forget_obstacles(&mut self) {
        self.log.iter_mut().flatten().for_each(|lemma| lemma.obstacle = None);
    }

    pub(super) fn since(&self, position: usize) -> impl Iterator<Item = &Lemma> {
        let live = &self.live[self.live.partition_point(|at| *at < position)..];
        charge(live.len() as u64 / 2);
        live.iter().filter_map(|at| self.log[*at].as_ref())
    }

    pub(super) fn frame(&self, level: usize) -> impl Iterator<Item = &Cube> {
        self.since(0).filter(move |lemma| lemma.level >= level).map(|lemma| &lemma.cube)
    }

    pub(super) fn positions_at(&self, level: usize) -> Vec<usize> {
        charge(self.live.len() as u64 / 2);
        let is_at = |at: &usize| self.log[*at].as_ref().is_some_and(|lemma| lemma.level == level);
        self.live.iter().copied().filter(is_at).collect()
    }

    /// The highest level at which one lemma excludes all of `cube`.
    pub(super) fn excludes(&self, cube: &Cube) -> Option<usize> {
        let signature = cube.signature();
        let lemmas =
            self.since(0).filter(|l| l.signature & !signature == 0 && l.cube.contains(cube));
        lemmas.map(|lemma| lemma.level).max()
    }

    /// Whether `point`, which the lemmas before `position` admit, is in frame `level`.
    pub(super) fn admits(&self, point: &[Rat], level: usize, position: usize) -> bool {
        !self.since(position).any(|lemma| lemma.level >= level && lemma.cube.holds_at(point))
    }

    pub(super) fn add(&mut self, cube: Cube, level: usize) {
        let signature = cube.signature();
        charge(self.live.len() as u64);
        self.live.retain(|at| {
            let is_subsumed = |old: &mut Lemma| {
                old.level <= level && signature & !old.signature == 0 && cube.contains(&old.cube)
            };
            self.log[*at].take_if(is_subsumed).is_none()
        });
        self.live.push(self.log.len());
        self.log.push(Some(Lemma { cube, level, signature, obstacle: None }));
    }

    pub(super) fn formula(&self, level: usize) -> Formula {
        Formula::and(self.frame(level).map(|cube| cube.formula().negated()))
    }
}
