//! The paper's Tables 1 and 2, and the laws of Definition 3 on random constraints.

use super::measure::magnitudes;
use super::terms::{embeds, msg};
use super::*;
use crate::arith::linear::Relation::{Le, Lt};
use crate::arith::linear::testing::{random_constraints, random_polyhedron, row};
use crate::arith::linear::{Constraint, Polyhedron};
use crate::base::budget::Budget;
use crate::language::program::{Shape, Term};

/// Each row is `[q0, q1, q2]` for `q0 + q1*X1 + q2*X2 =< 0`.
fn atoms(rows: &[[i64; 3]]) -> Vec<Constraint> {
    rows.iter().map(|q| row(&q[1..], q[0], Le)).collect()
}

fn set(atoms: &[Constraint]) -> Polyhedron {
    atoms.iter().cloned().collect::<Polyhedron>().minimized(&Budget::unlimited()).unwrap()
}

fn apply(operator: Operator, c: &[Constraint], d: &Polyhedron) -> Vec<Constraint> {
    operator.apply(c, d, &Budget::unlimited()).unwrap().0
}

#[test]
fn table_1() {
    for (a1, a2, expected) in [
        ([1, -2, 0], [3, 1, 0], [true, true, true, true]),
        ([2, -2, 1], [1, 3, 0], [true, true, false, false]),
        ([1, 3, 0], [2, -2, 1], [true, false, true, false]),
    ] {
        let [c, d] = [a1, a2].map(|q| [row(&q[1..], q[0], Lt)]);
        assert_eq!(
            Firing::ALL.iter().map(|firing| firing.fires(&c, &d)).collect::<Vec<_>>(),
            expected
        );
    }
}

#[test]
fn table_2() {
    let columns = [
        (atoms(&[[0, -1, 0], [-2, 1, 0]]), atoms(&[[2, -1, 0], [1, 0, -1]])),
        (atoms(&[[1, -1, 0], [-2, 1, 0]]), atoms(&[[0, -1, 0]])),
        (
            atoms(&[[1, -1, 0], [-1, 1, 0], [0, 0, 1], [0, 0, -1]]),
            atoms(&[[0, 1, 0], [0, -1, 0], [2, 0, -1], [-2, 0, 1]]),
        ),
    ];
    let positive: &[[i64; 3]] = &[[0, -1, 0]];
    let entries: [(Operator, usize, &[[i64; 3]]); 10] = [
        (Operator::Widen, 0, positive),
        (Operator::Widen, 1, &[]),
        (Operator::Widen, 2, &[[-1, 1, 0], [0, 0, -1]]),
        (Operator::WidenMax, 0, &[[2, -1, 0], [1, 0, -1]]),
        (Operator::WidenMax, 1, positive),
        // The erratum: the printed entry is not entailed by `d`.
        (Operator::WidenMax, 2, &[[0, 1, 0], [0, -1, 0], [0, 0, -1]]),
        (Operator::ChMax, 0, positive),
        (Operator::ChMax, 1, positive),
        (Operator::ChWidenMax, 0, positive),
        (Operator::ChWidenMax, 1, positive),
    ];
    for (operator, column, expected) in entries {
        let (c, d) = &columns[column];
        assert_eq!(
            set(&apply(operator, c, &set(d))),
            set(&atoms(expected)),
            "{operator:?} {column}"
        );
    }
    // In the third column the result depends on which inequations stand for the hull.
    let (c, d) = &columns[2];
    for (operator, printed) in [
        (Operator::ChMax, atoms(&[[0, 0, -1]])),
        (Operator::ChWidenMax, atoms(&[[-1, 1, 0], [0, 0, -1]])),
    ] {
        let result = apply(operator, c, &set(d));
        assert!(set(c).is_subset_of(&set(&result)) && set(d).is_subset_of(&set(&result)));
        assert!(Measure::Maxcoeff.precedes(&result, c));
        assert!(operator == Operator::ChMax || set(&result).is_subset_of(&set(&printed)));
    }
}

#[test]
fn each_result_is_entailed_by_d_and_no_larger_than_c() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let [c, d] = [(); 2].map(|()| set(&random_polyhedron(&mut rng, 3).atoms()));
        for operator in Operator::ALL {
            let result = apply(*operator, &c.atoms(), &d);
            let measure = if operator.name().ends_with("sum") {
                Measure::Sumcoeff
            } else {
                Measure::Maxcoeff
            };
            assert!(
                d.is_subset_of(&set(&result)) && measure.precedes(&result, &c.atoms()),
                "{operator:?} {c:?} {d:?}"
            );
        }
    }
}

/// Whether each of `small` is related to one of its own in `large`, by trying every choice.
fn injects<T>(small: &[T], large: &[&T], related: &impl Fn(&T, &T) -> bool) -> bool {
    let Some((first, rest)) = small.split_first() else { return true };
    (0..large.len()).any(|i| {
        related(first, large[i]) && injects(rest, &[&large[..i], &large[i + 1..]].concat(), related)
    })
}

#[test]
fn homeocoeff_agrees_with_trying_all_permutations() {
    let mut rng = fastrand::Rng::with_seed(2);
    let padded = |atom: &Constraint| {
        magnitudes(atom).chain(std::iter::repeat(0.into())).take(3).collect::<Vec<_>>()
    };
    let related = |a: &Constraint, b: &Constraint| {
        a.is_strict() == b.is_strict()
            && injects(&padded(a), &padded(b).iter().collect::<Vec<_>>(), &|q, r| q <= r)
    };
    for _ in 0..3000 {
        let [c, d] = [(); 2].map(|()| {
            random_constraints(&mut rng, 2).iter().flat_map(Constraint::halves).collect::<Vec<_>>()
        });
        assert_eq!(
            Firing::Homeocoeff.fires(&c, &d),
            injects(&c, &d.iter().collect::<Vec<_>>(), &related)
        );
    }
}

#[test]
fn a_growing_accumulator_is_embedded_and_generalized() {
    let shape = |term: &Term| Shape::of(term, &|_| false).0;
    let rev = |done: &[&str]| {
        Term::call(
            "rev",
            [Term::Var(0), Term::list(done.iter().map(|a| Term::atom(a)), Term::nil())],
        )
    };
    assert!(embeds(&shape(&rev(&["a"])), &shape(&rev(&["b", "a"]))));
    assert!(!embeds(&shape(&rev(&["a", "b"])), &shape(&rev(&["b", "b", "a"]))));
    let (general, args) = msg(&shape(&rev(&["a"])), &rev(&["a", "b"]), &|_| false);
    assert_eq!(general.general().to_string(), "rev(_0, [a|_1])");
    assert_eq!(general.fill(|i| args[i as usize].clone()), rev(&["a", "b"]));
}
