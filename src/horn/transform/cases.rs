//! Boolean cases: a clause becomes one for each conjunction that its constraint comes to.

use super::lineage::Lineage;
use super::rewrite::{Rewrite, Rewrites};
use crate::horn::convex::split;
use crate::horn::{Horn, HornClause};
use crate::logic::Formula;
use crate::pipeline::Transformation;

/// The work allowed for one clause. One that needs more, or has too many cases, stays as it is.
const EFFORT: u64 = 10_000_000;

pub(crate) static CASES: Transformation<Horn> = Transformation {
    name: "cases",
    apply: |given, budget| {
        let (mut pass, mut has_changed, domain) =
            (Rewrite::of_clauses(given), false, given.domain());
        for (index, clause) in given.clauses.iter().enumerate() {
            let cases = match clause.constraint.as_conjunction() {
                Some(_) => None,
                None => {
                    budget.attempt(EFFORT, |budget| split(given, index, domain, budget))?.flatten()
                }
            };
            let Some(cases) = cases else {
                pass.add_clause(clause.clone(), Lineage::new(index, Vec::new()));
                continue;
            };
            has_changed = true;
            for case in cases.iter().flat_map(|case| &case.source) {
                let (sorts, constraint) =
                    (case.rule.sorts.clone(), Formula::from(&case.rule.guard));
                pass.add_clause(
                    HornClause { sorts, constraint, ..clause.clone() },
                    Lineage::new(index, Vec::new()),
                );
            }
        }
        if !has_changed {
            return Ok(None);
        }
        // A case fixes and copies variables that the whole clause did not.
        Ok(Rewrites::new(given).then(Some(pass)).sliced(budget)?.finish())
    },
};
