//! CTL on a finite counter model, with sets of states as decision diagrams.
//!
//! The size of a diagram depends on the order of its registers, and nobody knows the best. So two
//! orders take turns at finding the reachable states, and the first to finish keeps them.

mod backward;
mod cache;
mod evaluate;
mod forest;
mod order;
mod saturate;
#[cfg(test)]
mod tests;

use crate::base::budget::{Budget, Stop};
use crate::base::turns::{Pace, take_turns};
use crate::language::program::Halt;
use crate::pipeline::Engine;
use crate::temporal::compiled::{Counters, solution};
use crate::temporal::kripke::require_usual_operators;
use crate::temporal::{Solution, Temporal};
use evaluate::Sets;
use saturate::System;

/// What a turn has finished stays in the cache, so the next soon is where that stopped.
const PACE: Pace = Pace { first: 100_000, percent: 50, longest: u64::MAX, limit: u64::MAX };
const MAX_REGISTERS: usize = 5_000;

const TOO_WIDE: Stop = Stop::GaveUp("a state has too many parts for a decision diagram");
const UNBOUNDED: Stop = Stop::GaveUp("a counter takes too many values for a decision diagram");

pub(crate) static DIAGRAMS: Engine<Temporal> =
    Engine { accepts: Temporal::require_usual_meaning, solve: decide };

fn decide(question: &Temporal, budget: &Budget) -> Result<Solution, Halt> {
    require_usual_operators(&question.program, budget)?;
    let (mut counters, graph) = Counters::read(question, budget)?;
    counters.drop_dead_transitions(budget)?;
    if counters.initial.len() > MAX_REGISTERS {
        return Err(TOO_WIDE.into());
    }
    let orders = order::candidates(&counters, budget)?;
    let systems = orders.into_iter().map(|order| Some(System::new(&counters, order)));
    let found = take_turns(systems, PACE, budget, |system, budget| {
        let reachable = system.as_mut().map(|system| system.reachable(&counters.initial, budget));
        Ok::<_, Stop>(reachable.transpose()?.zip(system.take()))
    })?;
    let (reachable, system) = found.ok_or(UNBOUNDED)?;
    let mut sets = Sets::new(&question.ctl, &counters, graph, system, reachable);
    let truth = sets.holds_initially(question.ctl.root(), budget)?;
    Ok(solution(&mut sets, &question.ctl, Some(0), truth, budget))
}
