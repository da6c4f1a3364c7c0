//! The paper's procedure *BottomUp*.
//!
//! ```text
//! M := no facts
//! for each stratum, from the lowest:
//!     repeat: apply each of its rules to M, and add the conclusions that M does not cover
//!     until a round adds nothing, or nothing more could matter to the strata above
//! ```
//!
//! Each round joins the facts of the round before with all older ones, so none is derived twice.

use super::facts::{Bound, Fact, Facts};
use super::join::Join;
use super::plan::Plan;
use crate::arith::linear::Point;
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop};
use crate::language::rules::{Mode, Rules};
use std::ops::Range;

/// What one round did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Round {
    /// Counted from 0, the lowest.
    pub(crate) stratum: usize,
    /// Counted from 1 within the stratum.
    pub(crate) number: usize,
    /// Positions in [`BottomUp::facts`].
    pub(crate) new_facts: Range<usize>,
    pub(crate) ends_stratum: bool,
}

pub(crate) struct BottomUp {
    plan: Plan,
    pub(super) facts: Facts,
    stratum: usize,
    /// For each stratum that has ended, whether it reached its fixpoint.
    is_closed: Vec<bool>,
    /// The rounds done in this stratum, and in all.
    round: usize,
    pub(super) rounds: usize,
    /// The facts that the last round added.
    recent: Range<usize>,
    /// Those of them that were live when it ended. One that this round subsumes still meets all its
    /// rules, or a rule that keeps widening a fact would starve the rules after it.
    triggers: Vec<usize>,
    /// The predicates of this stratum that are used above it and could still gain points.
    wanted: Vec<usize>,
    /// If set, a predicate's facts beyond this many are merged and widened, so that every
    /// stratum ends.
    pub(super) patience: Option<usize>,
}

impl BottomUp {
    /// Evaluates the first `goals` predicates, and those that they depend on.
    pub(crate) fn new(
        rules: &Rules,
        goals: usize,
        patience: Option<usize>,
    ) -> Result<BottomUp, Stop> {
        let plan = Plan::new(rules, goals)?;
        let wanted = plan.strata.first().map(|stratum| stratum.exports.clone()).unwrap_or_default();
        Ok(BottomUp {
            facts: Facts::new(rules.predicates.len()),
            plan,
            stratum: 0,
            is_closed: Vec::new(),
            round: 0,
            rounds: 0,
            recent: 0..0,
            triggers: Vec::new(),
            wanted,
            patience,
        })
    }

    /// One round; `None` at the end. After a stop, the next call takes the round up again.
    pub(crate) fn step(&mut self, rules: &Rules, budget: &Budget) -> Result<Option<Round>, Stop> {
        if self.is_finished() {
            return Ok(None);
        }
        match self.round {
            0 => self.first_round(rules, budget)?,
            _ => self.next_round(rules, budget)?,
        }
        let new_facts = self.recent.end..self.facts.all.len();
        self.drop_satisfied(rules, &new_facts, budget)?;
        (self.round, self.rounds) = (self.round + 1, self.rounds + 1);
        self.recent = new_facts.clone();
        self.triggers = new_facts.clone().filter(|fact| self.facts.all[*fact].is_live).collect();
        let is_used = |fact: &Fact| !self.plan.uses[fact.predicate].is_empty();
        let is_closed = !self.facts.all[new_facts.clone()].iter().any(is_used);
        let ends_stratum = is_closed || self.wanted.is_empty();
        let round = Round { stratum: self.stratum, number: self.round, new_facts, ends_stratum };
        if ends_stratum {
            self.next_stratum(is_closed);
        }
        Ok(Some(round))
    }

    fn next_stratum(&mut self, is_closed: bool) {
        self.is_closed.push(is_closed);
        (self.stratum, self.round) = (self.stratum + 1, 0);
        let next = self.plan.strata.get(self.stratum);
        self.wanted = next.map(|next| next.exports.clone()).unwrap_or_default();
    }

    fn first_round(&mut self, rules: &Rules, budget: &Budget) -> Result<(), Stop> {
        for index in 0..self.plan.strata[self.stratum].rules.len() {
            self.fire(rules, self.plan.strata[self.stratum].rules[index], None, budget)?;
        }
        Ok(())
    }

    fn next_round(&mut self, rules: &Rules, budget: &Budget) -> Result<(), Stop> {
        let mut quantified = Vec::new();
        for fact in self.triggers.clone() {
            let predicate = self.facts.all[fact].predicate;
            for index in 0..self.plan.uses[predicate].len() {
                let (rule, at) = self.plan.uses[predicate][index];
                match rules.rules[rule].body[at].mode {
                    Mode::Positive => self.fire(rules, rule, Some((at, fact)), budget)?,
                    // A quantifier looks at all the facts together, so its rule starts afresh.
                    Mode::ForAll { .. } => quantified.push(rule),
                    _ => {}
                }
            }
        }
        quantified.sort_unstable();
        quantified.dedup();
        quantified.into_iter().try_for_each(|rule| self.fire(rules, rule, None, budget))
    }

    /// Applies a rule to the facts of earlier rounds; with `trigger`, one premise is that fact.
    fn fire(
        &mut self,
        rules: &Rules,
        rule: usize,
        trigger: Option<(usize, usize)>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let join = Join {
            rules,
            rule: &rules.rules[rule],
            facts: &self.facts,
            recent: self.recent.clone(),
            budget,
        };
        for conclusion in join.conclusions(trigger)? {
            self.admit(rules, rule, conclusion, budget)?;
        }
        Ok(())
    }

    /// Forgets the wanted predicates that are now true wherever they could be.
    fn drop_satisfied(
        &mut self,
        rules: &Rules,
        new_facts: &Range<usize>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let Some(&predicate) = self.wanted.last() else { return Ok(()) };
        if new_facts.is_empty() || !self.facts.is_full(rules, predicate, budget)? {
            return Ok(());
        }
        self.wanted.pop();
        crate::base::stack::deep(|| self.drop_satisfied(rules, new_facts, budget))
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.stratum == self.plan.strata.len()
    }

    /// Whether a predicate that the goals use is false outside its facts.
    pub(crate) fn is_complete(&self, predicate: usize) -> bool {
        self.is_closed.get(self.plan.level[predicate]) == Some(&true)
    }

    pub(crate) fn stratum_of(&self, predicate: usize) -> usize {
        self.plan.level[predicate]
    }

    pub(crate) fn rounds(&self) -> usize {
        self.rounds
    }

    pub(crate) fn strata(&self) -> usize {
        self.plan.strata.len()
    }

    /// Every fact in order of derivation, also those that later ones subsumed.
    pub(crate) fn facts(&self) -> &[Fact] {
        &self.facts.all
    }

    /// The positions of the facts that bound a predicate from one side.
    pub(crate) fn facts_of(
        &self,
        predicate: usize,
        bound: Bound,
    ) -> impl Iterator<Item = usize> + Clone + '_ {
        self.facts.of(predicate, bound)
    }

    /// The truth of a predicate without arguments, if the facts so far settle it.
    pub(crate) fn truth(&self, predicate: usize) -> Option<bool> {
        let has = |bound| self.facts.of(predicate, bound).next().is_some();
        if has(Bound::Under) {
            Some(true)
        } else {
            (self.is_finished() && !has(Bound::Over)).then_some(false)
        }
    }

    /// Values for the variables of the rule that derived a sure fact, with the head at `point`.
    pub(crate) fn instance(
        &self,
        rules: &Rules,
        fact: usize,
        point: &[Rat],
        budget: &Budget,
    ) -> Result<Option<Point>, Stop> {
        let (fact, all) = (&self.facts.all[fact], self.facts.all.len());
        Join { rules, rule: &rules.rules[fact.rule], facts: &self.facts, recent: all..all, budget }
            .instance(&fact.premises, point)
    }
}
