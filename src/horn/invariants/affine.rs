//! The cheapest invariants: Karr's affine equalities, with a bound on each side of each argument.

use crate::arith::linear::{Constraint, Domain, Expr, Form, Polyhedron, Relation, Solver, Var};
use crate::arith::number::Int;
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::convex::System;
use crate::horn::convex::{ConvexClause, applied};
use crate::horn::{Application, Horn};
use std::collections::BTreeSet;

/// How often a bound may move before it jumps to zero or is dropped.
const PATIENCE: u8 = 2;

/// For each predicate a polyhedron, such that together they satisfy every clause with a head.
pub(crate) fn affine(horn: &Horn, budget: &Budget) -> Result<Vec<Polyhedron>, Stop> {
    equalities_and_bounds(&System::new(horn, budget)?, budget)
}

pub(crate) fn equalities_and_bounds(
    system: &System,
    budget: &Budget,
) -> Result<Vec<Polyhedron>, Stop> {
    let (uses, ranks) = (system.uses(), system.ranks());
    let mut states: Vec<Option<State>> = vec![None; system.arities.len()];
    // A rule that is woken behind the current one waits for the next sweep.
    let facts = (0..system.rules.len()).filter(|index| system.rules[*index].body.is_empty());
    let mut pending: BTreeSet<_> = facts.map(|index| (0, 0, index)).collect();
    while let Some((rank, sweep, index)) = pending.pop_first() {
        budget.poll()?;
        let rule = &system.rules[index];
        let Some(head) = &rule.head else { continue };
        let Some(state) = step(rule, head, &states, system.domain, budget)? else { continue };
        states[head.predicate] = Some(state);
        let next = ranks[head.predicate];
        let sweep = |user: usize| if next == rank { sweep + usize::from(user <= index) } else { 0 };
        charge(2 * uses[head.predicate].len() as u64);
        pending.extend(uses[head.predicate].iter().map(|user| (next, sweep(*user), *user)));
    }
    Ok(states.into_iter().map(|state| state.map_or_else(Polyhedron::empty, State::set)).collect())
}

#[derive(Clone)]
struct State {
    equations: Polyhedron,
    /// The lower and the upper bound of each argument.
    bounds: Vec<[Bound; 2]>,
}

#[derive(Clone, Default)]
struct Bound {
    /// Over the variable 0.
    limit: Option<Constraint>,
    moves: u8,
}

impl State {
    fn limits(&self, position: usize, var: Var) -> impl Iterator<Item = Constraint> {
        self.bounds[position].iter().flat_map(move |b| b.limit.as_ref().map(|c| c.renamed(|_| var)))
    }

    fn set(self) -> Polyhedron {
        let limits = (0..self.bounds.len()).flat_map(|index| self.limits(index, index as Var));
        self.equations.with(limits)
    }
}

/// `-var` for the lower side, `var` for the upper.
fn outward(var: Var, side: usize) -> Form {
    Form::new([(var, Int::from(2 * side as i64 - 1))], Int::ZERO)
}

/// The state of the head once it takes in what `rule` derives, if that changes it.
fn step(
    rule: &ConvexClause,
    head: &Application,
    states: &[Option<State>],
    domain: Domain,
    budget: &Budget,
) -> Result<Option<State>, Stop> {
    let premises = rule.body.iter().map(|atom| states[atom.predicate].as_ref());
    let Some(premises) = premises.collect::<Option<Vec<&State>>>() else { return Ok(None) };
    let Some(context) = Context::new(rule, &premises, domain) else { return Ok(None) };
    let Some(old) = &states[head.predicate] else {
        let image = context.equations.image(&head.args, Domain::Rational, budget)?.polyhedron;
        let bound = |var, side| Ok(Bound { limit: context.limit(var, side, budget)?, moves: 0 });
        let bounds = head.args.iter().map(|var| Ok([bound(*var, 0)?, bound(*var, 1)?]));
        let bounds = bounds.collect::<Result<_, Stop>>()?;
        return Ok(Some(State { equations: image, bounds }));
    };
    let is_loop = rule.body.first().is_some_and(|atom| atom.predicate == head.predicate);
    let is_kept = |position: Var| is_loop && head.args[position as usize] == position;
    let is_touched = |equation: &Constraint| !equation.vars().all(is_kept);
    let mut new = old
        .equations
        .surviving(is_touched, &head.args, &context.equations)
        .map(|equations| State { equations, bounds: old.bounds.clone() });
    let mut entailment = context.bounded.entailment();
    for (position, var) in head.args.iter().enumerate().filter(|(i, _)| !is_kept(*i as Var)) {
        for (side, bound) in old.bounds[position].iter().enumerate() {
            let Some(limit) = &bound.limit else { continue };
            if context.inherited(*var, side) == Some(limit)
                || entailment.entails(&limit.renamed(|_| *var))
            {
                continue;
            }
            if let Some(moved) = bound.moved(context.limit(*var, side, budget)?, side) {
                new.get_or_insert_with(|| old.clone()).bounds[position][side] = moved;
            }
        }
    }
    Ok(new)
}

impl Bound {
    /// The bound once it admits all that `limit` does, if it did not.
    fn moved(&self, limit: Option<Constraint>, side: usize) -> Option<Bound> {
        let Some(limit) = limit else { return Some(Bound::default()) };
        let set = Polyhedron::from_iter([limit.clone()]);
        if set.entails(self.limit.as_ref()?) {
            return None;
        }
        let sign = Constraint::new(outward(0, side), Relation::Le);
        let limit =
            if self.moves < PATIENCE { Some(limit) } else { set.entails(&sign).then_some(sign) };
        Some(Bound { limit, moves: self.moves + 1 })
    }
}

/// What is known of a rule's variables. The two halves meet only in the guard, to stay small.
struct Context<'a> {
    /// The equations of the guard and of the premises.
    equations: Polyhedron,
    /// The guard, with the bounds of its own variables.
    bounded: Polyhedron,
    inputs: Vec<&'a [Bound; 2]>,
    in_guard: Vec<bool>,
    domain: Domain,
}

impl<'a> Context<'a> {
    /// `None` if the rule cannot apply.
    fn new(rule: &ConvexClause, premises: &[&'a State], domain: Domain) -> Option<Context<'a>> {
        charge(10 + rule.sorts.len() as u64 / 2);
        let mut in_guard = vec![false; rule.sorts.len()];
        rule.guard
            .constraints()
            .flat_map(Constraint::vars)
            .for_each(|v| in_guard[v as usize] = true);
        let mut bounded = rule.guard.clone();
        for (atom, state) in rule.body.iter().zip(premises) {
            for (position, var) in atom.args.iter().enumerate() {
                if in_guard[*var as usize] {
                    bounded.extend(state.limits(position, *var));
                }
            }
        }
        if !bounded.is_satisfiable() {
            return None;
        }
        let mut equations =
            premises.first().map(|state| state.equations.with([])).unwrap_or_default();
        for (atom, state) in rule.body.iter().zip(premises).skip(1) {
            equations.extend(applied(&state.equations, &atom.args));
        }
        equations.extend(bounded.equations().iter().cloned());
        let denied = |row: &Constraint| equations.reduce(row).truth() == Some(false);
        if equations.is_plainly_empty() || rule.guard.inequations().iter().any(denied) {
            return None;
        }
        let inputs = premises.iter().flat_map(|state| &state.bounds).collect();
        Some(Context { equations, bounded, inputs, in_guard, domain })
    }

    fn inherited(&self, var: Var, side: usize) -> Option<&Constraint> {
        self.inputs.get(var as usize)?[side].limit.as_ref()
    }

    /// The best bound on one side of `var`, written over the variable 0.
    fn limit(&self, var: Var, side: usize, budget: &Budget) -> Result<Option<Constraint>, Stop> {
        if !self.in_guard[var as usize] {
            return Ok(self.inherited(var, side).cloned());
        }
        let bound = Solver::new(&self.bounded).bound_on(&Expr::from(outward(var, side)), budget)?;
        Ok(bound.map(|bound| self.domain.tighten(&bound.renamed(|_| 0))))
    }
}
