//! A model as a graph of control locations.

use super::states::States;
use crate::arith::linear::{Domain, Polyhedron};
use crate::base::budget::{Budget, Stop};
use crate::horn::Application;
use crate::horn::convex::ConvexClause;
use crate::language::program::ctl::OPERATORS;
use crate::language::program::{Functor, Halt, Program, Shape, Term};
use crate::language::query::{Move, Successors, solve_all};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;
use std::sync::Arc;

const MAX_LOCATIONS: usize = 200_000;
/// By how many symbols a state may outgrow the first one.
const MAX_GROWTH: u32 = 200;
const UNBOUNDED: Stop = Stop::GaveUp("the states take too many different shapes");
const REDEFINED: Stop = Stop::GaveUp("elem/2 gives a CTL operator a meaning of its own");

/// The states of one shape, or those of them in which some numbers have fixed values.
pub(crate) struct Location {
    pub(crate) shape: Shape,
    pub(crate) values: Polyhedron,
    /// All the moves of the shape.
    pub(super) moves: Arc<[Move]>,
    /// The position of each move that may be made from here, and the location that it leads to.
    pub(super) exits: Vec<(usize, usize)>,
}

impl Location {
    /// A move with its target.
    pub(crate) fn exit(&self, index: usize) -> (&Move, usize) {
        (&self.moves[self.exits[index].0], self.exits[index].1)
    }

    pub(crate) fn exits(&self) -> impl Iterator<Item = (&Move, usize)> {
        (0..self.exits.len()).map(|index| self.exit(index))
    }
}

/// The locations that moves lead to from the initial ones, whatever their guards.
pub(crate) struct Kripke {
    pub(crate) program: Arc<Program>,
    pub(crate) locations: Vec<Location>,
    pub(crate) initial: Vec<(usize, States)>,
}

/// Shapes, numbered in order of discovery.
#[derive(Default)]
struct Shapes {
    all: Vec<Shape>,
    numbers: FxHashMap<Shape, usize>,
}

impl Shapes {
    fn number(&mut self, shape: &Shape) -> Result<usize, Stop> {
        if let Some(number) = self.numbers.get(shape) {
            return Ok(*number);
        }
        let first = self.all.first().unwrap_or(shape).pattern().size();
        if self.all.len() == MAX_LOCATIONS || shape.pattern().size() > first + MAX_GROWTH {
            return Err(UNBOUNDED);
        }
        self.numbers.insert(shape.clone(), self.all.len());
        self.all.push(shape.clone());
        Ok(self.all.len() - 1)
    }
}

impl Kripke {
    pub(crate) fn new(
        program: &Arc<Program>,
        successors: &Successors,
        budget: &Budget,
    ) -> Result<Kripke, Halt> {
        require_usual_operators(program, budget)?;
        let (mut shapes, mut locations) = (Shapes::default(), Vec::new());
        let numbered = |states: States| Ok((shapes.number(&states.shape)?, states));
        let initial = States::initial(program, budget)?.into_iter().map(numbered);
        let initial = initial.collect::<Result<_, Stop>>()?;
        while let Some(shape) = shapes.all.get(locations.len()).cloned() {
            budget.poll()?;
            let moves = successors.of(&shape, budget)?;
            let exits =
                moves.iter().enumerate().map(|(at, step)| Ok((at, shapes.number(&step.target)?)));
            let exits = exits.collect::<Result<_, Stop>>()?;
            locations.push(Location { shape, values: Polyhedron::universe(), moves, exits });
        }
        Ok(Kripke { program: program.clone(), locations, initial })
    }

    pub(crate) fn domain(&self) -> Domain {
        self.program.domain()
    }

    /// An exit of a location, as a clause in which each location is a predicate.
    pub(crate) fn rule(&self, from: usize, exit: usize) -> ConvexClause {
        let (location, (step, to)) = (&self.locations[from], self.locations[from].exit(exit));
        let holes = (0..location.shape.holes()).collect();
        ConvexClause {
            head: Some(Application { predicate: to, args: step.args.clone() }),
            body: vec![Application { predicate: from, args: holes }],
            guard: step.constraint.clone(),
            sorts: vec![self.domain().into(); step.width as usize],
            source: None,
        }
    }

    /// Whether there is one initial state at most.
    pub(crate) fn has_one_start(&self) -> bool {
        self.initial.len() <= 1 && self.initial.iter().all(|(_, states)| states.is_single())
    }

    /// For each location, the number of its strongly connected component.
    pub(crate) fn components(&self) -> Vec<usize> {
        let sources = (0u32..).zip(&self.locations);
        let edges = sources.flat_map(|(from, l)| l.exits().map(move |(_, to)| (from, to as u32)));
        let mut numbers = vec![usize::MAX; self.locations.len()];
        for (number, nodes) in
            kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)).iter().enumerate()
        {
            nodes.iter().for_each(|node| numbers[node.index()] = number);
        }
        numbers
    }
}

/// The interpreter asks `elem/2` about every formula, not only about names.
pub(crate) fn require_usual_operators(program: &Program, budget: &Budget) -> Result<(), Halt> {
    let names = || program.clauses_of(Functor::new("elem", 2)).iter().map(|c| &c.head.args()[1]);
    // Nothing can be added to `true`.
    for (operator, arity) in OPERATORS.into_iter().filter(|operator| operator.0 != "true") {
        let may_match = |name: &Term| {
            name.as_var().is_some() || name.functor().is_some_and(|f| f.key() == (operator, arity))
        };
        if names().any(may_match) {
            let formula =
                Term::call(operator, (1..=arity as u32).map(Term::Var).collect::<Vec<_>>());
            let atom = Term::call("elem", [Term::Var(0), formula]);
            if !solve_all(program, &atom, &vec![false; arity + 1], budget)?.is_empty() {
                return Err(REDEFINED.into());
            }
        }
    }
    Ok(())
}
