//! The path that shows why a formula has its truth in a state, from what an engine knows.

use super::graph::Graph;
use super::run::{Run, Tail};
use super::store::State;
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Halt, Term};
use crate::temporal::evidence::{Ending, Trace};
use crate::temporal::kripke::{Ctl, Id, Op};
use crate::temporal::solution::Solution;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The work for a shortest path, before any path will do.
const SHORTEST_WORK: u64 = 300_000;
/// The work for each part of a path. A verdict stands without it.
const PART_WORK: u64 = 15_000_000;

/// An engine that has decided a formula.
pub(crate) trait Judge {
    fn graph(&mut self) -> &mut Graph;

    /// What it knows. Where it knows that a path exists, it knows that along some such path too.
    fn truth(&mut self, id: Id, state: State, budget: &Budget) -> Result<Option<bool>, Halt>;

    /// For an `eu` that is true in the state: less is nearer to its goal.
    fn rank(&mut self, _id: Id, _state: State, _budget: &Budget) -> Result<usize, Halt> {
        Ok(0)
    }

    /// For an `af` that is false in the state, the states that follow and how it goes on; `None`
    /// if any path will do on which the `af` stays false.
    fn avoidance(
        &mut self,
        _id: Id,
        _state: State,
        _budget: &Budget,
    ) -> Result<Option<Lasso>, Halt> {
        Ok(None)
    }
}

/// States, and the one to which the last leads back, counted with the state before them all.
pub(crate) type Lasso = (Vec<State>, Option<usize>);

/// The verdict that the formula has this truth in `start`, with its path. It holds in every
/// initial state if it does in that one.
pub(crate) fn solution(
    judge: &mut impl Judge,
    ctl: &Ctl,
    start: Option<State>,
    truth: bool,
    budget: &Budget,
) -> Solution {
    let Some(start) = start else { return Solution::shown(None, None) };
    let failing = (!truth).then(|| judge.graph().term(start));
    let run = explain(judge, ctl, start, truth, budget);
    let is_idle = matches!(run.tail, Tail::Claim(id, _) if id == ctl.root());
    let trace = run.trace(judge.graph(), ctl, budget).ok().filter(|_| !is_idle);
    Solution::shown(failing, trace.or_else(|| idle(judge.graph().term(start), ctl, truth)))
}

/// The path without a step, unless the verdict needs none. With it nobody looks for a better one.
pub(crate) fn idle(start: Term, ctl: &Ctl, truth: bool) -> Option<Trace> {
    let is_expected = !truth || ctl.has_path(ctl.root(), true);
    is_expected.then(|| Trace::at(start, Ending::Holds(ctl.term(ctl.root(), truth))))
}

/// It goes as far as one path can show, and as its work allows.
fn explain(judge: &mut impl Judge, ctl: &Ctl, start: State, truth: bool, budget: &Budget) -> Run {
    let mut run = Run { states: vec![start], avoids: None, tail: Tail::Claim(ctl.root(), truth) };
    let mut claim = (ctl.root(), truth);
    while let Ok(Some(next)) = extend(judge, ctl, &mut run, claim, &budget.share(PART_WORK)) {
        claim = next;
    }
    run
}

/// Lengthens the path by what shows the claim, and gives the claim that is then left.
fn extend(
    judge: &mut impl Judge,
    ctl: &Ctl,
    run: &mut Run,
    (id, truth): (Id, bool),
    budget: &Budget,
) -> Result<Option<(Id, bool)>, Halt> {
    let (position, state) = (run.states.len() - 1, run.states[run.states.len() - 1]);
    let (path, next) = match (ctl.op(id), truth) {
        (Op::Not(f), _) => return Ok(Some((*f, !truth))),
        (Op::And(f, g), _) => {
            let mut parts = [*f, *g];
            parts.sort_by_key(|part| !ctl.has_path(*part, truth));
            let is_telling = truth || judge.truth(parts[0], state, budget)? == Some(false);
            let is_known = is_telling || judge.truth(parts[1], state, budget)? == Some(false);
            return Ok(is_known.then_some((parts[usize::from(!is_telling)], truth)));
        }
        (Op::Ex(f), true) => {
            (successor(judge, (*f, true), state, &|_| true, budget)?.map(|it| vec![it]), *f)
        }
        (Op::Eu(f, g), true) => (until(judge, [id, *f, *g], state, budget)?, *g),
        (Op::Af(f), false) => {
            let (path, back) = match judge.avoidance(id, state, budget)? {
                Some(lasso) => lasso,
                None => lasso(judge, id, state, budget)?,
            };
            run.states.extend(path);
            run.avoids = Some((position, *f));
            run.tail = back.map_or(Tail::Deadlock, |back| Tail::Loop(position + back));
            return Ok(None);
        }
        _ => return Ok(None),
    };
    let Some(path) = path else { return Ok(None) };
    run.states.extend(path);
    run.tail = Tail::Claim(next, true);
    Ok(Some((next, true)))
}

fn successors(graph: &mut Graph, state: State, budget: &Budget) -> Result<Vec<State>, Halt> {
    let mut edges = Vec::new();
    graph.edges(state, &mut edges, budget)?;
    edges.into_iter().map(|edge| Ok(graph.follow(state, edge)?)).collect()
}

/// One in which the claim is known, and a preferred one if there is any.
fn successor(
    judge: &mut impl Judge,
    (id, truth): (Id, bool),
    state: State,
    is_preferred: &dyn Fn(State) -> bool,
    budget: &Budget,
) -> Result<Option<State>, Halt> {
    let mut all = successors(judge.graph(), state, budget)?;
    all.sort_by_key(|next| !is_preferred(*next));
    for next in all {
        if judge.truth(id, next, budget)? == Some(truth) {
            return Ok(Some(next));
        }
    }
    Ok(None)
}

/// What a state is to a search for a path.
enum Role {
    Target,
    /// With its rank.
    Passage(usize),
    Wall,
}

/// The states after `start` up to a target: by rank, and breadth first among equals.
fn path<J: Judge>(
    judge: &mut J,
    start: State,
    role: impl Fn(&mut J, State) -> Result<Role, Halt>,
    budget: &Budget,
) -> Result<Option<Vec<State>>, Halt> {
    let (mut tree, mut seen) = (vec![(0, start)], FxHashSet::default());
    let mut queue = BinaryHeap::from([Reverse((0, 0))]);
    while let Some(Reverse((_, node))) = queue.pop() {
        for next in successors(judge.graph(), tree[node].1, budget)? {
            if !seen.insert(next) {
                continue;
            }
            tree.push((node, next));
            match role(judge, next)? {
                Role::Wall => {}
                Role::Passage(rank) => queue.push(Reverse((rank, tree.len() - 1))),
                Role::Target => {
                    let back = std::iter::successors(Some(tree.len() - 1), |at| Some(tree[*at].0));
                    let mut path: Vec<State> =
                        back.take_while(|at| *at > 0).map(|at| tree[at].1).collect();
                    path.reverse();
                    return Ok(Some(path));
                }
            }
        }
    }
    Ok(None)
}

fn until<J: Judge>(
    judge: &mut J,
    [id, hold, goal]: [Id; 3],
    start: State,
    budget: &Budget,
) -> Result<Option<Vec<State>>, Halt> {
    if judge.truth(goal, start, budget)? == Some(true) {
        return Ok(Some(Vec::new()));
    }
    let role = |judge: &mut J, state, is_ranked: bool| {
        let mut has = |id| Ok::<_, Halt>(judge.truth(id, state, budget)? == Some(true));
        Ok(match is_ranked {
            _ if has(goal)? => Role::Target,
            false if has(hold)? => Role::Passage(0),
            true if has(id)? && has(hold)? => Role::Passage(judge.rank(id, state, budget)?),
            _ => Role::Wall,
        })
    };
    match path(judge, start, |judge, state| role(judge, state, false), &budget.share(SHORTEST_WORK))
    {
        Ok(Some(path)) => Ok(Some(path)),
        _ => path(judge, start, |judge, state| role(judge, state, true), budget),
    }
}

/// A walk on which `af` stays false, until it ends or meets itself; then with its detours cut out.
fn lasso<J: Judge>(judge: &mut J, id: Id, start: State, budget: &Budget) -> Result<Lasso, Halt> {
    let (mut walk, mut positions) = (vec![start], FxHashMap::from_iter([(start, 0)]));
    let back = loop {
        let (last, is_old) = (walk[walk.len() - 1], |state| positions.contains_key(&state));
        let Some(next) = successor(judge, (id, false), last, &is_old, budget)? else {
            if !successors(judge.graph(), last, budget)?.is_empty() {
                return Err(Stop::GaveUp("a path cannot be continued").into());
            }
            break None;
        };
        if let Some(position) = positions.get(&next) {
            break Some(*position);
        }
        positions.insert(next, walk.len());
        walk.push(next);
    };
    let joint = back.unwrap_or(walk.len() - 1);
    let mut shortest = |from: State, old: &[State]| {
        let role = |judge: &mut J, state| match judge.truth(id, state, budget)? {
            _ if state == walk[joint] => Ok(Role::Target),
            Some(false) => Ok(Role::Passage(0)),
            _ => Ok(Role::Wall),
        };
        let found = (old.len() > 1).then(|| path(judge, from, role, &budget.share(SHORTEST_WORK)));
        found.and_then(|found| found.ok()?).unwrap_or(old.to_vec())
    };
    let mut states = shortest(start, &walk[1..=joint]);
    let stem = states.len();
    if back.is_some() {
        states.extend(shortest(walk[joint], &[&walk[joint + 1..], &[walk[joint]]].concat()));
        states.pop();
    }
    Ok((states, back.map(|_| stem)))
}
