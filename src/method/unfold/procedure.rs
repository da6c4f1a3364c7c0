//! The paper's procedure *Unfold*, up to the removal of subsumed clauses.
//!
//! ```text
//! Γ := { γ }
//! while a clause of Γ has an atom A that the control selects:
//!     replace the clause by UnfoldOnce(clause, A)
//!     remove each clause whose constraint has no solution
//! ```

use super::draft::Draft;
use super::resolve::{Resolver, Unfolding};
use crate::arith::linear::Polyhedron;
use crate::base::budget::{Budget, Stop};
use crate::language::program::Halt;

/// Sees each step: the clause, and its unfolding unless it is removed.
type Watcher<'a> = &'a mut dyn FnMut(&Draft, Option<&Unfolding>);

pub(crate) struct Pace<'a> {
    /// The steps that may still be taken.
    pub(crate) allowance: usize,
    /// Without one, a finished clause may be unsatisfiable: its removal is left to the caller.
    pub(crate) watcher: Option<Watcher<'a>>,
}

impl Resolver {
    /// Unfolds `todo`, the last clause first, and moves the clauses that are finished to `done`.
    /// It pauses before a step that the pace does not allow, or that needs the definition's
    /// constraint where no `context` gives it.
    pub(crate) fn unfold(
        &self,
        todo: &mut Vec<Draft>,
        done: &mut Vec<Draft>,
        context: Option<&Polyhedron>,
        pace: &mut Pace,
        budget: &Budget,
    ) -> Result<(), Halt> {
        let anywhere = Polyhedron::universe();
        let known = context.unwrap_or(&anywhere);
        while let Some(clause) = todo.last_mut() {
            budget.poll()?;
            let selected = self.select(clause, context, budget)?;
            let is_exempt = selected.is_none() && pace.watcher.is_none();
            let is_alive = is_exempt || self.is_satisfiable(clause, known, budget)?;
            let unfolding = match selected.filter(|_| is_alive) {
                None if is_alive => {
                    done.extend(todo.pop());
                    continue;
                }
                _ if pace.allowance == 0 => break,
                Some(goal) if context.is_none() && self.needs_context(clause, &goal) => break,
                Some(goal) => Some(self.apply(clause, goal, known, budget)?),
                None => None,
            };
            pace.allowance -= 1;
            pace.watcher.iter_mut().for_each(|watcher| watcher(clause, unfolding.as_ref()));
            todo.pop();
            todo.extend(unfolding.into_iter().flat_map(|u| u.resolvents).rev().map(|r| r.1));
        }
        Ok(())
    }

    fn is_satisfiable(
        &self,
        clause: &Draft,
        context: &Polyhedron,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let whole = || self.program.domain().tighten_all(context.meet(&clause.constraint));
        Ok(!clause.is_unchecked || whole().is_satisfiable_within(budget)?)
    }
}
