//! Going back. The machine is deterministic, so it takes its steps again rather than keep every state.

use super::machine::{Derivation, Step};
use crate::base::budget::{Budget, Stop};
use crate::language::program::Halt;
use crate::language::rules::Names;
use crate::method::bottomup::BottomUp;
use crate::method::generalize::Strategy;
use crate::method::specialize::Refusal;

impl Derivation {
    /// The number of steps taken. After a plain run they are counted by taking them again.
    pub(crate) fn steps(&mut self, budget: &Budget) -> Result<usize, Halt> {
        if self.steps.is_none() {
            let position = self.position();
            let times = self.times;
            *self = self.replay(|again| again.position() >= position, budget)?;
            self.times = times;
        }
        Ok(self.steps.unwrap_or(0))
    }

    /// Grows with each step, except an unfolding.
    fn position(&self) -> (usize, bool, usize) {
        (
            self.specializer().decisions(),
            self.specializer().is_finished(),
            self.bottom_up().map_or(0, BottomUp::rounds),
        )
    }

    /// The same derivation after its first `steps` steps.
    pub(crate) fn at_step(&self, steps: usize, budget: &Budget) -> Result<Derivation, Halt> {
        self.replay(|again| again.steps >= Some(steps), budget)
    }

    /// The strategy that was in force after this many decisions.
    pub(crate) fn strategy_at(&self, decisions: usize) -> Strategy {
        self.strategies
            .iter()
            .rfind(|(since, _)| *since <= decisions)
            .map_or(self.strategy(), |entry| entry.1)
    }

    /// Takes the steps so far again, described. `visit` sees the start, then each step with the
    /// state after it, for as long as it answers true. True if it saw them all.
    pub(crate) fn retrace(
        &self,
        names: &Names,
        budget: &Budget,
        mut visit: impl FnMut(&Derivation, Option<&Step>) -> Result<bool, Halt>,
    ) -> Result<bool, Halt> {
        let is_there = |again: &Derivation| match self.steps {
            Some(_) => again.steps >= self.steps,
            None => again.position() >= self.position(),
        };
        let mut again = self.at_step(0, budget)?;
        let mut goes_on = visit(&again, None)?;
        while goes_on && !is_there(&again) && again.phase().is_some() {
            if let Some(step) = self.repeat(&mut again, Some(names), budget)? {
                goes_on = visit(&again, Some(&step))?;
            }
        }
        Ok(is_there(&again))
    }

    /// Takes in `again` the step that was taken here at that point.
    fn repeat(
        &self,
        again: &mut Derivation,
        names: Option<&Names>,
        budget: &Budget,
    ) -> Result<Option<Step>, Halt> {
        again.set_strategy(self.strategy_at(again.specializer().decisions()));
        let next = self.by_hand.get(again.by_hand.len());
        let Some((_, hand)) = next.filter(|(number, _)| Some(*number) == again.steps) else {
            return again.step(names, budget);
        };
        again.by_hand(hand.clone(), names, budget).map_err(|refusal| match refusal {
            Refusal::Halt(halt) => halt,
            _ => Stop::GaveUp("a step by hand could not be taken again").into(),
        })
    }

    fn replay(
        &self,
        is_there: impl Fn(&Derivation) -> bool,
        budget: &Budget,
    ) -> Result<Derivation, Halt> {
        let task = self.specializer().task().clone();
        let mut again = Derivation::with(
            task,
            self.strategy_at(0),
            self.extras.clone(),
            self.successors.clone(),
            budget,
        )?;
        while !is_there(&again) && again.phase().is_some() {
            self.repeat(&mut again, None, budget)?;
        }
        again.set_strategy(self.strategy());
        Ok(again)
    }
}
