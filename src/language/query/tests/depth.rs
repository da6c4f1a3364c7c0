//! Deep recursion takes linear work and no stack, and a runaway stops.

use super::{ask, load, start};
use crate::base::budget::{Budget, Stop, work_done};
use crate::language::program::{Halt, Term};
use crate::language::query::{RUNAWAY, solve_all};

const LOOPS: &str = "
    count(N, N).
    count(I, N) :- I < N, J = I + 1, count(J, N).
    upto(0, []).
    upto(N, [N|T]) :- N > 0, upto(N - 1, T).
    append([], L, L).
    append([H|T], L, [H|R]) :- append(T, L, R).
    reverse([], R, R).
    reverse([H|T], A, R) :- B = [H|A], reverse(T, B, R).
    before([], 0).
    before([_|T], N) :- N > 0, N = M + 1, before(T, M).
    after([], 0).
    after([_|T], N) :- after(T, M), N = M + 1.
    rising([], _).
    rising([_|T], X) :- Y > X, rising(T, Y).
    avoid([]).
    avoid([X|T]) :- \\+ X = 0, Y =\\= X, Y > 0, avoid(T).
    natural(0).
    natural(N) :- natural(M), N = M + 1.
    climb(X) :- Y > X, Y < 2*X + 1, Y < 100, climb(Y).";

#[test]
fn counting_to_a_million() {
    assert_eq!(ask(&load(LOOPS), "count(0, 1000000)"), "true");
}

#[test]
fn a_long_list() {
    let goal = "upto(100000, _L), append(_L, [x], _M), reverse(_M, [], [X|_]), after(_M, N)";
    assert_eq!(ask(&load(LOOPS), goal), "X = x, N = 100001");
}

#[test]
fn work_is_linear_in_the_depth() {
    let program = load(LOOPS);
    for goal in [
        "append(_L, _L, _)",
        "reverse(_L, [], _)",
        "before(_L, _)",
        "after(_L, _)",
        "rising(_L, 0)",
        "avoid(_L)",
    ] {
        let [small, large] = [1000, 4000].map(|length| {
            let start = work_done();
            assert_eq!(ask(&program, &format!("upto({length}, _L), {goal}")), "true");
            work_done() - start
        });
        assert!(large < 5 * small, "{goal}: {small}, then {large}");
    }
}

#[test]
fn the_first_example_of_the_paper_runs_away() {
    let program = load(
        "initial(s(X1, X2)) :- X1 =< 0, X2 = 0.
        t(s(X1, X2), s(X1, Y2)) :- X1 >= 1, Y2 = X2 - 1.
        t(s(X1, X2), s(X1, Y2)) :- X1 =< 2, Y2 = X2 + 1.
        elem(s(_, X2), negative) :- X2 < 0.
        prop :- \\+ negprop.
        negprop :- initial(X), sat(X, eu(true, negative)).",
    );
    assert_eq!(ask(&program, "prop"), RUNAWAY.to_string());
}

#[test]
fn recursion_through_forall_stops() {
    let program = load("next(X, Y) :- Y = X + 1. safe(X) :- forall(next(X, Y), safe(Y)).");
    assert_eq!(ask(&program, "safe(0)"), RUNAWAY.to_string());
}

#[test]
fn the_budget_ends_the_search() {
    let mut answers = start(&load(LOOPS), "natural(N), N < 0");
    assert_eq!(answers.next(&Budget::unlimited().share(100_000)).err(), Some(Stop::Work.into()));
    assert!(!answers.may_have_more());
}

#[test]
fn solving_gives_up_on_endless_solutions() {
    let atom = Term::call("count", [Term::Var(0), Term::Var(1)]);
    let result = solve_all(&load(LOOPS), &atom, &[true, true], &Budget::unlimited());
    assert!(matches!(result, Err(Halt::Stop(Stop::GaveUp(_)))));
}
