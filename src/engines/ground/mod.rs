//! CTL on ground states, evaluated on demand from the initial ones.
//!
//! This is `sat/2` run top-down with a table: each temporal subformula is a search for a path,
//! which ends at its first answer. So a finite part of an infinite model may settle the question.
//! A ground state makes every guard a plain test, so this also decides what no polyhedron can say,
//! such as "is not divisible by".
//!
//! One evaluation is thorough, and ends on every finite model. It takes turns with *probes*, which
//! begin anew with little work and another order of search. All of them fill the same table.

mod breadth;
mod depth;
mod evaluation;
mod fair;
mod probe;
mod pump;
mod table;
#[cfg(test)]
mod tests;

use crate::arith::linear::Point;
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Halt, Shape, Term};
use crate::logic::Formula;
use crate::pipeline::Engine;
use crate::temporal::compiled::{Graph, Judge, Lasso, State, solution};
use crate::temporal::kripke::{Id, Op, StateSet, require_usual_operators};
use crate::temporal::{Notes, Solution, Temporal};
use evaluation::{Evaluation, Verdict};

const BRANCHING: Stop =
    Stop::GaveUp("the initial states, or the successors of one, are too many to list");

/// The most registers, in all states together, for which `:model` lists what is true.
const MAX_NOTED: usize = 20_000;

pub(crate) static GROUND: Engine<Temporal> =
    Engine { accepts: Temporal::require_ctl, solve: decide };

fn decide(question: &Temporal, budget: &Budget) -> Result<Solution, Halt> {
    require_usual_operators(&question.program, budget)?;
    let mut evaluation = Evaluation::new(question, budget)?;
    let verdict = evaluation.decide()?.ok_or(BRANCHING)?;
    let (start, truth) = match verdict {
        Verdict::Fails(state) => (Some(state), false),
        Verdict::Holds => (evaluation.initial.first().copied(), true),
    };
    let mut notes = Notes::default();
    note(&mut evaluation, &mut notes, budget)?;
    let shown = solution(&mut evaluation, &question.ctl, start, truth, budget);
    Ok(Solution { failing: shown.failing, notes: Notes { trace: shown.notes.trace, ..notes } })
}

impl Judge for Evaluation<'_> {
    fn graph(&mut self) -> &mut Graph {
        &mut self.graph
    }

    fn truth(&mut self, id: Id, state: State, budget: &Budget) -> Result<Option<bool>, Halt> {
        budget.poll()?;
        self.evaluate(id, state, 0)
    }

    fn avoidance(&mut self, id: Id, state: State, budget: &Budget) -> Result<Option<Lasso>, Halt> {
        let is_fair = !self.ctl.fairness().is_empty();
        is_fair.then(|| self.fair_lasso(id, state, budget)).transpose()
    }
}

/// What the table says, if it is small.
fn note(evaluation: &mut Evaluation, notes: &mut Notes, budget: &Budget) -> Result<(), Halt> {
    let (ctl, states) = (evaluation.ctl, evaluation.graph.len());
    if states == 0 || states * evaluation.graph.values(0).len() > MAX_NOTED {
        return Ok(());
    }
    for id in
        (0..=ctl.root()).filter(|id| matches!(ctl.op(*id), Op::Ex(_) | Op::Eu(..) | Op::Af(_)))
    {
        let formula = ctl.term(id, true);
        for state in 0..states as State {
            let Some(truth) = evaluation.truth(id, state, budget)? else { continue };
            let term = evaluation.graph.term(state);
            let (shape, holes) = Shape::of(&term, &|_| true);
            let number = |hole| if let Term::Number(number) = hole { Some(number) } else { None };
            let point: Point = holes.into_iter().filter_map(number).collect();
            notes.knowledge.add_state((id, &shape), &point, truth.then_some(0));
            if truth {
                let term = Term::call("sat", [term, formula.clone()]);
                notes.sets.push(StateSet { term, condition: Formula::constant(true) });
            }
        }
    }
    Ok(())
}
