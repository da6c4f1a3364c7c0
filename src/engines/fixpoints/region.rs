//! Sets of states as unions of polyhedra, each known to err on one side only.

use super::side::{Over, Side};
use crate::arith::linear::{Domain, Polyhedron};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Halt, Term};
use crate::language::query::Move;
use crate::temporal::kripke::{Kripke, States};
use std::marker::PhantomData;

/// The work allowed for asking whether several pieces together cover a set.
const COVER_WORK: u64 = 30_000;

#[derive(Clone, Debug)]
pub(super) struct Region<S>(Vec<Vec<Polyhedron>>, PhantomData<S>);

impl<S> Region<S> {
    pub(super) fn at(&self, location: usize) -> &[Polyhedron] {
        &self.0[location]
    }

    pub(super) fn pieces(&self) -> impl Iterator<Item = (usize, &Polyhedron)> {
        self.0.iter().enumerate().flat_map(|(at, sets)| sets.iter().map(move |set| (at, set)))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.iter().all(Vec::is_empty)
    }

    /// As the only states that matter to a further question.
    pub(super) fn into_demand(self) -> Region<Over> {
        Region(self.0, PhantomData)
    }
}

/// The operations on the regions of one model.
pub(super) struct Space<'a> {
    pub(super) kripke: &'a Kripke,
    pub(super) domain: Domain,
    pub(super) budget: &'a Budget,
    /// The moves into each location: their source, and their position there.
    pub(super) entries: Vec<Vec<(usize, usize)>>,
    /// Precision, and cost, grow with it.
    pub(super) level: u32,
}

impl<'a> Space<'a> {
    pub(super) fn new(kripke: &'a Kripke, level: u32, budget: &'a Budget) -> Space<'a> {
        let mut entries = vec![Vec::new(); kripke.locations.len()];
        for (from, location) in kripke.locations.iter().enumerate() {
            location
                .exits()
                .enumerate()
                .for_each(|(index, (_, to))| entries[to].push((from, index)));
        }
        Space { kripke, domain: kripke.domain(), budget, entries, level }
    }

    pub(super) fn holes(&self, location: usize) -> u32 {
        self.kripke.locations[location].shape.holes()
    }

    /// The moves out of a location, each with its target.
    pub(super) fn exits(
        &self,
        location: usize,
    ) -> impl Iterator<Item = (&'a Move, usize)> + use<'a> {
        self.kripke.locations[location].exits()
    }

    pub(super) fn nothing<S>(&self) -> Region<S> {
        Region(vec![Vec::new(); self.kripke.locations.len()], PhantomData)
    }

    pub(super) fn everything<S>(&self) -> Region<S> {
        Region(
            self.kripke.locations.iter().map(|at| vec![at.values.clone()]).collect(),
            PhantomData,
        )
    }

    pub(super) fn meet(&self, a: &Polyhedron, b: &Polyhedron) -> Option<Polyhedron> {
        Some(self.domain.tighten_all(a.meet(b))).filter(Polyhedron::is_satisfiable)
    }

    /// False may be too careful.
    pub(super) fn covers(&self, pieces: &[Polyhedron], set: &Polyhedron) -> Result<bool, Stop> {
        self.budget.poll()?;
        if pieces.iter().any(|piece| set.is_subset_of(piece)) {
            return Ok(true);
        }
        let together = |budget: &Budget| set.is_covered_by(pieces, self.domain, budget);
        Ok(pieces.len() > 1
            && self.budget.attempt(COVER_WORK << self.level, together)? == Some(true))
    }

    /// Adds a piece, which must err on the region's side. False if it was there already.
    pub(super) fn insert<S>(
        &self,
        region: &mut Region<S>,
        at: usize,
        set: Polyhedron,
    ) -> Result<bool, Stop> {
        let pieces = &mut region.0[at];
        if !set.is_satisfiable() || self.covers(pieces, &set)? {
            return Ok(false);
        }
        set.merge_into(pieces, self.domain, self.budget).map(|()| true)
    }

    pub(super) fn union<S>(&self, mut a: Region<S>, b: &Region<S>) -> Result<Region<S>, Stop> {
        b.pieces().try_for_each(|(at, set)| self.insert(&mut a, at, set.clone()).map(drop))?;
        Ok(a)
    }

    pub(super) fn intersection<S>(&self, a: &Region<S>, b: &Region<S>) -> Result<Region<S>, Stop> {
        self.clipped(a, b)
    }

    /// Only the context matters, so cutting a region down to it keeps its side.
    pub(super) fn within<S>(
        &self,
        region: &Region<S>,
        context: &Region<Over>,
    ) -> Result<Region<S>, Stop> {
        self.clipped(region, context)
    }

    fn clipped<S, T>(&self, a: &Region<S>, b: &Region<T>) -> Result<Region<S>, Stop> {
        let mut both = self.nothing();
        for (at, set) in a.pieces() {
            for other in b.at(at) {
                self.budget.poll()?;
                self.meet(set, other).map(|set| self.insert(&mut both, at, set)).transpose()?;
            }
        }
        Ok(both)
    }

    /// The rest of the context.
    pub(super) fn complement<S: Side>(
        &self,
        region: &Region<S>,
        context: &Region<Over>,
    ) -> Result<Region<S::Opposite>, Stop> {
        let mut rest = self.nothing();
        for (at, set) in context.pieces() {
            for piece in set.subtract(region.at(at), self.domain, self.budget)? {
                self.insert(&mut rest, at, piece)?;
            }
        }
        Ok(rest)
    }

    /// The states of the context with an elementary property.
    pub(super) fn labelled<S: Side>(
        &self,
        name: &Term,
        context: &Region<Over>,
    ) -> Result<Region<S>, Halt> {
        let mut region = self.nothing();
        for (at, location) in
            self.kripke.locations.iter().enumerate().filter(|(at, _)| !context.at(*at).is_empty())
        {
            for set in States::labelled(&location.shape, name, &self.kripke.program, self.budget)? {
                self.insert(
                    &mut region,
                    at,
                    S::shadow(&set, self.holes(at), self.domain, self.budget)?,
                )?;
            }
        }
        Ok(region)
    }

    /// The states of `source` from which the move can lead into `target`.
    pub(super) fn before<S: Side>(
        &self,
        (from, source): (usize, &Polyhedron),
        step: &Move,
        target: &Polyhedron,
    ) -> Result<Polyhedron, Stop> {
        self.budget.poll()?;
        let arrival = target.constraints().map(|c| c.renamed(|hole| step.args[hole as usize]));
        match self.meet(&step.constraint.with(arrival), source) {
            Some(both) => S::shadow(&both, self.holes(from), self.domain, self.budget),
            None => Ok(Polyhedron::empty()),
        }
    }

    /// The states of the context with a successor in the region.
    pub(super) fn pre<S: Side>(
        &self,
        region: &Region<S>,
        context: &Region<Over>,
    ) -> Result<Region<S>, Stop> {
        let mut sources = self.nothing();
        for (from, source) in context.pieces() {
            for (step, to) in self.exits(from) {
                for target in region.at(to) {
                    self.insert(
                        &mut sources,
                        from,
                        self.before::<S>((from, source), step, target)?,
                    )?;
                }
            }
        }
        Ok(sources)
    }

    pub(super) fn post(&self, region: &Region<Over>) -> Result<Region<Over>, Stop> {
        let mut targets = self.nothing();
        for (from, source) in region.pieces() {
            for (step, to) in self.exits(from) {
                self.budget.poll()?;
                if let Some(both) = self.meet(&step.constraint, source) {
                    let image = both.image(&step.args, self.domain, self.budget)?;
                    self.insert(&mut targets, to, image.polyhedron)?;
                }
            }
        }
        Ok(targets)
    }

    /// The states of the context without a successor.
    pub(super) fn deadlocks<S: Side>(&self, context: &Region<Over>) -> Result<Region<S>, Stop> {
        self.complement(&self.pre::<S::Opposite>(&self.everything(), context)?, context)
    }
}
