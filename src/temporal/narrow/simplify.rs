//! A smaller formula with the same truth in the initial state.
//!
//! From the leaves up, each subformula gives way to a constant or to one of its parts, if no
//! solution of the state equation tells them apart (after Bønneland, Dyhr, Jensen, Johannsen and
//! Srba).

use super::condition::{Claim, Condition, clash};
use super::equation::Equation;
use super::sample;
use crate::base::budget::{Budget, Stop, charge, work_done};
use crate::base::stack::deep;
use crate::pipeline::{Applied, Transformed};
use crate::temporal::compiled::{Counters, idle};
use crate::temporal::evidence::Trace;
use crate::temporal::kripke::{Ctl, Id, Op, States};
use crate::temporal::question::Temporal;
use crate::temporal::solution::Solution;
use std::sync::Arc;

/// The work for one question to the state equation, and for all of them.
const QUESTION_WORK: u64 = 400_000;
const WORK: u64 = 4_000_000;
/// How far below an operator the rules look.
const DEPTH: usize = 8;

pub(super) fn apply(
    question: &Arc<Temporal>,
    counters: &Counters,
    budget: &Budget,
) -> Applied<Temporal> {
    let (old, mut ctl) = (&question.ctl, question.ctl.emptied());
    let truth = ctl.add(Op::True);
    let constants = [ctl.not(truth), truth];
    let (samples, end) = (sample::states(counters, budget)?, work_done() + WORK);
    let mut simplifier =
        Simplifier { ctl, constants, counters, samples, equation: None, end, budget };
    let mut new = Vec::new();
    for id in 0..=old.root() {
        new.push(simplifier.simplified(renamed(old.op(id), &new))?);
    }
    let root = simplifier.initially(new[old.root()], DEPTH);
    let ctl = compacted(&simplifier.ctl, root);
    if size(&ctl) >= size(&compacted(old, old.root())) {
        return Ok(None);
    }
    let (outer, inner) = (question.clone(), Arc::new(question.with_formula(ctl)));
    Ok(Some(Transformed::new(inner.clone(), move |solution: Solution, budget| {
        let moves = |trace: &Trace| !trace.legs.is_empty() || trace.avoids.is_some();
        let mut trace = solution.path(&inner, budget)?.filter(moves);
        if trace.is_none() {
            let start = States::some_initial(&outer.program, budget)?;
            trace = start.and_then(|start| idle(start, &outer.ctl, solution.failing.is_none()));
        }
        let mut shown = Solution::shown(solution.failing, trace);
        (shown.notes.rankings, shown.notes.sets) = (solution.notes.rankings, solution.notes.sets);
        Ok(shown)
    })))
}

fn renamed(op: &Op, new: &[Id]) -> Op {
    match *op {
        Op::True | Op::Elem(_) => op.clone(),
        Op::Not(f) => Op::Not(new[f]),
        Op::And(f, g) => Op::And(new[f], new[g]),
        Op::Ex(f) => Op::Ex(new[f]),
        Op::Eu(f, g) => Op::Eu(new[f], new[g]),
        Op::Af(f) => Op::Af(new[f]),
    }
}

/// Only the parts of `root`.
pub(super) fn compacted(old: &Ctl, root: Id) -> Ctl {
    let mut is_needed = vec![false; root + 1];
    is_needed[root] = true;
    for id in (0..=root).rev() {
        match *old.op(id) {
            _ if !is_needed[id] => {}
            Op::True | Op::Elem(_) => {}
            Op::Not(f) | Op::Ex(f) | Op::Af(f) => is_needed[f] = true,
            Op::And(f, g) | Op::Eu(f, g) => (is_needed[f], is_needed[g]) = (true, true),
        }
    }
    let (mut ctl, mut new) = (old.emptied(), vec![0; root + 1]);
    for id in (0..=root).filter(|id| is_needed[*id]) {
        new[id] = ctl.add(renamed(old.op(id), &new));
    }
    ctl.rooted(new[root])
}

/// Constants and negations cost nothing.
fn size(ctl: &Ctl) -> usize {
    (0..=ctl.root()).filter(|id| !matches!(ctl.op(*id), Op::True | Op::Not(_))).count()
}

struct Simplifier<'a> {
    ctl: Ctl,
    /// `false` and `true`.
    constants: [Id; 2],
    counters: &'a Counters,
    samples: Vec<Vec<i64>>,
    equation: Option<Equation<'a>>,
    /// The count of work past which only the form of a formula is looked at.
    end: u64,
    budget: &'a Budget,
}

impl Simplifier<'_> {
    fn constant(&self, truth: bool) -> Id {
        self.constants[usize::from(truth)]
    }

    fn truth(&self, id: Id) -> Option<bool> {
        self.constants.iter().position(|constant| *constant == id).map(|at| at == 1)
    }

    /// Whether it is certain that no reachable state has both.
    fn excludes(&mut self, a: Claim, b: Claim) -> Result<bool, Stop> {
        self.budget.poll()?;
        let is_absurd = |claim: Claim| self.truth(claim.0) == Some(!claim.1);
        if is_absurd(a) || is_absurd(b) || clash(&self.ctl, a, b) {
            return Ok(true);
        } else if work_done() > self.end {
            return Ok(false);
        }
        let condition = Condition::of(&[a, b], &self.ctl, self.counters);
        let is_met =
            |values: &Vec<i64>| condition.holds(&|sum| (charge(1), sum.value(values) >= 0).1);
        if self.samples.iter().any(is_met) {
            return Ok(false);
        }
        let equation = self.equation.get_or_insert_with(|| Equation::new(self.counters));
        Ok(self.budget.attempt(QUESTION_WORK, |budget| equation.allows(&condition, budget))?
            == Some(false))
    }

    fn implies(&mut self, f: Id, g: Id) -> Result<bool, Stop> {
        self.excludes((f, true), (g, false))
    }

    /// A new node, or the constant that it always is.
    fn decided(&mut self, op: Op) -> Result<Id, Stop> {
        let (id, always) = (self.ctl.add(op), (self.constant(true), true));
        for truth in [false, true] {
            if self.excludes((id, !truth), always)? {
                return Ok(self.constant(truth));
            }
        }
        Ok(id)
    }

    fn is_ef(&self, id: Id) -> bool {
        matches!(*self.ctl.op(id), Op::Eu(f, _) if f == self.constant(true))
    }

    /// The parts of `op` are simplified already.
    fn simplified(&mut self, op: Op) -> Result<Id, Stop> {
        let truth = self.constant(true);
        match op {
            Op::True => Ok(truth),
            Op::Not(f) => Ok(self.ctl.not(f)),
            Op::And(f, g) if self.implies(f, g)? => Ok(f),
            Op::And(f, g) if self.implies(g, f)? => Ok(g),
            Op::And(f, g) if self.excludes((f, true), (g, true))? => Ok(self.constant(false)),
            Op::Ex(f) if self.truth(f) == Some(false) => Ok(f),
            Op::Eu(_, g) | Op::Af(g) if self.truth(g).is_some() || self.is_ef(g) => Ok(g),
            Op::Eu(f, g) if self.implies(f, g)? => Ok(g),
            Op::Eu(f, g) if self.excludes((f, false), (g, false))? => {
                let goal = self.awaited(g, true, DEPTH);
                Ok(self.ctl.add(Op::Eu(truth, goal)))
            }
            Op::Af(f) => {
                let goal = self.awaited(f, false, DEPTH);
                Ok(self.ctl.add(Op::Af(goal)))
            }
            Op::Elem(_) | Op::Ex(_) => self.decided(op),
            Op::And(..) | Op::Eu(..) => Ok(self.ctl.add(op)),
        }
    }

    /// A formula that implies `id`, and that follows it sooner or later: on some path, or on all.
    /// To wait for the one is to wait for the other.
    fn awaited(&mut self, id: Id, on_some_path: bool, depth: usize) -> Id {
        let Some(depth) = depth.checked_sub(1) else { return id };
        match *self.ctl.op(id) {
            Op::Af(g) => self.awaited(g, on_some_path, depth),
            Op::Eu(_, g) if on_some_path => self.awaited(g, on_some_path, depth),
            Op::And(f, g) => {
                let mut pairs = [(f, g), (g, f)]
                    .map(|(f, g)| (self.awaited(f, on_some_path, depth), g))
                    .into_iter();
                pairs
                    .find(|(goal, other)| clash(&self.ctl, (*goal, true), (*other, false)))
                    .map_or(id, |it| it.0)
            }
            Op::Not(neither) if let Op::And(f, g) = *self.ctl.op(neither) => {
                let [f, g] = [f, g].map(|part| {
                    let case = self.ctl.not(part);
                    self.awaited(case, on_some_path, depth)
                });
                self.ctl.or(f, g)
            }
            _ => id,
        }
    }

    /// Without the parts that the initial state decides by itself.
    fn initially(&mut self, id: Id, depth: usize) -> Id {
        for truth in [false, true] {
            let otherwise = Condition::of(&[(id, !truth)], &self.ctl, self.counters);
            if !otherwise.holds(&|sum| sum.value(&self.counters.initial) >= 0) {
                return self.constant(truth);
            }
        }
        match *self.ctl.op(id) {
            Op::Not(f) => {
                let inner = self.initially(f, depth);
                self.ctl.not(inner)
            }
            Op::And(f, g) if depth > 0 => {
                let [f, g] = [f, g].map(|part| deep(|| self.initially(part, depth - 1)));
                match (self.truth(f), self.truth(g)) {
                    (Some(true), _) | (_, Some(false)) => g,
                    (Some(false), _) | (_, Some(true)) => f,
                    _ => self.ctl.and(f, g),
                }
            }
            _ => id,
        }
    }
}
