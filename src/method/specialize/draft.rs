//! A clause while it is being unfolded.

use crate::arith::linear::{Constraint, Polyhedron, Var};
use crate::base::budget::Stop;
use crate::base::source::Span;
use crate::language::program::{Arith, Bindings, Comparison, Shape, Symbol, Term};
use crate::language::rules::Mode;

use crate::base::stack::deep;
use std::sync::Arc;

/// `head :- constraint, goals`, without the constraint of the definition being unfolded: kept
/// apart, that lets every definition of one shape share the same unfolding.
#[derive(Clone, Debug, Default)]
pub(super) struct Draft {
    /// The arguments of the head.
    pub(super) head: Vec<Term>,
    /// In γ2, the initial state.
    pub(super) subject: Option<Term>,
    /// The first clause of `t/2` that it was unfolded with.
    pub(super) transition: Option<Span>,
    pub(super) is_root: bool,
    pub(super) constraint: Polyhedron,
    pub(super) goals: Vec<Goal>,
    /// For each variable, whether it is a number.
    pub(super) numeric: Vec<bool>,
    /// The names that variables had in the clauses that brought them in.
    pub(super) names: Vec<(Var, Symbol)>,
    /// The constraint has grown since it was last found satisfiable.
    pub(super) is_unchecked: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Goal {
    pub(super) kind: GoalKind,
    /// The atoms whose unfolding led to this goal.
    pub(super) lineage: Lineage,
    /// It stands in a clause of `initial`, `t`, `ts` or `elem`, or of a helper of theirs.
    pub(super) is_in_model: bool,
    /// The body of a definition is unfolded once whatever it is.
    pub(super) is_forced: bool,
}

#[derive(Clone, Debug)]
pub(super) enum GoalKind {
    Atom(Mode, Term),
    /// A `forall/2` whose condition is still an atom.
    Quantifier {
        condition: Term,
        conclusion: Term,
        locals: Vec<Var>,
    },
    /// A comparison that is not linear yet.
    Delayed(Arith, Comparison, Arith),
}

/// A list of shapes, the latest first.
#[derive(Clone, Debug, Default)]
pub(super) struct Lineage(Option<Arc<(Shape, Lineage)>>);

impl Lineage {
    pub(super) fn with(&self, shape: Shape) -> Lineage {
        Lineage(Some(Arc::new((shape, self.clone()))))
    }

    pub(super) fn shapes(&self) -> impl Iterator<Item = &Shape> {
        std::iter::successors(self.0.as_deref(), |link| link.1.0.as_deref()).map(|link| &link.0)
    }
}

impl Drop for Lineage {
    fn drop(&mut self) {
        if let Some(link) = self.0.take() {
            deep(|| drop(link));
        }
    }
}

impl Goal {
    pub(super) fn new(kind: GoalKind) -> Goal {
        Goal { kind, lineage: Lineage::default(), is_in_model: false, is_forced: false }
    }

    /// Another goal with the same past.
    pub(super) fn sibling(&self, kind: GoalKind) -> Goal {
        Goal {
            kind,
            lineage: self.lineage.clone(),
            is_in_model: self.is_in_model,
            is_forced: false,
        }
    }

    fn resolved(&self, bindings: &Bindings) -> Result<Goal, Stop> {
        let leaves = |arith: &Arith| arith.map_leaves(&mut |leaf| bindings.walk(leaf).clone());
        Ok(self.sibling(match &self.kind {
            GoalKind::Atom(mode, atom) => GoalKind::Atom(mode.clone(), bindings.resolve(atom)?),
            GoalKind::Quantifier { condition, conclusion, locals } => GoalKind::Quantifier {
                condition: bindings.resolve(condition)?,
                conclusion: bindings.resolve(conclusion)?,
                locals: locals.clone(),
            },
            GoalKind::Delayed(left, comparison, right) => {
                GoalKind::Delayed(leaves(left), *comparison, leaves(right))
            }
        }))
    }
}

impl Draft {
    /// The definition `new(X) :- atom(X)` for the atom of this shape.
    pub(super) fn of_shape(shape: &Shape) -> Draft {
        Draft {
            head: (0..shape.arity()).map(Term::Var).collect(),
            goals: vec![Goal {
                is_forced: true,
                ..Goal::new(GoalKind::Atom(Mode::Positive, shape.general()))
            }],
            numeric: shape.sorts().collect(),
            ..Draft::default()
        }
    }

    pub(super) fn bindings(&self) -> Bindings {
        Bindings::with_sorts(self.numeric.iter().copied())
    }

    pub(super) fn shape_of(&self, term: &Term) -> (Shape, Vec<Term>) {
        Shape::of(term, &|var| self.numeric[var as usize])
    }

    /// The clause with the goal `at` replaced by `goals`, under `bindings` and more constraints.
    pub(super) fn rewritten(
        &self,
        at: usize,
        goals: &[Goal],
        bindings: &Bindings,
        added: Vec<Constraint>,
    ) -> Result<Draft, Stop> {
        let all = self.goals.iter().take(at).chain(goals).chain(self.goals.iter().skip(at + 1));
        Ok(Draft {
            head: self.head.iter().map(|arg| bindings.resolve(arg)).collect::<Result<_, _>>()?,
            subject: self.subject.as_ref().map(|state| bindings.resolve(state)).transpose()?,
            goals: all.map(|goal| goal.resolved(bindings)).collect::<Result<_, _>>()?,
            numeric: (0..bindings.width()).map(|var| bindings.is_numeric(var)).collect(),
            names: self.names.clone(),
            transition: self.transition.clone(),
            is_root: self.is_root,
            is_unchecked: !added.is_empty(),
            constraint: self.constraint.with(added),
        })
    }
}
