//! The greatest fixpoint of the fair `eg`: from above by ranking functions, from below by recurrent sets.

use super::assumed::Assumed;
use super::ranking::Argument;
use super::region::{Region, Space};
use super::side::{Over, Under};
use super::transition::Transition;
use crate::arith::linear::{Constraint, Polyhedron, Relation};
use crate::base::budget::Stop;
use crate::temporal::fairness::Duties;

/// How many sets of assumptions are tried as those that a recurrent set owes.
const MAX_DEBTS: usize = 16;

/// Sets that may be recurrent, each with its location.
type Guesses = Vec<(usize, Polyhedron)>;

impl Space<'_> {
    /// The states with a path through `hold` that is endless and fair or gets to `ends`, and the ranking
    /// functions that rule out the others.
    pub(super) fn may_stay(
        &self,
        hold: &Region<Over>,
        ends: Region<Over>,
        fairness: &[Assumed<Over>],
    ) -> Result<(Region<Over>, Vec<Argument>), Stop> {
        let ranked = self.rank(self.loops(hold, fairness)?)?;
        let mut seeds = ends.clone();
        for transition in ranked.core.iter().flatten() {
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
        Ok((region, ranked.arguments))
    }

    pub(super) fn includes<'a, S>(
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

    /// The states with a fair path through `hold`: one that is endless, or gets to `ends`.
    pub(super) fn stay(
        &self,
        hold: &Region<Under>,
        ends: Region<Under>,
        (maybe, sure): (&[Assumed<Over>], &[Assumed<Under>]),
    ) -> Result<Region<Under>, Stop> {
        let scope = hold.clone().into_demand();
        let core = self.rank(self.loops(&scope, maybe)?)?.core;
        if sure.is_empty() {
            return self.recurrent(hold, self.guesses(core.iter().flatten())?, &ends, &[]);
        }
        let mut goal = ends;
        for owed in self.debts(&core, sure) {
            let (mut free, mut due) = (hold.clone(), Vec::new());
            for (index, assumed) in sure.iter().enumerate() {
                match &assumed.owing {
                    Some(owing) if owed >> index & 1 == 0 => {
                        free = self.complement(owing, &free.into_demand())?;
                    }
                    _ => due.push(assumed),
                }
            }
            let transitions = core.iter().flatten().filter(|t| t.duties.owes & !owed == 0);
            goal = self.union(
                goal,
                &self.recurrent(&free, self.guesses(transitions)?, &self.nothing(), &due)?,
            )?;
        }
        Ok(self.reach(hold, &goal)?.region)
    }

    /// The states with a fair path that the whole context, as the only guess, accounts for.
    pub(super) fn wholly_recurrent(
        &self,
        context: &Region<Over>,
        fairness: &[Assumed<Under>],
    ) -> Result<Region<Under>, Stop> {
        let guesses = context.pieces().map(|(at, set)| (at, set.clone())).collect();
        let hold = self.within(&self.everything(), context)?;
        self.recurrent(&hold, guesses, &self.deadlocks(context)?, &Vec::from_iter(fairness))
    }

    /// What a path that stays in a knot may owe: all that the knot does; and above the lowest
    /// level less, as it can keep away from where an action is enabled.
    fn debts(&self, core: &[Vec<Transition>], fairness: &[Assumed<Under>]) -> Vec<u64> {
        let owed = |knot: &Vec<Transition>| knot.iter().map(|t| t.duties).sum::<Duties>().owes;
        let mut debts = Vec::from_iter(core.iter().map(owed));
        debts.sort_unstable();
        debts.dedup();
        for (index, _) in
            fairness.iter().enumerate().filter(|a| a.1.owing.is_some() && self.level > 0)
        {
            for less in Vec::from_iter(debts.iter().map(|owed| owed & !(1 << index))) {
                debts.extend((debts.len() < MAX_DEBTS && !debts.contains(&less)).then_some(less));
            }
        }
        debts
    }

    /// The states with a path through `hold` to `ends`, or to the guessed sets. These count only
    /// once each of their states is seen to lead back into them, for each assumption that is `due`
    /// by a way that meets it.
    fn recurrent(
        &self,
        hold: &Region<Under>,
        mut guesses: Guesses,
        ends: &Region<Under>,
        due: &[&Assumed<Under>],
    ) -> Result<Region<Under>, Stop> {
        let scope = hold.clone().into_demand();
        for round in 0.. {
            let mut goal = ends.clone();
            for (at, set) in &guesses {
                self.insert(&mut goal, *at, set.clone())?;
            }
            let region = self.reach(hold, &self.intersection(&goal, hold)?)?.region;
            let mut is_recurrent = true;
            for index in 0..due.len().max(1) {
                let back = match due.get(index) {
                    Some(due) => {
                        self.reach(hold, &self.before_meeting(due, &region, &scope)?)?.region
                    }
                    None => self.pre(&region, &scope)?,
                };
                if !self.includes(&back, guesses.iter().map(|(at, set)| (*at, set)))? {
                    is_recurrent = false;
                    guesses = self.narrowed(guesses, &back, round <= self.level)?;
                }
            }
            if is_recurrent {
                return Ok(region);
            }
        }
        Ok(ends.clone())
    }

    fn guesses<'t>(
        &self,
        mut transitions: impl Iterator<Item = &'t Transition>,
    ) -> Result<Guesses, Stop> {
        let mut guesses = Vec::new();
        transitions.try_for_each(|transition| self.guess(transition, &mut guesses))?;
        Ok(guesses)
    }

    /// Where a transition can be taken; where it need not approach a guard; where it can stand still.
    fn guess(&self, transition: &Transition, guesses: &mut Guesses) -> Result<(), Stop> {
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
        guesses: Guesses,
        back: &Region<Under>,
        may_cut: bool,
    ) -> Result<Guesses, Stop> {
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
