//! The reachable states of a model, one by one.

use crate::arith::linear::{Domain, Point};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Halt, Program, Shape, Term};
use crate::temporal::kripke::States;
use rustc_hash::FxHashMap;

const MAX_STATES: usize = 100_000;
/// The most states that one solution of `initial/1` or `t/2` may stand for, over Z.
const MAX_CHOICES: usize = 2_000;
/// The most symbols in all states together.
const MAX_SIZE: u64 = 2_000_000;
const TOO_MANY: Stop = Stop::GaveUp("the states are too many to list");

pub(super) struct State {
    pub(super) term: Term,
    pub(super) shape: Shape,
    pub(super) point: Point,
    /// A state occurs here once for each move that it has to this one.
    pub(super) predecessors: Vec<usize>,
    pub(super) moves: usize,
}

#[derive(Default)]
pub(super) struct Graph {
    pub(super) states: Vec<State>,
    pub(super) initial: Vec<usize>,
    numbers: FxHashMap<Term, usize>,
    size: u64,
}

impl Graph {
    pub(super) fn explore(program: &Program, budget: &Budget) -> Result<Graph, Halt> {
        let (mut graph, domain) = (Graph::default(), program.domain());
        graph.initial = graph.list(States::initial(program, budget)?, domain, budget)?;
        for from in 0.. {
            let Some(state) = graph.states.get(from) else { break };
            let next = graph.list(States::after(&state.term, program, budget)?, domain, budget)?;
            graph.states[from].moves = next.len();
            next.into_iter().for_each(|to| graph.states[to].predecessors.push(from));
        }
        Ok(graph)
    }

    fn list(
        &mut self,
        sets: Vec<States>,
        domain: Domain,
        budget: &Budget,
    ) -> Result<Vec<usize>, Stop> {
        // A convex set over Q that has two points has infinitely many.
        let limit = if domain == Domain::Integer { MAX_CHOICES } else { 1 };
        let mut numbers = Vec::new();
        for States { shape, args, constraint, .. } in sets {
            let (points, true) = constraint.some_images(&args, limit, domain, budget)? else {
                return Err(TOO_MANY);
            };
            numbers.extend(points.into_iter().map(|point| self.number(&shape, point)));
        }
        let is_small = self.states.len() <= MAX_STATES && self.size <= MAX_SIZE;
        if is_small { Ok(numbers) } else { Err(TOO_MANY) }
    }

    fn number(&mut self, shape: &Shape, point: Point) -> usize {
        *self.numbers.entry(shape.at(&point)).or_insert_with_key(|term| {
            self.size += u64::from(term.size());
            let (term, shape) = (term.clone(), shape.clone());
            self.states.push(State { term, shape, point, predecessors: Vec::new(), moves: 0 });
            self.states.len() - 1
        })
    }
}
