//! A term up to the names of its variables.

use super::terms::common;
use crate::arith::linear::Var;
use crate::language::program::{Shape, Term};
use rustc_hash::FxHashMap;

/// A term over the variables `0..arity`, of which the first `holes` are numbers. Unlike a
/// [`Shape`] it keeps the numbers that are written in it, and which of its holes are the same.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pattern {
    pub(crate) term: Term,
    pub(crate) holes: Var,
    pub(crate) arity: Var,
}

impl Pattern {
    /// With the variables of `term` that its own stand for.
    pub(crate) fn of(term: &Term, numeric: &[bool]) -> (Pattern, Vec<Var>) {
        let mut numbers = FxHashMap::default();
        let mut vars: Vec<Var> = term.vars().filter(|v| numbers.insert(*v, 0).is_none()).collect();
        vars.sort_by_key(|var| !numeric[*var as usize]);
        numbers.extend(vars.iter().copied().zip(0..));
        let holes = vars.partition_point(|var| numeric[*var as usize]) as Var;
        let term = term.substituted(&mut |var| Term::Var(numbers[&var]));
        (Pattern { term, holes, arity: vars.len() as Var }, vars)
    }

    /// For each variable, whether it is a number.
    pub(crate) fn sorts(&self) -> impl Iterator<Item = bool> + '_ {
        (0..self.arity).map(|var| var < self.holes)
    }

    /// Its atoms and compound terms alone.
    pub(crate) fn skeleton(&self) -> Shape {
        Shape::of(&self.term, &|_| true).0
    }

    pub(crate) fn is_number(&self, term: &Term) -> bool {
        matches!(term, Term::Number(_)) || term.as_var().is_some_and(|var| var < self.holes)
    }

    /// The most specific pattern of which both are instances.
    pub(crate) fn msg(&self, other: &Pattern) -> Pattern {
        let mut differences = Vec::new();
        let term = common(&self.term, &other.term, &mut differences);
        let numeric = differences.iter().map(|(a, b)| self.is_number(a) && other.is_number(b));
        Pattern::of(&term, &Vec::from_iter(numeric)).0
    }

    /// What each variable must be for the pattern to be `term`, if it can.
    pub(crate) fn matching(
        &self,
        term: &Term,
        is_number: impl Fn(&Term) -> bool,
    ) -> Option<Vec<Term>> {
        let (mut values, mut pairs) = (vec![None; self.arity as usize], vec![(&self.term, term)]);
        while let Some((own, term)) = pairs.pop() {
            let fits = match own {
                Term::Var(var) => {
                    *values[*var as usize].get_or_insert(term) == term
                        && (*var >= self.holes || is_number(term))
                }
                _ if own.is_ground() => own == term,
                _ => {
                    pairs.extend(own.args().iter().zip(term.args()));
                    own.functor() == term.functor()
                }
            };
            fits.then_some(())?;
        }
        values.into_iter().map(|value| value.cloned()).collect()
    }
}
