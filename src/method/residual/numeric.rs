//! A safety goal over terms as clauses over numbers alone.
//!
//! Conjunctive definitions walk a list once for all the atoms that share it. It is then an
//! argument that nothing looks at, and goes. Any term that is left is dropped, which can only
//! make more derivable.

use super::plan::{STRATEGY, planned, run};
use super::program::{Residual, calls};
use super::tidy::tidy;
use crate::base::budget::Budget;
use crate::language::program::{Halt, Symbol, Term};
use crate::language::rules::{Mode, Rules};
use crate::method::generalize::classes::Classes;
use crate::method::specialize::Task;
use crate::method::unfold::{Draft, GoalKind};

/// A clause is not split into more cases than this by its disequations.
const CASES: usize = 64;

pub(crate) struct Numeric {
    /// Predicate 0 is the goal and rule 0 is γ1. The other rules have only positive premises, whose
    /// arguments are numbers and numeric variables.
    pub(crate) rules: Rules,
    /// If not, the root may be derivable here although it is not in the program.
    pub(crate) is_exact: bool,
}

/// `None` for a goal that is temporal, or is not that something is false.
pub(crate) fn numeric(task: Task, budget: &Budget) -> Result<Option<Numeric>, Halt> {
    let task = Some(task.conjunctive()).filter(|task| task.is_denial() && task.reach.is_some());
    let Some(task) = task else { return Ok(None) };
    let task = planned(task, STRATEGY, budget)?;
    let specializer = run(task, STRATEGY, |_| false, budget)?;
    let mut residual = tidy(&specializer, budget)?;
    let is_exact = residual.keep_calls_alone()? & !residual.erase_terms()?;
    let clauses = residual.predicates.iter_mut().flat_map(|own| &mut own.clauses);
    clauses.for_each(|clause| clause.numeric.fill(true));
    Ok(Some(Numeric { rules: residual.rules().0, is_exact }))
}

impl Residual<'_> {
    /// Splits each disequation of numbers, and drops the other tests. False if there were such.
    fn keep_calls_alone(&mut self) -> Result<bool, Halt> {
        let mut is_exact = true;
        for predicate in &mut self.predicates[self.root..] {
            for mut clause in std::mem::take(&mut predicate.clauses) {
                let mut cases = vec![clause.constraint.clone()];
                for goal in std::mem::take(&mut clause.goals) {
                    self.budget.poll()?;
                    let sides = match &goal.kind {
                        GoalKind::Folded(call) if matches!(call.mode, Mode::Positive) => {
                            clause.goals.push(goal);
                            continue;
                        }
                        GoalKind::Waiting(test) if cases.len() < CASES => {
                            test.cases(&mut clause.bindings(), &clause.constraint)?
                        }
                        _ => None,
                    };
                    is_exact &= sides.is_some();
                    if let Some(sides) = sides {
                        cases = cases
                            .iter()
                            .flat_map(|case| sides.iter().map(|s| case.meet(s)))
                            .collect();
                        cases.retain(|case| case.is_satisfiable());
                    }
                }
                let case = |constraint| Draft { constraint, ..clause.clone() };
                predicate.clauses.extend(cases.into_iter().map(case));
            }
        }
        Ok(is_exact)
    }

    /// Erases each argument that a term other than a number can reach. True if there was one.
    fn erase_terms(&mut self) -> Result<bool, Halt> {
        let symbols: Vec<Symbol> =
            self.specializer.rules().predicates.iter().map(|p| p.symbol).collect();
        let atom = |index: usize, args: &[Term]| Term::apply(symbols[index], args.into());
        let classes = Classes::of(self.clauses().map(|(index, clause)| {
            let body = calls(clause).map(|(_, call)| atom(call.atom.predicate, &call.atom.args));
            body.chain([atom(index, &clause.head)]).collect()
        }));
        let goes = |(index, own): (usize, &super::program::Predicate)| {
            let functor =
                crate::language::program::Functor { symbol: symbols[index], arity: own.args.len() };
            (0..functor.arity).map(|at| classes.is_symbolic((functor, at))).collect()
        };
        let erasure = self.predicates.iter().enumerate().map(goes).collect();
        self.erase_all(&erasure)
    }
}
