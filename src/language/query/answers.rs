//! The answers to a query, one at a time.

use super::Answer;
use super::machine::{Context, Continuation, Goal, Machine, Outcome, Reach};
use super::region::Numbering;
use super::successors::MoveCache;
use crate::arith::linear::Var;
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Clause, Halt, Program, Symbol, Term};
use std::collections::VecDeque;
use std::sync::Arc;

/// How a query ends when it passes the limits of depth or size. `:check` may decide its goal.
pub(crate) const RUNAWAY: Stop =
    Stop::GaveUp("the search went too deep, so top-down resolution probably does not end");

const REACH: Reach = Reach { depth: 2_500_000, sat_depth: 20_000, size: 512 << 20, stop: RUNAWAY };

/// A query in progress.
pub(crate) struct Answers {
    program: Arc<Program>,
    moves: MoveCache,
    /// Of the machine's first variables.
    names: Vec<Symbol>,
    /// `None` once an error or a limit has ended the search.
    machine: Option<Machine>,
    /// One solution may take several answers.
    ready: VecDeque<Answer>,
}

impl Answers {
    /// For the body of `query`. Answers show its named variables, but for those like `_A`.
    pub(crate) fn new(program: Arc<Program>, query: Clause) -> Answers {
        let mut machine = Machine::new([], program.domain());
        let shown = query.names.iter().map(|name| name.filter(|n| !n.name().starts_with('_')));
        let frame = shown.clone().map(|name| name.map(|_| Term::Var(machine.bindings.fresh())));
        let (frame, names) = (frame.collect(), shown.flatten().collect());
        let parent = Continuation::default();
        let goal = Goal { clause: Arc::new(query), next: 0, frame, depth: 0, parent };
        machine.offer(vec![Outcome::default()], goal.suspend());
        let moves = MoveCache::default();
        Answers { program, moves, names, machine: Some(machine), ready: VecDeque::new() }
    }

    /// The next answer in Prolog's order. After an error or a stop there are no more.
    pub(crate) fn next(&mut self, budget: &Budget) -> Result<Option<Answer>, Halt> {
        while self.ready.is_empty() {
            let Some(mut machine) = self.machine.take() else { break };
            let Answers { program, moves, .. } = &*self;
            if machine.next(Context { program, moves, budget, reach: &REACH, nesting: 0 })? {
                self.ready = self.read(&mut machine, budget)?;
                self.machine = machine.has_choices().then_some(machine);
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
            let value = machine.bindings.walk(&Term::Var(var)).as_var();
            match value
                .filter(|v| !vars.contains(*v) && machine.store.value(*v).as_number().is_none())
            {
                Some(value) => {
                    vars.number(value);
                    names.push(*name);
                }
                None => bound.push((*name, Term::Var(var))),
            }
        }
        for (_, term) in &mut bound {
            *term = machine.export(term, &mut vars)?;
        }
        let (width, domain): (Var, _) = (vars.len(), self.program.domain());
        let shadows =
            machine.store.region(&mut vars, budget)?.shadows(width, true, domain, budget)?;
        let answers = shadows.into_iter().map(|shadow| {
            let tidy = shadow.minimized(domain, budget)?;
            let (names, bindings) = (names.clone(), bound.clone());
            Ok(Answer { names, bindings, constraint: tidy.polyhedron, denied: tidy.denied })
        });
        answers.collect()
    }
}
