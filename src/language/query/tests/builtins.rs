//! Prolog's built-ins while their arguments are unknown, and those of `library(clpq)`. The
//! tests in `tests/prolog` compare the rest with SWI-Prolog.

use super::{assert_answers, load, start};
use crate::base::budget::Budget;
use crate::language::query::tasks::STILL_WAITS;

#[test]
fn a_built_in_waits_for_its_arguments() {
    let waits = &STILL_WAITS.to_string();
    assert_answers(
        "sign(X, S) :- (X > 0 -> S = plus ; S = other).
        first(L, Y) :- (member(X, L) -> Y = X ; Y = none).",
        &[
            ("atom(X), member(X, [1, a, f(b)])", "X = a"),
            ("integer(X), X > 0, 2*X = 3", "no"),
            ("number(X), X > 0", "X > 0"),
            ("X == Y, X = f(Z), Y = f(Z)", "X = f(Z), Y = f(Z)"),
            ("X \\== a, member(X, [a, b])", "X = b"),
            ("T =.. L, L = [f, a]", "T = f(a), L = [f, a]"),
            ("call(G, X, [a]), G = member", "G = member, X = a"),
            ("R is X mod 3, X > 0, X + 1 = 9", "R = 2, X = 8"),
            (
                "_X = -7, _Y = 2, A is _X mod _Y, B is _X div _Y, C is _X // _Y, D is _X rem _Y",
                "A = 1, B = -4, C = -3, D = -1",
            ),
            ("_X = 7, _Y = -2, A is _X mod _Y, B is _X div _Y", "A = -1, B = -4"),
            ("_Y = 0, A is 7 // _Y", "division by zero"),
            ("sign(X, S)", "S = plus, X > 0 ; S = other, X =< 0"),
            ("first(L, Y), L = [a, b]", "L = [a, b], Y = a"),
            ("atom(X)", waits),
            ("\\+ atom(_)", waits),
            ("first(L, Y)", waits),
            ("call(1)", "this built-in needs a goal"),
            ("call(nothing, 1)", "`nothing/1` is called, but has no clauses"),
        ],
    );
}

#[test]
fn a_condition_runs_once() {
    let program = load(
        "n(0, z). n(N, s(X)) :- N > 0, n(N - 1, X). even(z). even(s(X)) :- (even(X) -> fail ; true).",
    );
    let mut answers = start(&program, "n(40, _X), even(_X)");
    assert!(answers.next(&Budget::unlimited()).unwrap().is_some());
    assert_eq!(answers.steps(), 41 + 41);
}

#[test]
fn bounds_and_vertices() {
    let diet = "{C >= 0, S >= 0, 4*C + 3*S >= 14, 2*C + S >= 5}";
    assert_answers(
        &format!("diet(C, S) :- {diet}."),
        &[
            ("diet(_C, _S), bb_inf([_C, _S], 5*_C + 4*_S, M, V)", "M = 18, V = [2, 2]"),
            ("diet(_C, _S), bb_inf([_S], 5*_C + 4*_S, M, V, 0.001)", "M = 35/2, V = [0]"),
            ("diet(_C, _S), inf(5*_C + 4*_S, M, [_C, _S], V)", "M = 35/2, V = [7/2, 0]"),
            ("diet(_C, _S), sup(_C, M, [_C], V)", "no"),
            ("_X > 1, _X =\\= 2, bb_inf([_X], _X, M)", "M = 3"),
            ("_X > 0, _X < 1, bb_inf([_X], _X, M)", "no"),
            ("_X < 3, _Y = 2*_X, sup(_Y, M, [_X], V)", "M = 6, V = [3]"),
            ("_X + 2*_Y =< _Z, _Z =< 4, dump([_X, _Y], [x, y], C)", "C = [x + 2 * y =< 4]"),
            ("_X >= 1, _X =\\= 3, dump([_X], [x], C)", "C = [x >= 1, x =\\= 3]"),
        ],
    );
}

#[test]
fn integer_optima_agree_with_enumeration() {
    for seed in 0..60 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let [a, b, c, p, q] = [(); 5].map(|()| rng.i64(-4..=4));
        let points = (-3..=3).flat_map(|x| (-3..=3).map(move |y| (x, y)));
        let costs = points.filter(|(x, y)| a * x + b * y < c && x != y).map(|(x, y)| p * x + q * y);
        let expected = costs.min().map_or("no".into(), |cost| format!("M = {cost}"));
        let goal = format!(
            "_X >= -3, _X < 4, _Y > -4, _Y =< 3, {a}*_X + {b}*_Y < {c}, _X =\\= _Y,
            bb_inf([_X, _Y], {p}*_X + {q}*_Y, M, [_U, _V]), M = {p}*_U + {q}*_V, _X = _U, _Y = _V"
        );
        for directive in ["", ":- integers."] {
            assert_answers(directive, &[(&goal, &expected)]);
        }
    }
}
