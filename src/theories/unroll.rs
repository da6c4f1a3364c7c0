//! Looks for a plan that replays, where the abstractions offer only others: a replay in which each
//! step has a choice of clauses.
//!
//! A *goal* is an atom that a derivation may need. One whose clauses have not been added is assumed
//! not to be needed, and those whose assumptions stand in the way get their clauses next.

use super::builder::{Builder, implies};
use super::plan::Plan;
use super::recover::Recovery;
use super::solver::{Found, Solver};
use super::system::{Atom, System};
use super::types::Type;
use super::value::Value;
use crate::arith::linear::{Expr, Var};
use crate::base::budget::{Budget, Stop};
use crate::base::stack::deep;
use crate::logic::Formula;
use rustc_hash::FxHashMap;

const EXHAUSTED: Stop = Stop::GaveUp("it found no refutation");

struct Goal {
    /// `None` is `false`.
    predicate: Option<usize>,
    /// Its place in the tree of a derivation. Goals that share one exclude each other.
    place: usize,
    args: Vec<Expr>,
    is_needed: Formula,
    /// For each of its clauses: that, the variable that chooses it, and the goals of its body.
    choices: Vec<(usize, Var, Vec<usize>)>,
}

/// It can be taken up again after its budget has stopped it.
pub(crate) struct Unrolling<'a> {
    system: &'a System,
    solver: Solver<'a>,
    goals: Vec<Goal>,
    /// The goals without clauses.
    frontier: Vec<usize>,
    /// The place of each atom of a body, by the place of the head.
    places: FxHashMap<(usize, usize), usize>,
    by_place: FxHashMap<(usize, Option<usize>), usize>,
}

impl<'a> Unrolling<'a> {
    pub(crate) fn new(system: &'a System) -> Unrolling<'a> {
        let (goals, frontier, places, by_place) = Default::default();
        let solver = Solver::new(Builder::new(&system.types));
        let mut this = Unrolling { system, solver, goals, frontier, places, by_place };
        let root = this.goal(0, None);
        this.solver.to.facts.push(this.goals[root].is_needed.clone());
        this
    }

    pub(crate) fn search(&mut self, budget: &Budget) -> Result<Plan, Stop> {
        loop {
            budget.poll()?;
            let assumed: Vec<Formula> =
                self.frontier.iter().map(|goal| self.goals[*goal].is_needed.negated()).collect();
            match self.solver.check(&assumed, budget)? {
                Found::Values(values) => {
                    let mut plan = Plan::default();
                    return self.follow(0, &values, &mut plan).map(|_| plan).ok_or(EXHAUSTED);
                }
                Found::Conflict(core) if !core.is_empty() => {
                    let goals: Vec<usize> = core.iter().map(|at| self.frontier[*at]).collect();
                    self.frontier.retain(|goal| !goals.contains(goal));
                    goals.into_iter().for_each(|goal| self.expand(goal));
                }
                _ => return Err(EXHAUSTED),
            }
        }
    }

    fn goal(&mut self, place: usize, predicate: Option<usize>) -> usize {
        *self.by_place.entry((place, predicate)).or_insert_with(|| {
            let to = &mut self.solver.to;
            let kinds = predicate.iter().flat_map(|at| &self.system.predicates[*at].kinds);
            let args = kinds.map(|kind| to.any(*kind)).collect();
            let flag = to.variable(Type::Bool);
            let is_needed = to.truth(&flag);
            self.frontier.push(self.goals.len());
            self.goals.push(Goal { predicate, place, args, is_needed, choices: Vec::new() });
            self.goals.len() - 1
        })
    }

    fn expand(&mut self, goal: usize) {
        for (at, clause) in self.system.clauses.iter().enumerate() {
            if clause.defines() == self.goals[goal].predicate {
                let choice = self.choice(goal, at);
                self.goals[goal].choices.push(choice);
            }
        }
        let Goal { is_needed, choices, .. } = &self.goals[goal];
        let some = Formula::or(choices.iter().map(|choice| Formula::flag(choice.1)));
        self.solver.to.facts.push(implies(is_needed, some));
    }

    fn choice(&mut self, goal: usize, at: usize) -> (usize, Var, Vec<usize>) {
        let clause = &self.system.clauses[at];
        let below = |(position, atom): (usize, &Atom)| {
            let next = self.places.len() + 1;
            let place = *self.places.entry((self.goals[goal].place, position)).or_insert(next);
            self.goal(place, Some(atom.predicate))
        };
        let premises: Vec<usize> = clause.body.iter().enumerate().map(below).collect();
        let to = &mut self.solver.to;
        let outer = std::mem::take(&mut to.facts);
        let goals = premises.iter().chain([&goal]).map(|goal| &self.goals[*goal]);
        let args: Vec<Expr> = clause.atoms().flat_map(|atom| atom.args.clone()).collect();
        let values: Vec<Expr> = goals.flat_map(|goal| goal.args.clone()).collect();
        let mut copier = Recovery::of(&clause.vars, to, &args, &values).copier();
        copier.unify(to, &args, &values);
        copier.assert(to, &clause.constraint);
        to.facts.extend(premises.iter().map(|goal| self.goals[*goal].is_needed.clone()));
        let holds = Formula::and(std::mem::replace(&mut to.facts, outer));
        let flag = to.variable(Type::Bool);
        to.facts.push(implies(&to.truth(&flag), holds));
        (at, flag.as_var().unwrap_or_default(), premises)
    }

    fn follow(&self, goal: usize, values: &[Value], plan: &mut Plan) -> Option<usize> {
        let mut choices = self.goals[goal].choices.iter();
        let (clause, _, premises) = choices.find(|c| values[c.1 as usize] == Value::from(1))?;
        let premises = premises.iter().map(|goal| deep(|| self.follow(*goal, values, plan)));
        let premises = premises.collect::<Option<_>>()?;
        Some(plan.push(*clause, premises))
    }
}
