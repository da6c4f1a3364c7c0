//! How the work is shared between guessing invariants and searching from them.

use super::UNDECIDED;
use super::engine::Engine;
use super::guess::Guesser;
use super::rule::Rule;
use crate::base::budget::{Budget, Stop};
use crate::horn::invariants::inductive;
use crate::horn::{Answer, Horn, Interpretation};
use crate::logic::Formula;

/// The work of a search's first turn.
const TRIAL: u64 = 400_000;
/// The work that the polyhedral analysis may take.
const ANALYSIS: u64 = 2_500_000;
/// The work of a turn. It grows by this much in each round, as some steps cannot be resumed.
const TURN: u64 = 2_000_000;
/// The turns that the searches get for each of the guesser's.
const SEARCH_TURNS: usize = 4;

/// The search that takes in each coarse invariant.
const COARSE: usize = 0;
/// The search from the latest fine invariant, whose many cases can hinder as well as help.
const FINE: usize = 1;

struct Searches<'a> {
    horn: &'a Horn,
    rules: &'a [Rule],
    budget: &'a Budget,
    engines: [Option<Engine<'a>>; 2],
}

pub(super) fn alternate(horn: &Horn, budget: &Budget) -> Result<Answer, Stop> {
    let rules = &Rule::all(horn, budget)?;
    let mut searches = Searches { horn, rules, budget, engines: [None, None] };
    let mut known = vec![Formula::constant(true); horn.predicates.len()];
    let mut answer = searches.assume(COARSE, known.clone())?;
    if answer.is_none()
        && let Ok(convex) = inductive(horn, &budget.share(ANALYSIS))
    {
        known = convex;
        answer = searches.assume(COARSE, known.clone())?;
    }
    let (mut guesser, mut work) = (Guesser::new(horn, rules, known), TURN);
    loop {
        if let Some(answer) = answer {
            return Ok(answer);
        }
        let guess = budget.attempt(work, |budget| guesser.next(budget))?;
        answer = match guess {
            Some(Some(known)) if guesser.is_coarse() => searches.assume(COARSE, known)?,
            Some(Some(known)) => searches.assume(FINE, known)?,
            Some(None) if searches.engines.iter().all(Option::is_none) => return Err(UNDECIDED),
            _ => {
                let answer = searches.take_turns(work)?;
                work += TURN;
                answer
            }
        };
    }
}

impl Searches<'_> {
    /// Gives a search a stronger invariant, and a short turn with it.
    fn assume(&mut self, at: usize, known: Interpretation) -> Result<Option<Answer>, Stop> {
        match &mut self.engines[at] {
            Some(engine) if at == COARSE => engine.strengthen(known),
            slot => *slot = Some(Engine::new(self.horn, self.rules, known, self.budget)),
        }
        self.advance(at, TRIAL)
    }

    fn take_turns(&mut self, work: u64) -> Result<Option<Answer>, Stop> {
        let open: Vec<usize> =
            [FINE, COARSE].into_iter().filter(|at| self.engines[*at].is_some()).collect();
        for at in open.iter().cycle().take(SEARCH_TURNS) {
            if let Some(answer) = self.advance(*at, work)? {
                return Ok(Some(answer));
            }
        }
        Ok(None)
    }

    /// A search that gives up is dropped.
    fn advance(&mut self, at: usize, work: u64) -> Result<Option<Answer>, Stop> {
        let Some(engine) = &mut self.engines[at] else { return Ok(None) };
        let result = self.budget.attempt(work, |budget| engine.run(budget));
        if let Err(Stop::GaveUp(_)) = result {
            self.engines[at] = None;
            return Ok(None);
        }
        result
    }
}
