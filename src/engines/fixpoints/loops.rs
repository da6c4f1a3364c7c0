//! The cycles within a region, as few transitions between few places.

use super::region::{Region, Space};
use super::side::Over;
use crate::arith::linear::{Constraint, Polyhedron, Var};
use crate::base::budget::Stop;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

/// Merging the transitions through a place may leave this many, even if that is more than before.
const FEW: usize = 12;

/// One piece of a location.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) location: usize,
    pub(super) piece: usize,
    pub(super) holes: Var,
}

/// Holds every pair of states that some steps join, and maybe more.
#[derive(Clone, Debug)]
pub(super) struct Transition {
    pub(super) from: Place,
    pub(super) to: Place,
    /// Over the holes of the source, then those of the target.
    pub(super) relation: Polyhedron,
}

impl Transition {
    /// A variable of the target.
    pub(super) fn primed(&self, hole: Var) -> Var {
        self.from.holes + hole
    }

    /// Both relations, with the states in order.
    fn joined(&self, next: &Transition, space: &Space) -> Option<Polyhedron> {
        let shifted =
            (self.to == next.from).then(|| next.relation.renamed(|var| self.primed(var)))?;
        space.meet(&self.relation, &shifted)
    }

    pub(super) fn then(
        &self,
        next: &Transition,
        space: &Space,
    ) -> Result<Option<Transition>, Stop> {
        space.budget.poll()?;
        let Some(both) = self.joined(next, space) else { return Ok(None) };
        let last = (0..next.to.holes).map(|hole| self.primed(next.primed(hole)));
        Transition::of(&both, (self.from, next.to), last, space).map(Some)
    }

    fn of(
        set: &Polyhedron,
        (from, to): (Place, Place),
        target: impl Iterator<Item = Var>,
        space: &Space,
    ) -> Result<Transition, Stop> {
        let ends: Vec<Var> = (0..from.holes).chain(target).collect();
        let relation =
            set.image(&ends, space.domain, space.budget)?.polyhedron.minimized(space.budget)?;
        Ok(Transition { from, to, relation })
    }

    pub(super) fn with(&self, atom: Constraint, space: &Space) -> Option<Transition> {
        let relation = space.meet(&self.relation, &Polyhedron::from_iter([atom]))?;
        Some(Transition { relation, ..*self })
    }

    pub(super) fn sources(&self, space: &Space) -> Result<Polyhedron, Stop> {
        let shadow =
            self.relation.project(|var| var < self.from.holes, space.domain, space.budget)?;
        shadow.polyhedron.minimized(space.budget)
    }
}

impl Space<'_> {
    /// Sets of transitions, such that an endless path in the region ends up in one of them.
    pub(super) fn loops(&self, region: &Region<Over>) -> Result<Vec<Vec<Transition>>, Stop> {
        let place = |location, piece| Place { location, piece, holes: self.holes(location) };
        let (mut transitions, components) = (Vec::new(), self.kripke.components());
        for from in 0..self.entries.len() {
            for (step, to) in self.exits(from).filter(|(_, to)| components[*to] == components[from])
            {
                for (i, source) in region.at(from).iter().enumerate() {
                    let Some(leaving) = self.meet(&step.constraint, source) else { continue };
                    for (j, target) in region.at(to).iter().enumerate() {
                        self.budget.poll()?;
                        let arriving = target.renamed(|hole| step.args[hole as usize]);
                        let (ends, args) =
                            ((place(from, i), place(to, j)), step.args.iter().copied());
                        let both = self.meet(&leaving, &arriving);
                        transitions.extend(
                            both.map(|both| Transition::of(&both, ends, args, self)).transpose()?,
                        );
                    }
                }
            }
        }
        self.knots(transitions)?.into_iter().map(|knot| self.contracted(knot)).collect()
    }

    /// The largest sets in which each transition can lead to each other one, and to itself.
    pub(super) fn knots(
        &self,
        mut transitions: Vec<Transition>,
    ) -> Result<Vec<Vec<Transition>>, Stop> {
        transitions.sort_by_key(|transition| transition.from);
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<_> = transitions.iter().map(|_| graph.add_node(())).collect();
        for (first, node) in transitions.iter().zip(&nodes) {
            let start = transitions.partition_point(|next| next.from < first.to);
            for index in
                (start..nodes.len()).take_while(|index| transitions[*index].from == first.to)
            {
                self.budget.poll()?;
                if first.joined(&transitions[index], self).is_some() {
                    graph.add_edge(*node, nodes[index], ());
                }
            }
        }
        let knots = kosaraju_scc(&graph)
            .into_iter()
            .filter(|c| c.len() > 1 || graph.contains_edge(c[0], c[0]));
        Ok(knots
            .map(|knot| knot.iter().map(|node| transitions[node.index()].clone()).collect())
            .collect())
    }

    /// Without the places that can be passed through at little cost. Later locations go first,
    /// which leaves the heads of loops.
    fn contracted(&self, mut knot: Vec<Transition>) -> Result<Vec<Transition>, Stop> {
        let mut places: Vec<Place> = knot.iter().map(|transition| transition.from).collect();
        places.sort_unstable();
        places.dedup();
        for place in places.into_iter().rev() {
            crate::base::budget::charge(knot.len() as u64);
            let count =
                |end: fn(&Transition) -> Place| knot.iter().filter(|t| end(t) == place).count();
            let (ins, outs) = (count(|t| t.to), count(|t| t.from));
            if ins * outs > FEW.max(ins + outs)
                || knot.iter().any(|t| t.from == place && t.to == place)
            {
                continue;
            }
            let ins: Vec<Transition> = knot.extract_if(.., |t| t.to == place).collect();
            let outs: Vec<Transition> = knot.extract_if(.., |t| t.from == place).collect();
            knot.extend(self.compositions(&ins, &outs)?);
        }
        Ok(knot)
    }

    pub(super) fn compositions(
        &self,
        firsts: &[Transition],
        seconds: &[Transition],
    ) -> Result<Vec<Transition>, Stop> {
        let mut all: Vec<Transition> = Vec::new();
        for (first, second) in
            firsts.iter().flat_map(|first| seconds.iter().map(move |s| (first, s)))
        {
            let is_known = |new: &Transition| {
                all.iter().any(|old| {
                    (old.from, old.to) == (new.from, new.to)
                        && new.relation.is_subset_of(&old.relation)
                })
            };
            let new = first.then(second, self)?.filter(|new| !is_known(new));
            all.extend(new);
        }
        Ok(all)
    }
}
