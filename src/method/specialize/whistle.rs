//! Why conjunctive specialization ends: a conjunction that has grown from an earlier one is
//! generalized, or split.
//!
//! ```text
//! while the conjunction B has no definition, and an earlier one A is embedded in it:
//!     if B is longer than A, cut it where it stops following A
//!     else replace it by the most specific generalization of the two, and cut what that unlinks
//! ```
//!
//! A is embedded in B if its first atom is in the first of B, and the others in later ones in
//! order. An inner loop of an interpreted program is thus no growth of the outer one. By the
//! theorems of Kruskal and Higman, no branch of the tree avoids this for ever.

use super::call::{Call, Cut, image};
use super::conjunction::linked;
use super::machine::Specializer;
use super::tree::conjunction;
use crate::arith::linear::Constraint;
use crate::base::budget::{Budget, Stop};
use crate::method::generalize::Pattern;
use crate::method::generalize::terms::grows_into;

enum Remedy {
    /// Keep so many goals.
    Cut(usize),
    Generalize(Pattern),
}

impl Specializer {
    pub(super) fn generalized_conjunction(&mut self, budget: &Budget) -> Result<Call, Stop> {
        let (clause, reach) = (&self.clauses[0], self.task.reach.unwrap_or_default());
        let draft = &clause.leaf.draft;
        let pattern_of =
            |goals: &[usize]| Pattern::of(&conjunction(&clause.body(goals)), &draft.numeric).0;
        let (mut goals, mut embedded, mut cut) = (self.group(&clause.run()), None, None);
        if goals.len() > reach.atoms {
            (goals, cut) = (self.group(&goals[..reach.atoms]), Some(Cut::Limit(reach.atoms)));
        }
        let mut pattern = pattern_of(&goals);
        while let Some((earlier, remedy)) = self.whistle(&pattern, embedded.is_some(), budget)? {
            let length = match remedy {
                Remedy::Cut(length) => (length, Cut::Longer(earlier)),
                Remedy::Generalize(general) => {
                    (pattern, embedded) = (general, Some(earlier));
                    (span(&pattern), Cut::Unlinked(earlier))
                }
            };
            if length.0 < goals.len() {
                (goals, embedded, cut) = (self.group(&goals[..length.0]), None, Some(length.1));
                pattern = pattern_of(&goals);
            }
        }
        let body = clause.body(&goals);
        let args = pattern.matching(&conjunction(&body), |term| draft.is_number(term));
        let args = args.ok_or(Stop::GaveUp("a generalization did not cover its call"))?;
        self.is_exact &= cut.is_none() && args.iter().all(|arg| arg.functor().is_none());
        let family = self.tree.family_of(pattern, &body);
        Ok(Call { goals: goals.into(), family, args, embedded, cut })
    }

    /// The earlier definition that a new conjunction has grown from. Where more than numbers
    /// would be lost, the first few such are let pass: much growth ends by itself.
    fn whistle(
        &self,
        pattern: &Pattern,
        is_generalized: bool,
        budget: &Budget,
    ) -> Result<Option<(usize, Remedy)>, Stop> {
        if self.tree.is_defined(pattern) {
            return Ok(None);
        }
        let reach = self.task.reach.unwrap_or_default();
        let akin = self.tree.akin(pattern).iter().rev().copied();
        let others: Vec<usize> = match reach.is_wary {
            true => (0..self.tree.len()).rev().collect(),
            false => self.tree.ancestors(self.current).collect(),
        };
        let mut losses = Vec::new();
        for earlier in akin.chain(others) {
            budget.poll()?;
            match self.tree.pattern(earlier).and_then(|own| self.remedy(own, pattern)) {
                Some(Remedy::Generalize(general))
                    if general.skeleton() == pattern.skeleton()
                        && span(&general) == span(pattern) =>
                {
                    return Ok(Some((earlier, Remedy::Generalize(general))));
                }
                remedy => losses.extend(remedy.map(|remedy| (earlier, remedy))),
            }
        }
        if losses.len() <= reach.patience && !is_generalized {
            return Ok(None);
        }
        let loss = |(_, remedy): &(usize, Remedy)| match remedy {
            Remedy::Generalize(general) => usize::from(span(general) < general.term.args().len()),
            Remedy::Cut(_) => 2,
        };
        Ok(losses.into_iter().min_by_key(loss))
    }

    fn remedy(&self, earlier: &Pattern, later: &Pattern) -> Option<Remedy> {
        let statics = self.statics.as_ref()?;
        let (small, large) = (earlier.term.args(), later.term.args());
        let pairs = small.iter().zip(large);
        let common = pairs.take_while(|(a, b)| grows_into(a, b, statics)).count();
        let mut rest = large[common..].iter();
        if common == 0 || !small[common..].iter().all(|a| rest.any(|b| grows_into(a, b, statics))) {
            return None;
        }
        if small.len() < large.len() {
            return Some(Remedy::Cut(common));
        }
        // What is already the more general of the two cannot go on becoming so.
        Some(earlier.msg(later)).filter(|general| general != later).map(Remedy::Generalize)
    }

    /// For the first definition of a generalized conjunction: what the embedded definition says
    /// of its numbers.
    pub(super) fn constraint_of_embedded(
        &self,
        call: &Call,
        budget: &Budget,
    ) -> Result<Option<(usize, Vec<Constraint>)>, Stop> {
        let family = &self.tree.families[call.family];
        let is_first =
            self.is_conjunctive() && family.members.is_empty() && family.pattern.holes > 0;
        let numbers = call.embedded.filter(|_| is_first).and_then(|earlier| {
            let own = self.tree.pattern(earlier)?;
            Some((earlier, family.pattern.matching(&own.term, |term| own.is_number(term))?))
        });
        let Some((earlier, args)) = numbers else { return Ok(None) };
        let (constraint, holes) = (&self.tree[earlier].constraint, family.pattern.holes as usize);
        let c = image(constraint, &args[..holes], self.rules.domain(), budget)?;
        Ok(Some((earlier, c.minimized(budget)?.atoms())))
    }
}

/// How many goals it takes to hold all that is linked to the first.
fn span(pattern: &Pattern) -> usize {
    let members = linked(&Vec::from_iter(pattern.term.args()), &|var| var >= pattern.holes);
    members.last().map_or(1, |last| last + 1)
}
