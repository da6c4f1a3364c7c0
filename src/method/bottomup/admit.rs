//! From a conclusion to a new fact: projection, subsumption and, if asked for, widening.

use super::facts::{Bound, COVER_WORK, Fact};
use super::join::Conclusion;
use super::machine::BottomUp;
use super::negate::region;
use crate::arith::linear::{Domain, Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::language::program::Bindings;
use crate::language::rules::Rules;

/// Where a projection over Z is inexact, this many of its true points are listed as sure facts.
const LISTED_POINTS: usize = 12;

impl BottomUp {
    pub(super) fn admit(
        &mut self,
        rules: &Rules,
        rule: usize,
        conclusion: Conclusion,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let Conclusion { shape, holes, constraint, bound, premises } = conclusion;
        let image = constraint.image(&holes, rules.domain(), budget)?;
        let (predicate, round) = (rules.rules[rule].head.predicate, self.rounds + 1);
        let mut fact = Fact {
            predicate,
            shape,
            constraint: image.polyhedron,
            bound,
            rule,
            premises,
            round,
            is_live: true,
        };
        if image.exact {
            return self.insert(rules, fact, budget);
        }
        // Without this test, listing could go on for ever inside a shadow that is already known.
        fact.bound = if holes.is_empty() { bound } else { Bound::Over };
        if self.is_known(rules, &fact, budget)? {
            return Ok(());
        }
        let (points, is_complete) =
            constraint.some_images(&holes, LISTED_POINTS, Domain::Integer, budget)?;
        for point in points {
            self.insert(
                rules,
                Fact { constraint: Polyhedron::at(&point), bound, ..fact.clone() },
                budget,
            )?;
        }
        if is_complete {
            Ok(())
        } else {
            self.insert(rules, Fact { bound: Bound::Over, ..fact }, budget)
        }
    }

    fn insert(&mut self, rules: &Rules, mut fact: Fact, budget: &Budget) -> Result<(), Stop> {
        let is_merged = fact.shape.is_none()
            && self
                .patience
                .is_some_and(|limit| self.facts.tables[fact.predicate].admitted >= limit);
        if is_merged {
            fact.bound = Bound::Over;
        }
        if self.is_known(rules, &fact, budget)? {
            return Ok(());
        }
        fact.constraint = if is_merged {
            self.merged(rules, &fact, budget)?
        } else {
            fact.constraint.minimized(budget)?
        };
        let is_weaker = |old: &usize| {
            fact.belongs_to(self.facts.all[*old].bound)
                && self.facts.all[*old].constraint.is_subset_of(&fact.constraint)
        };
        let subsumed: Vec<usize> = self.facts.peers(&fact).filter(is_weaker).collect();
        if is_merged {
            let summary = &mut self.facts.tables[fact.predicate].summary;
            *summary = Some((self.facts.all.len(), summary.map_or(0, |(_, merges)| merges + 1)));
        }
        self.facts.add(fact, &subsumed);
        Ok(())
    }

    /// Whether facts that are at least as sure already cover this one.
    fn is_known(&self, rules: &Rules, fact: &Fact, budget: &Budget) -> Result<bool, Stop> {
        let Some(point) = fact.constraint.point_within(budget)? else { return Ok(true) };
        let peers = self
            .facts
            .peers(fact)
            .map(|index| &self.facts.all[index])
            .filter(|old| old.belongs_to(fact.bound));
        let (cover, mut entailment, mut is_touched) =
            (peers.map(|old| &old.constraint), fact.constraint.entailment(), false);
        for old in cover.clone().filter(|old| old.contains_point(point)) {
            budget.poll()?;
            is_touched = true;
            if old.constraints().all(|c| entailment.entails(c)) {
                return Ok(true);
            }
        }
        let together =
            |budget: &Budget| fact.constraint.is_covered_by(cover, rules.domain(), budget);
        Ok(is_touched && budget.attempt(COVER_WORK, together)? == Some(true)
            || self.is_instance(rules, fact, budget)?)
    }

    /// Whether a fact of a more general shape covers this one.
    fn is_instance(&self, rules: &Rules, fact: &Fact, budget: &Budget) -> Result<bool, Stop> {
        let open =
            self.facts.tables[fact.predicate].open.iter().map(|index| &self.facts.all[*index]);
        for old in open.filter(|old| old.belongs_to(fact.bound) && old.shape != fact.shape) {
            budget.poll()?;
            let args = fact.args(rules);
            let mut bindings = match &fact.shape {
                Some(shape) => Bindings::with_sorts(shape.sorts()),
                None => Bindings::with_sorts(args.iter().map(|_| true)),
            };
            if region(&mut bindings, &args, old, budget)?
                .is_some_and(|(set, exact)| exact && fact.constraint.is_subset_of(&set))
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The predicate's summary grown to hold `fact`. The constraints of the rule and of the
    /// definition serve as thresholds: they are few, so keeping those that hold still ends.
    fn merged(&self, rules: &Rules, fact: &Fact, budget: &Budget) -> Result<Polyhedron, Stop> {
        let Some((summary, merges)) = self.facts.tables[fact.predicate].summary else {
            return fact.constraint.clone().minimized(budget);
        };
        let old = &self.facts.all[summary].constraint;
        let hull = old.hull(&fact.constraint, budget)?;
        // Widening keeps only the sides that it is given, so plain hulls first find them.
        if Some(merges) < self.patience || hull.equations().len() < old.equations().len() {
            return Ok(hull);
        }
        let rule = &rules.rules[fact.rule];
        let head: Vec<Var> = rule.head.args.iter().map_while(|arg| arg.as_var()).collect();
        let guard = rule.constraint.image(&head, Domain::Rational, budget)?.polyhedron;
        let thresholds = rules.predicates[fact.predicate]
            .extent
            .iter()
            .chain([&guard])
            .flat_map(Polyhedron::atoms);
        old.widened(&hull, thresholds, budget)
    }
}
