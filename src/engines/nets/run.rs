//! Turns a run that reaches `false` into a refutation that is easy to read.

use super::net::{Firing, Net};
use super::solved::Solved;
use crate::base::budget::{Budget, Stop};
use crate::horn::{Horn, Inference, Refutation};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// The work spent on making a run shorter.
const SHORTENING: u64 = 100_000;

impl Net {
    /// The firings that are still enabled in their turn, if they reach `false`.
    fn surviving<'a>(&self, run: impl Iterator<Item = &'a Firing>) -> Option<Vec<&'a Firing>> {
        let mut marking = self.initial();
        let fires = |firing: &&Firing| {
            let next = self.rules[firing.rule].fire(&marking, &firing.inputs);
            next.map(|next| marking = next).is_some()
        };
        let fired = run.filter(fires).collect();
        (marking[self.error()] > 0).then_some(fired)
    }

    /// Drops each firing that is not needed, and with it those that it enabled.
    fn shorten(&self, run: &mut Vec<Firing>, budget: &Budget) -> Result<(), Stop> {
        let mut at = 0;
        while at < run.len() {
            budget.poll()?;
            match self.surviving(run[..at].iter().chain(&run[at + 1..])) {
                Some(shorter) => *run = shorter.into_iter().cloned().collect(),
                None => at += 1,
            }
        }
        Ok(())
    }

    /// Lowers an input to a value that the run needs, by doubling and then by bisection.
    fn economize(
        &self,
        run: &mut [Firing],
        at: usize,
        input: usize,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (mut too_few, mut enough) = (-1, run[at].inputs[input]);
        while too_few + 1 < enough {
            budget.poll()?;
            let value = (2 * too_few + 2).min(too_few.midpoint(enough)).max(too_few + 1);
            run[at].inputs[input] = value;
            match self.surviving(run.iter()) {
                Some(fired) if fired.len() == run.len() => enough = value,
                _ => too_few = value,
            }
        }
        run[at].inputs[input] = enough;
        Ok(())
    }

    pub(super) fn refutation(
        &self,
        horn: &Horn,
        mut run: Vec<Firing>,
        budget: &Budget,
    ) -> Result<Refutation, Stop> {
        budget.attempt(SHORTENING, |budget| self.shorten(&mut run, budget))?;
        for at in 0..run.len() {
            for input in 0..run[at].inputs.len() {
                self.economize(&mut run, at, input, budget)?;
            }
        }
        let mut solved = FxHashMap::default();
        let mut marking = self.initial();
        let mut refutation = Refutation::new();
        for Firing { rule, inputs } in &run {
            budget.poll()?;
            let rule = &self.rules[*rule];
            let clause = match solved.entry(rule.clause) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    new.insert(Solved::new(&horn.clauses[rule.clause], self.domain)?)
                }
            };
            refutation.push(Inference::Step {
                clause: rule.clause,
                values: clause.values(&marking, inputs),
                premises: refutation.len().checked_sub(1).into_iter().collect(),
            });
            marking = rule.fire(&marking, inputs).ok_or(Stop::GaveUp("a run does not replay"))?;
        }
        Ok(refutation)
    }
}
