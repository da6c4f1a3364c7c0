//! Property-directed reachability for Horn clauses, after Spacer (Komuravelli, Gurfinkel and
//! Chaki, CAV 2014).
//!
//! Each predicate has *lemmas*, which exclude cubes from its derivations up to some height, and
//! *facts*, cubes that are wholly derivable. An *obligation* asks whether a cube meets a derivation
//! of a given height. It is answered with a lemma or a fact, after obligations for the body.
//! The search takes turns with `mining` and the forward analyses, and assumes what they find.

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

/// The turns double, since an analysis begins anew in each.
const PACE: Pace = Pace { first: 60_000, percent: 100, longest: 2_000_000, limit: u64::MAX };
/// Mining ends soon unless it is on the way to a proof, so its turns are longer.
const MINING: Pace = Pace { first: 600_000, longest: 24_000_000, ..PACE };
/// The turns after which the analyses are given up.
const ANALYSIS_TURNS: usize = 7;

#[derive(Clone, Copy)]
enum Player {
    Search,
    Mining,
    Analysis,
}

struct Game<'a> {
    horn: &'a Horn,
    budget: &'a Budget,
    search: Search<'a>,
    /// `None` once it has found all that it can.
    miner: Option<Miner<'a>>,
    /// The work that the miner has been given.
    mined: u64,
    has_affine: bool,
    analyses: usize,
}

fn solve(horn: &Horn, budget: &Budget) -> Result<Answer, Stop> {
    let rules = &Rule::all(horn, budget)?;
    let (search, miner) = (Search::new(horn, rules, budget), Some(Miner::new(horn, rules)));
    let mut game = Game { horn, budget, search, miner, mined: 0, has_affine: false, analyses: 0 };
    let players = [Player::Search, Player::Mining, Player::Search, Player::Analysis];
    let answer = take_turns(players, PACE, budget, |player, turn| match game.play(*player, turn) {
        Err(Stop::GaveUp(_)) => Ok(None),
        result => result,
    });
    answer?.ok_or(rule::UNDECIDED)
}

impl Game<'_> {
    /// `None` if the player has no more to give, and [`Stop::Work`] if it has.
    fn play(&mut self, player: Player, turn: &Budget) -> Result<Option<Answer>, Stop> {
        match player {
            Player::Search => self.search.run(turn).map(Some),
            Player::Mining => self.mine(),
            Player::Analysis => self.analyze(turn).map(|()| None),
        }
    }

    fn mine(&mut self) -> Result<Option<Answer>, Stop> {
        let work = MINING.turn_after(self.mined);
        let turn = &self.budget.share(work);
        self.mined += work;
        while let Some(miner) = &mut self.miner {
            match miner.run(turn) {
                Ok((mined, true)) => return Ok(Some(Answer::Safe(mined))),
                Ok((mined, false)) => {
                    self.search.strengthen(mined);
                    self.miner.take_if(|miner| !miner.insist());
                }
                Err(Stop::GaveUp(_)) => self.miner = None,
                Err(stop) => return Err(stop),
            }
        }
        Ok(None)
    }

    /// The affine invariants, and in a later turn the convex ones.
    fn analyze(&mut self, turn: &Budget) -> Result<(), Stop> {
        self.analyses += 1;
        if self.analyses > ANALYSIS_TURNS {
            return Ok(());
        }
        if self.has_affine {
            self.search.strengthen(inductive(self.horn, turn)?);
            return Ok(());
        }
        self.search.strengthen(affine(self.horn, turn)?.iter().map(Formula::from).collect());
        self.has_affine = true;
        Err(Stop::Work)
    }
}
