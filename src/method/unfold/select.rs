//! Which goal to unfold next: the paper's cases (i) to (ix), and a rule for a program's own
//! predicates. `determinate.rs` has the conjunctive control.

use super::draft::Draft;
use super::goal::{Goal, GoalKind};
use super::resolve::{Control, Resolver, Unfolding, is_model_predicate, is_temporal};
use crate::arith::linear::Polyhedron;
use crate::base::budget::Budget;
use crate::language::program::{Halt, Origin, Shape, Term};
use crate::language::rules::{Mode, Waiting};
use crate::method::generalize::terms::embeds;

pub(super) enum Selected {
    Goal(usize),
    /// It had to be unfolded to see that it should be.
    Ready(Unfolding),
}

impl Resolver {
    /// The leftmost atom to unfold; after them the other goals, which need all that is known.
    pub(super) fn select(
        &self,
        draft: &mut Draft,
        context: Option<&Polyhedron>,
        budget: &Budget,
    ) -> Result<Option<Selected>, Halt> {
        if self.is_conjunctive() {
            return Ok(self.conjunctive_step(draft, budget)?.map(Selected::Ready));
        }
        if let Some(at) = draft.goals.iter().position(|goal| self.is_unfoldable(draft, goal)) {
            return Ok(Some(Selected::Goal(at)));
        }
        for (at, goal) in draft.goals.iter().enumerate() {
            let is_ready = match (&goal.kind, context) {
                (GoalKind::Quantifier { .. }, _) => true,
                (GoalKind::Waiting(Waiting::Compare(..)), None) => true,
                (GoalKind::Waiting(product @ Waiting::Compare(..)), Some(context)) => {
                    let known = context.meet(&draft.constraint);
                    !matches!(product.cases(&mut draft.bindings(), &known), Ok(None))
                }
                (GoalKind::Waiting(Waiting::First(_)), _) => {
                    match self.computed(draft, at, 1, budget)? {
                        Some(unfolding) => return Ok(Some(Selected::Ready(unfolding))),
                        None => false,
                    }
                }
                _ => false,
            };
            if is_ready {
                return Ok(Some(Selected::Goal(at)));
            }
        }
        Ok(None)
    }

    pub(super) fn apply(
        &self,
        draft: &Draft,
        selected: Selected,
        context: &Polyhedron,
        budget: &Budget,
    ) -> Result<Unfolding, Halt> {
        match selected {
            Selected::Goal(at) => self.unfold_once(draft, at, context, budget),
            Selected::Ready(unfolding) => Ok(unfolding),
        }
    }

    fn is_unfoldable(&self, draft: &Draft, goal: &Goal) -> bool {
        let atom = match &goal.kind {
            GoalKind::Atom(Mode::Positive, atom) => atom,
            GoalKind::Atom(Mode::Negative, atom) => return self.synonym(draft, atom).is_some(),
            _ => return false,
        };
        let origin = atom.functor().and_then(|functor| self.program.origin(functor));
        let is_model = goal.is_in_model || is_model_predicate(atom);
        let by_shape = self.control == Control::ByShape;
        let is_wanted = match atom.parts() {
            _ if by_shape && !is_model && draft.transition.is_some() => false,
            ("sat", [_, _]) if by_shape && draft.is_root => false,
            ("sat", [_, formula]) => formula.functor().is_some() && !is_temporal(formula),
            ("sat_all", [list, _]) => list.functor().is_some(),
            // A call on numbers alone gains nothing from unfolding that its definition will not gain.
            (_, args) => {
                is_model
                    || origin != Some(Origin::User)
                    || args.iter().any(|arg| arg.functor().is_some())
            }
        };
        goal.is_forced || is_wanted && !recurs(draft, goal, atom)
    }

    /// Whether the outcome of unfolding this goal depends on the definition's constraint.
    pub(super) fn needs_context(&self, draft: &Draft, selected: &Selected) -> bool {
        let Selected::Goal(at) = selected else { return false };
        match &draft.goals[*at].kind {
            GoalKind::Atom(Mode::Positive, atom) => {
                self.derives_ts && matches!(atom.parts(), ("ts", [_, _]))
            }
            kind => matches!(kind, GoalKind::Waiting(_)),
        }
    }
}

/// Whether the atom embeds one that led to it, which no infinite unfolding avoids; or asks the same
/// of a later state, as a program's own temporal operator does.
fn recurs(draft: &Draft, goal: &Goal, atom: &Term) -> bool {
    let is_relative = |shape: &&Shape| shape.pattern().functor() == atom.functor();
    let mut relatives = goal.lineage.iter().filter(is_relative).peekable();
    relatives.peek().is_some() && {
        let shape = draft.shape_of(atom).0;
        let is_formula = matches!(atom.parts(), ("sat", [_, _]));
        let has_moved = is_formula || draft.transition.is_some() && !goal.is_in_model;
        let is_same_question = |earlier: &Shape| {
            has_moved && earlier.pattern().args().get(1..) == shape.pattern().args().get(1..)
        };
        relatives.any(|earlier| is_same_question(earlier) || embeds(earlier, &shape))
    }
}
