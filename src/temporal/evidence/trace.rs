//! Paths of ground states, and their replay against the user's clauses.

use crate::arith::number::Int;
use crate::base::budget::Budget;
use crate::base::source::Span;
use crate::language::program::{Halt, Program, Symbol, Term};
use crate::language::query::solve_all;
use crate::temporal::kripke::StateSet;

/// A path with more states than this is given in short only.
pub(super) const MAX_STATES: usize = 10_000;
/// The longest cycle of clauses that [`Trace::in_short`] looks for.
const MAX_PERIOD: usize = 24;
/// Fewer turns than this read better written out.
const MIN_TURNS: usize = 4;

/// A path from an initial state.
#[derive(Clone, Debug)]
pub(crate) struct Trace {
    pub(crate) start: Term,
    pub(crate) legs: Vec<Leg>,
    /// After this many legs the path never meets this formula: it refutes `af` of it.
    pub(crate) avoids: Option<(usize, Term)>,
    pub(crate) ending: Ending,
    /// Each with the number of legs before the state that it speaks of.
    pub(crate) marks: Vec<(usize, Mark)>,
}

/// A remark on one state of a path.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Mark {
    /// What the path set out to reach. The rest shows that it can go on fairly.
    Holds(Term),
    /// The path from here on does not satisfy this formula of LTL.
    Violates(Term),
    /// One round of a path that repeats no state starts here, and ends with the last state.
    Round,
    /// The condition of a `fair` directive is true here.
    Meets(Term),
    /// The step from here takes the action.
    Takes(Symbol),
    Disables(Symbol),
    /// The action is disabled in the whole cycle that starts here.
    NeverEnables(Symbol),
}

/// One step, or many turns of a cycle of steps.
#[derive(Clone, Debug)]
pub(crate) struct Leg {
    /// The clauses of `t/2` that make one turn.
    pub(crate) clauses: Vec<Span>,
    pub(crate) turns: Int,
    /// The state after the last turn.
    pub(crate) state: Term,
}

/// What follows the last state.
#[derive(Clone, Debug)]
pub(crate) enum Ending {
    /// Nothing more needs showing: this formula holds there.
    Holds(Term),
    /// By this clause, the state that was reached after `from` legs.
    Loop {
        from: usize,
        clause: Span,
    },
    Deadlock,
    /// No state was seen to repeat, but the path can stay among these for ever.
    Stays(Vec<StateSet>),
}

impl Leg {
    pub(crate) fn step(clause: Span, state: Term) -> Leg {
        Leg { clauses: vec![clause], turns: Int::ONE, state }
    }

    pub(crate) fn is_step(&self) -> bool {
        self.clauses.len() == 1 && self.turns.is_one()
    }
}

impl Trace {
    pub(crate) fn at(start: Term, ending: Ending) -> Trace {
        Trace { start, legs: Vec::new(), avoids: None, ending, marks: Vec::new() }
    }

    pub(crate) fn last(&self) -> &Term {
        self.legs.last().map_or(&self.start, |leg| &leg.state)
    }

    /// The state after so many legs.
    pub(crate) fn state(&self, legs: usize) -> &Term {
        legs.checked_sub(1).map_or(&self.start, |at| &self.legs[at].state)
    }

    /// The steps of the cycle, or of the round, that the path ends with: the positions of the two
    /// states of each, and its clause. Empty unless each leg of it is one step.
    pub(crate) fn cycle(&self) -> Vec<(usize, usize, &Span)> {
        let round = self.marks.iter().find(|mark| mark.1 == Mark::Round).map(|mark| mark.0);
        let (from, closing) = match &self.ending {
            Ending::Loop { from, clause } => (*from, Some((self.legs.len(), *from, clause))),
            _ => (round.unwrap_or(self.legs.len()), None),
        };
        let steps = (from..self.legs.len())
            .map(|at| self.legs[at].is_step().then(|| (at, at + 1, &self.legs[at].clauses[0])));
        steps.chain(closing.map(Some)).collect::<Option<_>>().unwrap_or_default()
    }

    /// The numbers of legs by which remarks and the ending name a state.
    pub(crate) fn positions(&mut self) -> impl Iterator<Item = &mut usize> {
        let from = if let Ending::Loop { from, .. } = &mut self.ending { Some(from) } else { None };
        let marks = self.marks.iter_mut().map(|mark| &mut mark.0);
        marks.chain(self.avoids.as_mut().map(|pair| &mut pair.0)).chain(from)
    }

    /// The number of transitions.
    pub(crate) fn length(&self) -> Int {
        let steps = |leg: &Leg| &leg.turns * &Int::from(leg.clauses.len() as i64);
        self.legs.iter().fold(Int::ZERO, |sum, leg| sum + steps(leg))
    }

    /// Every state of the path, unless there are more than 10,000.
    pub(crate) fn states(&self) -> Option<Vec<&Term>> {
        let states = [&self.start].into_iter().chain(self.legs.iter().map(|leg| &leg.state));
        let is_listed = self.legs.len() < MAX_STATES && self.legs.iter().all(Leg::is_step);
        is_listed.then(|| states.collect())
    }

    /// The same path with each repetition of a cycle of clauses as one leg.
    pub(crate) fn in_short(&self) -> Trace {
        let mut short = Trace { legs: Vec::new(), ..self.clone() };
        let kept = Vec::from_iter(short.positions().map(|at| *at).chain([self.legs.len()]));
        // Where each leg of the short path starts in the long one.
        let (mut starts, mut at) = (Vec::new(), 0);
        while let Some(end) = kept.iter().copied().filter(|end| *end > at).min() {
            let (leg, taken) = first_repetition(&self.legs[at..end]);
            short.legs.push(leg);
            starts.push(at);
            at += taken;
        }
        short.positions().for_each(|at| *at = starts.partition_point(|start| start < at));
        short
    }

    /// Whether the user's clauses allow the first state and every single step. The turns of a
    /// long leg are checked where it is made, since there can be too many to take.
    pub(crate) fn replays(&self, program: &Program, budget: &Budget) -> Result<bool, Halt> {
        let holds = |name, args: Vec<Term>| {
            Ok::<_, Halt>(!solve_all(program, &Term::call(name, args), &[], budget)?.is_empty())
        };
        let mut states = vec![&self.start];
        for leg in &self.legs {
            if leg.is_step()
                && !holds("t", vec![states[states.len() - 1].clone(), leg.state.clone()])?
            {
                return Ok(false);
            }
            states.push(&leg.state);
        }
        if let Ending::Loop { from, .. } = self.ending
            && !holds("t", vec![self.last().clone(), states[from].clone()])?
        {
            return Ok(false);
        }
        holds("initial", vec![self.start.clone()])
    }
}

/// `turns` turns of a cycle, given the steps of the last. There is at least one step.
pub(super) fn repeated(last_turn: &[Leg], turns: Int) -> Leg {
    let clauses = last_turn.iter().flat_map(|leg| leg.clauses.clone()).collect();
    Leg { clauses, turns, state: last_turn[last_turn.len() - 1].state.clone() }
}

/// The longest repetition that `legs` start with, or else the first leg; and the legs it takes.
fn first_repetition(legs: &[Leg]) -> (Leg, usize) {
    let turns = |period: usize| {
        let is_again = |(index, leg): &(usize, &Leg)| {
            leg.is_step() && leg.clauses == legs[index % period].clauses
        };
        legs.iter().enumerate().take_while(is_again).count() / period
    };
    let repetitions = (1..=MAX_PERIOD.min(legs.len())).rev().map(|period| (period, turns(period)));
    let best = repetitions.filter(|pair| pair.1 >= MIN_TURNS).max_by_key(|pair| pair.0 * pair.1);
    best.map_or_else(
        || (legs[0].clone(), 1),
        |(period, turns)| {
            let taken = period * turns;
            (repeated(&legs[taken - period..taken], Int::from(turns as i64)), taken)
        },
    )
}
