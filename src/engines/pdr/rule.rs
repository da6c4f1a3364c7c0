//! Clauses with their equations solved, so that an argument is an expression.

use crate::arith::linear::{Expr, Point};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::{Application, Horn, HornClause, Interpretation};
use crate::logic::Cube;
use crate::logic::smt::{Instance, Lit, Solver};
use crate::logic::{Formula, Literal, Sort};

pub(super) const UNDECIDED: Stop = Stop::GaveUp("a question about integers was left open");

/// A predicate applied to expressions. `false` is the predicate after the last.
pub(super) struct Call {
    pub(super) predicate: usize,
    pub(super) args: Vec<Expr>,
}

pub(super) struct Rule {
    pub(super) sorts: Vec<Sort>,
    /// What each variable of the clause has become.
    values: Vec<Expr>,
    pub(super) head: Call,
    pub(super) body: Vec<Call>,
    pub(super) constraint: Formula,
    /// If the body has the head's predicate: for each argument, the constant that is added to it.
    shifts: Option<Vec<Option<Rat>>>,
}

impl Call {
    /// A literal about the predicate's arguments, as one about the rule's variables.
    pub(super) fn apply(&self, literal: &Literal) -> Literal {
        literal.substituted(|var| self.args[var as usize].clone())
    }

    pub(super) fn point(&self, model: &[Rat]) -> Point {
        self.args.iter().map(|arg| arg.value(model)).collect()
    }
}

impl Rule {
    /// One for each clause, in order.
    pub(super) fn all(horn: &Horn, budget: &Budget) -> Result<Vec<Rule>, Stop> {
        horn.clauses.iter().map(|clause| Rule::new(clause, horn.predicates.len(), budget)).collect()
    }

    fn new(clause: &HornClause, falsity: usize, budget: &Budget) -> Result<Rule, Stop> {
        let values = clause.solved(true, budget)?;
        let call = |atom: &Application| Call {
            predicate: atom.predicate,
            args: atom.args.iter().map(|var| values[*var as usize].clone()).collect(),
        };
        let head = clause.head.as_ref().map_or(Call { predicate: falsity, args: Vec::new() }, call);
        let body: Vec<Call> = clause.body.iter().map(call).collect();
        let shifts = body.iter().find(|call| call.predicate == head.predicate).map(|call| {
            head.args.iter().zip(&call.args).map(|(new, old)| (new - old).as_number()).collect()
        });
        Ok(Rule {
            sorts: clause.sorts.clone(),
            head,
            body,
            shifts,
            constraint: clause.constraint.substituted(|var| values[var as usize].clone()),
            values,
        })
    }

    /// Whether the head is plainly in `cube`, or in any larger one made of its literals, only if an
    /// atom of the body is.
    pub(super) fn never_enters(&self, cube: &Cube) -> bool {
        let Some(shifts) = &self.shifts else { return false };
        cube.literals().iter().all(|literal| {
            charge(2 + 2 * literal.form().terms().len() as u64);
            let shift = literal.form().terms().iter().try_fold(Rat::ZERO, |sum, (var, factor)| {
                Some(sum + Rat::from(factor) * shifts[*var as usize].as_ref()?)
            });
            shift.is_some_and(|shift| {
                shift.is_zero() || shift.is_positive() && literal.linear().is_some()
            })
        })
    }

    /// A solver that asserts the constraint, and `known` of the body.
    pub(super) fn solver(&self, known: &Interpretation) -> Solver {
        let mut solver = Solver::new(&self.sorts);
        solver.assert(&self.constraint);
        for call in &self.body {
            let at = &mut Instance::new(call.args.clone());
            solver.assert_if(Lit::TRUE, &known[call.predicate], at);
        }
        solver
    }

    /// The values of the clause's own variables.
    pub(super) fn instance(&self, model: &[Rat]) -> Point {
        self.values.iter().map(|value| value.value(model)).collect()
    }
}
