//! The path that refutes an `af`: a lasso, a way into a deadlock, or a set to stay in.

use super::oracle::{Oracle, split};
use super::trace::{Ending, Leg, MAX_STATES, Mark, Trace};
use crate::arith::linear::Polyhedron;
use crate::base::budget::{Budget, Stop};
use crate::base::source::Span;
use crate::language::program::{Halt, Shape, Term};
use crate::language::query::Successors;
use crate::logic::Formula;
use crate::temporal::fairness::{Duties, Edge, Edges, fair_lasso, shortest};
use crate::temporal::kripke::{Id, StateSet, States};
use rustc_hash::{FxHashMap, FxHashSet};

/// The work after which the search for a repeated state ends.
const LASSO_WORK: u64 = 4_000_000;
const REFUGE_WORK: u64 = 20_000_000;
/// Where a transition leaves a choice, it is offered this many of the latest states.
const REVISITS: usize = 8;
/// One round of a path that repeats no state starts in one of the first so many states.
const ROUND_STARTS: u32 = 64;

/// Ground states that all refute the `af`, in breadth-first order.
#[derive(Default)]
struct Explored {
    states: Vec<Term>,
    numbers: FxHashMap<Term, u32>,
    /// In order of their sources.
    edges: Vec<Edge>,
    clauses: Vec<Span>,
}

impl Explored {
    fn number(&mut self, state: Term) -> u32 {
        *self.numbers.entry(state).or_insert_with_key(|state| {
            self.states.push(state.clone());
            self.states.len() as u32 - 1
        })
    }

    fn legs(&self, path: &[usize]) -> Vec<Leg> {
        let state = |at: usize| self.states[self.edges[at].to as usize].clone();
        path.iter().map(|at| Leg::step(self.clauses[*at].clone(), state(*at))).collect()
    }

    fn path_to(&self, end: u32) -> Edges {
        let path = || shortest(&self.edges, 0..self.edges.len(), 0, |edge| edge.to == end);
        (end > 0).then(path).flatten().unwrap_or_default()
    }

    fn lasso(&self, budget: &Budget) -> Result<Option<(Vec<Leg>, Ending)>, Stop> {
        Ok(fair_lasso(&self.edges, 0, budget)?.and_then(|(stem, mut cycle)| {
            let clause = self.clauses[cycle.pop()?].clone();
            Some((
                self.legs(&[&stem[..], &cycle].concat()),
                Ending::Loop { from: stem.len(), clause },
            ))
        }))
    }

    /// Steps that meet all that they owe, from a state to another of its shape.
    fn round(&self, start: u32, budget: &Budget) -> Result<Option<Edges>, Stop> {
        let shape = |node: u32| split(&self.states[node as usize]).0;
        let (wanted, mut seen) = (shape(start), FxHashSet::default());
        let mut tree = vec![(start, Duties::default(), None)];
        for parent in 0.. {
            let Some(&(node, duties, _)) = tree.get(parent) else { break };
            let first = self.edges.partition_point(|edge| edge.from < node);
            for at in first..self.edges.partition_point(|edge| edge.from <= node) {
                budget.poll()?;
                let (to, duties) = (self.edges[at].to, duties + self.edges[at].duties);
                if duties.unmet() == 0 && shape(to) == wanted {
                    let back = std::iter::successors(Some((parent, at)), |link| tree[link.0].2);
                    let back = Vec::from_iter(back.map(|link| link.1));
                    return Ok(Some(back.into_iter().rev().collect()));
                }
                tree.extend(seen.insert((to, duties)).then_some((to, duties, Some((parent, at)))));
            }
        }
        Ok(None)
    }

    /// The way to the first round that is found, and that round.
    fn first_round(&self, budget: &Budget) -> Result<Option<[Vec<Leg>; 2]>, Stop> {
        for start in 0..ROUND_STARTS.min(self.states.len() as u32) {
            if let Some(round) = self.round(start, budget)? {
                return Ok(Some([self.legs(&self.path_to(start)), self.legs(&round)]));
            }
        }
        Ok(None)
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
        let mut explored = Explored::default();
        explored.number(start);
        match (Oracle { budget, ..*self }).explore(id, &mut explored) {
            Ok(Some((legs, mut ending))) => {
                if let Ending::Loop { from, .. } = &mut ending {
                    *from += before;
                }
                trace.legs.extend(legs);
                trace.ending = ending;
            }
            Ok(None) | Err(Halt::Stop(Stop::Work)) if self.stay(id, &explored, trace)? => {}
            Ok(None) | Err(Halt::Stop(Stop::Work)) => return Ok(()),
            Err(halt) => return Err(halt),
        }
        trace.avoids = Some((before, self.ctl.term(avoided, true)));
        Ok(())
    }

    /// Ends the trace with the sets that it can stay in, if any are known.
    fn stay(&self, id: Id, explored: &Explored, trace: &mut Trace) -> Result<bool, Halt> {
        let budget = &self.budget.share(REFUGE_WORK);
        let sets = Oracle { budget, ..*self }.refuge(id, trace.last())?;
        if sets.is_empty() {
            return Ok(false);
        }
        let round = self.budget.attempt(LASSO_WORK, |budget| explored.first_round(budget))?;
        if let Some([stem, round]) = round.flatten() {
            trace.legs.extend(stem);
            trace.marks.push((trace.legs.len(), Mark::Round));
            trace.legs.extend(round);
        }
        trace.ending = Ending::Stays(sets);
        Ok(true)
    }

    fn explore(&self, id: Id, explored: &mut Explored) -> Result<Option<(Vec<Leg>, Ending)>, Halt> {
        for from in 0..MAX_STATES as u32 {
            let Some(state) = explored.states.get(from as usize).cloned() else { break };
            let fans = States::after(&state, self.program, self.budget)?;
            if fans.is_empty() {
                return Ok(Some((explored.legs(&explored.path_to(from)), Ending::Deadlock)));
            }
            let steps = self.steps_avoiding(id, &explored.states[..=from as usize], &fans)?;
            for (duties, mut step) in self.duties(&state, &steps)?.into_iter().zip(steps) {
                let to = explored.number(step.state);
                explored.edges.push(Edge { from, to, duties });
                explored.clauses.push(step.clauses.remove(0));
            }
            if (from + 1).is_power_of_two()
                && let Some(lasso) = explored.lasso(self.budget)?
            {
                return Ok(Some(lasso));
            }
        }
        Ok(explored.lasso(self.budget)?)
    }

    /// Steps from the last of the states to where `id` is false, given its successors.
    fn steps_avoiding(&self, id: Id, states: &[Term], fans: &[States]) -> Result<Vec<Leg>, Halt> {
        let state = &states[states.len() - 1];
        let mut steps = self.candidates(id, false, state)?;
        if !fans.iter().all(States::is_single) {
            for old in states.iter().rev().take(REVISITS) {
                steps.extend(self.step_to(state, old)?);
            }
        }
        for fan in fans.iter().filter(|fan| !fan.is_single() && !self.ctl.fairness().is_empty()) {
            let refuges = self.aims(id, false, &fan.shape)?;
            for aim in self.fair_aims(state, &fan.shape)? {
                for set in refuges.iter().map(|refuge| refuge.meet(&aim)) {
                    let next = fan.sample_in(&set, self.program.domain(), self.budget)?;
                    steps.extend(next.map(|next| Leg::step(fan.clause.clone(), next)));
                }
            }
        }
        let mut kept = Vec::new();
        for step in steps {
            kept.extend((self.truth(id, &step.state)? == Some(false)).then_some(step));
        }
        Ok(kept)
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
