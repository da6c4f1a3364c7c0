//! A clause that is fully unfolded, and waits to be folded.

use super::call::Call;
use crate::arith::linear::{Domain, Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Shape, Term};
use crate::language::rules::{Atom, Mode, Premise, Rule, Waiting, variable_for};
use crate::method::unfold::{Draft, Goal, GoalKind};
use std::sync::Arc;

/// A finished [`Draft`].
#[derive(Debug)]
pub(super) struct Leaf {
    pub(super) draft: Draft,
    /// Under the paper's control, each goal that is an atom as a call by itself.
    pub(super) sites: Vec<Option<Call>>,
}

/// A clause of the unfolding of a shape.
#[derive(Debug)]
pub(super) enum Template {
    Leaf(Arc<Leaf>),
    /// It can only go on under a definition's constraint.
    Suspended(Box<Draft>),
}

impl Leaf {
    /// Each number in an atom becomes a variable. `family_of` gives the number of each shape.
    pub(super) fn of_atoms(mut draft: Draft, mut family_of: impl FnMut(Shape) -> usize) -> Leaf {
        let Draft { goals, numeric, constraint, .. } = &mut draft;
        let site = |(at, goal): (usize, &mut Goal)| {
            let GoalKind::Atom(mode, atom) = &mut goal.kind else { return None };
            let (shape, mut args) = Shape::of(atom, &|var| numeric[var as usize]);
            let mut equations = Vec::new();
            for arg in &mut args[..shape.holes() as usize] {
                let fresh = || {
                    numeric.push(true);
                    numeric.len() as Var - 1
                };
                *arg = Term::Var(variable_for(arg, fresh, &mut equations));
            }
            if !equations.is_empty() {
                *atom = shape.fill(|index| args[index as usize].clone());
                constraint.extend(equations);
            }
            if matches!(&*mode, Mode::ForAll { locals, guard } if locals.is_empty() && guard.is_universe())
            {
                *mode = Mode::Positive;
            }
            let (goals, family) = ([at].into_iter().collect(), family_of(shape));
            Some(Call { goals, family, args, embedded: None, cut: None })
        };
        let sites = goals.iter_mut().enumerate().map(site).collect();
        Leaf { draft, sites }
    }
}

/// A leaf under one definition's constraint: a clause of the paper's Γ.
#[derive(Debug)]
pub(super) struct Pending {
    pub(super) leaf: Arc<Leaf>,
    pub(super) constraint: Polyhedron,
    /// What the first goals have become, as in a [`Rule`].
    pub(super) folded: Vec<Premise>,
    waiting: Vec<(usize, Waiting)>,
    /// The other goals, the next one last. That one is an atom.
    pub(super) open: Vec<usize>,
    /// The definition that was just introduced, and the call that it is for.
    pub(super) introduced: Option<(usize, Call)>,
    pub(super) is_removed: bool,
}

impl Pending {
    /// `None` if the clause is unsatisfiable under `context`.
    pub(super) fn new(
        leaf: &Arc<Leaf>,
        context: &Polyhedron,
        domain: Domain,
        budget: &Budget,
    ) -> Result<Option<Pending>, Stop> {
        let constraint = domain.tighten_all(context.meet(&leaf.draft.constraint));
        if !constraint.is_satisfiable_within(budget)? {
            return Ok(None);
        }
        // A quantifier over nothing is true.
        let matters = |at: &usize| {
            let guard = leaf.draft.goals[*at].kind.mode().and_then(Mode::guard);
            guard.is_none_or(|guard| constraint.intersects(guard))
        };
        let open = (0..leaf.draft.goals.len()).rev().filter(matters).collect();
        let (folded, waiting, introduced, is_removed) = Default::default();
        let leaf = leaf.clone();
        let mut clause =
            Pending { leaf, constraint, folded, waiting, open, introduced, is_removed };
        clause.pass_over();
        Ok(Some(clause))
    }

    pub(super) fn goal(&self, at: usize) -> &GoalKind {
        &self.leaf.draft.goals[at].kind
    }

    /// Goes past the goals that need no folding.
    fn pass_over(&mut self) {
        while let Some(at) = self.open.last() {
            match &self.leaf.draft.goals[*at].kind {
                GoalKind::Folded(premise) => self.folded.push(premise.clone()),
                GoalKind::Waiting(goal) => self.waiting.push((self.folded.len(), goal.clone())),
                _ => return,
            }
            self.open.pop();
        }
    }

    /// Replaces some goals, of which the next is one, by `atom`.
    pub(super) fn fold(&mut self, goals: &[usize], atom: Atom) {
        let mode = self.open.last().and_then(|at| self.goal(*at).mode()).cloned();
        let is_condition = matches!(goals, [only] if self.leaf.draft.goals[*only].is_condition);
        self.folded.push(Premise { mode: mode.unwrap_or(Mode::Positive), atom, is_condition });
        self.open.retain(|at| !goals.contains(at));
        self.pass_over();
    }

    /// The places of some open goals among the literals of [`Pending::draft`].
    pub(super) fn places(&self, goals: &[usize]) -> Vec<usize> {
        let open = (self.folded.len() + self.waiting.len()..).zip(self.open.iter().rev());
        open.filter(|(_, at)| goals.contains(at)).map(|(place, _)| place).collect()
    }

    pub(super) fn is_folded(&self) -> bool {
        self.open.is_empty()
    }

    pub(super) fn waits(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub(super) fn is_fact(&self) -> bool {
        self.open.is_empty() && self.folded.is_empty() && self.waiting.is_empty()
    }

    /// The clause as it now is, without the definition's constraint.
    pub(super) fn draft(&self) -> Draft {
        let mut done: Vec<_> = self.folded.iter().cloned().map(GoalKind::Folded).collect();
        let waiting = self.waiting.iter().rev();
        waiting.for_each(|(at, goal)| done.insert(*at, GoalKind::Waiting(goal.clone())));
        let open = self.open.iter().rev().map(|at| self.leaf.draft.goals[*at].clone());
        let goals = done.into_iter().map(Goal::new).chain(open).collect();
        Draft { goals, ..self.leaf.draft.clone() }
    }

    pub(super) fn into_rule(self, predicate: usize, keeps_names: bool) -> Rule {
        let draft = &self.leaf.draft;
        Rule {
            head: Atom { predicate, args: draft.head.clone() },
            constraint: self.constraint,
            body: self.folded,
            waiting: self.waiting,
            numeric: draft.numeric.clone(),
            names: if keeps_names { draft.names.clone() } else { Vec::new() },
            subject: draft.subject.clone(),
            transition: draft.transition.clone(),
        }
    }
}
