//! A universal quantifier in a body is eliminated, where it ranges over linear constraints.

use super::assertion::Assertion;
use super::error::{Cause, Result};
use super::limits::{MAX_ELIMINATION, WORK_PER_TERM};
use super::sexp::Sexp;
use crate::arith::linear::Var;
use crate::base::budget::{Budget, work_done};
use crate::logic::{Formula, Sort, eliminate};
use std::ops::Range;

impl Assertion<'_, '_> {
    /// That some values of a quantifier's variables satisfy the formula. It has `made` those and
    /// more. `None` if an array, a data type or a product depends on them.
    pub(super) fn eliminated(
        &self,
        formula: Formula,
        made: &Range<Var>,
        word: Sexp,
    ) -> Result<Option<Formula>> {
        let (mut is_bound, mut parts) = (vec![false; self.vars.len()], vec![formula.clone()]);
        for var in self.needs(formula.vars()).0.into_iter().filter(|var| made.contains(var)) {
            let (variable, definition) = (&self.vars[var as usize], self.definitions.get(&var));
            let depends = |var: Var| is_bound[var as usize];
            is_bound[var as usize] = match (&variable.call, definition) {
                (Some(_), _) => variable.operands().any(depends),
                (_, Some(definition)) => self.needs(definition.vars()).0.into_iter().any(depends),
                _ => !self.scope.declared.contains(&var),
            };
            if is_bound[var as usize] {
                if variable.call.is_some() || !variable.kind.is_scalar() {
                    return Ok(None);
                }
                parts.extend(definition.cloned());
            }
            self.script.spend(1 + self.vars.len() / WORK_PER_TERM as usize, word)?;
        }
        let sorts: Vec<Sort> =
            self.vars.iter().map(|v| v.kind.sort().unwrap_or(Sort::Int)).collect();
        let (start, budget) = (work_done(), Budget::unlimited().share(MAX_ELIMINATION));
        let result =
            eliminate(&Formula::and(parts), &sorts, &|var| is_bound[var as usize], &budget);
        self.script.spend(((work_done() - start) / WORK_PER_TERM) as usize, word)?;
        result.map(Some).map_err(|_| word.error(Cause::TooHard))
    }
}
