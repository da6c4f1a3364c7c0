//! Invariants guessed from points, and weakened until they are inductive.
//!
//! The tests that the clauses make split each predicate into *cells*. A cell claims the equations,
//! bounds and congruences that its points share. A model of a clause that leads out of the cells
//! gives one more point, until there is none. This is Houdini (Flanagan and Leino, FME 2001), with
//! candidates that are weakened and not just dropped.

mod cell;
mod clues;
mod fixpoint;

use super::rule::Rule;
use crate::base::budget::{Budget, Stop};
use crate::horn::{Horn, Interpretation};
use clues::{Clues, Split};
use fixpoint::Fixpoint;

/// How many points of a run without choices get a cell each.
const PREFIX: usize = 100;

/// Gives ever stronger invariants, from ever finer splits.
pub(super) struct Guesser<'a> {
    horn: &'a Horn,
    rules: &'a [Rule],
    known: Interpretation,
    clues: Option<Clues>,
    /// How many splits are done with.
    done: usize,
    fixpoint: Option<Fixpoint<'a>>,
}

impl<'a> Guesser<'a> {
    /// Each clause with a head must be valid under `known`, and will be under each guess.
    pub(super) fn new(horn: &'a Horn, rules: &'a [Rule], known: Interpretation) -> Self {
        Guesser { horn, rules, known, clues: None, done: 0, fixpoint: None }
    }

    /// Whether the latest guess splits by control alone.
    pub(super) fn is_coarse(&self) -> bool {
        self.done <= 1
    }

    /// `None` after the last. If the budget ends, the next call goes on from there.
    pub(super) fn next(&mut self, budget: &Budget) -> Result<Option<Interpretation>, Stop> {
        let clues = match &mut self.clues {
            Some(clues) => clues,
            none => none.insert(Clues::gather(self.horn, self.rules, &self.known, budget)?),
        };
        for split in clues.splits().skip(self.done) {
            let fixpoint = match &mut self.fixpoint {
                Some(fixpoint) => fixpoint,
                none => {
                    let templates = clues.templates(self.horn, split, budget)?;
                    let exact = if split == Split::Prefix { PREFIX } else { 0 };
                    none.insert(Fixpoint::new(self.rules, templates, exact, self.known.clone()))
                }
            };
            let guess = match fixpoint.run(budget) {
                Err(Stop::GaveUp(_)) => None,
                result => Some(result?),
            };
            (self.fixpoint, self.done) = (None, self.done + 1);
            if let Some(guess) = guess {
                self.known.clone_from(&guess);
                return Ok(Some(guess));
            }
        }
        Ok(None)
    }
}
