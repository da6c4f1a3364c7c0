//! Built-in goals that are not decided yet, and stay in a derived clause.

use crate::arith::linear::{Constraint, Expr, Optimum, Polyhedron, Solver};
use crate::arith::number::Rat;
use crate::base::source::Span;
use crate::language::program::{Arith, Bindings, Comparison, EvalError, Halt, Term, Valuation};

#[derive(Clone, Debug)]
pub(crate) enum Waiting {
    /// A comparison that is not linear yet, or a `=\=`.
    Compare(Arith, Comparison, Arith),
    /// The two terms do not unify.
    Differ([Term; 2]),
    /// A type test, `call/N` and the like.
    Prolog(Term, Span),
    /// The first solution of an atom of the original program, then a unification: of the variables
    /// that only the atom binds, with their uses.
    First([Term; 3]),
}

impl Waiting {
    pub(crate) fn terms(&self) -> Vec<&Term> {
        match self {
            Waiting::Compare(left, _, right) => left.leaves().chain(right.leaves()).collect(),
            Waiting::Differ(pair) => pair.iter().collect(),
            Waiting::Prolog(goal, _) => vec![goal],
            Waiting::First(parts) => parts.iter().collect(),
        }
    }

    pub(crate) fn map(&self, change: &mut impl FnMut(&Term) -> Term) -> Waiting {
        match self {
            Waiting::Compare(left, comparison, right) => {
                Waiting::Compare(left.map_leaves(change), *comparison, right.map_leaves(change))
            }
            Waiting::Differ(pair) => Waiting::Differ(pair.each_ref().map(change)),
            Waiting::Prolog(goal, span) => Waiting::Prolog(change(goal), span.clone()),
            Waiting::First(parts) => Waiting::First(parts.each_ref().map(change)),
        }
    }

    /// The cases in which it holds, where `known` does. `None` if that takes more than numbers.
    pub(crate) fn cases(
        &self,
        bindings: &mut Bindings,
        known: &Polyhedron,
    ) -> Result<Option<Vec<Polyhedron>>, Halt> {
        let single = |case: Constraint| Polyhedron::from_iter([case]);
        match self {
            Waiting::Compare(left, comparison, right) => {
                match (Known { bindings, constraint: known }).sides(left, right) {
                    Err(EvalError::NonLinear(_)) => Ok(None),
                    sides => {
                        let cases = sides?.map(|[left, right]| comparison.cases(&left, &right));
                        Ok(Some(cases.into_iter().flatten().map(single).collect()))
                    }
                }
            }
            Waiting::Differ([a, b]) => {
                let (mark, mut equations) = (bindings.mark(), Vec::new());
                let unifies = bindings.unify(a, b, &mut equations)?;
                let binds = bindings.changed_since(mark).next().is_some();
                bindings.undo(mark);
                let cases = equations.iter().flat_map(Constraint::negations).map(single);
                Ok(match (unifies, binds) {
                    (false, _) => Some(vec![Polyhedron::universe()]),
                    (true, binds) => (!binds).then(|| cases.collect()),
                })
            }
            Waiting::Prolog(..) | Waiting::First(_) => Ok(None),
        }
    }
}

/// What a clause says of its numbers.
pub(crate) struct Known<'a> {
    pub(crate) bindings: &'a mut Bindings,
    pub(crate) constraint: &'a Polyhedron,
}

impl Known<'_> {
    /// `None` if a leaf is not a number.
    pub(crate) fn sides(&mut self, a: &Arith, b: &Arith) -> Result<Option<[Expr; 2]>, EvalError> {
        let (a, b) = (a.linearize(self), b.linearize(self));
        Ok(a?.zip(b?).map(Into::into))
    }
}

impl Valuation for Known<'_> {
    fn leaf(&mut self, term: &Term) -> Option<Expr> {
        self.bindings.numeric(term)
    }

    fn fixed(&mut self, expr: &Expr) -> Option<Rat> {
        fixed(self.constraint, expr)
    }
}

/// The value of an expression that has only one.
pub(crate) fn fixed(constraint: &Polyhedron, expr: &Expr) -> Option<Rat> {
    let mut solver = Solver::new(constraint);
    match (solver.maximize(expr), solver.maximize(&-expr)) {
        (Optimum::Bounded { value: high, .. }, Optimum::Bounded { value: low, .. })
            if high == -&low =>
        {
            Some(high)
        }
        // Nothing satisfies the clause, so any value will do.
        (Optimum::Empty, _) => Some(Rat::ONE),
        _ => None,
    }
}
