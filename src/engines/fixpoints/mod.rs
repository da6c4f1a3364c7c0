//! CTL on the graph of locations, with accelerated loops, ranking functions and recurrent sets.

mod accelerate;
mod assumed;
mod context;
mod endless;
mod evaluate;
mod farkas;
mod loops;
mod measure;
mod notes;
mod piece;
mod ranking;
mod reach;
mod region;
mod side;
#[cfg(test)]
mod tests;
mod transition;

use crate::arith::linear::Polyhedron;
use crate::base::budget::{Budget, Stop};
use crate::base::turns::{Pace, take_turns};
use crate::language::program::{Halt, Shape};
use crate::pipeline::{Engine, Shared};
use crate::temporal::kripke::{Ctl, Kripke};
use crate::temporal::{Notes, Solution, Temporal};
use notes::Evaluator;
use region::Space;

pub(crate) const LEVELS: u32 = 10;
/// The work for one side of the question at the lowest level. Each level has three times more.
const FIRST_WORK: u64 = 3_000_000;
/// An attempt begins anew in each turn.
const PACE: Pace = Pace { first: FIRST_WORK, percent: 150, longest: u64::MAX, limit: u64::MAX };
/// A graph that takes longer to split is too large for it.
const SPLIT_WORK: u64 = 300_000;
const APART: Stop = Stop::GaveUp("its two approximations did not meet");

pub(crate) static FIXPOINTS: Engine<Temporal> = Engine {
    accepts: Temporal::require_ctl,
    solve: |question, budget| decide(question.kripke(budget)?, &question.ctl, budget),
};

/// What one player tries to show.
#[derive(Clone, Copy)]
enum Aim {
    Truth(bool),
    /// That the formula is false, in one of some single initial states.
    Sample,
}

/// An attempt that ran out of work is made again with more. One that ended is followed by a more
/// precise one: on the split graph, and then at the next level.
struct Player {
    aim: Aim,
    level: u32,
    is_split: bool,
}

/// Tries to prove the formula and to refute it in turn, ever more precisely.
fn decide(kripke: &Kripke, ctl: &Ctl, budget: &Budget) -> Result<Solution, Halt> {
    let split = Shared::new();
    let play = |player: &mut Player, turn: &Budget| {
        let (level, is_split) = (player.level, player.is_split);
        let split =
            || split.get(|| Ok::<_, Halt>(split_on_control(kripke, budget)?)).map(Option::as_ref);
        let graph = if is_split { split()?.unwrap_or(kripke) } else { kripke };
        let solution = match player.aim {
            _ if level == LEVELS => return Ok(None),
            Aim::Truth(truth) => attempt(Space::new(graph, level, turn), ctl, truth, None)?,
            Aim::Sample => {
                player.level += 1;
                return from_samples(kripke, ctl, level, turn)?.map(Some).ok_or(Stop::Work.into());
            }
        };
        player.is_split = solution.is_none() && !is_split && split()?.is_some();
        player.level += u32::from(!player.is_split);
        solution.map(Some).ok_or(Halt::from(Stop::Work))
    };
    let aims = [Aim::Truth(true), Aim::Truth(false), Aim::Sample];
    let players = aims.map(|aim| Player { aim, level: 0, is_split: false });
    take_turns(players, PACE, budget, play)?.ok_or(APART.into())
}

fn split_on_control(kripke: &Kripke, budget: &Budget) -> Result<Option<Kripke>, Stop> {
    Ok(budget.attempt(SPLIT_WORK, |budget| kripke.split_on_control(budget))?.flatten())
}

fn from_samples(
    kripke: &Kripke,
    ctl: &Ctl,
    level: u32,
    budget: &Budget,
) -> Result<Option<Solution>, Halt> {
    let samples = samples(kripke, 2 * level as usize, budget)?;
    for sample in &samples {
        let share = &budget.share(work(level) / samples.len() as u64);
        match attempt(Space::new(kripke, level, share), ctl, false, Some(sample)) {
            Ok(None) | Err(Halt::Stop(Stop::Work)) => budget.poll()?,
            end => return end,
        }
    }
    Ok(None)
}

/// Sets in which the formula surely has the given truth, looked for within `asked` alone. None
/// are found if the work of the level does not suffice.
pub(crate) fn surely(
    question: &Temporal,
    (truth, level): (bool, u32),
    asked: &[(Shape, Polyhedron)],
    budget: &Budget,
) -> Result<Vec<(Shape, Polyhedron)>, Halt> {
    let whole = question.kripke(budget)?;
    let split = if level % 2 == 1 { split_on_control(whole, budget)? } else { None };
    let (kripke, share) = (split.as_ref().unwrap_or(whole), budget.share(work(level)));
    let evaluate = || {
        let space = Space::new(kripke, level, &share);
        let mut demand = space.nothing();
        for (at, states) in &kripke.initial {
            for (_, set) in asked.iter().filter(|(shape, _)| *shape == states.shape) {
                space.insert(&mut demand, *at, set.meet(&kripke.locations[*at].values))?;
            }
        }
        let mut evaluator = Evaluator { space, ctl: &question.ctl, notes: Notes::default() };
        let sure = evaluator.sure(question.ctl.root(), truth, &demand)?;
        Ok(evaluator.space.within(&sure, &demand)?)
    };
    let shaped =
        |(at, set): (usize, &Polyhedron)| (kripke.locations[at].shape.clone(), set.clone());
    match evaluate() {
        Ok(sure) => Ok(sure.pieces().map(shaped).collect()),
        Err(Halt::Stop(Stop::Work)) => Ok(budget.poll().map(|()| Vec::new())?),
        Err(halt) => Err(halt),
    }
}

fn work(level: u32) -> u64 {
    FIRST_WORK * 3u64.pow(level)
}

/// Up to `count` states of each initial set that has several. What follows from one state is often
/// exact where what follows from all is not.
fn samples(
    kripke: &Kripke,
    count: usize,
    budget: &Budget,
) -> Result<Vec<(usize, Polyhedron)>, Stop> {
    let mut samples = Vec::new();
    for (at, states) in kripke.initial.iter().filter(|(_, states)| count > 0 && !states.is_single())
    {
        let (points, _) =
            states.constraint.some_images(&states.args, count, kripke.domain(), budget)?;
        samples.extend(points.iter().map(|point| (*at, Polyhedron::at(point))));
    }
    Ok(samples)
}

/// Tries to give the formula one truth: in all initial states if true, in one if false.
fn attempt(
    space: Space,
    ctl: &Ctl,
    truth: bool,
    sample: Option<&(usize, Polyhedron)>,
) -> Result<Option<Solution>, Halt> {
    let Space { kripke, domain, budget, .. } = space;
    let mut demand = space.nothing();
    for (at, states) in kripke.initial.iter().filter(|_| sample.is_none()) {
        space.insert(&mut demand, *at, states.set(domain, budget)?.polyhedron)?;
    }
    sample.map(|(at, state)| space.insert(&mut demand, *at, state.clone())).transpose()?;
    let mut evaluator = Evaluator { space, ctl, notes: Notes::default() };
    let sure = evaluator.sure(ctl.root(), truth, &demand)?;
    let notes = evaluator.notes;
    for (at, states) in &kripke.initial {
        if truth && !states.lie_in(sure.at(*at), domain, budget)? {
            return Ok(None);
        }
        for set in sure.at(*at).iter().filter(|_| !truth) {
            if let Some(state) = states.sample_in(set, domain, budget)? {
                return Ok(Some(Solution { failing: Some(state), notes }));
            }
        }
    }
    Ok(truth.then_some(Solution { failing: None, notes }))
}
