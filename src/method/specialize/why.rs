//! Why a definition has its constraint.

use super::call::Cut;
use super::machine::Specializer;
use super::pending::Pending;
use super::tree::Generalized;
use crate::arith::linear::{Constraint, Polyhedron};
use crate::base::budget::{Budget, Stop};
use crate::language::rules::{ClauseText, Names, Rule};
use crate::method::generalize::{Judgement, Strategy};
use crate::method::unfold::{Goal, GoalKind};

/// The earlier definitions that are compared with a new one, for an explanation.
const MISSES: usize = 4;

/// All constraints here are over the holes of the definition's atom, named by `variables`.
#[derive(Clone, Debug)]
pub(crate) struct Why {
    pub(crate) variables: Vec<String>,
    pub(crate) parent: usize,
    /// The clause that called for the definition, and the places of the call in its body.
    pub(crate) caller: ClauseText,
    pub(crate) places: Vec<usize>,
    /// The paper's `e_p`.
    pub(crate) projected: Polyhedron,
    /// The number of earlier definitions of the same shape.
    pub(crate) earlier: usize,
    /// The latest of them, each with an atom of it that `projected` does not entail.
    pub(crate) misses: Vec<(usize, Constraint)>,
    /// The ancestors of the same shape that were asked and did not fire, the nearest first.
    pub(crate) silent: Vec<usize>,
    /// The ancestor whose atom was embedded in the call, so that the terms were generalized.
    pub(crate) embedded: Option<usize>,
    pub(crate) cut: Option<Cut>,
    /// Its body has several goals.
    pub(crate) is_conjunction: bool,
    /// Its constraint was chosen by hand.
    pub(crate) is_chosen: bool,
    pub(crate) generalization: Option<Generalization>,
    pub(crate) strategy: Strategy,
    pub(crate) result: Polyhedron,
}

#[derive(Clone, Debug)]
pub(crate) struct Generalization {
    /// The ancestor that fired, and its constraint: the paper's `b`.
    pub(crate) ancestor: usize,
    pub(crate) atoms: Vec<Constraint>,
    pub(crate) fates: Vec<Judgement>,
}

impl Specializer {
    /// `None` for the root and for a definition by hand, which are given.
    pub(crate) fn why(
        &self,
        definition: usize,
        names: &Names,
        budget: &Budget,
    ) -> Result<Option<Why>, Stop> {
        let own = &self.tree[definition];
        let (Some(origin), Some(family)) = (&own.origin, own.family) else { return Ok(None) };
        let Some((rule, at)) = origin.call else { return Ok(None) };
        let (pattern, members) =
            (&self.tree.families[family].pattern, &self.tree.families[family].members);
        let naming = self.variables(definition, names);
        let ancestor = origin.generalized.as_ref().map(|general| general.ancestor);
        let projected = origin.generalized.as_ref().map(|general| &general.d);
        let projected = projected.or(origin.chosen_for.as_ref()).unwrap_or(&own.constraint);
        let earlier = members.partition_point(|other| *other < definition);
        let miss = |other: &usize| {
            let atoms = self.tree[*other].constraint.atoms();
            Some((*other, atoms.into_iter().find(|atom| !projected.entails(atom))?))
        };
        let generalization = |Generalized { ancestor, c, d }: &Generalized| {
            let fates = origin.strategy.operator.judge(c, d, budget)?;
            Ok(Generalization { ancestor: *ancestor, atoms: c.clone(), fates })
        };
        let (caller, places) = self.caller(definition, rule, at, names);
        let relatives = self.relatives(family, origin.parent).filter(|other| *other < definition);
        Ok(Some(Why {
            variables: (0..pattern.holes).map(|var| naming.name(var)).collect(),
            parent: origin.parent,
            caller,
            places,
            earlier,
            misses: members[..earlier].iter().rev().take(MISSES).filter_map(miss).collect(),
            silent: relatives.take_while(|other| Some(*other) != ancestor).collect(),
            embedded: origin.embedded,
            cut: origin.cut,
            is_conjunction: pattern.term.args().len() > 1,
            is_chosen: origin.chosen_for.is_some(),
            generalization: origin.generalized.as_ref().map(generalization).transpose()?,
            projected: projected.clone(),
            strategy: origin.strategy,
            result: own.constraint.clone(),
        }))
    }

    /// The clause that called for a definition: the rule that it has become, or what it now is.
    fn caller(
        &self,
        definition: usize,
        rule: usize,
        at: usize,
        names: &Names,
    ) -> (ClauseText, Vec<usize>) {
        let predicate = self.tree[definition].predicate;
        let calls = |rule: &&Rule| rule.body.get(at).is_some_and(|p| p.atom.predicate == predicate);
        // Steps by hand may have moved it.
        if let Some(rule) = self.rules.rules.iter().skip(rule).find(calls) {
            // Printing may put literals of its own in front of the rule's.
            let text = self.rules.text(rule, names);
            let later = rule.body.len() - at + rule.waiting.iter().filter(|w| w.0 > at).count();
            let place = text.body.len() - later;
            return (text, vec![place]);
        }
        let is_call = |goal: &Goal| matches!(&goal.kind, GoalKind::Folded(p) if p.atom.predicate == predicate);
        let place = |clause: &Pending| match &clause.introduced {
            Some((own, call)) if *own == definition => Some(clause.places(&call.goals)),
            _ => Some(vec![clause.draft().goals.iter().position(is_call)?]),
        };
        let found =
            self.clauses.iter().find_map(|c| Some((place(c)?, self.pending_text(c, names))));
        found.map_or_else(|| (self.definition_text(definition, names), Vec::new()), |(p, c)| (c, p))
    }
}
