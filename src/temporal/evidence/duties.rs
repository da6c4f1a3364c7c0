//! What the steps of a path owe to fairness, by the user's own clauses.

use super::knowledge::Knowledge;
use super::oracle::Oracle;
use super::trace::{Ending, Leg, Mark, Trace};
use crate::arith::linear::Polyhedron;
use crate::base::budget::Budget;
use crate::language::program::{Fair, Halt, Program, Shape, Symbol, Term};
use crate::language::query::solve_all;
use crate::temporal::fairness::Duties;
use crate::temporal::kripke::{Ctl, Id, States};
use std::sync::Arc;

/// Marks where the cycle of a path meets each assumption. False if it neglects one.
pub(crate) fn mark_fairness(
    trace: &mut Trace,
    (program, ctl): (&Arc<Program>, &Ctl),
    budget: &Budget,
) -> Result<bool, Halt> {
    let oracle = Oracle { program, ctl, knowledge: &Knowledge::default(), budget };
    let (cycle, mut marks) = (trace.cycle(), Vec::new());
    let Some(&(first, ..)) = cycle.first() else { return Ok(true) };
    for assumption in ctl.fairness() {
        let steps = cycle.iter().map(|(from, to, _)| (*from, trace.state(*from), trace.state(*to)));
        match oracle.meeting(&assumption.kind, first, &Vec::from_iter(steps))? {
            Some(mark) => marks.push(mark),
            None if matches!(trace.ending, Ending::Loop { .. }) => return Ok(false),
            None => {}
        }
    }
    marks.retain(|mark| !trace.marks.contains(mark));
    trace.marks.extend(marks);
    Ok(true)
}

fn action(kind: &Fair<Id>) -> Option<Symbol> {
    if let Fair::Weakly(action) | Fair::Strongly(action) = kind { Some(*action) } else { None }
}

impl Oracle<'_> {
    /// Why steps that repeat for ever are fair to one assumption.
    fn meeting(
        &self,
        kind: &Fair<Id>,
        first: usize,
        steps: &[(usize, &Term, &Term)],
    ) -> Result<Option<(usize, Mark)>, Halt> {
        let mut disabled = Vec::new();
        for &(at, state, next) in steps {
            match *kind {
                Fair::Often(condition) if self.truth(condition, state)? == Some(true) => {
                    return Ok(Some((at, Mark::Meets(self.ctl.term(condition, true)))));
                }
                Fair::Often(_) => {}
                Fair::Weakly(action) | Fair::Strongly(action) => {
                    if self.takes(action, state, next)? {
                        return Ok(Some((at, Mark::Takes(action))));
                    }
                    disabled.extend((!self.is_enabled(action, state)?).then_some(at));
                }
            }
        }
        Ok(action(kind).and_then(|action| match kind {
            _ if disabled.len() == steps.len() => Some((first, Mark::NeverEnables(action))),
            Fair::Weakly(_) => Some((*disabled.first()?, Mark::Disables(action))),
            _ => None,
        }))
    }

    pub(super) fn takes(&self, action: Symbol, state: &Term, next: &Term) -> Result<bool, Halt> {
        let atom = Term::apply(action, vec![state.clone(), next.clone()]);
        for solution in solve_all(self.program, &atom, &[], self.budget)? {
            if solution.constraint.sample(self.program.domain(), self.budget)?.found().is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn is_enabled(&self, action: Symbol, state: &Term) -> Result<bool, Halt> {
        for states in States::after(state, self.program, self.budget)? {
            for set in States::acted((action, state), &states.shape, self.program, self.budget)? {
                if states.sample_in(&set, self.program.domain(), self.budget)?.is_some() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Those of each step from a state.
    pub(super) fn duties(&self, state: &Term, steps: &[Leg]) -> Result<Vec<Duties>, Halt> {
        let assumptions = self.ctl.fairness();
        let (mut conditions, mut enabled) = (Vec::new(), Vec::new());
        for kind in assumptions.iter().map(|assumption| &assumption.kind) {
            if let Fair::Often(condition) = kind
                && self.truth(*condition, state)? == Some(true)
            {
                conditions.push(*condition);
            }
            let is_enabled = action(kind).map_or(Ok(false), |a| self.is_enabled(a, state))?;
            enabled.push(action(kind).filter(|_| is_enabled));
        }
        let of = |step: &Leg| {
            let takes = |action: &Option<Symbol>| {
                action.map_or(Ok(false), |action| self.takes(action, state, &step.state))
            };
            let taken = enabled.iter().map(takes).collect::<Result<Vec<_>, Halt>>()?;
            let is_true = |id| conditions.contains(&id);
            Ok(Duties::of(assumptions, is_true, |at| enabled[at].is_some(), |at| taken[at]))
        };
        steps.iter().map(of).collect()
    }

    /// Sets of successors that serve fairness, for a transition that leaves a choice.
    pub(super) fn fair_aims(&self, state: &Term, shape: &Shape) -> Result<Vec<Polyhedron>, Halt> {
        let mut aims = Vec::new();
        for assumption in self.ctl.fairness() {
            aims.extend(match assumption.kind {
                Fair::Often(condition) => self.aims(condition, true, shape)?,
                Fair::Weakly(action) | Fair::Strongly(action) => {
                    States::acted((action, state), shape, self.program, self.budget)?
                }
            });
        }
        Ok(aims)
    }
}
