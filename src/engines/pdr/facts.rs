//! Derivable cubes, and the ground derivation that they promise.

use super::context::Fact;
use super::rule::UNDECIDED;
use super::search::Search;
use crate::arith::linear::{Constraint, Expr, Point, Relation};
use crate::base::budget::Stop;
use crate::horn::{Inference, Refutation};
use crate::logic::smt::{Instance, Lit, Outcome, Solver};
use rustc_hash::FxHashMap;

/// A predicate and a point.
type Ground = (usize, Point);

enum Task {
    /// Derive this point of this fact.
    Derive(Ground, usize),
    /// The premises are derived: record this instance of this rule.
    Record(Ground, usize, Point),
}

impl Search<'_> {
    /// Once `false` has a fact.
    pub(super) fn derivation(&self) -> Result<Refutation, Stop> {
        let mut derivation = Refutation::new();
        let mut done: FxHashMap<Ground, usize> = FxHashMap::default();
        let mut tasks = vec![Task::Derive((self.falsity(), Point::new()), 0)];
        while let Some(task) = tasks.pop() {
            self.budget.poll()?;
            match task {
                Task::Derive(ground, _) if done.contains_key(&ground) => {}
                Task::Derive(ground, fact) => {
                    let fact = &self.summaries[ground.0].facts[fact];
                    let model = self.instantiate(fact, &ground.1)?;
                    tasks.push(Task::Record(ground, fact.rule, model.clone()));
                    for (call, premise) in
                        self.rules[fact.rule].body.iter().zip(&fact.premises).rev()
                    {
                        tasks.push(Task::Derive((call.predicate, call.point(&model)), *premise));
                    }
                }
                Task::Record(ground, clause, model) => {
                    let rule = &self.rules[clause];
                    let premises =
                        rule.body.iter().map(|c| done.get(&(c.predicate, c.point(&model))));
                    let premises = premises
                        .map(Option::<&usize>::copied)
                        .collect::<Option<_>>()
                        .ok_or(UNDECIDED)?;
                    done.insert(ground, derivation.len());
                    derivation.push(Inference::Step {
                        clause,
                        values: rule.instance(&model),
                        premises,
                    });
                }
            }
        }
        Ok(derivation)
    }

    /// A solution of the fact's rule that has `point` for its head.
    fn instantiate(&self, fact: &Fact, point: &Point) -> Result<Point, Stop> {
        let rule = &self.rules[fact.rule];
        let mut solver = Solver::new(&rule.sorts);
        for (arg, value) in rule.head.args.iter().zip(point) {
            let same =
                solver.constraint(&Constraint::compare(arg, Relation::Eq, &Expr::number(value)));
            solver.add_clause(Lit::TRUE, &[same]);
        }
        for (call, premise) in rule.body.iter().zip(&fact.premises) {
            let cube = self.summaries[call.predicate].facts[*premise].cube.formula();
            solver.assert_if(Lit::TRUE, &cube, &mut Instance::new(call.args.clone()));
        }
        solver.assert(&rule.constraint);
        if solver.check(&[], &self.budget)? == Outcome::Sat {
            Ok(solver.model())
        } else {
            Err(UNDECIDED)
        }
    }
}
