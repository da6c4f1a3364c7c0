//! Safety of counter systems: Petri nets with transfers, resets and tests for equality.
//!
//! `backward` finds proofs, and most runs. `forward` is the quicker to find a long run, or one to
//! an exact marking. They take turns.

mod backward;
mod claims;
mod cuboid;
mod equation;
mod flow;
mod forward;
mod net;
mod plan;
mod preimage;
mod proof;
mod reached;
mod read;
mod run;
mod separator;
mod solved;
#[cfg(test)]
mod tests;

use crate::base::budget::{Budget, Stop};
use crate::base::turns::{Pace, take_turns};
use crate::horn::{Answer, Horn};
use crate::pipeline::Engine;
use backward::Backward;
use forward::Forward;
use net::Net;

/// The work in which the backward search decides most nets, and has them to itself.
const ALONE: u64 = 25_000;
const PACE: Pace = Pace { first: ALONE / 4, percent: 10, longest: u64::MAX, limit: u64::MAX };

/// The greatest state equation, in places times rules, that is worth solving at every turn.
const MAX_PLANNED: u64 = 50_000;

pub(crate) static COVERING: Engine<Horn> =
    Engine { accepts: |_| Ok(()), solve: |horn, budget| Ok(cover(horn, budget)?) };

enum Direction {
    Backwards,
    Forwards,
}

/// Decides a counter system, or gives up at once if `horn` is none.
fn cover(horn: &Horn, budget: &Budget) -> Result<Answer, Stop> {
    let net = Net::read(horn, budget)?;
    let (mut backward, mut forward, mut failure) = (Backward::new(&net, budget)?, None, None);
    let parts = if net.has_capped_goal() { 1 } else { 4 };
    let size = (net.places * net.rules.len()) as u64;
    // A plan is not cut short, so the first must be earned beforehand.
    let first_plan = size * net.goals().count() as u64;
    let searches = [Direction::Backwards]
        .into_iter()
        .chain((size <= MAX_PLANNED).then_some(Direction::Forwards));
    let run = take_turns(searches, PACE, budget, |direction, turn| match direction {
        Direction::Backwards => match backward.search(turn) {
            Err(stop @ Stop::GaveUp(_)) => Ok(failure.replace(stop).and(None)),
            run => run.map(Some),
        },
        // It gets a last turn when the other has given up.
        Direction::Forwards => {
            let spent = backward.spent();
            let allowed = failure.map_or(spent.saturating_sub(ALONE) / parts, |_| 4 * spent);
            let search =
                (allowed > first_plan).then(|| forward.get_or_insert_with(|| Forward::new(&net)));
            match search.map(|search| search.search(allowed, budget)).transpose()?.flatten() {
                None if failure.is_none() => Err(Stop::Work),
                run => Ok(run.map(Some)),
            }
        }
    })?;
    match run.ok_or(failure.unwrap_or(Stop::Work))? {
        Some(run) => net.refutation(horn, run, budget).map(Answer::Unsafe),
        None => Ok(Answer::Safe(backward.proof().interpretation(horn))),
    }
}
