//! Solutions of a model's predicates, its moves, and the derived `ts/2`.

use super::{assert_answers, load};
use crate::arith::linear::testing::{grid, random_constraint, random_polyhedron};
use crate::arith::linear::{Constraint, Domain, Var};
use crate::base::budget::{Budget, Stop, work_done};
use crate::language::program::{Halt, Shape, Term, print};
use crate::language::query::{Move, Successors, has_lists, solve_all, split};
use fastrand::Rng;
use std::sync::Arc;

fn name(var: Var) -> String {
    format!("V{var}")
}

/// The moves from `s(_, _)`.
fn moves(text: &str) -> Result<Arc<[Move]>, Halt> {
    let (shape, _) = Shape::of(&Term::call("s", [Term::Var(0), Term::Var(1)]), &|_| true);
    Successors::new(load(text)).of(&shape, &Budget::unlimited())
}

#[test]
fn a_solution_keeps_the_variables_of_the_call() {
    let program = load(
        "p(3, f(A, B, A, C)) :- B > L, L > 0, C = 2 + 2.
        p(X, _) :- X =\\= 0.
        p(X, X) :- X < Y, Y < Z, Z < X.",
    );
    let atom = Term::call("p", [Term::Var(0), Term::Var(1)]);
    let solutions = solve_all(&program, &atom, &[true, false], &Budget::unlimited()).unwrap();
    let shown = solutions.iter().map(|solution| {
        let constraint = print::conjunction(solution.constraint.constraints(), &name).join(", ");
        let line = solution.clause.as_ref().unwrap().span.line();
        format!(
            "{line}: {} {constraint} {:?}",
            print::term(&solution.atom, &name),
            solution.numeric
        )
    });
    assert_eq!(
        shown.collect::<Vec<_>>(),
        [
            "1: p(V0, f(V2, V3, V2, 4)) V0 = 3, V3 > 0 [true, false, false, true]",
            "2: p(V0, V1) V0 < 0 [true, false]",
            "2: p(V0, V1) V0 > 0 [true, false]",
        ]
    );
}

#[test]
fn lists_need_determined_moves_with_exact_guards() {
    for (text, domain, expected) in [
        ("t(s(X, Y), r(Y, 0, X + 1)).", Domain::Rational, true),
        ("t(s(X, Y), s(U, Y)) :- U > X.", Domain::Rational, false),
        ("t(s(X, Y), s(U, V)) :- U >= X, V >= Y, U + V =< X + Y.", Domain::Rational, true),
        ("t(s(X, Y), s(U, Y)) :- 2*U = X.", Domain::Rational, true),
        (":- integers. t(s(X, Y), s(U, Y)) :- 2*U = X.", Domain::Integer, false),
        (":- integers. t(s(X, Y), s(U, Y)) :- U > X, U < X + 2.", Domain::Integer, true),
    ] {
        let found = has_lists(&moves(text).unwrap(), domain, &Budget::unlimited());
        assert_eq!(found, Ok(expected), "{text}");
    }
    assert!(matches!(moves("t(s(X, _), s(X, _))."), Err(Halt::Stop(Stop::GaveUp(_)))));
}

#[test]
fn each_point_lies_in_the_one_case_of_its_moves() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let (domain, mut text, points) = match seed % 2 {
            0 => (Domain::Rational, String::new(), grid(2, 6, 2)),
            _ => (Domain::Integer, ":- integers. ".into(), grid(2, 4, 1)),
        };
        let guards: Vec<[Constraint; 2]> =
            (0..4).map(|_| [(); 2].map(|()| random_constraint(rng, 2))).collect();
        for guard in &guards {
            let guard = print::conjunction(guard, &name).join(", ");
            text += &format!("t(s(V0, V1), s(V1, V0 + 1)) :- {guard}.\n");
        }
        let (moves, context) = (moves(&text).unwrap(), random_polyhedron(rng, 2));
        let cases = split(&moves, &context, domain, &Budget::unlimited()).unwrap();
        assert!(cases.iter().all(|case| case.guard.intersects(&context)), "{text}");
        for point in points.iter().filter(|point| context.contains_point(point)) {
            let holds = |line: &usize| guards[line - 1].iter().all(|row| row.holds_at(point));
            let lines = |enabled: &[usize]| -> Vec<usize> {
                enabled.iter().map(|index| moves[*index].clause.span.line()).collect()
            };
            let holders = cases.iter().filter(|case| case.guard.contains_point(point));
            let found: Vec<_> = holders.map(|case| lines(&case.enabled)).collect();
            assert_eq!(found, [(1..=4).filter(holds).collect::<Vec<_>>()], "{point:?} in {text}");
        }
    }
}

#[test]
fn successor_lists_are_derived() {
    assert_answers(
        "t(s(X), s(Y)) :- X > 0, Y = X + 1.
        t(s(X), stop) :- X >= 3.
        t(r(X), s(Y)) :- X > 0, Y > X.
        elem(s(X), big) :- X >= 3.",
        &[
            ("ts(s(3), L)", "L = [s(4), stop]"),
            ("ts(s(0), L)", "L = []"),
            ("X < 3, ts(s(X), L)", "L = [s(_A)], X > 0, X < 3, _A = X + 1 ; L = [], X =< 0"),
            ("ts(s(X), [])", "X =< 0"),
            ("ts(X, L)", "a state has a part that is unbound and is not a number"),
            ("ts(r(1), L)", "no"),
            ("ts_infinite(r(X))", "X > 0"),
            ("ts_infinite(s(1))", "no"),
            ("\\+ \\+ sat(s(1), af(big))", "true"),
            ("sat(s(0), af(big))", "no"),
            ("X >= 3, sat(r(X), af(big))", "X >= 3"),
        ],
    );
    assert_answers(
        "t(s(X), s(Y)) :- Y > X. ts(s(0), []).",
        &[("ts(s(1), L)", "no"), ("ts_infinite(s(1))", "no"), ("ts(s(0), L)", "L = []")],
    );
}

#[test]
fn the_moves_of_a_location_cost_the_same_in_a_large_model() {
    let [small, large] = [100, 1000].map(|count| {
        let step = |at| format!("t(s(l{at}, X), s(l{}, X + 1)) :- X > 0.\n", at + 1);
        let successors = Successors::new(load(&(0..count).map(step).collect::<String>()));
        let state = Term::call("s", [Term::atom("l7"), Term::Var(0)]);
        let start = work_done();
        let moves = successors.of(&Shape::of(&state, &|_| true).0, &Budget::unlimited()).unwrap();
        assert_eq!(moves.len(), 1);
        work_done() - start
    });
    assert_eq!(small, large);
}
