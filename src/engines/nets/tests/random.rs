//! Seeded random nets.

use super::{NO_RUN, backward, cover, forward, verdict};
use crate::arith::linear::{Relation, Var};
use crate::horn::tests::{is_safe, random_horn};
use crate::horn::{Application, Horn, HornClause, Predicate};
use crate::logic::smt::testing::atom;
use crate::logic::{Formula, Sort};
use fastrand::Rng;
use std::collections::BTreeSet;

/// `constant + Σ weight * counter`.
type Affine = (Vec<(Var, i64)>, i64);

fn value((terms, constant): &Affine, state: &[i64]) -> i64 {
    terms.iter().map(|(var, weight)| weight * state[*var as usize]).sum::<i64>() + constant
}

/// A transition between locations, or to `false`.
struct Move {
    from: usize,
    to: Option<usize>,
    guard: Vec<(Affine, Relation)>,
    next: Vec<Affine>,
}

struct Model {
    locations: usize,
    initial: Vec<i64>,
    /// Whether the first counter may also start higher.
    is_parametric: bool,
    moves: Vec<Move>,
}

fn random_test(rng: &mut Rng, width: Var) -> (Affine, Relation) {
    let (a, count) = (rng.u32(..width), rng.i64(0..3));
    let b = (a + rng.u32(1..width)) % width;
    match rng.u8(..10) {
        0 => ((vec![(a, 1)], 0), Relation::Eq),
        1 => ((vec![(a, 1)], -count), Relation::Eq),
        2 => ((vec![(a, 1), (b, rng.i64(1..3))], -count), Relation::Le),
        3 => ((vec![(a, -1), (b, -2)], count + 1), Relation::Le),
        4 => ((vec![(a, -1)], count), Relation::Lt),
        _ => ((vec![(a, -1)], count + 1), Relation::Le),
    }
}

/// No move adds tokens, unless the net is `wild`. Then one may also take what is not there.
fn random_move(rng: &mut Rng, locations: usize, width: Var, wild: bool) -> Move {
    let mut next: Vec<Affine> = (0..width).map(|var| (vec![(var, 1)], 0)).collect();
    let mut guard: Vec<_> = (0..rng.u8(..2)).map(|_| random_test(rng, width)).collect();
    let mut order: Vec<usize> = (0..width as usize).collect();
    rng.shuffle(&mut order);
    let weight = rng.i64(1..3);
    if !wild || rng.u8(..8) > 0 {
        guard.push(((vec![(order[0] as Var, -1)], weight), Relation::Le));
    }
    next[order[0]].1 -= weight;
    if rng.u8(..3) == 0 {
        let emptied = std::mem::take(&mut next[order[1]].0);
        if rng.u8(..4) > 0 {
            next[order[2 * rng.usize(..2)]].0.extend(emptied);
        }
    }
    next[order[rng.usize(1..order.len())]].1 += if wild { rng.i64(0..4) } else { weight };
    Move { from: rng.usize(..locations), to: Some(rng.usize(..locations)), guard, next }
}

fn random_model(rng: &mut Rng, wild: bool) -> Model {
    let (locations, width) = (rng.usize(1..3), rng.u32(3..6));
    let mut moves: Vec<Move> =
        (0..rng.u8(3..10)).map(|_| random_move(rng, locations, width, wild)).collect();
    for _ in 0..rng.u8(1..3) {
        let guard = (0..rng.u8(2..4)).map(|_| random_test(rng, width)).collect();
        moves.push(Move { from: rng.usize(..locations), to: None, guard, next: Vec::new() });
    }
    let initial = (0..width).map(|_| rng.i64(0..4)).collect();
    Model { locations, initial, is_parametric: wild && rng.bool(), moves }
}

impl Model {
    fn horn(&self, sort: Sort) -> Horn {
        let width = self.initial.len();
        let at = |predicate, first: usize| Application {
            predicate,
            args: (first as Var..).take(width).collect(),
        };
        let clause = |head, body, parts: Vec<Formula>| HornClause {
            names: Vec::new(),
            sorts: vec![sort; 2 * width],
            head,
            body,
            constraint: Formula::and(parts),
            span: None,
        };
        let start = (0..).zip(&self.initial).map(|(var, count)| {
            let is_open = var == 0 && self.is_parametric;
            atom(&[(var, -1)], *count, if is_open { Relation::Le } else { Relation::Eq })
        });
        let mut clauses = vec![clause(Some(at(0, 0)), Vec::new(), start.collect())];
        for Move { from, to, guard, next } in &self.moves {
            let tests = guard.iter().map(|((terms, constant), how)| atom(terms, *constant, *how));
            let updates = (width as Var..).zip(next).map(|(var, (terms, constant))| {
                atom(&[terms, &[(var, -1)][..]].concat(), *constant, Relation::Eq)
            });
            let head = to.map(|to| at(to, width));
            clauses.push(clause(head, vec![at(*from, 0)], tests.chain(updates).collect()));
        }
        let predicate = |at| Predicate { name: format!("at{at}"), sorts: vec![sort; width] };
        Horn { predicates: (0..self.locations).map(predicate).collect(), clauses }
    }

    /// By enumeration, so for a model that is not wild.
    fn is_safe(&self) -> bool {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![(0, self.initial.clone())]);
        while let Some((location, state)) = pending.pop() {
            if !seen.insert((location, state.clone())) {
                continue;
            }
            let holds = |(sum, relation): &(Affine, Relation)| match relation {
                Relation::Eq => value(sum, &state) == 0,
                Relation::Le => value(sum, &state) <= 0,
                Relation::Lt => value(sum, &state) < 0,
            };
            for it in
                self.moves.iter().filter(|it| it.from == location && it.guard.iter().all(holds))
            {
                let Some(to) = it.to else { return false };
                pending.push((to, it.next.iter().map(|sum| value(sum, &state)).collect()));
            }
        }
        true
    }
}

const ROUNDS: u64 = 500;

#[test]
fn bounded_nets_agree_with_enumeration() {
    let (mut safe, mut decided_over_q) = (0, 0);
    for seed in 0..ROUNDS {
        let model = random_model(&mut Rng::with_seed(seed), false);
        let (integer, rational) = (model.horn(Sort::Int), model.horn(Sort::Real));
        let expected = model.is_safe();
        assert_eq!(verdict(backward, &integer, 1 << 26), Ok(expected), "seed {seed}");
        for horn in [&integer, &rational] {
            let found = verdict(forward, horn, 1 << 26);
            assert_eq!(found, if expected { Err(NO_RUN) } else { Ok(false) }, "seed {seed}");
        }
        if let Ok(found) = verdict(cover, &rational, 1 << 20) {
            assert_eq!(found, expected, "seed {seed}");
            decided_over_q += 1;
        }
        safe += u64::from(expected);
    }
    assert!((ROUNDS / 4..ROUNDS * 3 / 4).contains(&safe), "{safe}");
    assert!(decided_over_q > ROUNDS * 3 / 4, "{decided_over_q}");
}

#[test]
fn unbounded_and_signed_nets_get_checked_answers() {
    for sort in [Sort::Int, Sort::Real] {
        let mut counts = [0, 0];
        for seed in 0..ROUNDS {
            let horn = random_model(&mut Rng::with_seed(seed), true).horn(sort);
            for way in [backward, forward] {
                if let Ok(is_safe) = verdict(way, &horn, 100_000) {
                    counts[usize::from(is_safe)] += 1;
                }
            }
        }
        assert!(counts.iter().all(|count| *count > ROUNDS / 3), "{counts:?}");
    }
}

/// A clause with any weights, signs and free variables that a net may have.
fn loose_clause(rng: &mut Rng, horn: &Horn, from: Option<usize>, to: Option<usize>) -> HornClause {
    let arity = |at: Option<usize>| at.map_or(0, |at| horn.predicates[at].sorts.len() as Var);
    let read = (arity(from) + u32::from(rng.u8(..4) == 0)).max(1);
    let relation =
        |rng: &mut Rng| [Relation::Eq, Relation::Lt, Relation::Le][rng.usize(..4).min(2)];
    let sum = |rng: &mut Rng, len: u8, sign: i64| -> Vec<(Var, i64)> {
        (0..len).map(|_| (rng.u32(..read), sign * (1 + rng.i64(0..5) / 4))).collect()
    };
    let mut parts = Vec::new();
    for _ in 0..rng.u8(1..3) + u8::from(to.is_none()) {
        let (len, sign) = (1 + rng.u8(..4) / 3, if rng.u8(..3) == 0 { 1 } else { -1 });
        let mut terms = sum(rng, len, sign);
        if to.is_none() && rng.u8(..3) == 0 {
            terms.extend(sum(rng, 1, -sign));
        }
        parts.push(atom(&terms, -sign * rng.i64(-2..4), relation(rng)));
    }
    for var in 0..arity(to) {
        let len = rng.u8(..5) / 3;
        let mut terms = sum(rng, len, 1);
        terms.extend((var < arity(from) && rng.u8(..5) > 0).then_some((var, 1)));
        terms.push((read + var, -1));
        parts.push(atom(&terms, [-1, 0, 0, 0, 0, 1, 1, 2][rng.usize(..8)], Relation::Eq));
    }
    let at = |at: Option<usize>, first: Var| {
        at.map(|predicate| Application { predicate, args: (first..first + arity(at)).collect() })
    };
    HornClause {
        names: Vec::new(),
        sorts: vec![horn.predicates[0].sorts[0]; (read + arity(to)) as usize],
        head: at(to, read),
        body: at(from, 0).into_iter().collect(),
        constraint: Formula::and(parts),
        span: None,
    }
}

#[test]
fn nets_with_inputs_signs_and_comparisons_get_checked_answers() {
    let mut counts = [0, 0];
    for seed in 0..4 * ROUNDS {
        let (rng, sort) = (&mut Rng::with_seed(seed), [Sort::Int, Sort::Real][seed as usize % 2]);
        let (count, mut horn) = (rng.usize(1..3), Horn::default());
        let predicate = |at| Predicate { name: format!("p{at}"), sorts: vec![sort; 3 - at] };
        horn.predicates = (0..count).map(predicate).collect();
        let last = rng.usize(2..7);
        for at in 0..=last {
            let (from, to) = (rng.usize(..count), rng.usize(..count));
            let (from, to) = ((at > 0).then_some(from), (at < last).then_some(to));
            horn.clauses.push(loose_clause(rng, &horn, from, to));
        }
        let verdicts = [cover, forward].map(|way| verdict(way, &horn, 20_000));
        verdicts.iter().flatten().for_each(|is_safe| counts[usize::from(*is_safe)] += 1);
    }
    assert!(counts.iter().all(|count| *count > ROUNDS / 2), "{counts:?}");
}

#[test]
fn arbitrary_clauses_get_a_right_answer_or_none() {
    let mut decided = 0;
    for seed in 0..ROUNDS {
        let rng = &mut Rng::with_seed(seed);
        let horn = random_horn(rng, if seed % 2 == 0 { Sort::Int } else { Sort::Real }, 1);
        for found in [backward, forward].into_iter().flat_map(|way| verdict(way, &horn, 100_000)) {
            assert_eq!(found, is_safe(&horn), "seed {seed}");
            decided += 1;
        }
    }
    assert!(decided > 0);
}
