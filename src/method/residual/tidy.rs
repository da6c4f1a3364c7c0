//! The order in which a specialized program is tidied.

use super::program::Residual;
use crate::base::budget::Budget;
use crate::language::program::Halt;
use crate::method::specialize::Specializer;

/// Each round makes the program smaller, and few need more than three.
const ROUNDS: usize = 12;

/// Phase 1 must have ended, under the conjunctive control.
pub(super) fn tidy<'a>(
    specializer: &'a Specializer,
    budget: &'a Budget,
) -> Result<Residual<'a>, Halt> {
    let mut residual = Residual::of(specializer, budget)?;
    residual.remove_dead();
    residual.merge_versions()?;
    residual.remove_dead();
    // While clauses still have their definitions' constraints, more of what is inlined fails.
    residual.inline()?;
    residual.drop_assumptions()?;
    residual.order_arguments();
    for _ in 0..ROUNDS {
        let has_changed = residual.remove_dead()
            | residual.erase_arguments()?
            | residual.merge_duplicates()?
            | residual.inline()?;
        if !has_changed {
            break;
        }
    }
    residual.remove_dead();
    Ok(residual)
}
