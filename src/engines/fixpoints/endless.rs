//! The greatest fixpoint of `eg`: from above by ranking functions, from below by recurrent sets.

use super::farkas::Measure;
use super::loops::Transition;
use super::region::{Region, Space};
use super::side::{Over, Under};
use crate::arith::linear::{Constraint, Polyhedron, Relation};
use crate::base::budget::Stop;

impl Space<'_> {
    /// The states with a path through `hold` that is endless or gets to `ends`, and the ranking
    /// functions that rule out the others.
    pub(super) fn may_stay(
        &self,
        hold: &Region<Over>,
        ends: Region<Over>,
    ) -> Result<(Region<Over>, Vec<Vec<Measure>>), Stop> {
        let ranked = self.rank(self.loops(hold)?)?;
        let mut seeds = ends.clone();
        for transition in &ranked.core {
            self.insert(&mut seeds, transition.from.location, transition.sources(self)?)?;
        }
        let mut region = self.reach(hold, &seeds)?.region;
        // Each round drops the states whose paths all leave one step sooner.
        for _ in (0..self.delay() - 2).take_while(|_| !ranked.core.is_empty()) {
            let next = self.union(self.pre(&region, &self.intersection(&region, hold)?)?, &ends)?;
            if self.includes(&next, region.pieces())? {
                break;
            }
            region = next;
        }
        Ok((region, ranked.functions))
    }

    fn includes<'a, S>(
        &self,
        region: &Region<S>,
        pieces: impl Iterator<Item = (usize, &'a Polyhedron)>,
    ) -> Result<bool, Stop> {
        for (at, set) in pieces {
            if !self.covers(region.at(at), set)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The states with a path through `hold` that is endless or ends in a deadlock. Sets are
    /// guessed, and count only once each of their states is seen to lead back into them.
    pub(super) fn stay(&self, hold: &Region<Under>) -> Result<Region<Under>, Stop> {
        let scope = hold.clone().into_demand();
        let (ends, mut guesses) = (self.deadlocks(&scope)?, Vec::new());
        for transition in self.rank(self.loops(&scope)?)?.core {
            self.guess(&transition, &mut guesses)?;
        }
        for round in 0.. {
            let mut goal = ends.clone();
            for (at, set) in &guesses {
                self.insert(&mut goal, *at, set.clone())?;
            }
            let region = self.reach(hold, &self.intersection(&goal, hold)?)?.region;
            let back = self.pre(&region, &scope)?;
            if self.includes(&back, guesses.iter().map(|(at, set)| (*at, set)))? {
                return Ok(region);
            }
            guesses = self.narrowed(guesses, &back, round <= self.level)?;
        }
        Ok(ends)
    }

    /// Where a transition can be taken; where it need not approach a guard; where it can stand still.
    fn guess(
        &self,
        transition: &Transition,
        guesses: &mut Vec<(usize, Polyhedron)>,
    ) -> Result<(), Stop> {
        let sources = transition.sources(self)?;
        let mut variants = Vec::new();
        if transition.from.location == transition.to.location {
            let away =
                |c: &Constraint| Constraint::new(transition.rise(c.form(), c.form()), Relation::Le);
            let still = |hole| Constraint::equate(hole, transition.primed(hole));
            variants.push(transition.relation.with(sources.atoms().iter().map(away)));
            variants.push(transition.relation.with((0..transition.from.holes).map(still)));
        }
        let narrower = variants
            .into_iter()
            .map(|relation| Transition { relation, ..*transition }.sources(self));
        for set in [Ok(sources)].into_iter().chain(narrower) {
            let guess = (transition.from.location, set?);
            if guess.1.is_satisfiable() && !guesses.contains(&guess) {
                guesses.push(guess);
            }
        }
        Ok(())
    }

    /// The guesses that lie in `back`; and if `may_cut`, the parts of the others that do.
    fn narrowed(
        &self,
        guesses: Vec<(usize, Polyhedron)>,
        back: &Region<Under>,
        may_cut: bool,
    ) -> Result<Vec<(usize, Polyhedron)>, Stop> {
        let mut kept = Vec::new();
        for (at, set) in guesses {
            if self.covers(back.at(at), &set)? {
                kept.push((at, set));
            } else if may_cut {
                for part in back.at(at).iter().filter_map(|piece| self.meet(&set, piece)) {
                    let part = (at, part.minimized(self.budget)?);
                    kept.extend((!kept.contains(&part)).then_some(part));
                }
            }
        }
        Ok(kept)
    }
}
