//! For each subformula that is needed, the reachable states in which it is true.

use super::forest::{EMPTY, Node, Operation};
use super::saturate::System;
use crate::base::budget::{Budget, Stop};
use crate::base::stack::deep;
use crate::language::program::Halt;
use crate::temporal::compiled::{Counters, Graph, Guard, Judge, State};
use crate::temporal::kripke::{Ctl, Id, Op};
use rustc_hash::FxHashMap;

pub(super) struct Sets<'a> {
    ctl: &'a Ctl,
    counters: &'a Counters,
    graph: Graph,
    system: System,
    reachable: Node,
    known: Vec<Option<Node>>,
    /// For an `eu`, the states that are within 0, 1, ... steps of its goal.
    rings: FxHashMap<Id, Vec<Node>>,
}

impl<'a> Sets<'a> {
    pub(super) fn new(
        ctl: &'a Ctl,
        counters: &'a Counters,
        graph: Graph,
        system: System,
        reachable: Node,
    ) -> Sets<'a> {
        let (known, rings) = (vec![None; ctl.root() + 1], FxHashMap::default());
        Sets { ctl, counters, graph, system, reachable, known, rings }
    }

    /// It makes no set that the answer can do without.
    pub(super) fn holds_initially(&mut self, id: Id, budget: &Budget) -> Result<bool, Stop> {
        budget.poll()?;
        deep(|| match *self.ctl.op(id) {
            Op::Not(f) => Ok(!self.holds_initially(f, budget)?),
            Op::And(f, g) => {
                Ok(self.holds_initially(f, budget)? && self.holds_initially(g, budget)?)
            }
            Op::Eu(f, g) if *self.ctl.op(f) == Op::True => Ok(self.set(g, budget)? != EMPTY),
            _ => self.set(id, budget).map(|set| self.system.contains(set, &self.counters.initial)),
        })
    }

    fn set(&mut self, id: Id, budget: &Budget) -> Result<Node, Stop> {
        if let Some(known) = self.known[id] {
            return Ok(known);
        }
        let set = deep(|| self.make(id, budget))?;
        budget.show_count("nodes", self.system.forest.len());
        Ok(*self.known[id].insert(set))
    }

    fn make(&mut self, id: Id, budget: &Budget) -> Result<Node, Stop> {
        let all = self.reachable;
        match *self.ctl.op(id) {
            Op::True => Ok(all),
            Op::Elem(ref name) => self.counters.labels[name].iter().try_fold(EMPTY, |set, case| {
                let more = self.satisfying(case, budget)?;
                self.system.forest.union(set, more, budget)
            }),
            Op::Not(f) => self.set(f, budget).and_then(|set| self.outside(set, budget)),
            Op::And(f, g) => {
                let [f, g] = if self.ctl.is_propositional(g) { [g, f] } else { [f, g] };
                let first = self.set(f, budget)?;
                let second = if first == EMPTY { EMPTY } else { self.set(g, budget)? };
                self.system.forest.apply(Operation::Intersection, first, second, budget)
            }
            Op::Ex(f) => {
                self.set(f, budget).and_then(|set| self.system.predecessors(0, all, set, budget))
            }
            Op::Eu(f, g) => {
                let goal = self.set(g, budget)?;
                let hold = if goal == EMPTY || goal == all { goal } else { self.set(f, budget)? };
                let within = self.system.forest.union(hold, goal, budget)?;
                self.system.ancestors(0, within, goal, budget)
            }
            Op::Af(f) => {
                let hold = self.set(f, budget).and_then(|set| self.outside(set, budget))?;
                self.staying(hold, budget).and_then(|set| self.outside(set, budget))
            }
        }
    }

    fn outside(&mut self, set: Node, budget: &Budget) -> Result<Node, Stop> {
        self.system.forest.apply(Operation::Difference, self.reachable, set, budget)
    }

    fn satisfying(&mut self, guard: &Guard, budget: &Budget) -> Result<Node, Stop> {
        guard.conjuncts().try_fold(self.reachable, |set, sum| {
            let mut weights: Vec<_> =
                sum.terms.iter().map(|it| (self.system.levels[it.0], it.1)).collect();
            weights.sort_unstable();
            self.system.forest.select(
                (set, 0),
                (sum.constant.into(), &weights),
                &mut FxHashMap::default(),
                budget,
            )
        })
    }

    /// The states with a maximal path that stays in `hold`.
    fn staying(&mut self, hold: Node, budget: &Budget) -> Result<Node, Stop> {
        let moving = self.system.predecessors(0, hold, self.reachable, budget)?;
        let deadlocks = self.system.forest.apply(Operation::Difference, hold, moving, budget)?;
        let mut set = hold;
        loop {
            let moving = self.system.predecessors(0, set, set, budget)?;
            let smaller = self.system.forest.union(moving, deadlocks, budget)?;
            if std::mem::replace(&mut set, smaller) == smaller {
                return Ok(set);
            }
        }
    }
}

impl Judge for Sets<'_> {
    fn graph(&mut self) -> &mut Graph {
        &mut self.graph
    }

    fn truth(&mut self, id: Id, state: State, budget: &Budget) -> Result<Option<bool>, Halt> {
        let set = self.set(id, budget)?;
        Ok(Some(set == self.reachable || self.system.contains(set, self.graph.values(state))))
    }

    fn rank(&mut self, id: Id, state: State, budget: &Budget) -> Result<usize, Halt> {
        let Op::Eu(f, g) = *self.ctl.op(id) else { return Ok(0) };
        let (hold, goal) = (self.set(f, budget)?, self.set(g, budget)?);
        let (rings, values) =
            (self.rings.entry(id).or_insert_with(|| vec![goal]), self.graph.values(state));
        while let Some(&last) = rings.last().filter(|last| !self.system.contains(**last, values)) {
            budget.poll()?;
            let before = self.system.predecessors(0, hold, last, budget)?;
            rings.push(self.system.forest.union(last, before, budget)?);
        }
        Ok(rings.partition_point(|ring| !self.system.contains(*ring, values)))
    }
}
