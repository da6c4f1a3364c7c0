//! The built-ins `ts/2` and `ts_infinite/1`, derived from `t/2`.

use super::cell::Cell;
use super::context::Context;
use super::machine::{Machine, Outcome};
use super::region::Numbering;
use super::successors::{OPEN_SOURCE, transitions};
use super::{Move, has_lists, split};
use crate::arith::linear::{Constraint, Expr, Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Functor, Halt, Shape, Term};

fn as_expr(hole: &Term) -> Option<Expr> {
    if let Term::Number(value) = hole {
        Some(Expr::number(value))
    } else {
        hole.as_var().map(Expr::var)
    }
}

impl Machine {
    /// The solutions of a call that has no clauses: none, unless it is derived from `t/2`.
    pub(super) fn derived(
        &mut self,
        functor: Functor,
        context: &Context,
    ) -> Result<Vec<Outcome>, Halt> {
        let (state, list) = match (functor.symbol.name(), &self.args[..]) {
            ("ts", &[state, list]) => (state, Some(self.heap.resolve(list)?)),
            ("ts_infinite", &[state]) => (state, None),
            _ => return Ok(Vec::new()),
        };
        if context.program.defines("ts", 2) {
            return Ok(Vec::new());
        }
        let (domain, budget) = (self.store.domain(), context.budget);
        let state = self.heap.resolve(state)?;
        self.declare_counters(&state, context)?;
        let (shape, holes) = Shape::of(&state, &|var| self.heap.is_numeric(var));
        let moves = context.moves.of(&shape, context.nested()?)?;
        if has_lists(&moves, domain, budget)? != list.is_some() {
            return Ok(Vec::new());
        }
        let holes: Vec<Expr> = holes.iter().filter_map(as_expr).collect();
        let steps: Vec<_> = moves.iter().map(|step| self.take_move(step, &holes)).collect();
        let Some(list) = list else {
            let outcome = |(_, constraints)| Outcome { constraints, unify: None };
            return Ok(steps.into_iter().map(outcome).collect());
        };
        let cases = split(&moves, &self.values_of(&holes, budget)?, domain, budget)?;
        let outcomes = cases.iter().map(|case| {
            let taken = case.enabled.iter().map(|index| &steps[*index]);
            let targets = Term::list(taken.clone().map(|step| step.0.clone()), Term::nil());
            let guard = case.guard.constraints();
            let guard = guard.map(|row| row.substituted(|hole| holes[hole as usize].clone()));
            let constraints = guard.chain(taken.flat_map(|step| step.1.clone())).collect();
            Outcome { constraints, unify: Some((list.clone(), targets)) }
        });
        Ok(outcomes.collect())
    }

    /// Takes a free variable of `state` as a number, if that is how `t/2` uses it.
    fn declare_counters(&mut self, state: &Term, context: &Context) -> Result<(), Halt> {
        let (shape, args) = Shape::of(state, &|var| self.heap.is_numeric(var));
        if shape.is_closed() {
            return Ok(());
        }
        let solutions = transitions(&shape, context.nested()?)?;
        let (skeleton, holes) = Shape::of(&shape.general(), &|_| true);
        for solution in solutions {
            let (used, values) = Shape::of(&solution.atom.args()[0], &|_| true);
            if used != skeleton {
                return Err(OPEN_SOURCE.into());
            }
            let is_number =
                |value: &Term| value.as_var().is_none_or(|v| solution.numeric[v as usize]);
            let numbers = holes.iter().zip(&values).filter(|(_, value)| is_number(value));
            for var in numbers.filter_map(|(hole, _)| hole.as_var()) {
                args[var as usize].as_var().map(|var| self.heap.numeric(Cell::at(var)));
            }
        }
        Ok(())
    }

    /// The target of a move from the state with these `holes`, and what the move asks.
    fn take_move(&mut self, step: &Move, holes: &[Expr]) -> (Term, Vec<Constraint>) {
        let mut values = holes.to_vec();
        values.resize_with(step.width as usize, || Expr::var(self.heap.fresh_numeric()));
        let value = |var: Var| values[var as usize].clone();
        let target = step.target.fill(|hole| {
            let arg = value(step.args[hole as usize]);
            arg.as_var().map_or_else(|| Term::Number(arg.value(&[])), Term::Var)
        });
        (target, step.constraint.constraints().map(|row| row.substituted(value)).collect())
    }

    /// A set that holds every tuple of values that the store allows `exprs`.
    fn values_of(&mut self, exprs: &[Expr], budget: &Budget) -> Result<Polyhedron, Stop> {
        let mut vars = Numbering::of(exprs.iter().filter_map(Expr::as_var));
        let mut set = self.store.region(&mut vars, budget)?.polyhedron;
        let args: Vec<Var> = (vars.len()..).take(exprs.len()).collect();
        set.extend(args.iter().zip(exprs).map(|(arg, expr)| match expr.as_var() {
            Some(var) => Constraint::equate(*arg, vars.number(var)),
            None => Constraint::assign(*arg, &expr.value(&[])),
        }));
        Ok(set.image(&args, self.store.domain(), budget)?.polyhedron)
    }
}
