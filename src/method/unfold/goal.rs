//! One literal of a clause in the making, with its past.

use crate::arith::linear::Var;
use crate::base::source::{Source, Span};
use crate::base::stack::deep;
use crate::language::program::{Functor, Shape, Term};
use crate::language::rules::{Atom, Mode, Premise, Waiting};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Goal {
    pub(crate) kind: GoalKind,
    /// The atoms whose unfolding led to this goal.
    pub(super) lineage: Lineage<Shape>,
    /// The same by their weights, which is all that determinate unfolding asks of them.
    pub(super) weights: Lineage<(Functor, u64)>,
    /// It stands in a clause of `initial`, `t`, `ts` or `elem`, or of a helper of theirs.
    pub(super) is_in_model: bool,
    /// The body of a definition is unfolded once whatever it is.
    pub(crate) is_forced: bool,
    /// The condition of an if-then-else is decided, or else kept whole, as its negation is.
    pub(crate) is_condition: bool,
    pub(super) age: Age,
}

#[derive(Clone, Debug)]
pub(crate) enum GoalKind {
    /// Of a predicate of the original program.
    Atom(Mode, Term),
    /// A `forall/2` whose condition is still an atom.
    Quantifier {
        condition: Term,
        conclusion: Term,
        locals: Vec<Var>,
    },
    Waiting(Waiting),
    /// A call of a new predicate.
    Folded(Premise),
}

/// What the last step did to a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Age {
    New,
    Changed,
    Old,
    /// It could not be unfolded, and nothing has been learnt of it since.
    Stuck,
}

/// A list, the latest first.
#[derive(Clone, Debug)]
pub(super) struct Lineage<T>(Option<Arc<(T, Lineage<T>)>>);

impl<T: Clone> Lineage<T> {
    pub(super) fn with(&self, latest: T) -> Lineage<T> {
        Lineage(Some(Arc::new((latest, self.clone()))))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |link| link.1.0.as_deref()).map(|link| &link.0)
    }
}

impl<T> Drop for Lineage<T> {
    fn drop(&mut self) {
        if let Some(link) = self.0.take() {
            deep(|| drop(link));
        }
    }
}

impl Goal {
    pub(crate) fn new(kind: GoalKind) -> Goal {
        let (lineage, weights) = (Lineage(None), Lineage(None));
        let (is_in_model, is_forced, is_condition) = Default::default();
        Goal { kind, lineage, weights, is_in_model, is_forced, is_condition, age: Age::New }
    }

    /// A goal for Prolog that no text has.
    pub(crate) fn built_in(goal: Term) -> Goal {
        let span = Span::new(&Source::new("<goal>", ""), 0..0);
        Goal::new(GoalKind::Waiting(Waiting::Prolog(goal, span)))
    }

    /// Another goal with the same past.
    pub(super) fn sibling(&self, kind: GoalKind) -> Goal {
        let (lineage, weights) = (self.lineage.clone(), self.weights.clone());
        Goal {
            kind,
            lineage,
            weights,
            is_forced: false,
            is_condition: false,
            age: Age::New,
            ..*self
        }
    }

    /// The atom, if the goal is a plain call of the original program.
    pub(crate) fn atom(&self) -> Option<&Term> {
        if let GoalKind::Atom(Mode::Positive, atom) = &self.kind { Some(atom) } else { None }
    }

    /// The same, unless it is to be kept whole.
    pub(super) fn call(&self) -> Option<&Term> {
        self.atom().filter(|_| !self.is_condition)
    }

    /// Before a step: it is not one of the goals that the step brings.
    pub(crate) fn grow_old(&mut self) {
        if self.age != Age::Stuck {
            self.age = Age::Old;
        }
    }

    pub(crate) fn is_new(&self) -> bool {
        self.age == Age::New
    }

    /// Whether it can only hold of numbers.
    pub(crate) fn is_arithmetic(&self, numeric: &[bool]) -> bool {
        let is_number =
            |term: &Term| term.functor().is_none() && term.vars().all(|v| numeric[v as usize]);
        !self.is_work()
            || matches!(&self.kind, GoalKind::Waiting(Waiting::Differ(pair)) if pair.iter().all(is_number))
    }

    /// Whether running it twice takes more steps than running it once. Arithmetic takes none.
    pub(crate) fn is_work(&self) -> bool {
        !matches!(self.kind, GoalKind::Waiting(Waiting::Compare(..)))
    }
}

impl GoalKind {
    pub(crate) fn terms(&self) -> Vec<&Term> {
        match self {
            GoalKind::Atom(_, atom) => vec![atom],
            GoalKind::Quantifier { condition, conclusion, .. } => vec![condition, conclusion],
            GoalKind::Waiting(waiting) => waiting.terms(),
            GoalKind::Folded(premise) => premise.atom.args.iter().collect(),
        }
    }

    pub(crate) fn mode(&self) -> Option<&Mode> {
        match self {
            GoalKind::Atom(mode, _) | GoalKind::Folded(Premise { mode, .. }) => Some(mode),
            _ => None,
        }
    }

    pub(crate) fn map(&self, change: &mut impl FnMut(&Term) -> Term) -> GoalKind {
        match self {
            GoalKind::Atom(mode, atom) => GoalKind::Atom(mode.clone(), change(atom)),
            GoalKind::Quantifier { condition, conclusion, locals } => GoalKind::Quantifier {
                condition: change(condition),
                conclusion: change(conclusion),
                locals: locals.clone(),
            },
            GoalKind::Waiting(waiting) => GoalKind::Waiting(waiting.map(change)),
            GoalKind::Folded(Premise { mode, atom, is_condition }) => {
                let atom = Atom { args: atom.args.iter().map(change).collect(), ..*atom };
                GoalKind::Folded(Premise { mode: mode.clone(), atom, is_condition: *is_condition })
            }
        }
    }

    /// The variables that a quantifier binds, and those of its guard.
    pub(crate) fn quantified(&self) -> Vec<Var> {
        match (self, self.mode()) {
            (GoalKind::Quantifier { locals, .. }, _) => locals.clone(),
            (_, Some(Mode::ForAll { locals, guard })) => {
                guard.constraints().flat_map(|c| c.vars()).chain(locals.iter().copied()).collect()
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn renamed(&self, rename: &impl Fn(Var) -> Var) -> GoalKind {
        let mut kind = self.map(&mut |term| term.substituted(&mut |var| Term::Var(rename(var))));
        match &mut kind {
            GoalKind::Quantifier { locals, .. } => locals.iter_mut().for_each(|v| *v = rename(*v)),
            GoalKind::Atom(Mode::ForAll { locals, guard }, _)
            | GoalKind::Folded(Premise { mode: Mode::ForAll { locals, guard }, .. }) => {
                locals.iter_mut().for_each(|var| *var = rename(*var));
                *guard = guard.renamed(rename);
            }
            _ => {}
        }
        kind
    }

    /// The goal as Prolog writes it, if it can be part of a definition's body.
    pub(crate) fn as_term(&self) -> Option<Term> {
        match self {
            GoalKind::Atom(Mode::Positive, goal) | GoalKind::Waiting(Waiting::Prolog(goal, _)) => {
                Some(goal.clone())
            }
            GoalKind::Atom(Mode::Negative, atom) => Some(Term::call("\\+", [atom.clone()])),
            GoalKind::Waiting(Waiting::Differ(pair)) => Some(Term::call("\\=", pair.clone())),
            _ => None,
        }
    }

    /// The goal of this kind that is written as `term`.
    pub(crate) fn with_term(&self, term: &Term) -> GoalKind {
        match self {
            GoalKind::Atom(Mode::Negative, _) | GoalKind::Waiting(Waiting::Differ(_)) => {
                let mut parts = term.args().iter();
                self.map(&mut |own| parts.next().unwrap_or(own).clone())
            }
            _ => self.map(&mut |_| term.clone()),
        }
    }

    /// As [`GoalKind::as_term`], if it only says what is not so.
    pub(crate) fn as_denial(&self) -> Option<Term> {
        let denies = matches!(
            self,
            GoalKind::Atom(Mode::Negative, _) | GoalKind::Waiting(Waiting::Differ(_))
        );
        denies.then(|| self.as_term())?
    }
}
