//! From a plan to a refutation with concrete values, which is checked on the input.

use super::builder::Builder;
use super::copy::Copier;
use super::evaluate::{Fact, Instance, Valuation};
use super::nonlinear::Tangent;
use super::plan::{Plan, Step};
use super::simplify::simplified;
use super::solver::{Found, Solver};
use super::system::{Atom, Clause, System};
use super::terms::Function;
use super::value::Value;
use crate::arith::linear::{Expr, Relation, Var};
use crate::base::budget::{Budget, Stop};
use crate::logic::Formula;

/// Up to so many steps, one that is a premise twice may have other values each time.
const UNSHARED_STEPS: usize = 400;

pub(crate) enum Replay {
    Confirmed(Vec<Fact>),
    /// No values were found. These points of products had a part in that.
    Spurious(Vec<Tangent>),
    /// The values that were found refute the clauses only if an unspecified term has one too.
    Unspecified,
}

/// `sliced` is what slicing made of `input`.
pub(crate) fn replay(
    input: &System,
    sliced: &System,
    plan: &Plan,
    budget: &Budget,
) -> Result<Replay, Stop> {
    let plan = plan.unshared(UNSHARED_STEPS);
    let (whole, owners) = joined(sliced, &plan, budget)?;
    let Some(whole) = simplified(&input.types, whole, budget)? else {
        return Ok(Replay::Spurious(Vec::new()));
    };
    let mut solver = Solver::new(Builder::resume(&input.types, &whole.vars));
    solver.to.facts.push(whole.constraint.clone());
    let Some(values) = solve(&mut solver, budget)? else {
        return Ok(Replay::Spurious(solver.tangents));
    };
    let free = |var: Var| values[var as usize].clone();
    let valuation = Valuation::new(&input.types, &whole.vars, free, budget)?;
    let instance =
        |Step { clause, premises }| Instance { clause, values: Default::default(), premises };
    let mut refutation: Vec<Instance> = plan.steps.into_iter().map(instance).collect();
    for ((step, var), term) in owners.into_iter().zip(whole.head.iter().flat_map(|h| &h.args)) {
        refutation[step].values.extend(valuation.term(term).map(|value| (var, value)));
    }
    Ok(input.confirm(&refutation, budget)?.map_or(Replay::Unspecified, Replay::Confirmed))
}

/// The steps as one clause. Its head has their free variables, of which the list says whose they are.
fn joined(
    system: &System,
    plan: &Plan,
    budget: &Budget,
) -> Result<(Clause, Vec<(usize, Var)>), Stop> {
    let mut to = Builder::new(&system.types);
    let (mut heads, mut owners, mut args) = (Vec::<Vec<Expr>>::new(), Vec::new(), Vec::new());
    for (at, Step { clause, premises }) in plan.steps.iter().enumerate() {
        budget.poll()?;
        let Clause { vars, head, body, constraint, .. } = &*system.clauses[*clause];
        let mut copier = Copier::new(vars);
        for (atom, premise) in body.iter().zip(premises) {
            copier.unify(&mut to, &atom.args, &heads[*premise]);
        }
        copier.assert(&mut to, constraint);
        heads.push(head.as_ref().map_or(Vec::new(), |head| copier.terms(&mut to, &head.args)));
        for (var, term) in copier.met() {
            owners.push((at, var));
            args.push(term.clone());
        }
    }
    Ok((to.finish(Some(Atom { predicate: 0, args }), Vec::new(), None), owners))
}

/// Values under which as many terms as can be are specified.
fn solve(solver: &mut Solver, budget: &Budget) -> Result<Option<Vec<Value>>, Stop> {
    let calls: Vec<_> = solver.to.vars.iter().filter_map(|var| var.call.clone()).collect();
    let to = &mut solver.to;
    let wishes = calls.iter().filter_map(|call| match call.function {
        Function::Field(case, _) => Some(to.has_case(&call.args[0], case)),
        Function::Quotient | Function::Div | Function::Mod => {
            Some(to.compare(&call.args[1], Relation::Eq, &Expr::from(0)).negated())
        }
        _ => None,
    });
    let mut wishes: Vec<Formula> = wishes.filter(|wish| wish.truth().is_none()).collect();
    loop {
        match solver.check(&wishes, budget)? {
            Found::Values(values) => return Ok(Some(values)),
            Found::Conflict(core) if !core.is_empty() => drop(wishes.remove(core[core.len() - 1])),
            _ => return Ok(None),
        }
    }
}
