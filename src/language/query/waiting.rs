//! Goals that wait: for a variable to be bound, or for the constraints to fix a number.

use super::arithmetic::ON_HEAP;
use super::cell::Cell;
use super::context::Context;
use super::machine::{Continuation, END, Flow, Machine};
use super::tasks::{Product, STILL_WAITS, Task, Waiter};
use crate::arith::linear::Var;
use crate::base::budget::{Stop, charge};
use crate::language::program::Halt;

impl Machine {
    /// Lets a task wait for `vars`, and perhaps for values. It may be that of the waiter `old`.
    pub(super) fn wait(&mut self, task: Task, old: Option<u32>, vars: &[Var], needs_value: bool) {
        self.agenda.needs_values |= needs_value;
        if needs_value
            && vars.is_empty()
            && old.is_some_and(|it| self.waiters[it as usize].needs_value)
        {
            return;
        }
        self.close(old);
        vars.iter().for_each(|var| self.heap.watch(*var, self.waiters.len() as u32));
        self.waiters.push(Waiter { task, done: self.heap.fresh(), needs_value });
    }

    pub(super) fn close(&mut self, waiter: Option<u32>) {
        if let Some(waiter) = waiter {
            let any = self.heap.integer(0);
            self.heap.bind(self.waiters[waiter as usize].done, any);
        }
    }

    /// The waiters that are not done, of the innermost trial or else of the search.
    pub(super) fn open_waiters(&mut self) -> Vec<u32> {
        let is_open = |at: &u32| self.heap.is_free(self.waiters[*at as usize].done);
        let all = self.agenda.first..self.waiters.len() as u32;
        let first = all.clone().find(is_open).unwrap_or(all.end);
        let start = self.trials.last().map_or(0, |trial| self.choices[trial.choice].waiters);
        self.agenda.first = first;
        charge(u64::from(all.end - first.max(start)));
        (first.max(start)..all.end).filter(is_open).collect()
    }

    pub(super) fn task(&self, waiter: u32) -> &Task {
        &self.waiters[waiter as usize].task
    }

    /// Whether something must be seen to before the search may branch.
    #[inline]
    pub(super) fn needs_attention(&self) -> bool {
        self.heap.touched.is_some()
            || !self.heap.woken.is_empty()
            || !self.store.is_settled()
            || self.agenda.needs_values && self.agenda.tried != self.store.mark()
    }

    /// Sees to one such thing.
    pub(super) fn attend(&mut self, then: Continuation, context: &Context) -> Result<Flow, Halt> {
        if !self.store.settle(context.budget)? {
            return Ok(Flow::Fails);
        } else if self.heap.touched.is_some() {
            return self.abandon(context);
        }
        match self.heap.woken.pop() {
            Some(waiter) if self.heap.is_free(self.waiters[waiter as usize].done) => {
                return self.attempt(self.task(waiter).clone(), Some(waiter), then, context);
            }
            None if self.needs_attention() => {
                let mut waiters = self.open_waiters();
                waiters.retain(|waiter| self.waiters[*waiter as usize].needs_value);
                self.agenda.needs_values = !waiters.is_empty() || !self.trials.is_empty();
                self.agenda.tried = self.store.mark();
                self.heap.woken.extend(waiters.into_iter().rev());
            }
            _ => {}
        }
        Ok(Flow::At(then))
    }

    /// Does a task, or lets it wait.
    pub(super) fn attempt(
        &mut self,
        task: Task,
        waiter: Option<u32>,
        then: Continuation,
        context: &Context,
    ) -> Result<Flow, Halt> {
        match &task {
            Task::Not(negation) if negation.is_universal() => {
                self.negate(negation.clone(), waiter, then, context)
            }
            Task::Not(_) | Task::First(_) => self.try_out(task, waiter, then, context),
            Task::Prolog(goal, depth, place) => {
                self.prolog((*goal, *depth, *place), waiter, then, context)
            }
            Task::Product(product) => {
                let (left, how, right) = &**product;
                match self.constrain((left, *how, right), ON_HEAP, context)? {
                    Some(false) => return Ok(Flow::Fails),
                    Some(true) => self.close(waiter),
                    None => {}
                }
                Ok(Flow::At(then))
            }
        }
    }

    /// When nothing is left to prove but what waits.
    pub(super) fn finish(&mut self, context: &Context) -> Result<Flow, Halt> {
        if self.needs_attention() {
            return self.attend(END, context);
        } else if !self.trials.is_empty() {
            return self.conclude(context);
        }
        let waiters = self.open_waiters();
        let mut obstacle = None;
        for waiter in waiters {
            obstacle = obstacle.or(match self.task(waiter).clone() {
                Task::Not(negation) => match self.force(&negation, context)? {
                    Ok(outcomes) => {
                        self.close(Some(waiter));
                        return Ok(self.offer(outcomes, END));
                    }
                    Err(obstacle) => Some(obstacle),
                },
                Task::Product(_) if self.allows_products => None,
                Task::Product(product) => Some(self.why_waits(&product, context)),
                Task::First(_) | Task::Prolog(..) => Some(STILL_WAITS.into()),
            });
        }
        if !self.store.is_inhabited(context.budget)? {
            return Ok(Flow::Fails);
        }
        obstacle.map_or(Ok(Flow::Solved), Err)
    }

    /// The error that names the side that is not linear.
    fn why_waits(&mut self, (left, _, right): &Product, context: &Context) -> Halt {
        let mut errors =
            [left, right].into_iter().filter_map(|it| self.linearize(it, ON_HEAP, context).err());
        errors.next().unwrap_or(STILL_WAITS.into())
    }

    /// The free variables of a term.
    pub(super) fn free_vars(&self, cell: Cell) -> Result<Vec<Var>, Stop> {
        let mut vars: Vec<Var> =
            self.heap.resolve(cell)?.vars().filter(|var| self.heap.is_free(*var)).collect();
        vars.sort_unstable();
        vars.dedup();
        Ok(vars)
    }
}
