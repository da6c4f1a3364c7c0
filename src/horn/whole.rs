//! Systems over Q that only ever derive integers, and so have congruences to find.

use super::{Horn, HornClause};
use crate::arith::linear::Var;
use crate::base::budget::{Budget, Stop};
use crate::logic::Sort;

/// The same clauses over Z, if some have real variables and these can only be integers. Both
/// systems then derive the same facts.
pub(crate) fn integral(horn: &Horn, budget: &Budget) -> Result<Option<Horn>, Stop> {
    if !horn.predicates.iter().any(|predicate| predicate.sorts.contains(&Sort::Real)) {
        return Ok(None);
    }
    for clause in &horn.clauses {
        if !keeps_integers(clause, budget)? {
            return Ok(None);
        }
    }
    let mut horn = horn.clone();
    let of_predicates = horn.predicates.iter_mut().flat_map(|predicate| &mut predicate.sorts);
    let of_clauses = horn.clauses.iter_mut().flat_map(|clause| &mut clause.sorts);
    of_predicates.chain(of_clauses).filter(|s| **s == Sort::Real).for_each(|s| *s = Sort::Int);
    Ok(Some(horn))
}

/// Whether its equations make each variable an integer, once the arguments of its body are.
fn keeps_integers(clause: &HornClause, budget: &Budget) -> Result<bool, Stop> {
    let mut is_whole: Vec<bool> = clause.sorts.iter().map(|sort| *sort != Sort::Real).collect();
    clause.body.iter().flat_map(|atom| &atom.args).for_each(|var| is_whole[*var as usize] = true);
    let values = clause.solved(false, budget)?;
    let follows = |var: Var| {
        let value = &values[var as usize];
        value.denominator().is_one() && value.numerator().vars().all(|v| is_whole[v as usize])
    };
    let results = clause.head.iter().flat_map(|head| head.args.iter().copied());
    Ok(results.chain(clause.constraint.vars()).all(follows))
}
