//! Goals with their exact answers.

use super::{answers, assert_answers, load, start};
use crate::base::budget::Budget;
use crate::base::source::Source;
use crate::language::program::{EvalError, Halt};
use crate::language::syntax;

const SMALL: &str = "low(X) :- {X =< 7}. same(V, V). colour(red). colour(green).
    member(X, [X|_]). member(X, [_|T]) :- member(X, T).";
const FLOUNDERS: &str =
    "a negation depends on a variable that is unbound and is not a number; bind it first";

#[test]
fn constraints_are_exact() {
    assert_answers(
        SMALL,
        &[
            ("{A < B, B < C, C =< A}", "no"),
            ("{A =< B, B =< C, C =< A}", "B = A, C = A"),
            (
                "{A > 3, 100000000000000000000*(A - 3) < 1}",
                "A > 3, A < 300000000000000000001/100000000000000000000",
            ),
            ("{A + B = 7}, A = B", "A = 7/2, B = 7/2"),
            ("A = B, {A + B = 7}", "A = 7/2, B = 7/2"),
            ("{A >= 5}, {B =< 5}, same(A, B)", "A = 5, B = 5"),
            ("{X = 9007199254740993 - 9007199254740992}", "X = 1"),
            ("{X = 9223372036854775807 + 1}", "X = 9223372036854775808"),
            ("{X = 0.1 + 0.2}, {X = 0.3}", "X = 3/10"),
            ("X > 2, Y = X + 1", "X > 2, Y = X + 1"),
            ("X < _Y, _Y < Z, Z < 4", "Z < 4, X < Z"),
            ("X >= 0, Y >= 0, X + Y =< 0, Z = f(X)", "X = 0, Y = 0, Z = f(0)"),
            ("X > 1, X = a", "no"),
        ],
    );
}

#[test]
fn terms_come_in_the_order_of_prolog() {
    assert_answers(
        SMALL,
        &[
            ("member(X, [b, 1, f(Y)])", "X = b ; X = 1 ; X = f(Y)"),
            ("same(X, Y)", "X = Y"),
            ("X = f(_, _Z, _Z), _Z > 0", "X = f(_A, _B, _B), _B > 0"),
            ("X = f(X)", "no"),
            ("same(f(X, Y), f(Y, g(X)))", "no"),
            ("colour(_)", "true ; true"),
        ],
    );
}

#[test]
fn a_disequation_waits() {
    assert_answers(
        SMALL,
        &[
            ("{X >= 2, X =\\= 2}, entailed(X > 2)", "X > 2"),
            ("{A =\\= B}, same(A, B)", "no"),
            ("A =\\= B, A =< B, B =< C, C =< A", "no"),
            ("X =\\= 2", "X =\\= 2"),
            ("X =\\= 2, entailed(X > 2)", "no"),
            ("X =\\= 2, X < 1", "X < 1"),
            ("X =\\= _Y", "true"),
            ("X =\\= _Y, _Y >= 0, _Y =< 1", "X > 0 ; X < 1"),
            ("_Y = X + 1, _Y =\\= 3", "X =\\= 2"),
            ("X >= 0, X =\\= 0, \\+ entailed(X > 0)", "no"),
        ],
    );
}

#[test]
fn a_product_waits_until_it_is_linear() {
    assert_answers(
        SMALL,
        &[
            ("X >= 2, X =< 2, Z = X*Y", "X = 2, Z = 2*Y"),
            ("X =< Y, Y =< W, W =< X, Z = (X - W)*Y", "Z = 0, Y = X, W = X"),
            ("Z = X*Y, X = 2", "X = 2, Z = 2*Y"),
            ("{X = 1/Y}, Y = 4", "X = 1/4, Y = 4"),
            ("{X = 1/Y}, X = 4", "X = 4, Y = 1/4"),
            (
                "{V = I*R}, {V = 20}, member(R, [4, 5])",
                "V = 20, I = 5, R = 4 ; V = 20, I = 4, R = 5",
            ),
            ("{Z = X*Y}", "Z = X*Y"),
            ("Z > X*(Y + 1), X > 0", "X > 0, Z > X*(Y + 1)"),
            ("\\+ X*Y > 3, X > 0, Y > 0, member(X, [1, 2]), Y = 2", "X = 1, Y = 2"),
            ("\\+ _X*_X < 0", "this term is not linear"),
            ("A < B, B < C, C < A, D = 0, X = 1/D", "no"),
        ],
    );
}

#[test]
fn a_zero_divisor_is_pointed_at() {
    let program = load("");
    let errors = syntax::query(&program, &Source::new("query", "{X = 0*(8/0)}")).unwrap_err();
    assert_eq!(errors[0].labels[0].0.range(), 10..11);
    for goal in ["{D = 0}, {X = 0/D}", "{D >= 0, D =< 0}, {X = 0*(8/D)}"] {
        let result = answers(&program, goal);
        let Err(Halt::Error(EvalError::ZeroDivisor(span))) = result else { panic!("{goal}") };
        assert_eq!(span.text(), "D");
    }
}

#[test]
fn negation_is_constructive() {
    assert_answers(
        SMALL,
        &[
            ("{X >= 0, X =< 10}, \\+ low(X)", "X > 7, X =< 10"),
            ("\\+ low(X)", "X > 7"),
            ("\\+ \\+ low(X)", "X =< 7"),
            ("\\+ low(X), entailed(X > 0)", "X > 7"),
            ("\\+ low(X), X = a", "X = a"),
            ("X >= 0, \\+ member(X, [0, a, 2])", "X > 2 ; X > 0, X < 2"),
            ("\\+ colour(X), member(X, [red, blue])", "X = blue"),
            ("\\+ same(X, Y), \\+ low(X), \\+ low(Y), X >= Y", "Y > 7, X > Y"),
            ("\\+ colour(X), \\+ low(X)", "X > 7"),
            ("\\+ member(_, [])", "true"),
            ("\\+ member(a, [a|T])", "no"),
            ("\\+ colour(X)", FLOUNDERS),
            ("\\+ same(X, Y)", FLOUNDERS),
            ("\\+ member(X, [1, a])", FLOUNDERS),
            ("X > 0, forall(member(Y, [1, 5]), X > Y)", "X > 5"),
            ("X > 0, forall((Y > 0, Y < X), low(Y))", "X > 0, X =< 7"),
        ],
    );
}

#[test]
fn negation_over_an_empty_predicate() {
    let clauses =
        "clear :- \\+ jammed. speed(V) :- clear, V > 0, V =< 30. parked :- \\+ speed(10).";
    assert_answers(clauses, &[("clear", "true"), ("speed(V)", "V > 0, V =< 30"), ("parked", "no")]);
    let runaway = super::super::RUNAWAY.to_string();
    assert_answers(&format!("jammed :- jammed. {clauses}"), &[("parked", &runaway)]);
}

#[test]
fn built_ins_read_the_store() {
    assert_answers(
        SMALL,
        &[
            ("X < 3, sup(2*X + 1, S)", "S = 7, X < 3"),
            ("X < 3, inf(X, S)", "no"),
            ("X < 3, maximize(X)", "no"),
            ("X =< 3, X =\\= 3, maximize(X)", "no"),
            ("X >= 1, Y >= X + 1, minimize(X/2 + Y)", "X = 1, Y = 2"),
            ("X >= 0, Y >= 0, X + Y =< 1, maximize(X + Y)", "X >= 0, X =< 1, Y = 1 - X"),
            ("X > Y, Y > 0, entailed((X > 0, X =\\= Y))", "Y > 0, X > Y"),
            ("entailed(X > 0)", "no"),
        ],
    );
}

#[test]
fn integers() {
    let divisibility = "a negation depends on divisibility, which linear constraints cannot deny";
    assert_answers(
        ":- integers. even(X) :- X = 2*_. half(1/2). any(_). low(X) :- X < 3.",
        &[
            ("X < 3", "X =< 2"),
            ("2*X = 1", "no"),
            ("X = 1/2", "no"),
            ("half(X)", "no"),
            ("X = 7, Y = X/2", "no"),
            ("2*X = 3*Y, X > 0, X < 3", "no"),
            ("3*X - 3*Y > 0, 3*X - 3*Y < 3", "no"),
            ("_X = 2*_Y, _X = 2*_Z + 1", "no"),
            ("_X >= 0, _X =< 1, _X =\\= 0, _X =\\= 1", "no"),
            ("X >= 0, X =\\= 1, X =\\= 0", "X >= 2"),
            ("even(X)", "X = 2*_A"),
            ("\\+ even(3)", "true"),
            ("\\+ even(X)", divisibility),
            ("even(X), \\+ low(X)", "X >= 4, X = 2*_A"),
            ("even(X), X < 8, sup(X, S), maximize(X)", "X = 6, S = 6"),
            ("_X >= 0, _Y >= 0, 3*_X + 5*_Y =< 7, sup(4*_X + 7*_Y, S)", "S = 8"),
            ("even(_X), _X > 0, entailed(_X >= 2)", "true"),
        ],
    );
}

#[test]
fn the_last_answer_is_known_to_be_the_last() {
    let (mut colours, budget) = (start(&load(SMALL), "colour(X)"), Budget::unlimited());
    for has_more in [true, false] {
        assert!(colours.next(&budget).unwrap().is_some());
        assert_eq!(colours.may_have_more(), has_more);
    }
    assert!(
        std::thread::spawn(move || colours.next(&Budget::unlimited()).unwrap().is_none())
            .join()
            .unwrap()
    );
}
