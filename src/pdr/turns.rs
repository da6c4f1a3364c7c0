//! How the work is shared between guessing invariants and searching from them.

use super::UNDECIDED;
use super::engine::Engine;
use super::guess::Guesser;
use super::rule::Rule;
use crate::budget::{Budget, Stop};
use crate::horn::{Answer, Formula, Horn};
use crate::invariant::inductive;

/// The work of a search's first turn.
const TRIAL: u64 = 400_000;
/// The work that the polyhedral analysis may take.
const ANALYSIS: u64 = 2_500_000;
/// The work of a turn. It grows by this much in each round, as some steps cannot be resumed.
const TURN: u64 = 2_000_000;
/// The turns that the searches get for each of the guesser's.
const SEARCH_TURNS: usize = 4;

/// The search from the latest invariant. One from a coarse invariant stays before it, since the
/// many cases of a fine one can get in the way.
struct Searches<'a>(Vec<Engine<'a>>);

pub(super) fn alternate(horn: &Horn, budget: &Budget) -> Result<Answer, Stop> {
    let rules = Rule::all(horn, budget)?;
    let engine = |known| Engine::new(horn, &rules, known, budget);
    let mut known = vec![Formula::constant(true); horn.predicates.len()];
    let mut searches = Searches(Vec::new());
    let mut answer = searches.start(engine(known.clone()), true, budget)?;
    if answer.is_none()
        && let Ok(convex) = inductive(horn, &budget.share(ANALYSIS))
    {
        known = convex;
        answer = searches.start(engine(known.clone()), true, budget)?;
    }
    let (mut guesser, mut work) = (Guesser::new(horn, &rules, known), TURN);
    loop {
        if let Some(answer) = answer {
            return Ok(answer);
        }
        let guess = budget.attempt(work, |budget| guesser.next(budget))?;
        answer = match guess {
            Some(Some(stronger)) => {
                searches.start(engine(stronger), guesser.is_coarse(), budget)?
            }
            Some(None) if searches.0.is_empty() => return Err(UNDECIDED),
            _ => {
                let answer = searches.take_turns(work, budget)?;
                work += TURN;
                answer
            }
        };
    }
}

impl<'a> Searches<'a> {
    fn start(
        &mut self,
        engine: Engine<'a>,
        is_coarse: bool,
        budget: &Budget,
    ) -> Result<Option<Answer>, Stop> {
        self.0.truncate(usize::from(!is_coarse));
        self.0.push(engine);
        self.advance(self.0.len() - 1, TRIAL, budget)
    }

    fn take_turns(&mut self, work: u64, budget: &Budget) -> Result<Option<Answer>, Stop> {
        for turn in 1..=SEARCH_TURNS {
            let Some(at) = turn.checked_rem(self.0.len()) else { break };
            if let Some(answer) = self.advance(at, work, budget)? {
                return Ok(Some(answer));
            }
        }
        Ok(None)
    }

    /// A search that gives up is dropped.
    fn advance(&mut self, at: usize, work: u64, budget: &Budget) -> Result<Option<Answer>, Stop> {
        let result = budget.attempt(work, |budget| self.0[at].run(budget));
        if let Err(Stop::GaveUp(_)) = result {
            self.0.remove(at);
            return Ok(None);
        }
        result
    }
}
