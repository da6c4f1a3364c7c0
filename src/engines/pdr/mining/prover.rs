//! The solver of one rule, for questions about formulas of its predicates.

use crate::arith::linear::Point;
use crate::base::budget::{Budget, Stop};
use crate::engines::pdr::rule::Rule;
use crate::logic::Formula;
use crate::logic::smt::{Instance, Lit, Outcome, Solver};

pub(super) enum Search {
    /// The head of a solution.
    Found(Point),
    Empty,
    Open,
}

pub(super) struct Prover<'a> {
    rule: &'a Rule,
    solver: Solver,
    head: Instance,
    body: Vec<Instance>,
}

impl<'a> Prover<'a> {
    pub(super) fn new(rule: &'a Rule) -> Self {
        let mut solver = Solver::new(&rule.sorts);
        solver.assert(&rule.constraint);
        let body = rule.body.iter().map(|call| Instance::new(call.args.clone())).collect();
        Prover { rule, solver, head: Instance::new(rule.head.args.clone()), body }
    }

    /// The literal that each atom of the body satisfies its formula.
    pub(super) fn in_body(&mut self, formulas: &[Formula]) -> Lit {
        let atoms = formulas.iter().zip(&mut self.body);
        let lits = atoms.map(|(formula, at)| self.solver.literal_in(formula, at)).collect();
        self.solver.and(lits)
    }

    pub(super) fn in_head(&mut self, formula: &Formula) -> Lit {
        self.solver.literal_in(formula, &mut self.head)
    }

    pub(super) fn find(
        &mut self,
        lits: &[Lit],
        conflicts: u64,
        budget: &Budget,
    ) -> Result<Search, Stop> {
        Ok(match self.solver.check_within(lits, conflicts, budget)? {
            Outcome::Sat => Search::Found(self.rule.head.point(&self.solver.model())),
            Outcome::Unsat => Search::Empty,
            Outcome::Unknown => Search::Open,
        })
    }
}
