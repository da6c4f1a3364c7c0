//! Which goal to unfold next: the paper's cases (i) to (ix), and a rule for all other programs.

use super::draft::{Draft, Goal, GoalKind};
use super::resolve::Resolver;
use crate::language::program::{Origin, Shape, Term};
use crate::language::rules::Mode;
use crate::method::generalize::terms::embeds;

pub(super) fn is_model_predicate(atom: &Term) -> bool {
    matches!(atom.parts(), ("initial", [_]) | ("t" | "ts" | "elem", [_, _]))
}

/// The two operators on which the interpreter recurs.
pub(super) fn is_temporal(formula: &Term) -> bool {
    matches!(formula.parts(), ("eu", [_, _]) | ("af", [_]))
}

impl Resolver {
    /// The leftmost atom to unfold; after them the other goals, which need all that is known.
    pub(super) fn select(&self, draft: &Draft) -> Option<usize> {
        let first = |wanted: &dyn Fn(&Goal) -> bool| draft.goals.iter().position(wanted);
        first(&|goal| self.is_unfoldable(draft, goal))
            .or_else(|| first(&|goal| !matches!(goal.kind, GoalKind::Atom(..))))
    }

    fn is_unfoldable(&self, draft: &Draft, goal: &Goal) -> bool {
        let atom = match &goal.kind {
            GoalKind::Atom(Mode::Positive, atom) => atom,
            GoalKind::Atom(Mode::Negative, atom) => return self.synonym(draft, atom).is_some(),
            _ => return false,
        };
        let origin = atom.functor().and_then(|functor| self.program.origin(functor));
        let is_model = goal.is_in_model || is_model_predicate(atom);
        let is_wanted = match atom.parts() {
            _ if self.by_shape && !is_model && draft.transition.is_some() => false,
            ("sat", [_, _]) if self.by_shape && draft.is_root => false,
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
    pub(super) fn needs_context(&self, goal: &Goal) -> bool {
        match &goal.kind {
            GoalKind::Atom(Mode::Positive, atom) => {
                self.derives_ts && matches!(atom.parts(), ("ts", [_, _]))
            }
            kind => matches!(kind, GoalKind::Delayed(..)),
        }
    }
}

/// Whether the atom embeds one that led to it, which no infinite unfolding avoids; or asks the same
/// of a later state, as a program's own temporal operator does.
fn recurs(draft: &Draft, goal: &Goal, atom: &Term) -> bool {
    let mut relatives = goal
        .lineage
        .shapes()
        .filter(|shape| shape.pattern().functor() == atom.functor())
        .peekable();
    relatives.peek().is_some() && {
        let shape = draft.shape_of(atom).0;
        let has_moved = draft.transition.is_some() && !goal.is_in_model;
        let is_same_question = |earlier: &Shape| {
            has_moved && earlier.pattern().args().get(1..) == shape.pattern().args().get(1..)
        };
        relatives.any(|earlier| is_same_question(earlier) || embeds(earlier, &shape))
    }
}
