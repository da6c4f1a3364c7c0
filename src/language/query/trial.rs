//! Negation and the condition of an if-then-else, as Prolog runs them, wherever that is right.
//!
//! The goal is run on *trial*. If it fails, or succeeds without touching a variable from outside,
//! it would do the same for all their values, and the result stands. Otherwise it is abandoned.

use super::cell::Cell;
use super::context::Context;
use super::heap::Guard;
use super::machine::{Alternatives, Continuation, END, Flow, Machine};
use super::tasks::{Condition, Task, Trial};
use crate::arith::linear::Var;
use crate::language::program::{Halt, LiteralKind, Term};

impl Machine {
    pub(super) fn condition(
        &mut self,
        goal: &Term,
        outputs: &[Var],
        at: Continuation,
        context: &Context,
    ) -> Task {
        let frame = self.frames[at.frame as usize - 1];
        let slots = outputs.iter().map(|output| frame.base + output);
        let cells: Vec<Cell> =
            outputs.iter().map(|it| self.heap.build(&Term::Var(*it), frame.base)).collect();
        let own = self.heap.len();
        slots.clone().for_each(|slot| self.heap.slots[slot as usize] = Cell::at(self.heap.fresh()));
        cells.iter().for_each(|cell| _ = self.heap.push(*cell));
        let goal = self.heap.build(goal, frame.base);
        slots.zip(cells).for_each(|(slot, cell)| self.heap.slots[slot as usize] = cell);
        let has_else = self.has_else(at, context).unwrap_or(false);
        Task::First(Condition {
            goal,
            depth: frame.depth,
            own,
            outputs: outputs.len() as u32,
            has_else,
        })
    }

    /// Whether the call that led here has one clause left, which starts by negating this literal.
    fn has_else(&self, at: Continuation, context: &Context) -> Option<bool> {
        let (frame, choice) = (self.frames[at.frame as usize - 1], self.choices.last()?);
        let Alternatives::Clauses(untried) = &choice.alternatives else { return None };
        let [this, other] = context.program.clauses_of(untried.functor).last_chunk()?;
        let is_own = choice.frames + 1 == at.frame && choice.then == frame.parent && at.next == 0;
        let (test, denial) = (this.body.first()?, other.body.first()?);
        Some(
            is_own
                && std::ptr::eq(&**this, context.clause(frame.clause))
                && matches!(denial.kind, LiteralKind::Not(_))
                && denial.span == test.span,
        )
    }

    pub(super) fn try_out(
        &mut self,
        task: Task,
        waiter: Option<u32>,
        then: Continuation,
        context: &Context,
    ) -> Result<Flow, Halt> {
        let (goal, depth, exempt) = match &task {
            Task::First(it) => (it.goal, it.depth, it.own..it.own + it.outputs),
            Task::Not(negation) => (negation.atom, negation.depth, 0..0),
            _ => return Ok(Flow::Fails),
        };
        self.push_choice(Alternatives::Refuted, then);
        // The choice point keeps them for afterwards.
        self.heap.woken.clear();
        let guard = Guard { limit: self.heap.len(), exempt };
        let outer = std::mem::replace(&mut self.heap.guard, guard);
        self.trials.push(Trial { task, waiter, choice: self.choices.len() - 1, outer });
        self.call_term(goal, depth, END, context)
    }

    fn end_trial(&mut self) -> Option<Trial> {
        let trial = self.trials.pop()?;
        self.heap.guard = trial.outer.clone();
        Some(trial)
    }

    /// The goal on trial has no solution.
    pub(super) fn refute(&mut self, then: Continuation) -> Flow {
        let Some(Trial { task, waiter, .. }) = self.end_trial() else { return Flow::Fails };
        let Task::First(condition) = task else {
            self.close(waiter);
            return Flow::At(then);
        };
        if let Some(choice) = self.choices.last_mut().filter(|_| condition.has_else)
            && let Alternatives::Clauses(untried) = &mut choice.alternatives
        {
            untried.skipped = 1;
        }
        Flow::Fails
    }

    /// The goal on trial has a solution, and has touched nothing.
    pub(super) fn conclude(&mut self, context: &Context) -> Result<Flow, Halt> {
        if !self.open_waiters().is_empty() {
            return self.abandon(context);
        }
        let choice = &self.choices[self.trials.last().map_or(0, |trial| trial.choice)];
        let (then, store) = (choice.then, choice.store);
        if self.store.mark() != store && !self.store.is_inhabited(context.budget)? {
            return Ok(Flow::Fails);
        }
        let Some(Trial { task, waiter, choice, .. }) = self.end_trial() else {
            return Ok(Flow::Fails);
        };
        let Task::First(Condition { own, outputs, has_else, .. }) = task else {
            self.cut(choice);
            return Ok(Flow::Fails);
        };
        self.heap.woken.extend_from_slice(&self.choices[choice].woken);
        self.cut(choice - usize::from(has_else));
        self.close(waiter);
        for var in own..own + outputs {
            if !self.unify(Cell::at(var), Cell::at(var + outputs))? {
                return Ok(Flow::Fails);
            }
        }
        Ok(Flow::At(then))
    }

    /// The result of the goal on trial depends on what is not known yet.
    pub(super) fn abandon(&mut self, context: &Context) -> Result<Flow, Halt> {
        let touched = self.heap.touched;
        let Some(Trial { task, waiter, choice, .. }) = self.end_trial() else {
            return Ok(Flow::Fails);
        };
        self.cut(choice + 1);
        let Some((_, then)) = self.backtrack() else { return Ok(Flow::Fails) };
        // Nested negations would take exponential time to find this out for themselves.
        if let Some(var) = touched.filter(|var| self.heap.guard.covers(*var))
            && self.trials.last().is_some_and(|outer| matches!(outer.task, Task::Not(_)))
        {
            self.heap.touch(var);
            return Ok(Flow::At(then));
        }
        match task {
            Task::Not(_) if let Some(var) = touched.filter(|var| self.heap.is_free(*var)) => {
                self.wait(task, waiter, &[var], false);
            }
            Task::Not(negation) => return self.negate(negation, waiter, then, context),
            Task::First(Condition { goal, depth, outputs: 0, .. }) => {
                return self.call_term(goal, depth, then, context);
            }
            Task::First(condition) => {
                let mut vars = self.free_vars(condition.goal)?;
                vars.retain(|var| {
                    !(condition.own..condition.own + condition.outputs).contains(var)
                });
                self.wait(
                    Task::First(Condition { has_else: false, ..condition }),
                    waiter,
                    &vars,
                    true,
                );
            }
            _ => {}
        }
        Ok(Flow::At(then))
    }
}
