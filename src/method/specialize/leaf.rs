//! A clause that is fully unfolded, and waits to be folded.

use super::draft::{Draft, GoalKind};
use crate::arith::linear::{Domain, Polyhedron, Var};
use crate::base::source::Span;
use crate::language::program::{Shape, Symbol, Term};
use crate::language::rules::{Atom, Mode, Premise, Rule, variable_for};
use std::sync::Arc;

/// An atom to fold: its shape, and the arguments that fill it. Holes are filled by variables.
#[derive(Debug)]
pub(super) struct Site {
    pub(super) mode: Mode,
    pub(super) family: usize,
    pub(super) args: Vec<Term>,
}

/// A finished [`Draft`]; like it, without the definition's constraint.
#[derive(Debug)]
pub(super) struct Leaf {
    pub(super) head: Vec<Term>,
    subject: Option<Term>,
    transition: Option<Span>,
    constraint: Polyhedron,
    pub(super) sites: Vec<Site>,
    pub(super) numeric: Vec<bool>,
    pub(super) names: Vec<(Var, Symbol)>,
}

impl Leaf {
    /// `family_of` gives the number of each shape.
    pub(super) fn new(mut draft: Draft, mut family_of: impl FnMut(Shape) -> usize) -> Leaf {
        let mut sites = Vec::with_capacity(draft.goals.len());
        for goal in std::mem::take(&mut draft.goals) {
            let GoalKind::Atom(mut mode, atom) = goal.kind else { continue };
            let (shape, mut args) = draft.shape_of(&atom);
            let mut equations = Vec::new();
            for arg in &mut args[..shape.holes() as usize] {
                let fresh = || {
                    draft.numeric.push(true);
                    draft.numeric.len() as Var - 1
                };
                *arg = Term::Var(variable_for(arg, fresh, &mut equations));
            }
            draft.constraint.extend(equations);
            if matches!(&mode, Mode::ForAll { locals, guard } if locals.is_empty() && guard.is_universe())
            {
                mode = Mode::Positive;
            }
            sites.push(Site { mode, family: family_of(shape), args });
        }
        Leaf {
            head: draft.head,
            subject: draft.subject,
            transition: draft.transition,
            constraint: draft.constraint,
            sites,
            numeric: draft.numeric,
            names: draft.names,
        }
    }
}

/// A leaf under one definition's constraint: a clause of the paper's Γ.
#[derive(Debug)]
pub(super) struct Pending {
    pub(super) leaf: Arc<Leaf>,
    pub(super) constraint: Polyhedron,
    /// The premises that the first sites have become.
    pub(super) folded: Vec<Premise>,
    /// The sites still to fold, the next one last.
    pub(super) open: Vec<usize>,
    /// The definition that was just introduced for the next site, and the arguments to call it with.
    pub(super) introduced: Option<(usize, Vec<Term>)>,
    pub(super) is_removed: bool,
}

impl Pending {
    /// `None` if the clause is unsatisfiable under `context`.
    pub(super) fn new(leaf: &Arc<Leaf>, context: &Polyhedron, domain: Domain) -> Option<Pending> {
        let constraint = domain.tighten_all(context.meet(&leaf.constraint));
        if !constraint.is_satisfiable() {
            return None;
        }
        // A quantifier over nothing is true.
        let matters = |index: &usize| {
            leaf.sites[*index].mode.guard().is_none_or(|guard| constraint.intersects(guard))
        };
        let open = (0..leaf.sites.len()).rev().filter(matters).collect();
        Some(Pending {
            leaf: leaf.clone(),
            constraint,
            folded: Vec::new(),
            open,
            introduced: None,
            is_removed: false,
        })
    }

    pub(super) fn is_folded(&self) -> bool {
        self.open.is_empty()
    }

    pub(super) fn into_rule(self, predicate: usize) -> Rule {
        Rule {
            head: Atom { predicate, args: self.leaf.head.clone() },
            constraint: self.constraint,
            body: self.folded,
            numeric: self.leaf.numeric.clone(),
            subject: self.leaf.subject.clone(),
            transition: self.leaf.transition.clone(),
        }
    }
}
