//! Clauses as they were written, with flat bodies.
//!
//! A disjunction, and whatever under `\+` or `forall/2` is more than one atom, becomes a call of
//! an auxiliary predicate. So every engine splits cases in one way, by resolution.

use super::{Arith, Comparison, Symbol, Term};
use crate::arith::linear::Var;
use crate::base::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    User,
    Prelude,
    /// Made while reading another clause; its span is the part of that clause it stands for.
    Auxiliary,
}

#[derive(Clone, Debug)]
pub(crate) struct Clause {
    /// An atom or a compound term.
    pub(crate) head: Term,
    pub(crate) body: Vec<Literal>,
    /// For each variable, by number, the name that the user gave it.
    pub(crate) names: Vec<Option<Symbol>>,
    pub(crate) origin: Origin,
    /// The whole clause, with its full stop.
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Literal {
    pub(crate) kind: LiteralKind,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum LiteralKind {
    Call(Term),
    /// Every variable of the atom belongs to the clause: none is local to the negation.
    Not(Term),
    /// `conclusion` holds for all values of `locals` for which `condition` does. It depends
    /// on `conclusion` positively, so a predicate may recur there.
    ForAll {
        locals: Vec<Var>,
        condition: Term,
        conclusion: Term,
    },
    Unify(Term, Term),
    Compare(Arith, Comparison, Arith),
    Builtin(Builtin),
}

/// All but the first two are those of `library(clpq)` that ask about the constraints gathered so
/// far. Only a query can run these.
#[derive(Clone, Debug)]
pub(crate) enum Builtin {
    /// A goal for [`super::prolog::step`].
    Prolog(Term),
    /// The first solution of an atom, as the condition of an if-then-else. Its `outputs` are
    /// unbound when it is reached; without any, it has the answers of a plain call.
    First {
        goal: Term,
        outputs: Vec<Var>,
    },
    Entailed(Vec<(Arith, Comparison, Arith)>),
    /// `sup`, `inf` and `bb_inf`.
    Bound {
        value: Arith,
        is_upper: bool,
        /// What must be integers, and what the vertex shows.
        lists: [Term; 2],
        /// The bound and the vertex.
        results: [Term; 2],
    },
    Dump([Term; 3]),
    Maximize(Arith),
    Minimize(Arith),
}

impl Literal {
    /// The atoms that the literal calls, each with whether it depends on it negatively.
    pub(crate) fn calls(&self) -> impl Iterator<Item = (&Term, bool)> {
        let calls = match &self.kind {
            LiteralKind::Call(atom) | LiteralKind::Builtin(Builtin::First { goal: atom, .. }) => {
                [Some((atom, false)), None]
            }
            LiteralKind::Not(atom) => [Some((atom, true)), None],
            LiteralKind::ForAll { condition, conclusion, .. } => {
                [Some((condition, true)), Some((conclusion, false))]
            }
            LiteralKind::Unify(..) | LiteralKind::Compare(..) | LiteralKind::Builtin(_) => {
                [None, None]
            }
        };
        calls.into_iter().flatten()
    }
}
