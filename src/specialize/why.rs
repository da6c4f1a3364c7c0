//! Why a definition has its constraint.

use super::Specializer;
use crate::budget::{Budget, Stop};
use crate::generalize::{Ground, Strategy};
use crate::linear::{Polyhedron, Var};
use crate::program::print;
use crate::rules::{ClauseText, Names};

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
    /// Each earlier definition of the same shape, with an atom of it that `projected` does not entail.
    pub(crate) misses: Vec<(usize, String)>,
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
    pub(crate) constraint: Polyhedron,
    pub(crate) fates: Vec<AtomFate>,
}

#[derive(Clone, Debug)]
pub(crate) struct AtomFate {
    pub(crate) atom: String,
    pub(crate) kept: bool,
    pub(crate) ground: Ground,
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
        let name = |var: Var| naming.name(var);
        let (ancestor, projected) = origin
            .generalized
            .as_ref()
            .map_or((None, &own.constraint), |pair| (Some(pair.0), &pair.1));
        let miss = |other: &usize| {
            let atom = self.tree[*other].atoms.iter().find(|atom| !projected.entails(atom))?;
            Some((*other, print::constraint(atom, &name)))
        };
        let generalization = |ancestor: usize| {
            let judgements =
                origin.strategy.operator.judge(&self.tree[ancestor].atoms, projected, budget)?;
            let fates = judgements.into_iter().map(|j| AtomFate {
                atom: print::constraint(&j.atom, &name),
                kept: j.kept,
                ground: j.ground,
            });
            Ok(Generalization {
                ancestor,
                constraint: self.tree[ancestor].constraint.clone(),
                fates: fates.collect(),
            })
        };
        Ok(Some(Why {
            variables: (0..shape.holes()).map(name).collect(),
            parent: origin.parent,
            caller: match self.rules.rules.get(origin.call.0) {
                Some(rule) => self.rules.text(rule, names),
                None => self.pending_text(&self.clauses[0], names),
            },
            at: origin.call.1,
            misses: self.tree.families[family]
                .members
                .iter()
                .take_while(|other| **other < definition)
                .filter_map(miss)
                .collect(),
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
