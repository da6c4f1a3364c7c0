//! Safety of counter systems: Petri nets with transfers, resets and tests for equality.
//!
//! `backward` finds proofs, and most runs. `forward` is the quicker to find a long run, or one to
//! an exact marking. [`cover`] lets them take turns.

mod backward;
mod claims;
mod equation;
mod flow;
mod forward;
mod net;
mod plan;
mod preimage;
mod proof;
mod reached;
mod read;
mod region;
mod run;
mod separator;
mod solved;
#[cfg(test)]
mod tests;

use crate::base::budget::{Budget, Stop};
use crate::horn::{Answer, Horn};
use crate::pipeline::Engine;
use backward::Backward;
use forward::Forward;
use net::{Firing, Net};

/// The work in which the backward search decides most nets, and has them to itself.
const ALONE: u64 = 25_000;

/// The greatest state equation, in places times rules, that is worth solving at every turn.
const MAX_PLANNED: u64 = 50_000;

pub(crate) static COVERING: Engine<Horn> =
    Engine { accepts: |_| Ok(()), solve: |horn, budget| Ok(cover(horn, budget)?) };

/// Decides a counter system, or gives up at once if `horn` is none.
pub(crate) fn cover(horn: &Horn, budget: &Budget) -> Result<Answer, Stop> {
    let net = Net::read(horn, budget)?;
    let mut backward = Backward::new(&net, budget)?;
    match take_turns(&net, &mut backward, budget)? {
        Some(run) => net.derivation(horn, run, budget).map(Answer::Unsafe),
        None => Ok(Answer::Safe(backward.proof().interpretation(horn))),
    }
}

/// A run to `false`, or `None` if `backward` has shown that there is none.
fn take_turns(
    net: &Net,
    backward: &mut Backward,
    budget: &Budget,
) -> Result<Option<Vec<Firing>>, Stop> {
    let parts = if net.has_capped_goal() { 1 } else { 4 };
    let size = (net.places * net.rules.len()) as u64;
    // A plan is not cut short, so the first must be earned beforehand.
    let first_plan = size * net.goals().count() as u64;
    let mut forward = None;
    loop {
        let (step, spent) = (backward.step(), backward.spent());
        let allowed = match step {
            Ok(true) => spent.saturating_sub(ALONE) / parts,
            Ok(false) => return Ok(backward.run()),
            // The other search gets a last turn.
            Err(Stop::GaveUp(_)) => 4 * spent,
            Err(stop) => return Err(stop),
        };
        if allowed > first_plan && size <= MAX_PLANNED {
            let forward = forward.get_or_insert_with(|| Forward::new(net));
            if let Some(run) = forward.search(allowed, budget)? {
                return Ok(Some(run));
            }
        }
        step?;
    }
}
