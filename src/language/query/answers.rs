//! The answers to a query, one at a time.

use super::Answer;
use super::cell::Cell;
use super::context::{Context, QUERY, Reach};
use super::machine::{END, Machine, Outcome};
use super::moves::MoveCache;
use super::region::Numbering;
use super::tasks::{Product, Task};
use crate::arith::linear::Var;
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Arith, Clause, Halt, Program, Symbol, Term};
use std::collections::VecDeque;
use std::sync::Arc;

/// How a query ends when it passes the limits of depth or size. `:check` may decide its goal.
pub(crate) const RUNAWAY: Stop =
    Stop::GaveUp("the search went too deep, so top-down resolution probably does not end");

const REACH: Reach = Reach { depth: 20_000_000, sat_depth: 20_000, size: 512 << 20, stop: RUNAWAY };

/// A query in progress.
pub(crate) struct Answers {
    program: Arc<Program>,
    query: Clause,
    moves: MoveCache,
    /// Of the machine's first variables.
    names: Vec<Symbol>,
    /// `None` once an error or a limit has ended the search.
    machine: Option<Machine>,
    /// One solution may take several answers.
    ready: VecDeque<Answer>,
    steps: u64,
}

impl Answers {
    /// For the body of `query`. Answers show its named variables, but for those like `_A`.
    pub(crate) fn new(program: Arc<Program>, query: Clause) -> Answers {
        let mut machine = Machine::new([], program.domain());
        let shown = query.names.iter().map(|name| name.filter(|n| !n.name().starts_with('_')));
        let (start, base) = machine.enter(QUERY, query.names.len(), 0, END);
        machine.heap.reserve(base, query.names.len());
        for (slot, _) in (base..).zip(shown.clone()).filter(|(_, name)| name.is_some()) {
            let var = machine.heap.fresh();
            machine.heap.set(slot, Cell::at(var));
        }
        machine.allows_products = true;
        machine.offer(vec![Outcome::default()], start);
        let (names, moves) = (shown.flatten().collect(), MoveCache::default());
        Answers {
            program,
            query,
            moves,
            names,
            machine: Some(machine),
            ready: VecDeque::new(),
            steps: 0,
        }
    }

    /// The resolutions so far with a clause of the program, on failed branches too.
    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    /// The next answer in Prolog's order. After an error or a stop there are no more.
    pub(crate) fn next(&mut self, budget: &Budget) -> Result<Option<Answer>, Halt> {
        while self.ready.is_empty() {
            let Some(mut machine) = self.machine.take() else { break };
            let (program, query, moves) = (&self.program, Some(&self.query), &self.moves);
            let is_solved =
                machine.next(&Context { program, query, moves, budget, reach: &REACH, nesting: 0 });
            self.steps = machine.steps;
            if is_solved? {
                self.ready = self.read(&mut machine, budget)?;
                self.machine = (!machine.choices.is_empty()).then_some(machine);
            }
        }
        Ok(self.ready.pop_front())
    }

    /// Whether a choice point remains.
    pub(crate) fn may_have_more(&self) -> bool {
        self.machine.is_some() || !self.ready.is_empty()
    }

    /// The current solution, projected on the named variables.
    fn read(&self, machine: &mut Machine, budget: &Budget) -> Result<VecDeque<Answer>, Stop> {
        // An unbound value is numbered first, and takes the name of the first variable that has it.
        let (mut vars, mut names, mut bound) = (Numbering::default(), Vec::new(), Vec::new());
        for (var, name) in (0..).zip(&self.names) {
            let value = machine.heap.as_var(Cell::at(var));
            match value
                .filter(|v| !vars.contains(*v) && machine.store.value(*v).as_number().is_none())
            {
                Some(value) => {
                    vars.number(value);
                    names.push(*name);
                }
                None => bound.push((*name, var)),
            }
        }
        let bound = bound
            .into_iter()
            .map(|(name, var)| Ok((name, machine.export(Cell::at(var), &mut vars)?)));
        let bound: Vec<(Symbol, Term)> = bound.collect::<Result<_, Stop>>()?;
        let waiting = products(machine, &mut vars);
        let (width, domain): (Var, _) = (vars.len(), self.program.domain());
        let shadows =
            machine.store.region(&mut vars, budget)?.shadows(width, true, domain, budget)?;
        let answers = shadows.into_iter().map(|shadow| {
            let tidy = shadow.minimized(domain, budget)?;
            let (names, bindings) = (names.clone(), bound.clone());
            let (constraint, denied) = (tidy.polyhedron, tidy.denied);
            Ok(Answer { names, bindings, constraint, denied, waiting: waiting.clone() })
        });
        answers.collect()
    }
}

/// The comparisons that are still not linear, in the numbering `vars`.
fn products(machine: &mut Machine, vars: &mut Numbering) -> Vec<Product> {
    let mut products = Vec::new();
    for waiter in machine.open_waiters() {
        let Task::Product(product) = machine.task(waiter).clone() else { continue };
        let mut renamed = |side: &Arith| {
            side.map_leaves(&mut |leaf| {
                let cell = machine.heap.import(leaf);
                machine.export(cell, vars).unwrap_or_else(|_| leaf.clone())
            })
        };
        products.push((renamed(&product.0), product.1, renamed(&product.2)));
    }
    products
}
