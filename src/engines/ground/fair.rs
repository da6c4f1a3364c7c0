//! The search for a fair path that refutes an `af`: one to a deadlock, or into a fair cycle.

use super::evaluation::{End, Evaluation, Role, Truth};
use crate::base::budget::{Budget, Stop, charge};
use crate::language::program::{Fair, Halt};
use crate::temporal::compiled::{Lasso, State};
use crate::temporal::fairness::{Duties, Edge, fair_knots, fair_lasso};
use crate::temporal::kripke::Id;
use rustc_hash::{FxHashMap, FxHashSet};

/// The edges at which a fair cycle is first looked for. That is repeated whenever they have doubled.
const FIRST_LOOK: usize = 64;
const NO_PATH: Stop = Stop::GaveUp("a fair path cannot be continued");

/// States in order of discovery, and the steps from some of them.
#[derive(Default)]
struct Part {
    states: Vec<State>,
    seen: FxHashSet<State>,
    edges: Vec<Edge>,
}

impl Part {
    fn around(start: State) -> Part {
        Part { states: vec![start], seen: FxHashSet::from_iter([start]), edges: Vec::new() }
    }

    /// The states from which one of `targets` is reached.
    fn before(&self, mut targets: Vec<State>) -> FxHashSet<State> {
        charge(6 * self.edges.len() as u64);
        let mut sources: FxHashMap<State, Vec<State>> = FxHashMap::default();
        self.edges.iter().for_each(|edge| sources.entry(edge.to).or_default().push(edge.from));
        let mut found = FxHashSet::default();
        while let Some(state) = targets.pop() {
            found.insert(state);
            targets.extend(sources.remove(&state).into_iter().flatten());
        }
        found
    }

    fn in_fair_cycles(&self, budget: &Budget) -> Result<Vec<State>, Stop> {
        Ok(fair_knots(&self.edges, budget)?
            .iter()
            .flatten()
            .map(|at| self.edges[*at].from)
            .collect())
    }
}

impl Evaluation<'_> {
    pub(super) fn fairly(&mut self, id: Id, start: State, end: End) -> Truth {
        let (mut part, mut allowance) = (Part::around(start), self.probes.allowance(end));
        let (mut found, mut doubtful, mut next_look, mut done) =
            (Vec::new(), Vec::new(), FIRST_LOOK, 0);
        while found.is_empty() && done < part.states.len() && !self.is_over(end)? {
            let state = part.states[done];
            done += 1;
            let (role, is_doubtful) = match self.tables[id].get(state) {
                Some(has_path) => (if has_path { Role::Goal } else { Role::Wall }, false),
                None => self.role(id, state, &mut allowance)?,
            };
            let steps =
                if role == Role::Passage { self.expand(state, &mut part)? } else { Some(1) };
            found.extend((role == Role::Goal || steps == Some(0)).then_some(state));
            doubtful.extend((is_doubtful || steps.is_none()).then_some(state));
            if part.edges.len() >= next_look {
                found.extend(part.in_fair_cycles(self.budget)?);
                next_look = 2 * part.edges.len();
            }
        }
        found.extend(part.in_fair_cycles(self.budget)?);
        doubtful.extend(&part.states[done..]);
        let (found, doubtful) = (part.before(found), part.before(doubtful));
        for state in
            part.states.into_iter().filter(|it| found.contains(it) || !doubtful.contains(it))
        {
            self.tables[id].set(state, found.contains(&state));
        }
        Ok(self.tables[id].get(start))
    }

    /// Adds the steps from a state, and counts them. With too many to list it adds none, since
    /// nobody can tell which actions are enabled.
    fn expand(&mut self, state: State, part: &mut Part) -> Result<Option<usize>, Halt> {
        let (steps, true) = self.graph.steps(state, self.budget)? else { return Ok(None) };
        let assumptions = self.ctl.fairness();
        let mut conditions = Vec::new();
        for assumption in assumptions {
            if let Fair::Often(id) = assumption.kind
                && self.evaluate(id, state, 0)? == Some(true)
            {
                conditions.push(id);
            }
        }
        let taken = steps.iter().map(|step| self.actions(state, step.1));
        let taken = taken.collect::<Result<Vec<u64>, Halt>>()?;
        let enabled = taken.iter().fold(0, |all, actions| all | actions);
        for ((_, to), taken) in steps.iter().zip(taken) {
            charge(8);
            let is_true = |id| conditions.contains(&id);
            let duties = Duties::of(
                assumptions,
                is_true,
                |at| enabled >> at & 1 == 1,
                |at| taken >> at & 1 == 1,
            );
            part.edges.push(Edge { from: state, to: *to, duties });
            part.states.extend(part.seen.insert(*to).then_some(*to));
        }
        Ok(Some(steps.len()))
    }

    /// A bit for each assumption whose action the step takes.
    fn actions(&mut self, from: State, to: State) -> Result<u64, Halt> {
        let mut taken = 0;
        for (index, assumption) in self.ctl.fairness().iter().enumerate() {
            if let Fair::Weakly(action) | Fair::Strongly(action) = assumption.kind {
                taken |=
                    u64::from(self.graph.takes((index, action), from, to, self.budget)?) << index;
            }
        }
        Ok(taken)
    }

    /// Among the states that are known to have such a path.
    pub(super) fn fair_lasso(
        &mut self,
        id: Id,
        start: State,
        budget: &Budget,
    ) -> Result<Lasso, Halt> {
        let (mut part, mut deadlock) = (Part::around(start), None);
        for at in 0.. {
            let Some(&state) = part.states.get(at) else { break };
            budget.poll()?;
            if self.tables[id].get(state) == Some(true) && self.expand(state, &mut part)? == Some(0)
            {
                deadlock = Some(state);
                break;
            }
        }
        if let Some(deadlock) = deadlock {
            let before: FxHashMap<State, State> =
                part.edges.iter().rev().map(|it| (it.to, it.from)).collect();
            let back = std::iter::successors(Some(deadlock), |state| before.get(state).copied());
            let back: Vec<State> = back.take_while(|state| *state != start).collect();
            return Ok((back.into_iter().rev().collect(), None));
        }
        let (stem, cycle) = fair_lasso(&part.edges, start, budget)?.ok_or(NO_PATH)?;
        let steps = stem.iter().chain(&cycle[..cycle.len() - 1]);
        Ok((steps.map(|at| part.edges[*at].to).collect(), Some(stem.len())))
    }
}
