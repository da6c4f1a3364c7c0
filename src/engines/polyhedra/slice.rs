//! Forgetting the arguments that no test depends on.

use crate::arith::linear::{Constraint, Var};
use crate::base::budget::{Budget, Stop};
use crate::horn::convex::System;
use std::collections::BTreeSet;

impl System {
    /// The system in which such arguments take any value. It is safe if this one is.
    pub(super) fn sliced(mut self, budget: &Budget) -> Result<System, Stop> {
        let relevant = self.relevant(budget)?;
        for mut rule in std::mem::take(&mut self.rules) {
            let Some(mut head) =
                rule.head.clone().filter(|h| relevant[h.predicate].contains(&false))
            else {
                self.rules.push(rule);
                continue;
            };
            budget.poll()?;
            let args = head.args.iter_mut().zip(&relevant[head.predicate]);
            for (arg, _) in args.filter(|(_, relevant)| !**relevant) {
                *arg = rule.fresh(rule.sorts[*arg as usize]);
            }
            rule.head = Some(head);
            self.rules.extend(rule.normalized(self.domain, budget)?);
        }
        Ok(self)
    }

    fn relevant(&self, budget: &Budget) -> Result<Vec<Vec<bool>>, Stop> {
        let mut relevant: Vec<Vec<bool>> = self.arities.iter().map(|n| vec![false; *n]).collect();
        let mut definitions = vec![Vec::new(); self.arities.len()];
        for (index, rule) in self.rules.iter().enumerate() {
            rule.target().into_iter().for_each(|head| definitions[head].push(index));
        }
        let mut pending: BTreeSet<usize> = (0..self.rules.len()).collect();
        while let Some(index) = pending.pop_last() {
            budget.poll()?;
            let rule = &self.rules[index];
            let wanted = rule.target().into_iter().flat_map(|head| &relevant[head]);
            let outputs = rule.outputs().iter().zip(wanted).filter(|(_, wanted)| **wanted);
            let mut needed: BTreeSet<Var> = outputs.map(|(var, _)| *var).collect();
            let inputs = rule.inputs();
            let is_kept = |var: Var| var < inputs || needed.contains(&var);
            let shadow = rule.guard.project(is_kept, self.domain, budget)?;
            let guard = if shadow.exact { &shadow.polyhedron } else { &rule.guard };
            needed.extend(guard.constraints().flat_map(Constraint::vars));
            for atom in &rule.body {
                for (flag, var) in relevant[atom.predicate].iter_mut().zip(&atom.args) {
                    if needed.contains(var) && !std::mem::replace(flag, true) {
                        pending.extend(&definitions[atom.predicate]);
                    }
                }
            }
        }
        Ok(relevant)
    }
}
