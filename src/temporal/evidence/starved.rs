//! A transition that the cycle of a path could take, and never does.

use super::knowledge::Knowledge;
use super::oracle::{Oracle, split};
use super::trace::Trace;
use crate::arith::linear::Polyhedron;
use crate::base::budget::Budget;
use crate::base::source::Span;
use crate::language::program::{Functor, Halt, Literal, Origin, Program, Symbol, Term};
use crate::temporal::kripke::{Ctl, States};
use std::sync::Arc;

#[derive(Clone, PartialEq)]
pub(crate) enum Victim {
    /// A predicate on two states that `t/2` calls.
    Action(Symbol),
    /// A clause of `t/2`.
    Clause(Span),
}

pub(crate) struct Starved {
    pub(crate) victim: Victim,
    pub(crate) is_always_enabled: bool,
}

/// One that is always enabled is preferred, and then an action, which has a name already.
pub(crate) fn starved(
    trace: &Trace,
    (program, ctl): (&Arc<Program>, &Ctl),
    budget: &Budget,
) -> Result<Option<Starved>, Halt> {
    let oracle = Oracle { program, ctl, knowledge: &Knowledge::default(), budget };
    let steps = Vec::from_iter(
        trace.cycle().into_iter().map(|step| [step.0, step.1].map(|at| trace.state(at))),
    );
    let actions = actions(program);
    // For each step, all that could change its state; and all that some step takes.
    let (mut offers, mut taken) = (Vec::new(), Vec::new());
    for [state, next] in steps {
        let (mut offered, (shape, point)) = (Vec::new(), split(next));
        for action in &actions {
            taken.extend(oracle.takes(*action, state, next)?.then_some(Victim::Action(*action)));
            offered.extend(oracle.is_enabled(*action, state)?.then_some(Victim::Action(*action)));
        }
        for fan in States::after(state, program, budget)? {
            let sample = |set: &Polyhedron| fan.sample_in(set, program.domain(), budget);
            let victim = Victim::Clause(fan.clause.clone());
            if fan.shape == shape && sample(&Polyhedron::at(&point))?.is_some() {
                taken.push(victim);
            } else if sample(&Polyhedron::universe())?.is_some_and(|other: Term| other != *state) {
                offered.push(victim);
            }
        }
        offers.push(offered);
    }
    let starved =
        offers.iter().flatten().filter(|victim| !taken.contains(victim)).map(|victim| Starved {
            victim: victim.clone(),
            is_always_enabled: offers.iter().all(|offered| offered.contains(victim)),
        });
    Ok(starved.min_by_key(|it| (!it.is_always_enabled, matches!(it.victim, Victim::Clause(_)))))
}

/// The user's predicates of two arguments that `t/2` calls, also within a disjunction.
fn actions(program: &Program) -> Vec<Symbol> {
    let (mut seen, mut actions) = (vec![Functor::new("t", 2)], Vec::new());
    let mut pending = seen.clone();
    while let Some(caller) = pending.pop() {
        let literals = program.clauses_of(caller).iter().flat_map(|clause| &clause.body);
        let calls = literals.flat_map(Literal::calls).filter(|(_, is_negative)| !is_negative);
        for functor in calls.filter_map(|(atom, _)| atom.functor()) {
            match program.origin(functor) {
                _ if seen.contains(&functor) => continue,
                Some(Origin::Auxiliary) => pending.push(functor),
                Some(Origin::User) if functor.arity == 2 => actions.push(functor.symbol),
                _ => {}
            }
            seen.push(functor);
        }
    }
    actions
}
