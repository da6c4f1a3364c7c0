//! A cache for *Unfold*: a plain run unfolds each *shape* once, without any definition's constraint.
//!
//! A recorded run unfolds each definition step by step. Both give the same clauses in the same
//! order, because that constraint only ever prunes.

use super::machine::{Specializer, Stage};
use super::pending::Template;
use crate::base::budget::Budget;
use crate::language::program::Halt;
use crate::method::unfold::{Draft, Pace};
use std::sync::Arc;

/// A template stops growing here: without a constraint to prune it, it could be exponential.
const UNFOLDINGS: usize = 1000;

impl Specializer {
    /// Whether the current definition has a shape, and is as it was introduced.
    pub(super) fn has_template(&self) -> bool {
        let is_untouched = |draft: &Draft| draft.goals.first().is_some_and(|goal| goal.is_forced);
        self.tree.shape(self.current).is_some() && self.todo().first().is_some_and(is_untouched)
    }

    pub(super) fn unfold_template(&mut self, budget: &Budget) -> Result<(), Halt> {
        let mut clauses = Vec::new();
        for part in self.template(budget)?.iter() {
            budget.poll()?;
            match part {
                Template::Leaf(leaf) => clauses.extend(self.pending(leaf, budget)?),
                Template::Suspended(draft) => {
                    let mut todo = vec![Draft { is_unchecked: true, ..Draft::clone(draft) }];
                    let (mut done, context) = (Vec::new(), Some(self.context(self.current)));
                    let mut pace = Pace { allowance: usize::MAX, watcher: None };
                    self.resolver.unfold(&mut todo, &mut done, context, &mut pace, budget)?;
                    for draft in done {
                        let leaf = self.leaf(draft);
                        clauses.extend(self.pending(&leaf, budget)?);
                    }
                }
            }
        }
        self.clauses.extend(clauses);
        self.stage = Stage::Unfold(Vec::new());
        Ok(())
    }

    fn template(&mut self, budget: &Budget) -> Result<Arc<[Template]>, Halt> {
        let family = self.tree[self.current].family.unwrap_or_default();
        if let Some(template) = &self.tree.families[family].template {
            return Ok(template.clone());
        }
        let (mut todo, mut parts) = (vec![self.tree.draft(self.current)], Vec::new());
        let mut pace = Pace { allowance: UNFOLDINGS, watcher: None };
        while !todo.is_empty() {
            let mut done = Vec::new();
            self.resolver.unfold(&mut todo, &mut done, None, &mut pace, budget)?;
            parts.extend(done.into_iter().map(|draft| Template::Leaf(self.leaf(draft))));
            let suspended = todo.pop().filter(|draft| draft.constraint.is_satisfiable());
            parts.extend(suspended.map(|draft| Template::Suspended(Box::new(draft))));
        }
        Ok(self.tree.families[family].template.insert(parts.into()).clone())
    }
}
