//! Builders of constraints and points for tests.

use super::{Constraint, Form, Point, Polyhedron, Relation};
use crate::arith::number::{Int, Rat};
use fastrand::Rng;

/// `constant + Σ coefficients[i]*Xi` compared with zero.
pub(crate) fn row(coefficients: &[i64], constant: i64, relation: Relation) -> Constraint {
    Constraint::new(
        Form::new((0..).zip(coefficients.iter().map(|c| Int::from(*c))), constant.into()),
        relation,
    )
}

pub(crate) fn random_constraint(rng: &mut Rng, width: usize) -> Constraint {
    let coefficients: Vec<i64> =
        (0..width).map(|_| if rng.bool() { rng.i64(-2..=2) } else { rng.i64(-1..=1) }).collect();
    let relation = [
        Relation::Eq,
        Relation::Lt,
        Relation::Lt,
        Relation::Le,
        Relation::Le,
        Relation::Le,
        Relation::Le,
    ];
    row(&coefficients, rng.i64(-4..=2), relation[rng.usize(..7)])
}

pub(crate) fn random_constraints(rng: &mut Rng, width: usize) -> Vec<Constraint> {
    (0..rng.usize(1..=5)).map(|_| random_constraint(rng, width)).collect()
}

/// A satisfiable one.
pub(crate) fn random_polyhedron(rng: &mut Rng, width: usize) -> Polyhedron {
    loop {
        let set: Polyhedron = random_constraints(rng, width).into_iter().collect();
        if set.is_satisfiable() {
            return set;
        }
    }
}

/// The points whose coordinates are `k/denominator` for `|k| <= radius`.
pub(crate) fn grid(width: usize, radius: i64, denominator: i64) -> Vec<Point> {
    (0..width).fold(vec![Vec::new()], |points, _| {
        let extend = |point: &Point, k| {
            [point.clone(), vec![Rat::from(k) / Rat::from(denominator)]].concat()
        };
        points.iter().flat_map(|point| (-radius..=radius).map(move |k| extend(point, k))).collect()
    })
}
