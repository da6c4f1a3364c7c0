//! One clause, made smaller without changing what it derives: the truths and the equations that
//! it asserts outright are solved, and their solutions put in.

use super::bounds;
use super::builder::Builder;
use super::copy::Copier;
use super::solved::Solved;
use super::system::Clause;
use super::types::Types;
use crate::base::budget::{Budget, Stop};
use crate::logic::Formula;

/// Each round solves what the one before has laid bare. Few clauses need more than three.
const ROUNDS: usize = 8;

/// `None` if the constraint turns out false. The body keeps its atoms, in their order.
pub(super) fn simplified(
    types: &Types,
    mut clause: Clause,
    budget: &Budget,
) -> Result<Option<Clause>, Stop> {
    let mut is_stuck = false;
    for round in 0..ROUNDS {
        budget.poll()?;
        let mut solved = Solved::new(types, &clause);
        if solved.solve(!is_stuck).is_none() {
            return Ok(None);
        }
        let Solved { bindings, mut rest, count, is_operand, .. } = solved;
        if count == 0 {
            match bounds::tidy(&clause.vars, &is_operand, &mut rest) {
                None => return Ok(None),
                Some(false) if round > 0 => {
                    return Ok(Some(Clause { constraint: Formula::and(rest), ..clause }));
                }
                Some(_) => {}
            }
        }
        let (mut to, mut copier) = (Builder::new(types), Copier::with(&clause.vars, &bindings));
        let body = clause.body.iter().map(|atom| copier.atom(&mut to, atom)).collect();
        let head = clause.head.as_ref().map(|atom| copier.atom(&mut to, atom));
        for conjunct in &rest {
            budget.poll()?;
            copier.assert(&mut to, conjunct);
        }
        is_stuck |= count > 0 && copier.undone >= count;
        clause = to.finish(head, body, clause.span.clone());
    }
    Ok(Some(clause).filter(|clause| clause.constraint.truth() != Some(false)))
}
