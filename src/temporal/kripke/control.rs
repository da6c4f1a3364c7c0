//! Numbers that take a few values only, such as flags and turns, made part of the location.

use super::graph::{Kripke, Location};
use super::states::States;
use crate::arith::linear::Constraint;
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop};
use crate::horn::convex::ConvexClause;
use crate::horn::{Application, Horn, HornClause, Predicate, control_graph};
use crate::logic::{Formula, Sort};
use rustc_hash::FxHashSet;

impl Kripke {
    /// `None` if no location splits, or too many do.
    pub(crate) fn split_on_control(&self, budget: &Budget) -> Result<Option<Kripke>, Stop> {
        let exits = |(from, at): (usize, &Location)| (0..at.exits.len()).map(move |n| (from, n));
        let exits = Vec::from_iter(self.locations.iter().enumerate().flat_map(exits));
        let Some(graph) = control_graph(&self.as_horn(&exits), true, budget)? else {
            return Ok(None);
        };
        let mut locations = Vec::from_iter(graph.nodes.iter().map(|(at, all)| self.part(*at, all)));
        let mut initial = Vec::new();
        for (edge, to) in graph.edges.iter().filter_map(|edge| Some((edge, edge.head?))) {
            match exits.get(edge.clause) {
                Some(&(from, exit)) => {
                    locations[edge.body[0]].exits.push((self.locations[from].exits[exit].0, to));
                }
                None => initial.push((to, self.initial[edge.clause - exits.len()].1.clone())),
            }
        }
        let origins = FxHashSet::from_iter(graph.nodes.iter().map(|node| node.0));
        let is_finer = locations.len() > origins.len();
        Ok(is_finer.then(|| Kripke { program: self.program.clone(), locations, initial }))
    }

    /// The clauses that derive the reachable states: one for each exit, then the initial ones.
    fn as_horn(&self, exits: &[(usize, usize)]) -> Horn {
        let sorts = |count| vec![Sort::from(self.domain()); count as usize];
        let start = |(predicate, states): &(usize, States)| ConvexClause {
            head: Some(Application { predicate: *predicate, args: states.args.clone() }),
            guard: states.constraint.clone(),
            sorts: sorts(states.width),
            ..ConvexClause::default()
        };
        let clause = |ConvexClause { head, body, guard, sorts, .. }| {
            let constraint = Formula::from(&guard);
            HornClause { sorts, head, body, constraint, span: None, names: Vec::new() }
        };
        let predicate =
            |at: &Location| Predicate { name: String::new(), sorts: sorts(at.shape.holes()) };
        let steps = exits.iter().map(|(from, exit)| self.rule(*from, *exit));
        Horn {
            predicates: self.locations.iter().map(predicate).collect(),
            clauses: steps.chain(self.initial.iter().map(start)).map(clause).collect(),
        }
    }

    /// The states of a location whose holes have these values, with no exits yet.
    fn part(&self, at: usize, values: &[Option<Rat>]) -> Location {
        let Location { shape, moves, .. } = &self.locations[at];
        let values = (0..).zip(values);
        let values = values.filter_map(|(hole, is)| Some(Constraint::assign(hole, is.as_ref()?)));
        let (shape, moves) = (shape.clone(), moves.clone());
        Location { shape, values: values.collect(), moves, exits: Vec::new() }
    }
}
