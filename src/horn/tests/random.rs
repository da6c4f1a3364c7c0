//! Random finite Horn systems, and their meaning by enumeration.

use crate::arith::linear::{Point, Polyhedron, Relation, Var};
use crate::horn::{Application, Horn, HornClause, Interpretation, Predicate};
use crate::logic::smt::testing::{atom, evaluate, in_range, points, random_formula};
use crate::logic::{Formula, Sort};
use fastrand::Rng;
use std::collections::BTreeSet;

/// The largest integer of [`points`].
const TOP: i64 = 3;

/// A system whose clauses confine their variables to [`points`]. Its numbers have the sort
/// `number`, and a body has at most `width` atoms. Safe and unsafe ones are both common.
pub(crate) fn random_horn(rng: &mut Rng, number: Sort, width: usize) -> Horn {
    let predicate = |index| {
        let second = [None, Some(Sort::Bool), Some(number), Some(number)][rng.usize(..4)];
        Predicate { name: format!("p{index}"), sorts: [number].into_iter().chain(second).collect() }
    };
    let predicates: Vec<Predicate> = (0..3).map(predicate).collect();
    let count = rng.usize(1..=3);
    let mut horn = Horn { predicates: predicates[..count].to_vec(), clauses: Vec::new() };
    horn.clauses.push(random_clause(rng, &horn, Some(0), &[]));
    for step in 0..count + rng.usize(1..=3) {
        let body: Vec<usize> =
            (0..rng.usize(1..=width)).map(|_| rng.usize(..count.min(step.max(1)))).collect();
        horn.clauses.push(random_clause(rng, &horn, Some(step % count), &body));
    }
    let body: Vec<usize> = (0..rng.usize(1..=width)).map(|_| rng.usize(..count)).collect();
    horn.clauses.push(random_clause(rng, &horn, None, &body));
    horn
}

fn random_clause(rng: &mut Rng, horn: &Horn, head: Option<usize>, body: &[usize]) -> HornClause {
    let mut sorts: Vec<Sort> = Vec::new();
    let mut apply = |predicate: usize| {
        let mut argument = |sort: &Sort| {
            let old = rng.usize(..=sorts.len());
            if sorts.get(old) == Some(sort) && (sorts.len() >= 4 || rng.u8(..4) == 0) {
                return old as Var;
            }
            sorts.push(*sort);
            sorts.len() as Var - 1
        };
        let args = horn.predicates[predicate].sorts.iter().map(&mut argument).collect();
        Application { predicate, args }
    };
    let body: Vec<Application> = body.iter().map(|predicate| apply(*predicate)).collect();
    let head = head.map(apply);
    let old = body.iter().flat_map(|atom| &atom.args).max().map_or(0, |last| last + 1);
    let mut parts = Vec::new();
    for (var, sort) in (0..).zip(&sorts) {
        let scale = if *sort == Sort::Real { 2 } else { 1 };
        if var >= old && old > 0 && rng.u8(..6) > 0 {
            let step = [(var, -scale), (rng.u32(..old), scale)];
            parts.push(atom(&step, [-1, 0, 1, 1][rng.usize(..4)], Relation::Eq));
        } else if old == 0 && rng.u8(..6) > 0 || head.is_none() && var == 0 {
            let value = if head.is_none() { rng.i64(1..=TOP) } else { rng.i64(0..=1) };
            parts.push(atom(&[(var, scale)], -value, Relation::Eq));
        }
        parts.push(in_range(var, *sort));
    }
    if old > 0 && rng.bool() {
        let depth = rng.usize(..2);
        parts.push(random_formula(rng, &sorts, depth));
    }
    HornClause { names: Vec::new(), sorts, head, body, constraint: Formula::and(parts), span: None }
}

/// The least model of a system from [`random_horn`], or `None` if it derives `false`.
pub(crate) fn least_model(horn: &Horn) -> Option<Vec<BTreeSet<Point>>> {
    let instances = horn.clauses.iter().flat_map(|clause| {
        let points = points(&clause.sorts).into_iter();
        points.filter(|point| evaluate(&clause.constraint, point)).map(move |point| (clause, point))
    });
    let instances: Vec<(&HornClause, Point)> = instances.collect();
    let mut model = vec![BTreeSet::new(); horn.predicates.len()];
    loop {
        let mut changed = false;
        for (clause, point) in &instances {
            let fact = |atom: &Application| -> Point {
                atom.args.iter().map(|var| point[*var as usize].clone()).collect()
            };
            if clause.body.iter().all(|atom| model[atom.predicate].contains(&fact(atom))) {
                let head = clause.head.as_ref()?;
                changed |= model[head.predicate].insert(fact(head));
            }
        }
        if !changed {
            return Some(model);
        }
    }
}

pub(crate) fn is_safe(horn: &Horn) -> bool {
    least_model(horn).is_some()
}

/// The interpretation that holds at exactly these points.
pub(crate) fn exactly(model: &[BTreeSet<Point>]) -> Interpretation {
    let at = |point: &Point| Formula::from(&Polyhedron::at(point));
    model.iter().map(|points| Formula::or(points.iter().map(at))).collect()
}
