use crate::arith::linear::testing::{grid, random_polyhedron, row};
use crate::arith::linear::{Constraint, Polyhedron, Relation};
use crate::arith::number::Rat;
use crate::base::budget::Budget;
use crate::horn::Application;
use crate::horn::convex::{ConvexClause, Cycle};
use crate::logic::Sort;
use fastrand::Rng;

#[test]
fn a_repeated_cycle_applies_just_where_each_turn_does() {
    let (rng, budget, mut repeats) = (&mut Rng::with_seed(23), Budget::unlimited(), 0);
    for _ in 0..150 {
        let (set, [a, b]) = (random_polyhedron(rng, 2), [0; 2].map(|_| rng.i64(-1..=1)));
        let shifts = [row(&[1, 0, -1], a, Relation::Eq), row(&[0, 1, 0, -1], b, Relation::Eq)];
        let once = ConvexClause {
            head: Some(Application { predicate: 0, args: vec![2, 3] }),
            body: vec![Application { predicate: 0, args: vec![0, 1] }],
            guard: set.with(shifts),
            sorts: vec![Sort::Real; 4],
            source: None,
        };
        let Some(cycle) = Cycle::new(once) else { continue };
        let Some(stride) = cycle.stride(&Polyhedron::universe(), &budget).unwrap() else {
            assert_eq!([a, b], [0, 0]);
            continue;
        };
        assert_eq!(stride[..2], [a, b].map(Rat::from));
        let ((rule, counter), turns) = (cycle.repeated(&stride), rng.i64(1..5));
        for point in grid(2, 3, 1) {
            let at = |k: i64| [0, 1].map(|i| &point[i] + &(&stride[i] * &Rat::from(k)));
            let count = Constraint::assign(counter, &turns.into());
            let run = rule.guard.meet(&Polyhedron::at(&point)).with([count]);
            assert_eq!(run.is_satisfiable(), (0..turns).all(|k| set.contains_point(&at(k))));
            let ends = rule.outputs().iter().map(|var| run.solved(*var).as_number());
            assert!(!run.is_satisfiable() || ends.eq(at(turns).map(Some)));
            repeats += usize::from(run.is_satisfiable());
        }
    }
    assert!(repeats > 300, "{repeats}");
}
