//! Some reachable states. What is true in one of them needs no linear program to be possible.

use crate::base::budget::{Budget, Stop, charge};
use crate::temporal::compiled::{Counters, Transition};
use rustc_hash::FxHashSet;

/// The states of a small model.
const SMALL: usize = 100;
const WALKS: usize = 8;
const STEPS: usize = 64;

fn enabled<'a>(counters: &'a Counters, values: &'a [i64]) -> impl Iterator<Item = &'a Transition> {
    charge(counters.transitions.len() as u64 / 4);
    counters.transitions.iter().filter(|transition| transition.is_enabled(values))
}

pub(super) fn is_small(counters: &Counters, budget: &Budget) -> Result<bool, Stop> {
    let (mut pending, mut seen) = (vec![counters.initial.clone()], FxHashSet::default());
    while let Some(values) = pending.pop().filter(|_| seen.len() <= SMALL) {
        budget.poll()?;
        if seen.insert(values.clone()) {
            pending.extend(enabled(counters, &values).filter_map(|it| it.fired(&values)));
        }
    }
    Ok(seen.len() <= SMALL)
}

/// Walks that take the transition that they have taken least.
pub(super) fn states(counters: &Counters, budget: &Budget) -> Result<Vec<Vec<i64>>, Stop> {
    let (mut states, mut uses) = (Vec::new(), vec![0; counters.transitions.len()]);
    for _ in 0..WALKS {
        let mut next = Some(counters.initial.clone());
        for _ in 0..STEPS {
            let Some(values) = next else { break };
            charge(uses.len() as u64 / 4);
            budget.poll()?;
            let all = counters.transitions.iter().zip(&mut uses);
            let rarest = all.filter(|pair| pair.0.is_enabled(&values)).min_by_key(|pair| *pair.1);
            next = rarest.and_then(|(transition, uses)| {
                *uses += 1;
                transition.fired(&values)
            });
            states.push(values);
        }
    }
    Ok(states)
}
