//! The cycles within a region, as few transitions between few places.

use super::assumed::Assumed;
use super::region::{Region, Space};
use super::side::Over;
use super::transition::{Place, Transition};
use crate::arith::linear::Polyhedron;
use crate::base::budget::Stop;
use crate::temporal::fairness::Duties;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

/// Merging the transitions through a place may leave this many, even if that is more than before.
const FEW: usize = 12;
/// Fairness splits a transition into about this many cases at most.
const MAX_CASES: usize = 32;

impl Space<'_> {
    /// Sets of transitions, such that an endless path in the region ends up in one of them.
    pub(super) fn loops(
        &self,
        region: &Region<Over>,
        fairness: &[Assumed<Over>],
    ) -> Result<Vec<Vec<Transition>>, Stop> {
        let place = |location, piece| Place { location, piece, holes: self.holes(location) };
        let (mut transitions, components) = (Vec::new(), self.kripke.components());
        for from in 0..self.entries.len() {
            let exits = self.exits(from).enumerate();
            for (index, (step, to)) in exits.filter(|exit| components[exit.1.1] == components[from])
            {
                for (i, source) in region.at(from).iter().enumerate() {
                    let Some(leaving) = self.meet(&step.constraint, source) else { continue };
                    for (j, target) in region.at(to).iter().enumerate() {
                        self.budget.poll()?;
                        let arriving = target.renamed(|hole| step.args[hole as usize]);
                        if let Some(both) = self.meet(&leaving, &arriving) {
                            let ends = (place(from, i), place(to, j));
                            transitions.extend(self.cases(&both, ends, index, fairness)?);
                        }
                    }
                }
            }
        }
        self.knots(transitions)?.into_iter().map(|knot| self.contracted(knot)).collect()
    }

    /// Some steps of the move at `index`, split by what they owe and meet.
    fn cases(
        &self,
        steps: &Polyhedron,
        (from, to): (Place, Place),
        index: usize,
        fairness: &[Assumed<Over>],
    ) -> Result<Vec<Transition>, Stop> {
        let args = &self.kripke.locations[from.location].exit(index).0.args;
        let transition =
            |set: &Polyhedron| Transition::of(set, (from, to), args.iter().copied(), self);
        let mut cases = vec![transition(steps)?];
        for (assumed, bit) in fairness.iter().zip((0..).map(|index| 1 << index)) {
            let mut meeting = assumed.meeting.at(from.location).to_vec();
            for part in assumed.taking.get(&(from.location, index)).into_iter().flatten() {
                let taken = self.meet(steps, part).map(|set| transition(&set)).transpose()?;
                meeting.extend(taken.map(|taken| taken.relation));
            }
            cases = self.split(cases, &meeting, Duties { owes: 0, meets: bit })?;
            match &assumed.owing {
                Some(owing) => {
                    let owes = Duties { owes: bit, meets: 0 };
                    cases = self.split(cases, owing.at(from.location), owes)?;
                }
                None => cases.iter_mut().for_each(|case| case.duties.owes |= bit),
            }
        }
        Ok(cases)
    }

    /// Adds duties to the parts of the cases that lie in `sets`. Where the cases are too many to
    /// split, they meet more and owe less than is true.
    fn split(
        &self,
        cases: Vec<Transition>,
        sets: &[Polyhedron],
        duties: Duties,
    ) -> Result<Vec<Transition>, Stop> {
        let (is_crowded, mut finer) = (cases.len() >= MAX_CASES, Vec::new());
        for case in cases {
            let part = |relation, more| Transition { relation, duties: case.duties + more, ..case };
            let inside =
                Vec::from_iter(sets.iter().filter_map(|set| self.meet(&case.relation, set)));
            let outside = case.relation.subtract(&inside, self.domain, self.budget)?;
            if inside.is_empty() || is_crowded && !outside.is_empty() && duties.meets == 0 {
                finer.push(case);
            } else if outside.is_empty() || is_crowded {
                finer.push(part(case.relation.clone(), duties));
            } else {
                finer.extend(inside.into_iter().map(|relation| part(relation, duties)));
                finer.extend(outside.into_iter().map(|relation| part(relation, Duties::default())));
            }
        }
        Ok(finer)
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
                    (old.from, old.to, old.duties) == (new.from, new.to, new.duties)
                        && new.relation.is_subset_of(&old.relation)
                })
            };
            let new = first.then(second, self)?.filter(|new| !is_known(new));
            all.extend(new);
        }
        Ok(all)
    }
}
