//! Resolves a call with the clauses of its predicate.

use super::cell::{Cell, small};
use super::context::Context;
use super::heap::charge_width;
use super::machine::{Alternatives, Continuation, Flow, Machine, Untried};
use crate::base::budget::{Stop, charge};
use crate::language::program::plan::Plan;
use crate::language::program::{
    Arith, Clause, Functor, Halt, LiteralKind, Origin, Predicate, Term,
};
use std::ops::ControlFlow;

/// How far below its arguments a head is looked at before it is tried.
const LOOK_AHEAD: u32 = 2;

impl Machine {
    pub(super) fn call_term(
        &mut self,
        goal: Cell,
        depth: u32,
        then: Continuation,
        context: &Context,
    ) -> Result<Flow, Halt> {
        self.args.clear();
        self.args.extend(goal.args().map(|at| self.heap.get(at)));
        goal.functor().map_or(Ok(Flow::Fails), |functor| self.call(functor, depth, then, context))
    }

    /// Puts the arguments of a call in [`Machine::args`].
    #[inline(always)]
    pub(super) fn load(&mut self, atom: &Term, base: u32) -> Option<Functor> {
        self.args.clear();
        for arg in atom.args() {
            let cell = self.heap.build(arg, base);
            self.args.push(cell);
        }
        atom.functor()
    }

    /// Resolves the atom whose arguments are [`Machine::args`].
    #[inline(always)]
    pub(super) fn call(
        &mut self,
        functor: Functor,
        mut depth: u32,
        then: Continuation,
        context: &Context,
    ) -> Result<Flow, Halt> {
        self.check_reach(functor, depth, context)?;
        let Some(predicate) = context.program.predicate(functor) else {
            let outcomes = self.derived(functor, context)?;
            return Ok(self.offer(outcomes, then));
        };
        let (first, plans) = (self.first_functor(), predicate.plans());
        let is_turn = |plan: &Plan| plan.turn.as_ref().is_some_and(|turn| Some(turn.0) == first);
        if !predicate.is_indexed()
            && let Some(position) = plans.iter().position(is_turn)
        {
            match self.run_loop(predicate, position, depth, then, context)? {
                ControlFlow::Break(flow) => return Ok(flow),
                ControlFlow::Continue(reached) => depth = reached,
            }
        }
        self.choose(predicate, functor, depth, then)
    }

    #[inline(always)]
    fn first_functor(&self) -> Option<Functor> {
        self.args.first()?.functor()
    }

    /// Takes a clause that is a [`Plan::turn`] for as long as it fits, with no frame and no choice.
    /// It goes on with the depth of the call that is then left.
    #[inline(never)]
    fn run_loop(
        &mut self,
        predicate: &Predicate,
        position: usize,
        mut depth: u32,
        then: Continuation,
        context: &Context,
    ) -> Result<ControlFlow<Flow, u32>, Stop> {
        let (plan, base) = (&predicate.plans()[position], self.held(then).1);
        let (clause, number): (&Clause, _) =
            (&predicate.clauses()[position], predicate.number(position));
        let Some((first, next)) = &plan.turn else { return Ok(ControlFlow::Continue(depth)) };
        while self.first_functor() == Some(*first) {
            if !self.match_head((clause, number), plan, depth, base)? {
                return Ok(ControlFlow::Break(Flow::Fails));
            }
            depth += 1;
            if self.needs_attention() {
                let start = self.enter(number, clause.names.len(), depth, then).0;
                return Ok(ControlFlow::Break(Flow::At(start)));
            }
            context.budget.poll()?;
            if let Some(functor) = self.load(next, base) {
                self.check_reach(functor, depth, context)?;
            }
        }
        Ok(ControlFlow::Continue(depth))
    }

    #[inline(always)]
    fn check_reach(&mut self, functor: Functor, depth: u32, context: &Context) -> Result<(), Stop> {
        let reach = context.reach;
        let is_too_deep =
            depth > reach.sat_depth && (depth > reach.depth || functor.key() == ("sat", 2));
        self.calls = self.calls.wrapping_add(1);
        if is_too_deep || self.calls == 0 && self.size() > reach.size {
            Err(reach.stop)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    fn choose(
        &mut self,
        predicate: &Predicate,
        functor: Functor,
        depth: u32,
        then: Continuation,
    ) -> Result<Flow, Halt> {
        let picked = predicate.is_indexed().then(|| {
            let (atom, heap) = (self.heap.apply(functor.symbol, &self.args), &self.heap);
            predicate
                .pick(atom, &Cell::functor, &|cell, at| heap.get(cell.args().start + at as u32))
                .into()
        });
        let mut untried = Untried { functor, depth, picked, next: 0, skipped: 0 };
        match self.candidate(predicate, &mut untried) {
            Some(position) => self.resolve(predicate, position, untried, then),
            None => Ok(Flow::Fails),
        }
    }

    #[inline]
    pub(super) fn retry_clauses(
        &mut self,
        untried: Untried,
        then: Continuation,
        context: &Context,
    ) -> Result<Flow, Halt> {
        let Some(predicate) = context.program.predicate(untried.functor) else {
            return Ok(Flow::Fails);
        };
        let position = untried.picked.as_ref().map_or(untried.next, |it| it[untried.next as usize]);
        self.resolve(predicate, position as usize, untried, then)
    }

    /// Moves on to the first clause whose head may unify with the call.
    #[inline(always)]
    fn candidate(&self, predicate: &Predicate, untried: &mut Untried) -> Option<usize> {
        loop {
            let position = match &untried.picked {
                Some(picked) => *picked.get(untried.next as usize)?,
                None => untried.next,
            };
            if self.may_fit(predicate.clauses().get(position as usize)?) {
                return Some(position as usize);
            }
            if untried.next % 8 == 7 {
                charge(8);
            }
            untried.next += 1;
        }
    }

    /// False if the head plainly differs from the call, or the body starts with a comparison of
    /// arguments that is false. So `N > 0` and `N =< 0` leave no choice point.
    #[inline(always)]
    fn may_fit(&self, clause: &Clause) -> bool {
        let head = clause.head.args();
        for (at, arg) in head.iter().enumerate() {
            if !self.heap.may_unify(arg, self.args[at], LOOK_AHEAD) {
                return false;
            }
        }
        let Some(LiteralKind::Compare(Arith::Leaf(a), how, Arith::Leaf(b))) =
            clause.body.first().map(|it| &it.kind)
        else {
            return true;
        };
        let value = |leaf: &Term| match leaf {
            Term::Number(value) => small(value),
            Term::Var(_) => {
                self.args[head.iter().position(|arg| arg.as_var() == leaf.as_var())?].as_int()
            }
            _ => None,
        };
        value(a).zip(value(b)).is_none_or(|(a, b)| how.admits(a.cmp(&b)))
    }

    /// Takes one clause, and leaves a choice point if a later one may fit too.
    #[inline(always)]
    fn resolve(
        &mut self,
        predicate: &Predicate,
        position: usize,
        mut untried: Untried,
        then: Continuation,
    ) -> Result<Flow, Halt> {
        let (depth, skipped) = (untried.depth, std::mem::take(&mut untried.skipped));
        untried.next += 1;
        if self.candidate(predicate, &mut untried).is_some() {
            self.push_choice(Alternatives::Clauses(untried), then);
        }
        let (clause, number): (&Clause, _) =
            (&predicate.clauses()[position], predicate.number(position));
        let (start, base) = self.enter(number, clause.names.len(), depth + 1, then);
        let fits = self.match_head((clause, number), &predicate.plans()[position], depth, base)?;
        Ok(if fits { Flow::At(Continuation { next: skipped, ..start }) } else { Flow::Fails })
    }

    #[inline(always)]
    fn match_head(
        &mut self,
        (clause, number): (&Clause, u32),
        plan: &Plan,
        depth: u32,
        base: u32,
    ) -> Result<bool, Stop> {
        if depth == 0 {
            self.root = Some(number);
        }
        charge_width(clause.names.len());
        self.heap.reserve(base, clause.names.len());
        let fits = self.heap.unify_planned(plan, base, &self.args)? && self.add_equations();
        self.steps += u64::from(fits && clause.origin != Origin::Auxiliary);
        Ok(fits)
    }
}
