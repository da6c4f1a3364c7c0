//! Which clauses a refutation applies, without its values.

use crate::base::budget::Stop;
use crate::base::stack::deep;
use crate::horn::{Inference, Refutation};

const MAX_STEPS: usize = 100_000;
const TOO_LONG: Stop = Stop::GaveUp("its refutation has too many steps to replay");

#[derive(Clone, Debug)]
pub(super) struct Step {
    pub(super) clause: usize,
    /// For each atom of its body, an earlier step.
    pub(super) premises: Vec<usize>,
}

/// The last step derives `false`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Plan {
    pub(super) steps: Vec<Step>,
}

impl Plan {
    pub(super) fn push(&mut self, clause: usize, premises: Vec<usize>) -> usize {
        self.steps.push(Step { clause, premises });
        self.steps.len() - 1
    }

    /// With each loop written out.
    pub(super) fn of(refutation: &Refutation) -> Result<Plan, Stop> {
        let (mut plan, mut places) = (Plan::default(), Vec::<usize>::new());
        for inference in refutation {
            let premises: Vec<usize> = inference.premises().iter().map(|at| places[*at]).collect();
            places.push(match inference {
                Inference::Step { clause, .. } => plan.push(*clause, premises),
                Inference::Loop { cycle, count, .. } => {
                    let count = count.to_i64().map_or(usize::MAX, |count| count as usize);
                    let length = count.saturating_mul(cycle.len());
                    if length.saturating_add(plan.steps.len()) > MAX_STEPS {
                        return Err(TOO_LONG);
                    }
                    let turns = cycle.iter().cycle().take(length);
                    turns.fold(premises[0], |last, turn| plan.push(turn.clause, vec![last]))
                }
            });
        }
        Ok(plan)
    }

    /// The plan in which `translate` has made steps for each step, from its clause and premises.
    pub(super) fn translated(
        &self,
        mut translate: impl FnMut(&mut Plan, usize, Vec<usize>) -> usize,
    ) -> Plan {
        let (mut plan, mut places) = (Plan::default(), Vec::<usize>::new());
        for Step { clause, premises } in &self.steps {
            let premises = premises.iter().map(|at| places[*at]).collect();
            places.push(translate(&mut plan, *clause, premises));
        }
        plan
    }

    /// The steps that the last one needs. Where a step is a premise twice, the two may need
    /// different values, so it is repeated for as long as there are fewer than `limit` steps.
    pub(super) fn unshared(&self, limit: usize) -> Plan {
        let (mut plan, mut copies) = (Plan::default(), vec![None; self.steps.len()]);
        if let Some(last) = self.steps.len().checked_sub(1) {
            self.copy(last, limit, &mut plan, &mut copies);
        }
        plan
    }

    fn copy(&self, at: usize, limit: usize, to: &mut Plan, copies: &mut [Option<usize>]) -> usize {
        if let Some(copy) = copies[at].filter(|_| to.steps.len() >= limit) {
            return copy;
        }
        let Step { clause, premises } = &self.steps[at];
        let premises =
            premises.iter().map(|at| deep(|| self.copy(*at, limit, to, copies))).collect();
        *copies[at].insert(to.push(*clause, premises))
    }
}
