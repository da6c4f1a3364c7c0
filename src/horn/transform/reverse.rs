//! Linear clauses run the other way: each predicate then holds what leads to `false`.

use super::lineage::LOST;
use crate::arith::number::Int;
use crate::base::budget::{Stop, charge};
use crate::horn::{Answer, Horn, HornClause, Inference, Refutation, Turn};
use crate::logic::Formula;
use crate::pipeline::{Transformation, Transformed};

/// Predicates and clauses keep their numbers, and each clause its variables.
pub(crate) static REVERSED: Transformation<Horn> = Transformation {
    name: "reversed",
    apply: |given, _| {
        given.require_linear()?;
        Ok(Some(Transformed::new(given.reversed(), |answer, _| Ok(answer.reversed()?))))
    },
};

impl Horn {
    pub(crate) fn require_linear(&self) -> Result<(), Stop> {
        let is_linear = self.clauses.iter().all(|clause| clause.body.len() <= 1);
        if is_linear { Ok(()) } else { Err(Stop::GaveUp("a clause has several atoms in its body")) }
    }

    /// Linear clauses with head and body swapped, so that facts and queries swap roles.
    pub(crate) fn reversed(&self) -> Horn {
        let turned = |clause: &HornClause| {
            charge(8 + clause.sorts.len() as u64 / 8);
            let (head, body) = (clause.body.first().cloned(), Vec::from_iter(clause.head.clone()));
            HornClause { head, body, ..clause.clone() }
        };
        let clauses = self.clauses.iter().map(turned).collect();
        Horn { predicates: self.predicates.clone(), clauses }
    }
}

impl Answer {
    /// From the answer for linear clauses to that for their reversal, or back.
    pub(crate) fn reversed(self) -> Result<Answer, Stop> {
        Ok(match self {
            Answer::Safe(model) => Answer::Safe(model.iter().map(Formula::negated).collect()),
            Answer::Unsafe(run) => Answer::Unsafe(backwards(&run).ok_or(LOST)?),
        })
    }
}

/// The chain of premises from `false` down to a fact.
fn backwards(run: &[Inference]) -> Option<Refutation> {
    let (mut next, mut result) = (run.len().checked_sub(1), Refutation::new());
    while let Some(at) = next {
        charge(8);
        next = run[at].premises().first().copied().filter(|premise| *premise < at);
        let last = result.len().checked_sub(1);
        result.push(match &run[at] {
            Inference::Step { clause, values, .. } => Inference::Step {
                clause: *clause,
                values: values.clone(),
                premises: Vec::from_iter(last),
            },
            Inference::Loop { cycle, count, .. } => {
                let turned = |turn: &Turn| Turn {
                    clause: turn.clause,
                    values: turn.at(&(count - &Int::ONE)),
                    stride: turn.stride.iter().map(|step| -step).collect(),
                };
                let cycle = cycle.iter().rev().map(turned).collect();
                Inference::Loop { premise: last?, cycle, count: count.clone() }
            }
        });
    }
    Some(result)
}
