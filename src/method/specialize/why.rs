//! Why a definition has its constraint.

use super::Specializer;
use crate::arith::linear::{Constraint, Polyhedron};
use crate::base::budget::{Budget, Stop};
use crate::language::rules::{ClauseText, Names};
use crate::method::generalize::{Judgement, Strategy};

/// The earlier definitions that are compared with a new one, for an explanation.
const MISSES: usize = 4;

/// All constraints here are over the holes of the definition's atom, named by `variables`.
#[derive(Clone, Debug)]
pub(crate) struct Why {
    pub(crate) variables: Vec<String>,
    pub(crate) parent: usize,
    /// The clause that called for the definition, and the position of the call in its body.
    pub(crate) caller: ClauseText,
    pub(crate) at: usize,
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
    /// `None` for the root, which is given.
    pub(crate) fn why(
        &self,
        definition: usize,
        names: &Names,
        budget: &Budget,
    ) -> Result<Option<Why>, Stop> {
        let own = &self.tree[definition];
        let (Some(origin), Some(family)) = (&own.origin, own.family) else { return Ok(None) };
        let shape = &self.tree.families[family].shape;
        let naming = names.naming([&shape.general()]);
        let (ancestor, projected) = origin
            .generalized
            .as_ref()
            .map_or((None, &own.constraint), |pair| (Some(pair.0), &pair.1));
        let members = &self.tree.families[family].members;
        let earlier = members.partition_point(|other| *other < definition);
        let miss = |other: &usize| {
            let atoms = self.tree[*other].constraint.atoms();
            Some((*other, atoms.into_iter().find(|atom| !projected.entails(atom))?))
        };
        let generalization = |ancestor: usize| {
            let atoms = self.tree[ancestor].atoms.clone();
            let fates = origin.strategy.operator.judge(&atoms, projected, budget)?;
            Ok(Generalization { ancestor, atoms, fates })
        };
        let (caller, at) = match self.rules.rules.get(origin.call.0) {
            Some(rule) => {
                // Printing may put literals of its own in front of the rule's.
                let text = self.rules.text(rule, names);
                let at = origin.call.1 + text.body.len() - rule.body.len();
                (text, at)
            }
            None => (self.pending_text(&self.clauses[0], names), origin.call.1),
        };
        Ok(Some(Why {
            variables: (0..shape.holes()).map(|var| naming.name(var)).collect(),
            parent: origin.parent,
            caller,
            at,
            earlier,
            misses: members[..earlier].iter().rev().take(MISSES).filter_map(miss).collect(),
            silent: self
                .tree
                .ancestors_in(family, origin.parent)
                .take_while(|other| Some(*other) != ancestor)
                .collect(),
            embedded: origin.embedded,
            generalization: ancestor.map(generalization).transpose()?,
            projected: projected.clone(),
            strategy: origin.strategy,
            result: own.constraint.clone(),
        }))
    }
}
