//! A derivation of `false`, as ground atoms of the user's predicates.

use crate::arith::linear::coordinate;
use crate::arith::number::{Int, Rat};
use crate::base::source::Span;
use crate::horn::{self, Horn, Inference};
use crate::language::program::Term;

/// One line of a derivation.
#[derive(Clone, Debug)]
pub(crate) struct Derived {
    pub(crate) atom: Term,
    /// Earlier lines.
    pub(crate) premises: Vec<usize>,
    /// The clause that derives it, or the clauses of one turn of a loop; none if not known.
    pub(crate) clauses: Vec<Span>,
    /// More than 1 for a loop.
    pub(crate) turns: Int,
}

impl Derived {
    /// The lines of a derivation that has been replayed.
    pub(crate) fn of_horn(horn: &Horn, derivation: &horn::Refutation) -> Vec<Derived> {
        let head = |clause: usize, values: &[Rat]| {
            horn.clauses[clause].head.as_ref().map_or(Term::atom("false"), |head| {
                let args = head.args.iter().map(|var| Term::Number(coordinate(values, *var)));
                Term::call(&horn.predicates[head.predicate].name, args.collect::<Vec<_>>())
            })
        };
        let span = |clause: usize| horn.clauses[clause].span.clone();
        let line = |inference: &Inference| match inference {
            Inference::Step { clause, values, premises } => Some(Derived {
                atom: head(*clause, values),
                premises: premises.clone(),
                clauses: span(*clause).into_iter().collect(),
                turns: Int::ONE,
            }),
            Inference::Loop { premise, cycle, count } => Some(Derived {
                atom: cycle.last().map(|last| head(last.clause, &last.at(&(count - &Int::ONE))))?,
                premises: vec![*premise],
                clauses: cycle.iter().filter_map(|turn| span(turn.clause)).collect(),
                turns: count.clone(),
            }),
        };
        derivation.iter().filter_map(line).collect()
    }
}
