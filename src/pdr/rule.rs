//! Clauses with their equations solved, so that an argument is an expression.

use crate::budget::{Budget, Stop};
use crate::horn::{Application, Formula, Horn, HornClause, Sort};
use crate::linear::{Expr, Point};
use crate::number::Rat;
use crate::smt::{Literal, solve_equations};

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
        let values = solve_equations(clause, true, budget)?;
        let call = |atom: &Application| Call {
            predicate: atom.predicate,
            args: atom.args.iter().map(|var| values[*var as usize].clone()).collect(),
        };
        Ok(Rule {
            sorts: clause.sorts.clone(),
            head: clause.head.as_ref().map_or(Call { predicate: falsity, args: Vec::new() }, call),
            body: clause.body.iter().map(call).collect(),
            constraint: clause.constraint.substituted(|var| values[var as usize].clone()),
            values,
        })
    }

    /// The values of the clause's own variables.
    pub(super) fn instance(&self, model: &[Rat]) -> Point {
        self.values.iter().map(|value| value.value(model)).collect()
    }
}
