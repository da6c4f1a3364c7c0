//! Each operation against point sampling and against a naive Fourier-Motzkin elimination.

mod shared;

use super::testing::{grid, random_constraint, random_constraints, random_polyhedron, row};
use super::*;
use crate::arith::number::{Int, Rat};
use crate::base::budget::Budget;
use fastrand::Rng;

fn naive_satisfiable(rows: &[Constraint]) -> bool {
    let mut rows: Vec<Constraint> = rows.iter().flat_map(Constraint::halves).collect();
    while let Some(var) = rows.iter().flat_map(Constraint::vars).max() {
        let side = |sign| {
            rows.iter()
                .filter(move |r| r.form().coefficient(var).unwrap_or(&Int::ZERO).sign() == sign)
        };
        let pairs =
            side(1.cmp(&0)).flat_map(|high| side(0.cmp(&1)).map(move |low| high.cancel(var, low)));
        rows = side(0.cmp(&0)).cloned().chain(pairs).collect();
    }
    rows.iter().all(|row| row.truth() == Some(true))
}

fn holds(rows: &[Constraint], point: &Point) -> bool {
    rows.iter().all(|row| row.holds_at(point))
}

/// Random systems with the grid they are sampled on. Every other one is stretched so that its
/// coefficients straddle the word boundary.
fn systems(
    seed: u64,
    count: usize,
    mut test: impl FnMut(Vec<Constraint>, Vec<Constraint>, &[Point]),
) {
    let mut rng = Rng::with_seed(seed);
    let factors = [i64::MAX, i64::MAX / 2 + 1, 3].map(Rat::from);
    let plain = grid(3, 4, 2);
    let shrunk: Vec<Point> =
        plain.iter().map(|p| p.iter().zip(&factors).map(|(x, f)| x / f).collect()).collect();
    for round in 0..count {
        let [a, b] = [(); 2].map(|()| random_constraints(&mut rng, 3));
        let stretch = |rows: &[Constraint]| {
            rows.iter()
                .map(|row| row.substituted(|v| Expr::var(v).scaled(&factors[v as usize])))
                .collect()
        };
        if round % 4 == 0 { test(stretch(&a), stretch(&b), &shrunk) } else { test(a, b, &plain) }
    }
}

fn set(rows: &[Constraint]) -> Polyhedron {
    rows.iter().cloned().collect()
}

#[test]
fn satisfiability_and_entailment_match_naive_elimination() {
    systems(1, 3000, |a, b, _| {
        let polyhedron = set(&a);
        let mut entailment = polyhedron.entailment();
        for goal in &b {
            let refuted = goal
                .negations()
                .into_iter()
                .any(|n| naive_satisfiable(&[a.clone(), vec![n]].concat()));
            assert_eq!(entailment.entails(goal), !refuted, "{a:?} {goal:?}");
        }
        let both = [a, b].concat();
        assert_eq!(set(&both).is_satisfiable(), naive_satisfiable(&both), "{both:?}");
        assert!(set(&both).point().is_none_or(|point| holds(&both, point)));
    });
}

#[test]
fn minimizing_keeps_the_points_and_leaves_nothing_redundant() {
    systems(2, 600, |a, b, points| {
        let rows = [a, b].concat();
        let minimal = set(&rows).minimized(&Budget::unlimited()).unwrap();
        assert!(
            points.iter().all(|point| minimal.contains_point(point) == holds(&rows, point)),
            "{rows:?}"
        );
        assert_eq!(minimal.is_plainly_empty(), !naive_satisfiable(&rows));
        for row in minimal.inequations().iter().filter(|_| !minimal.is_plainly_empty()) {
            let others: Polyhedron =
                minimal.constraints().filter(|other| *other != row).cloned().collect();
            assert!(
                !others.entails(row) && !minimal.entails(&row.with_relation(Relation::Eq)),
                "{rows:?}"
            );
        }
    });
}

#[test]
fn a_point_is_in_the_projection_when_it_extends() {
    systems(3, 300, |a, b, points| {
        let rows = [a, b].concat();
        let image = set(&rows).image(&[2, 0], Domain::Rational, &Budget::unlimited()).unwrap();
        for point in points.iter().filter(|point| point[1].is_zero()) {
            let fixed = vec![Constraint::assign(0, &point[0]), Constraint::assign(2, &point[2])];
            let extends = set(&[rows.clone(), fixed].concat()).is_satisfiable();
            assert_eq!(
                image.polyhedron.contains_point(&[point[2].clone(), point[0].clone()]),
                extends
            );
        }
    });
}

#[test]
fn the_pieces_of_a_difference_partition_it() {
    systems(4, 300, |a, b, points| {
        let (budget, hole) = (Budget::unlimited(), set(&b));
        let pieces = set(&a).subtract([&hole], Domain::Rational, &budget).unwrap();
        for point in points {
            let count = pieces.iter().filter(|piece| piece.contains_point(point)).count();
            assert_eq!(count, usize::from(holds(&a, point) && !holds(&b, point)));
        }
        assert!(
            set(&a).is_covered_by(pieces.iter().chain([&hole]), Domain::Rational, &budget).unwrap()
        );
        let all_but_one = pieces.iter().skip(1).chain([&hole]);
        assert_eq!(
            set(&a).is_covered_by(all_but_one, Domain::Rational, &budget).unwrap(),
            pieces.is_empty()
        );
    });
}

fn supremum(set: &Polyhedron, direction: &Expr) -> (bool, Rat, bool) {
    match Solver::new(set).maximize(direction) {
        Optimum::Bounded { value, attained } => (false, value, attained),
        _ => (true, Rat::ZERO, false),
    }
}

#[test]
fn the_hull_holds_both_sets_and_reaches_no_further_in_any_direction() {
    let directions: Vec<Expr> = grid(3, 1, 1)
        .iter()
        .map(|p| Form::new((0..).zip(p.iter().map(Rat::numerator)), Int::ZERO).into())
        .collect();
    systems(5, 400, |a, b, points| {
        let (a, b) = (set(&a), set(&b));
        let hull = a.hull(&b, &Budget::unlimited()).unwrap();
        assert!(
            points
                .iter()
                .all(|p| hull.contains_point(p) || !a.contains_point(p) && !b.contains_point(p))
        );
        if a.is_satisfiable() && b.is_satisfiable() {
            let facets: Vec<Expr> =
                hull.atoms().iter().map(|atom| atom.form().clone().into()).collect();
            for direction in directions.iter().chain(&facets) {
                assert_eq!(
                    supremum(&hull, direction),
                    supremum(&a, direction).max(supremum(&b, direction))
                );
            }
        }
    });
}

#[test]
fn the_hull_of_two_points_in_eighteen_dimensions_is_their_segment() {
    let point = |scale: i64| (1..=18).map(|i| Rat::from(i * scale)).collect::<Point>();
    let hull =
        Polyhedron::at(&point(1)).hull(&Polyhedron::at(&point(3)), &Budget::unlimited()).unwrap();
    assert_eq!(
        [0, 1, 2, 3, 4].map(|k| hull.contains_point(&point(k))),
        [false, true, true, true, false]
    );
}

#[test]
fn the_supremum_is_the_least_entailed_bound() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..2000 {
        let set = random_polyhedron(&mut rng, 3);
        let objective = Expr::from(random_constraint(&mut rng, 3).form().clone());
        let below = |value: &Rat, relation| {
            set.entails(&Constraint::compare(&objective, relation, &Expr::number(value)))
        };
        match Solver::new(&set).maximize(&objective) {
            Optimum::Bounded { value, attained } => {
                assert!(below(&value, Relation::Le) && below(&value, Relation::Lt) != attained);
                assert!(!below(&(value - Rat::ONE / Rat::from(1000)), Relation::Le));
            }
            other => {
                assert!(other == Optimum::Unbounded && !below(&Rat::from(1_000_000), Relation::Le))
            }
        }
    }
}

#[test]
fn integer_shadows_match_enumeration_in_a_box() {
    let (mut rng, budget, points) = (Rng::with_seed(7), Budget::unlimited(), grid(3, 3, 1));
    let units = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [-1, 0, 0], [0, -1, 0], [0, 0, -1]];
    for _ in 0..1500 {
        let mut rows = random_constraints(&mut rng, 3);
        rows.extend(units.map(|unit| row(&unit, -3, Relation::Le)));
        let inside: Vec<&Point> = points.iter().filter(|point| holds(&rows, point)).collect();
        let shadow = set(&rows).project(|var| var == 0, Domain::Integer, &budget).unwrap();
        for x in (-4..=4).map(Rat::from) {
            let (cast, held) =
                (inside.iter().any(|point| point[0] == x), shadow.polyhedron.contains_point(&[x]));
            assert!(if shadow.exact { held == cast } else { held || !cast }, "{rows:?}");
        }
    }
}

#[test]
fn large_dense_systems_have_a_point_or_a_known_contradiction() {
    let rng = &mut Rng::with_seed(9);
    for _ in 0..6 {
        let inside: Vec<i64> = (0..16).map(|_| rng.i64(-50..=50)).collect();
        let mut sum = (vec![0; 16], 0);
        let around = |_| {
            let factors: Vec<i64> = (0..16).map(|_| rng.i64(-9..=9)).collect();
            let constant = -factors.iter().zip(&inside).map(|(a, x)| a * x).sum::<i64>() - 3;
            sum = (sum.0.iter().zip(&factors).map(|(a, b)| a - b).collect(), sum.1 - constant);
            row(&factors, constant, Relation::Le)
        };
        let set: Polyhedron = (0..60).map(around).collect();
        assert!(set.constraints().all(|c| c.holds_at(set.point().unwrap())));
        assert!(!set.with([row(&sum.0, sum.1, Relation::Lt)]).is_satisfiable());
    }
}
