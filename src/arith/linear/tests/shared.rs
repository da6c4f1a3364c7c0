//! What the engines share, against enumeration: widening, inner shadows and interruption.

use crate::arith::linear::testing::{grid, random_polyhedron, row};
use crate::arith::linear::*;
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop, work_done};
use fastrand::Rng;

#[test]
fn a_join_and_a_widening_hold_both_sets_and_widenings_end() {
    let (rng, budget) = (&mut Rng::with_seed(21), Budget::unlimited());
    for _ in 0..60 {
        let mut old = random_polyhedron(rng, 3).minimized(&budget).unwrap();
        let mut changes = 0;
        for _ in 0..12 {
            let new = Polyhedron::at(&[0; 3].map(|_| Rat::from(rng.i64(-9..9))));
            let (join, wide) =
                (old.join(&new, &[], &budget).unwrap(), old.widened(&new, [], &budget).unwrap());
            assert!(old.is_subset_of(&join) && new.is_subset_of(&join) && join.is_subset_of(&wide));
            changes += usize::from(!wide.is_subset_of(&old));
            old = wide;
        }
        assert!(changes <= 8, "{changes}");
    }
}

#[test]
fn an_integer_point_of_the_inner_shadow_extends_to_one_of_the_set() {
    let (rng, budget, mut inside) = (&mut Rng::with_seed(22), Budget::unlimited(), 0);
    for _ in 0..150 {
        let set = random_polyhedron(rng, 3);
        let shadow = set.inner_shadow(|var| var < 2, Domain::Integer, &budget).unwrap();
        for point in grid(2, 2, 1).into_iter().filter(|point| shadow.contains_point(point)) {
            let extended = |last: i64| [&point[..], &[last.into()]].concat();
            assert!((-20..=20).any(|last| set.contains_point(&extended(last))), "{set:?}");
            inside += 1;
        }
    }
    assert!(inside > 500, "{inside}");
}

#[test]
fn a_linear_program_stops_with_its_budget_and_keeps_nothing_wrong() {
    let rng = &mut Rng::with_seed(24);
    let far: Vec<i64> = (0..20).map(|_| rng.i64(-50..50)).collect();
    let around = |_| {
        let factors: Vec<i64> = far.iter().map(|_| rng.i64(-9..=9)).collect();
        let value: i64 = factors.iter().zip(&far).map(|(a, b)| a * b).sum();
        row(&factors, -value - 1, Relation::Le)
    };
    let (set, start): (Polyhedron, _) = ((0..50).map(around).collect(), work_done());
    assert_eq!(set.is_satisfiable_within(&Budget::unlimited().share(100)), Err(Stop::Work));
    let stopped = work_done() - start;
    assert!(set.contains_point(set.point().unwrap()));
    assert!(work_done() - start > 10 * stopped);
}
