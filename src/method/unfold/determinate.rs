//! The conjunctive control: unfold wherever one clause at most can succeed, and branch once.
//!
//! Branching copies the goals to the left into each resolvent, and makes those to the right run
//! no more often than before. So only a leftmost atom branches, and no work is ever duplicated.

use super::draft::Draft;
use super::goal::{Age, Goal, GoalKind};
use super::resolve::{Resolver, Unfolding, weight};
use crate::arith::linear::Polyhedron;
use crate::base::budget::Budget;
use crate::language::program::{Halt, Origin};
use crate::language::rules::Waiting;

/// The steps that a resolvent is run for, to see whether it fails.
const LOOKAHEAD: usize = 48;
/// A determinate recursion is given up after this many calls that are no smaller than the last.
const PATIENCE: usize = 24;
/// The limits of one clause: its unfoldings, its goals, and by how much an atom may have grown.
const STEPS: u32 = 3_000;
const GOALS: usize = 300;
const GROWTH: u64 = 2_000;
/// Branching beyond the first stops once a clause has this many siblings.
const FORKS: u32 = 24;
/// The answers that may replace the last atom of a clause, and any other.
const FACTS: usize = 256;
const CASES: usize = 32;

impl Resolver {
    pub(super) fn conjunctive_step(
        &self,
        draft: &mut Draft,
        budget: &Budget,
    ) -> Result<Option<Unfolding>, Halt> {
        draft.goals.iter_mut().for_each(Goal::grow_old);
        for at in 0..draft.goals.len() {
            if draft.goals[at].age == Age::Old {
                if let Some(unfolding) = self.determinate(draft, at, budget)? {
                    return self.settled(unfolding, budget).map(Some);
                }
                draft.goals[at].age = Age::Stuck;
            }
        }
        let is_quantifier = |goal: &Goal| matches!(goal.kind, GoalKind::Quantifier { .. });
        let unfolding = match draft.goals.iter().position(is_quantifier) {
            Some(at) => Some(self.step(draft, at, budget)?),
            None => self.branching(draft, budget)?,
        };
        unfolding.map(|unfolding| self.settled(unfolding, budget)).transpose()
    }

    fn step(&self, draft: &Draft, at: usize, budget: &Budget) -> Result<Unfolding, Halt> {
        self.unfold_once(draft, at, &Polyhedron::universe(), budget)
    }

    /// With the resolvents made ready to go on from.
    pub(crate) fn settled(
        &self,
        mut unfolding: Unfolding,
        budget: &Budget,
    ) -> Result<Unfolding, Halt> {
        let siblings = unfolding.resolvents.len().saturating_sub(1) as u32;
        for (_, draft) in unfolding.resolvents.iter_mut().filter(|_| self.is_conjunctive()) {
            *draft = std::mem::take(draft).compacted(self.program.domain(), budget)?;
            draft.forks = (draft.forks + 1).saturating_mul(siblings + 1) - 1;
        }
        Ok(unfolding)
    }

    fn determinate(
        &self,
        draft: &Draft,
        at: usize,
        budget: &Budget,
    ) -> Result<Option<Unfolding>, Halt> {
        let goal = &draft.goals[at];
        if goal.call().is_some() && !self.is_worn(draft, goal) {
            let unfolding = self.pruned(self.step(draft, at, budget)?, 1, budget)?;
            if unfolding.resolvents.len() <= 1 {
                return Ok(Some(unfolding));
            }
        }
        let is_open =
            goal.atom().is_some_and(|atom| atom.args().iter().all(|a| a.as_var().is_some()));
        if is_open { Ok(None) } else { self.computed(draft, at, 1, budget) }
    }

    /// Whether unfolding has gone on for so long that it may never end.
    pub(super) fn is_worn(&self, draft: &Draft, goal: &Goal) -> bool {
        let Some(atom) = goal.atom() else { return false };
        let (own, functor) = (weight(atom), atom.functor());
        let earlier =
            goal.weights.iter().filter(|other| Some(other.0) == functor && other.1 <= own);
        let (count, least) =
            earlier.fold((0, own), |(count, least), o| (count + 1, least.min(o.1)));
        let has_grown = u64::from(atom.size()) > least.saturating_mul(2).saturating_add(GROWTH);
        count >= PATIENCE || has_grown || draft.steps >= STEPS || draft.goals.len() > GOALS
    }

    /// The branching of the leftmost literal: if it is the definition's turn, if it is one of
    /// the program's own disjunctions, or if it decides the tests before it.
    fn branching(&self, draft: &Draft, budget: &Budget) -> Result<Option<Unfolding>, Halt> {
        let first_work = draft.goals.iter().position(Goal::is_work);
        if let Some(at) = first_work.filter(|at| draft.goals[*at].call().is_none())
            && draft.forks < FORKS
            && let Some(cases) = self.computed(draft, at, 2, budget)?
        {
            return Ok(Some(cases));
        }
        let Some(at) = draft.goals.iter().position(|goal| goal.call().is_some()) else {
            return Ok(None);
        };
        let goal = &draft.goals[at];
        let origin = goal.atom().and_then(|atom| self.program.origin(atom.functor()?));
        let is_owed = draft.steps == 0 && (goal.is_forced || !draft.is_root);
        let is_allowed = !self.is_worn(draft, goal) && draft.forks < FORKS;
        let is_turn = draft.forks == 0 && !draft.is_root || origin == Some(Origin::Auxiliary);
        if is_owed || is_allowed && is_turn && first_work == Some(at) {
            return self.cases(draft, at, budget).map(Some);
        }
        let is_test = |goal: &Goal| matches!(goal.kind, GoalKind::Waiting(Waiting::Differ(_)));
        let mut before = draft.goals[..at].iter().filter(|goal| goal.is_work());
        if !is_allowed || first_work == Some(at) || !before.all(is_test) {
            return Ok(None);
        }
        let unfolding = self.pruned(self.step(draft, at, budget)?, usize::MAX, budget)?;
        let tests = |(_, resolvent): &&(_, Draft)| {
            let mut old = resolvent.goals.iter().take_while(|g| !g.is_new() && g.call().is_none());
            old.any(is_test)
        };
        Ok((unfolding.resolvents.iter().filter(tests).count() <= 1).then_some(unfolding))
    }

    /// An atom's answers if they are few, or else its resolvents.
    fn cases(&self, draft: &Draft, at: usize, budget: &Budget) -> Result<Unfolding, Halt> {
        let unfolding = self.pruned(self.step(draft, at, budget)?, usize::MAX, budget)?;
        let calls = |draft: &Draft| draft.goals.iter().any(|goal| goal.is_new() && goal.is_work());
        if !unfolding.resolvents.iter().any(|resolvent| calls(&resolvent.1)) {
            return Ok(unfolding);
        }
        let is_last = draft.goals[at + 1..].iter().all(|goal| goal.atom().is_none());
        Ok(self
            .computed(draft, at, if is_last { FACTS } else { CASES }, budget)?
            .unwrap_or(unfolding))
    }

    /// Without the hopeless resolvents. It stops looking once more than `enough` are left.
    fn pruned(
        &self,
        mut unfolding: Unfolding,
        enough: usize,
        budget: &Budget,
    ) -> Result<Unfolding, Halt> {
        let mut kept = 0;
        while kept < unfolding.resolvents.len() && kept <= enough && unfolding.resolvents.len() > 1
        {
            if self.is_hopeless(&unfolding.resolvents[kept].1, budget)? {
                unfolding.resolvents.remove(kept);
                unfolding.hopeless += 1;
            } else {
                kept += 1;
            }
        }
        Ok(unfolding)
    }

    /// Whether an atom that the last step bound has no clause left, or its new goals soon fail.
    fn is_hopeless(&self, resolvent: &Draft, budget: &Budget) -> Result<bool, Halt> {
        for (at, goal) in resolvent.goals.iter().enumerate() {
            if goal.age == Age::Changed
                && goal.call().is_some()
                && self.step(&resolvent.part(|index| index == at), 0, budget)?.resolvents.is_empty()
            {
                return Ok(true);
            }
        }
        let goals = &resolvent.goals;
        let is_own =
            |at: usize| goals[at].is_new() || matches!(goals[at].kind, GoalKind::Waiting(_));
        let mut todo = vec![resolvent.part(is_own)];
        for _ in 0..LOOKAHEAD {
            let Some(mut draft) = todo.pop() else { return Ok(true) };
            let is_call = |goal: &Goal| matches!(goal.kind, GoalKind::Atom(..));
            let Some(at) = draft.goals.iter().position(is_call) else { return Ok(false) };
            let unfolding = match &draft.goals[at] {
                goal if self.is_worn(&draft, goal) => return Ok(false),
                goal if goal.atom().is_some() => Some(self.step(&draft, at, budget)?),
                _ => self.computed(&draft, at, 1, budget)?,
            };
            match unfolding {
                Some(unfolding) => todo.extend(unfolding.resolvents.into_iter().rev().map(|r| r.1)),
                None => {
                    draft.goals.remove(at);
                    todo.push(draft);
                }
            }
        }
        Ok(todo.is_empty())
    }
}

impl Draft {
    /// Some of its goals, without its head.
    fn part(&self, keeps: impl Fn(usize) -> bool) -> Draft {
        let goals = (0..self.goals.len()).filter(|at| keeps(*at)).map(|at| self.goals[at].clone());
        Draft {
            goals: goals.collect(),
            constraint: self.constraint.clone(),
            taught: self.taught.clone(),
            numeric: self.numeric.clone(),
            ..Draft::default()
        }
    }
}
