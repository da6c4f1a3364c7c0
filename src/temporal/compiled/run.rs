//! A path of numbered states, as the trace that a person reads.

use super::graph::Graph;
use super::store::State;
use crate::base::budget::{Budget, Stop};
use crate::base::source::Span;
use crate::language::program::Halt;
use crate::temporal::evidence::{Ending, Leg, Trace};
use crate::temporal::kripke::{Ctl, Id};

/// A path with more steps than this has each repetition of a cycle of clauses as one leg.
const WRITTEN_OUT: usize = 1_000;
const MAX_PERIOD: usize = 24;
const NO_STEP: Stop = Stop::GaveUp("a path does not replay");

/// A path from an initial state.
pub(crate) struct Run {
    pub(crate) states: Vec<State>,
    /// From this position on, this subformula never holds.
    pub(crate) avoids: Option<(usize, Id)>,
    pub(crate) tail: Tail,
}

/// What follows the last state.
#[derive(Clone, Copy)]
pub(crate) enum Tail {
    /// A subformula has this truth there.
    Claim(Id, bool),
    /// The state at this position.
    Loop(usize),
    Deadlock,
}

impl Run {
    pub(crate) fn trace(
        &self,
        graph: &mut Graph,
        ctl: &Ctl,
        budget: &Budget,
    ) -> Result<Trace, Halt> {
        let (steps, last) = (self.states.windows(2), self.states.len() - 1);
        let clauses = steps.map(|pair| clause(graph, pair[0], pair[1], budget));
        let clauses = clauses.collect::<Result<Vec<Span>, Halt>>()?;
        let back = if let Tail::Loop(back) = self.tail { Some(back) } else { None };
        let marks = [self.avoids.map(|pair| pair.0), back, Some(last)];
        let (mut legs, mut positions) = (Vec::new(), vec![0]);
        while let Some(end) =
            marks.into_iter().flatten().filter(|mark| *mark > positions[legs.len()]).min()
        {
            let at = positions[legs.len()];
            let (period, turns) =
                if last > WRITTEN_OUT { repetition(&clauses[at..end]) } else { (1, 1) };
            let state = graph.term(self.states[at + period * turns]);
            let mut leg = Leg::step(clauses[at].clone(), state);
            (leg.clauses, leg.turns) = (clauses[at..at + period].to_vec(), (turns as i64).into());
            legs.push(leg);
            positions.push(at + period * turns);
            budget.poll()?;
        }
        let legs_before = |position| positions.partition_point(|at| *at < position);
        let ending = match self.tail {
            Tail::Claim(id, truth) => Ending::Holds(ctl.term(id, truth)),
            Tail::Deadlock => Ending::Deadlock,
            Tail::Loop(back) => {
                let clause = clause(graph, self.states[last], self.states[back], budget)?;
                Ending::Loop { from: legs_before(back), clause }
            }
        };
        let avoids = self.avoids.map(|(position, id)| (legs_before(position), ctl.term(id, true)));
        Ok(Trace { legs, avoids, ..Trace::at(graph.term(self.states[0]), ending) })
    }
}

fn clause(graph: &mut Graph, from: State, to: State, budget: &Budget) -> Result<Span, Halt> {
    Ok(graph.steps(from, budget)?.0.into_iter().find(|step| step.1 == to).ok_or(NO_STEP)?.0)
}

/// The period and the turns of the longest repetition that the clauses start with.
fn repetition(clauses: &[Span]) -> (usize, usize) {
    let turns = |period: usize| {
        (period + clauses.iter().zip(&clauses[period..]).take_while(|(a, b)| a == b).count())
            / period
    };
    let all = (1..=MAX_PERIOD.min(clauses.len())).rev().map(|period| (period, turns(period)));
    all.filter(|pair| pair.1 > 1).max_by_key(|pair| pair.0 * pair.1).unwrap_or((1, 1))
}
