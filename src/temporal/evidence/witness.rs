//! From a state where a formula's truth is known, the path that shows why.

use super::knowledge::{Knowledge, Shortcut};
use super::oracle::{Oracle, split};
use super::trace::{Ending, Leg, MAX_STATES, Mark, Trace, repeated};
use crate::arith::linear::{Domain, Expr, Point, Polyhedron, coordinate};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Halt, Program, Term};
use crate::temporal::kripke::{Ctl, Id, Op};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The states that a search may visit with no rank to guide it.
const BLIND_STATES: usize = 20_000;

/// The path from an initial state where the whole formula has the given truth. It goes as far
/// as one path can show, and as the budget allows.
pub(crate) fn trace_from(
    start: Term,
    truth: bool,
    (program, ctl, knowledge): (&std::sync::Arc<Program>, &Ctl, &Knowledge),
    budget: &Budget,
) -> Trace {
    let oracle = Oracle { program, ctl, knowledge, budget };
    let mut trace = Trace::at(start, Ending::Holds(ctl.term(ctl.root(), truth)));
    let mut claim = (ctl.root(), truth);
    while let Ok(Some(next)) = oracle.extend(&mut trace, claim) {
        claim = next;
    }
    trace
}

impl Oracle<'_> {
    /// Lengthens the path by what shows the claim, and gives the claim that is then left.
    fn extend(
        &self,
        trace: &mut Trace,
        (id, truth): (Id, bool),
    ) -> Result<Option<(Id, bool)>, Halt> {
        let state = trace.last().clone();
        let (legs, next) = match (self.ctl.op(id), truth) {
            (Op::Not(f), _) => return Ok(Some((*f, !truth))),
            (Op::And(f, g), _) => return self.telling_part([*f, *g], truth, &state),
            (Op::Ex(f), true) => (self.successor(*f, &state)?.map(|leg| vec![leg]), *f),
            (Op::Eu(f, g), true) => (self.path_until(id, [*f, *g], state)?, *g),
            (Op::Af(f), false) => return self.avoid(id, *f, trace).map(|()| None),
            _ => return Ok(None),
        };
        let Some(legs) = legs else { return Ok(None) };
        trace.legs.extend(legs);
        let goal = self.ctl.without_fair_path(next);
        trace.ending = Ending::Holds(self.ctl.term(goal, true));
        if goal != next && !self.ctl.has_path(goal, true) {
            trace.marks.push((trace.legs.len(), Mark::Holds(self.ctl.term(goal, true))));
        }
        Ok(Some((next, true)))
    }

    /// The part of a conjunction that has its truth, and most needs a path.
    fn telling_part(
        &self,
        mut parts: [Id; 2],
        truth: bool,
        state: &Term,
    ) -> Result<Option<(Id, bool)>, Halt> {
        parts.sort_by_key(|part| !self.ctl.has_path(*part, truth));
        let [first, second] = [self.truth(parts[0], state)?, self.truth(parts[1], state)?];
        Ok(match (truth, first, second) {
            (true, ..) | (_, Some(false), _) | (_, _, Some(true)) => Some((parts[0], truth)),
            (_, Some(true), _) | (_, _, Some(false)) => Some((parts[1], truth)),
            _ => None,
        })
    }

    /// Best first by rank, which goes straight to the goal; breadth first where none is known.
    fn path_until(
        &self,
        id: Id,
        [hold, goal]: [Id; 2],
        start: Term,
    ) -> Result<Option<Vec<Leg>>, Halt> {
        let mut tree: Vec<(usize, Vec<Leg>, Term)> = vec![(0, Vec::new(), start.clone())];
        let (mut queue, mut seen) = (BinaryHeap::from([Reverse((0, 0))]), FxHashSet::default());
        seen.insert(start);
        let mut blind = 0;
        while let Some(Reverse((rank, node))) = queue.pop().filter(|_| blind < BLIND_STATES) {
            let state = tree[node].2.clone();
            if self.truth(goal, &state)? == Some(true) {
                let back =
                    std::iter::successors(Some(node), |node| (*node > 0).then(|| tree[*node].0));
                let nodes: Vec<usize> = back.collect();
                return Ok(Some(
                    nodes.iter().rev().flat_map(|node| tree[*node].1.clone()).collect(),
                ));
            }
            blind += usize::from(rank == usize::MAX);
            if self.truth(hold, &state)? != Some(true) {
                continue;
            }
            for legs in self.ways_on(id, &state)? {
                let Some(next) = legs.last().map(|leg| leg.state.clone()) else { continue };
                if seen.insert(next.clone()) {
                    let rank = self.nearest(id, &next).map_or(usize::MAX, |truth| truth.rank);
                    queue.push(Reverse((rank, tree.len())));
                    tree.push((node, legs, next));
                }
            }
        }
        Ok(None)
    }

    fn ways_on(&self, id: Id, state: &Term) -> Result<Vec<Vec<Leg>>, Halt> {
        if let Some(shortcut) = self.nearest(id, state).and_then(|truth| truth.shortcut.as_ref())
            && let Some(legs) = self.take(shortcut, state)?
        {
            return Ok(vec![legs]);
        }
        Ok(self.candidates(id, true, state)?.into_iter().map(|leg| vec![leg]).collect())
    }

    /// The turns of a cycle up to its target. The first and the last are taken by the user's
    /// clauses; those between are then possible too, as each step is convex.
    fn take(&self, shortcut: &Shortcut, state: &Term) -> Result<Option<Vec<Leg>>, Halt> {
        let (shape, point) = split(state);
        let moved = |var| {
            &Expr::number(&coordinate(&point, var))
                + &Expr::var(0).scaled(&coordinate(&shortcut.stride, var))
        };
        let counts = shortcut.target.constraints().map(|c| c.substituted(moved)).collect();
        let Some(turns) = least_positive(counts, self.budget)? else { return Ok(None) };
        let turn = |k: &Int| {
            let from: Point =
                (0..shape.holes()).map(|var| moved(var).value(&[Rat::from(k)])).collect();
            self.turn(shortcut, shape.at(&from), &from)
        };
        if &turns * &Int::from(shortcut.steps.len() as i64) < Int::from(MAX_STATES as i64) {
            let all = (0..).map(Int::from).take_while(|k| *k < turns).map(|k| turn(&k));
            return Ok(all.collect::<Result<Option<Vec<_>>, _>>()?.map(|turns| turns.concat()));
        }
        let ends = turn(&Int::ZERO)?.and(turn(&(&turns - &Int::ONE))?);
        Ok(ends.map(|last| vec![repeated(&last, turns)]))
    }

    fn turn(
        &self,
        shortcut: &Shortcut,
        mut state: Term,
        from: &[Rat],
    ) -> Result<Option<Vec<Leg>>, Halt> {
        let turn = shortcut.turn.meet(&Polyhedron::at(from));
        let Some(values) = turn.sample(self.program.domain(), self.budget)?.found() else {
            return Ok(None);
        };
        let mut legs = Vec::new();
        for (shape, vars) in &shortcut.steps {
            let next =
                shape.at(&vars.iter().map(|var| coordinate(&values, *var)).collect::<Point>());
            let Some(leg) = self.step_to(&state, &next)? else { return Ok(None) };
            legs.push(leg);
            state = next;
        }
        Ok(Some(legs))
    }
}

/// The least whole number from 1 up in a set over one variable.
fn least_positive(mut set: Polyhedron, budget: &Budget) -> Result<Option<Int>, Stop> {
    use crate::arith::linear::{Constraint, Optimum, Relation, Solver};
    budget.poll()?;
    set.add(Constraint::compare(&1.into(), Relation::Le, &Expr::var(0)));
    let set = Domain::Integer.tighten_all(set);
    Ok(match Solver::new(&set).maximize(&-&Expr::var(0)) {
        Optimum::Bounded { value, .. } => Some((-value).numerator()),
        _ => None,
    })
}
