//! Property-directed reachability for Horn clauses, after Spacer (Komuravelli, Gurfinkel and
//! Chaki, CAV 2014).
//!
//! Each predicate has *lemmas*, which exclude cubes from its derivations up to some height, and
//! *facts*, cubes that are wholly derivable. An *obligation* asks whether a cube meets a derivation
//! of a given height. It is answered with a lemma or a fact, after obligations for the body.
//! The search takes turns with `mining` and the forward analyses, and assumes what they find.

mod agenda;
mod conjecture;
mod context;
mod facts;
mod frames;
mod generalize;
mod mining;
mod obligations;
mod rule;
mod search;
#[cfg(test)]
mod tests;

use crate::base::budget::{Budget, Stop};
use crate::base::turns::{Pace, take_turns};
use crate::horn::invariants::{affine, inductive};
use crate::horn::{Answer, Horn};
use crate::logic::Formula;
use crate::pipeline::Engine;
use mining::Miner;
use rule::Rule;
use search::Search;

pub(crate) static PDR: Engine<Horn> =
    Engine { accepts: |_| Ok(()), solve: |horn, budget| Ok(solve(horn, budget)?) };

/// The search goes on where it stopped. Its first turn decides most small systems.
const SEARCH: Pace = Pace { first: 200_000, percent: 100, longest: 2_000_000, limit: u64::MAX };
/// Mining ends soon unless it is on the way to a proof, so its turns grow the fastest.
const MINING: Pace = Pace { first: 40_000, percent: 600, longest: 20_000_000, limit: u64::MAX };
/// An analysis begins anew in each turn, and seldom helps unless it is cheap.
const ANALYSIS: Pace = Pace { first: 20_000, percent: 200, longest: 2_000_000, limit: 5_000_000 };

/// What the search takes turns with.
enum Helper<'a> {
    Mining(Box<Miner<'a>>),
    Affine,
    Convex,
}

fn solve(horn: &Horn, budget: &Budget) -> Result<Answer, Stop> {
    let rules = &Rule::all(horn, budget)?;
    let mut search = Search::new(horn, rules, budget);
    let mining = Helper::Mining(Box::new(Miner::new(horn, rules)));
    let players =
        [(Some(mining), MINING, 0), (Some(Helper::Affine), ANALYSIS, 0), (None, SEARCH, 0)];
    let answer = take_turns(players, SEARCH, budget, |(helper, pace, given), _| {
        if *given >= pace.limit {
            return Ok(None);
        }
        let work = pace.turn_after(*given);
        *given += work;
        let result = match helper {
            Some(helper) => helper.help(horn, &mut search, &budget.share(work)),
            None => search.run(&budget.share(work)).map(Some),
        };
        if let Err(Stop::GaveUp(_)) = result { Ok(None) } else { result }
    });
    answer?.ok_or(rule::UNDECIDED)
}

impl Helper<'_> {
    /// `None` once it has given the search all that it can find.
    fn help(
        &mut self,
        horn: &Horn,
        search: &mut Search,
        turn: &Budget,
    ) -> Result<Option<Answer>, Stop> {
        match self {
            Helper::Mining(miner) => loop {
                let (mined, is_proof) = miner.run(turn)?;
                if is_proof {
                    return Ok(Some(Answer::Safe(mined)));
                }
                search.strengthen(mined);
                if !miner.insist() {
                    return Ok(None);
                }
            },
            Helper::Affine => {
                search.strengthen(affine(horn, turn)?.iter().map(Formula::from).collect());
                *self = Helper::Convex;
                Err(Stop::Work)
            }
            Helper::Convex => {
                search.strengthen(inductive(horn, turn)?);
                Ok(None)
            }
        }
    }
}
