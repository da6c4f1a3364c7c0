//! The path that refutes an `af`: a lasso, a way into a deadlock, or a set to stay in.

use super::oracle::{Oracle, split};
use super::trace::MAX_STATES;
use super::{Ending, Leg, Trace};
use crate::arith::linear::Polyhedron;
use crate::base::budget::Stop;
use crate::base::source::Span;
use crate::language::program::{Halt, Shape, Term};
use crate::language::query::Successors;
use crate::logic::Formula;
use crate::temporal::kripke::{Id, StateSet, States};
use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

/// The work after which the search for a repeated state ends.
const LASSO_WORK: u64 = 4_000_000;
const REFUGE_WORK: u64 = 20_000_000;
/// Where a transition leaves a choice, it is offered this many of the latest states.
const REVISITS: usize = 8;

/// Ground states that all refute the `af`, in breadth-first order from node 0.
#[derive(Default)]
struct Explored {
    graph: DiGraph<Term, Span>,
    nodes: FxHashMap<Term, NodeIndex>,
}

impl Explored {
    fn node(&mut self, state: Term) -> NodeIndex {
        *self.nodes.entry(state).or_insert_with_key(|state| self.graph.add_node(state.clone()))
    }

    /// The shortest way from one node to any that `is_end` accepts, and that node.
    fn path(
        &self,
        from: NodeIndex,
        is_end: impl Fn(NodeIndex) -> bool,
    ) -> Option<(Vec<Leg>, NodeIndex)> {
        let (_, nodes) = astar(&self.graph, from, is_end, |_| 1, |_| 0)?;
        let step = |pair: &[NodeIndex]| {
            Some(Leg::step(self.clause(pair[0], pair[1])?, self.graph[pair[1]].clone()))
        };
        Some((nodes.windows(2).map(step).collect::<Option<_>>()?, *nodes.last()?))
    }

    fn clause(&self, from: NodeIndex, to: NodeIndex) -> Option<Span> {
        self.graph.find_edge(from, to).map(|edge| self.graph[edge].clone())
    }

    /// Through the earliest state that lies on a cycle.
    fn lasso(&self) -> Option<(Vec<Leg>, Ending)> {
        let is_cyclic = |c: &Vec<NodeIndex>| c.len() > 1 || self.graph.contains_edge(c[0], c[0]);
        let knot = kosaraju_scc(&self.graph).into_iter().filter(is_cyclic).flatten().min()?;
        let (stem, _) = self.path(NodeIndex::new(0), |node| node == knot)?;
        let (cycle, last) = self.path(knot, |node| self.graph.contains_edge(node, knot))?;
        let ending = Ending::Loop { from: stem.len(), clause: self.clause(last, knot)? };
        Some(([stem, cycle].concat(), ending))
    }
}

impl Oracle<'_> {
    /// Ends the trace, in whose last state `id`, which is `af(avoided)`, is false.
    pub(super) fn avoid(&self, id: Id, avoided: Id, trace: &mut Trace) -> Result<(), Halt> {
        let (start, before) = (trace.last().clone(), trace.legs.len());
        // Among states that have been listed, some state is sure to repeat.
        let is_listed =
            self.knowledge.of(id, &split(&start).0).is_some_and(|k| !k.states.is_empty());
        let budget = &self.budget.share(if is_listed { u64::MAX } else { LASSO_WORK });
        let (legs, mut ending) = match (Oracle { budget, ..*self }).explore(id, &start) {
            Ok(Some(found)) => found,
            Ok(None) | Err(Halt::Stop(Stop::Work)) => {
                let budget = &self.budget.share(REFUGE_WORK);
                (Vec::new(), Ending::Stays(Oracle { budget, ..*self }.refuge(id, &start)?))
            }
            Err(halt) => return Err(halt),
        };
        match &mut ending {
            Ending::Loop { from, .. } => *from += before,
            Ending::Stays(sets) if sets.is_empty() => return Ok(()),
            _ => {}
        }
        trace.legs.extend(legs);
        (trace.avoids, trace.ending) = (Some((before, self.ctl.term(avoided, true))), ending);
        Ok(())
    }

    fn explore(&self, id: Id, start: &Term) -> Result<Option<(Vec<Leg>, Ending)>, Halt> {
        let mut explored = Explored::default();
        explored.node(start.clone());
        for index in 0..MAX_STATES {
            let node = NodeIndex::new(index);
            let Some(state) = explored.graph.node_weight(node).cloned() else { break };
            let mut legs = self.candidates(id, false, &state)?;
            let fans = States::after(&state, self.program, self.budget)?;
            if fans.is_empty() {
                let path = explored.path(NodeIndex::new(0), |end| end == node);
                return Ok(path.map(|(legs, _)| (legs, Ending::Deadlock)));
            }
            if !fans.iter().all(States::is_single) {
                for old in (0..=index).rev().take(REVISITS) {
                    legs.extend(self.step_to(&state, &explored.graph[NodeIndex::new(old)])?);
                }
            }
            for mut leg in legs {
                if self.truth(id, &leg.state)? == Some(false) {
                    let next = explored.node(leg.state);
                    explored.graph.add_edge(node, next, leg.clauses.remove(0));
                }
            }
            if let Some(lasso) = (index + 1).is_power_of_two().then(|| explored.lasso()).flatten() {
                return Ok(Some(lasso));
            }
        }
        Ok(explored.lasso())
    }

    /// The sets where `id` is known to be false, as far as moves lead to them from `start`.
    fn refuge(&self, id: Id, start: &Term) -> Result<Vec<StateSet>, Halt> {
        let successors = Successors::new(self.program.clone());
        let (shape, point) = split(start);
        let mut unused: FxHashMap<Shape, Vec<Polyhedron>> = FxHashMap::default();
        let mut found: Vec<(Shape, Polyhedron)> = Vec::new();
        let mut claim = |shape: &Shape, meets: &dyn Fn(&Polyhedron) -> bool, found: &mut Vec<_>| {
            if !unused.contains_key(shape) {
                unused.insert(shape.clone(), self.surely(id, false, shape)?);
            }
            let sets = unused.entry(shape.clone()).or_default().extract_if(.., |set| meets(set));
            found.extend(sets.map(|set| (shape.clone(), set)));
            Ok::<_, Halt>(())
        };
        claim(&shape, &|set| set.contains_point(&point), &mut found)?;
        for index in 0.. {
            let Some((shape, set)) = found.get(index).cloned() else { break };
            for step in successors.of(&shape, self.budget)?.iter() {
                self.budget.poll()?;
                let from = step.constraint.meet(&set);
                let meets =
                    |to: &Polyhedron| from.intersects(&to.renamed(|hole| step.args[hole as usize]));
                claim(&step.target, &meets, &mut found)?;
            }
        }
        let shown = |(shape, set): &(Shape, _)| StateSet {
            term: shape.general(),
            condition: Formula::from(set),
        };
        Ok(found.iter().map(shown).collect())
    }
}
