//! Horn clauses over other sorts than numbers: ever finer abstractions take turns, until one proves
//! the clauses safe or gives a refutation that replays.

use super::attempt::Attempt;
use super::options::Options;
use super::solve::solve_horn;
use super::stages::Stage;
use super::way::Way;
use crate::arith::number::Int;
use crate::base::budget::{Budget, Stop};
use crate::base::turns::{Pace, take_turns};
use crate::horn::Horn;
use crate::language::program::Halt;
use crate::pipeline::Transformed;
use crate::temporal::evidence::Derived;
use crate::theories::{
    Abstraction, Answer, Fact, INLINED, Precision, Replay, SLICED, System, Tangent, Unrolling,
    replay,
};
use std::sync::Arc;

/// An abstraction begins anew in each turn, so the turns grow fast. The first is some 30 ms.
const PACE: Pace = Pace { first: 1_000_000, percent: 300, longest: u64::MAX, limit: u64::MAX };
/// The turn of the last player, who need not begin anew.
const ALONE: u64 = u64::MAX / 4;
/// The unrolling goes on where it stopped, and so gets this part of a turn.
const UNROLLING_SHARE: u64 = 3;
/// The points of products that an abstraction may learn from its spurious refutations.
const MAX_TANGENTS: usize = 24;
/// From one refutation. Its first are of small numbers, and so of the most use.
const NEW_TANGENTS: usize = 6;

/// In the order of their turns: the reads, the depth and the cells of each [`Precision`], with the
/// unrolling among them.
const LEVELS: [Option<[usize; 3]>; 9] = [
    Some([0, 0, 0]),
    Some([0, 1, 0]),
    Some([1, 1, 0]),
    None,
    Some([0, 0, 1]),
    Some([2, 2, 0]),
    Some([1, 1, 1]),
    Some([4, 3, 0]),
    Some([0, 0, 2]),
];

const SPURIOUS: Stop =
    Stop::GaveUp("the abstraction is too coarse: its refutation does not replay");
const UNSPECIFIED: Stop = Stop::GaveUp(
    "its refutation rests on an unspecified value, such as that of a division by zero",
);
const NOTHING_NEW: Stop = Stop::GaveUp("it sees no more than another abstraction");

pub(crate) struct Settled {
    pub(crate) answer: Answer,
    /// Of a refutation, with concrete values. It has been checked on the input.
    pub(crate) lines: Vec<Derived>,
    pub(crate) way: &'static Way,
    pub(crate) stages: Vec<Stage>,
}

/// Without an answer: where each abstraction stopped.
pub(crate) fn settle(input: &Arc<System>, options: &Options) -> Result<Settled, Vec<Attempt>> {
    let budget = Budget::new(options.limits.clone(), None);
    let stopped = |halt| vec![attempt("slicing and inlining", stop_of(halt))];
    let sliced = (SLICED.apply)(input, &budget).map_err(stopped)?.ok_or(Vec::new())?;
    let inlined = (INLINED.apply)(&sliced.question, &budget).map_err(stopped)?.ok_or(Vec::new())?;
    Contest { input, sliced: &sliced, inlined: &inlined, options, budget, sizes: Vec::new() }.run()
}

fn attempt(name: &str, stop: Stop) -> Attempt {
    Attempt { way: name.into(), stop, place: None }
}

fn stop_of(halt: Halt) -> Stop {
    match halt {
        Halt::Stop(stop) => stop,
        Halt::Error(_) => Stop::GaveUp("it could not evaluate a clause"),
    }
}

struct Level {
    precision: Precision,
    /// Once it has been made: the stage's name, and the numeric clauses.
    made: Option<(&'static str, Transformed<System, Horn>)>,
}

enum Player<'a> {
    Level(Level),
    Unrolling(Option<Box<Unrolling<'a>>>),
}

impl Player<'_> {
    fn name(&self) -> String {
        match self {
            Player::Unrolling(_) => "unrolling".into(),
            Player::Level(Level { precision: Precision { reads, cells, .. }, made }) => {
                let name = made.as_ref().map_or("abstraction", |made| made.0);
                match (cells, reads) {
                    (0, 0) => name.into(),
                    (0, _) => format!("{name}, reads {reads}"),
                    (_, 0) => format!("{name} {cells}"),
                    _ => format!("{name} {cells}, reads {reads}"),
                }
            }
        }
    }
}

struct Contest<'a> {
    input: &'a System,
    sliced: &'a Transformed<System>,
    inlined: &'a Transformed<System>,
    options: &'a Options,
    budget: Budget,
    /// Of the abstractions that have been made.
    sizes: Vec<(usize, usize)>,
}

impl<'a> Contest<'a> {
    fn players(&self) -> Vec<Player<'a>> {
        let count = if self.inlined.question.needs_abstraction() { LEVELS.len() } else { 1 };
        let player = |level: &Option<[usize; 3]>| match *level {
            Some([reads, depth, cells]) => {
                let precision = Precision { reads, depth, cells, tangents: Vec::new() };
                Some(Player::Level(Level { precision, made: None }))
            }
            None => self
                .options
                .way
                .is_none_or(|way| way == "unrolling")
                .then_some(Player::Unrolling(None)),
        };
        LEVELS[..count].iter().filter_map(player).collect()
    }

    fn run(mut self) -> Result<Settled, Vec<Attempt>> {
        let mut seats = Vec::from_iter(self.players().into_iter().map(|p| (p, Stop::Work)));
        let (budget, mut open) = (self.budget.clone(), seats.len());
        let end = take_turns(&mut seats, PACE, &budget, |(player, stop), turn| {
            match self.play(player, if open == 1 { ALONE } else { turn.left() }) {
                Ok(settled) => return Ok(Some(settled)),
                Err(Stop::Work) => return Err(Stop::Work),
                Err(end) => (*stop, open) = (end, open - 1),
            }
            Ok(None)
        });
        let limit = match end {
            Ok(Some(settled)) => return Ok(settled),
            end => end.err().unwrap_or(Stop::Work),
        };
        let has_begun =
            |player: &Player| !matches!(player, Player::Level(Level { made: None, .. }));
        let seats = seats.iter().enumerate().filter(|(at, seat)| *at == 0 || has_begun(&seat.0));
        let stopped = |(player, stop): &(Player, Stop)| {
            attempt(&player.name(), if *stop == Stop::Work { limit } else { *stop })
        };
        Err(seats.map(|(_, seat)| stopped(seat)).collect())
    }

    /// [`Stop::Work`] asks for another turn.
    fn play(&mut self, player: &mut Player<'a>, work: u64) -> Result<Settled, Stop> {
        match player {
            Player::Level(level) => loop {
                let tangents = match self.abstracted(level, work)? {
                    Ok(settled) => return Ok(settled),
                    Err(tangents) => tangents,
                };
                if !level.learn(tangents) {
                    return Err(SPURIOUS);
                }
            },
            Player::Unrolling(search) => {
                let search =
                    search.get_or_insert_with(|| Unrolling::new(&self.inlined.question).into());
                let plan = search.search(&self.budget.share(work / UNROLLING_SHARE))?;
                let way = Way::named("unrolling").ok_or(SPURIOUS)?;
                self.back(Answer::Unsafe(plan), way, Vec::new(), work)?.map_err(|_| SPURIOUS)
            }
        }
    }

    fn abstracted(
        &mut self,
        level: &mut Level,
        work: u64,
    ) -> Result<Result<Settled, Vec<Tangent>>, Stop> {
        let (name, numeric) = match &mut level.made {
            Some(made) => made,
            none => none.insert(self.make(&level.precision, work)?),
        };
        let options = Options { work: Some(work), ..self.options.clone() };
        let solved = solve_horn(numeric.question.clone(), &options).map_err(|attempts| {
            let stops = || attempts.iter().map(|attempt| attempt.stop);
            let limit = stops().find(|stop| !matches!(stop, Stop::GaveUp(_) | Stop::Memory));
            limit.or(stops().next_back()).unwrap_or(Stop::GaveUp("no way takes its clauses"))
        })?;
        let answer = numeric.back(solved.answer, &self.budget).map_err(stop_of)?;
        let stages = [vec![Stage::new(name, &numeric.question)], solved.stages].concat();
        self.back(answer, solved.way, stages, work)
    }

    fn make(
        &mut self,
        precision: &Precision,
        work: u64,
    ) -> Result<(&'static str, Transformed<System, Horn>), Stop> {
        let budget = self.budget.share(work);
        let abstraction = Abstraction::new(&self.inlined.question, precision.clone(), &budget)?;
        if precision.tangents.is_empty() && self.sizes.contains(&abstraction.size()) {
            return Err(NOTHING_NEW);
        }
        let numeric = abstraction.apply(&budget)?;
        self.sizes.push(abstraction.size());
        Ok((abstraction.name(), numeric))
    }

    /// The answer for the input; or, for a refutation that does not replay, what that has shown.
    fn back(
        &self,
        answer: Answer,
        way: &'static Way,
        later: Vec<Stage>,
        work: u64,
    ) -> Result<Result<Settled, Vec<Tangent>>, Stop> {
        let Contest { input, sliced, inlined, budget, .. } = self;
        let answer = inlined.back(answer, budget).and_then(|answer| sliced.back(answer, budget));
        let answer = answer.map_err(stop_of)?;
        let facts = match &answer {
            Answer::Safe(_) => Vec::new(),
            Answer::Unsafe(plan) => {
                match replay(input, &sliced.question, plan, &budget.share(work))? {
                    Replay::Confirmed(facts) => facts,
                    Replay::Spurious(tangents) => return Ok(Err(tangents)),
                    Replay::Unspecified => return Err(UNSPECIFIED),
                }
            }
        };
        let line = |Fact { atom, premises, clause }| Derived {
            atom,
            premises,
            clauses: clause.into_iter().collect(),
            turns: Int::ONE,
        };
        let earlier = [(SLICED.name, sliced), (INLINED.name, inlined)];
        let stages = earlier.into_iter().map(|(name, step)| Stage::new(name, &step.question));
        let (lines, stages) =
            (facts.into_iter().map(line).collect(), stages.chain(later).collect());
        Ok(Ok(Settled { answer, lines, way, stages }))
    }
}

impl Level {
    /// Whether the abstraction is now another.
    fn learn(&mut self, tangents: Vec<Tangent>) -> bool {
        let known = &mut self.precision.tangents;
        let (count, limit) = (known.len(), MAX_TANGENTS.min(known.len() + NEW_TANGENTS));
        for tangent in tangents {
            if known.len() < limit && !known.contains(&tangent) {
                known.push(tangent);
            }
        }
        self.made.take_if(|_| known.len() > count).is_some()
    }
}
