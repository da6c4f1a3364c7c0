//! Operators in arguments: terms or arithmetic.

use super::*;
use crate::language::query::Answers;

const GET: &str = "get(K, [K-V|_], V). get(K, [_|E], V) :- get(K, E, V).";
const EVAL: &str = "eval(A + B, V) :- eval(A, X), eval(B, Y), V is X + Y.
    eval(A * B, V) :- eval(A, X), eval(B, Y), V is X * Y. eval(n(N), N).";

/// The answers, after a `!` for each warning.
fn ask(text: &str, goal: &str) -> String {
    let loaded = loaded(text);
    let Query { program, clause, warnings } = query(&loaded.program, &source(goal)).unwrap();
    let (mut answers, budget) = (Answers::new(program, clause), Budget::unlimited());
    let all = std::iter::from_fn(|| answers.next(&budget).unwrap()).map(|it| it.to_string());
    "!".repeat(loaded.warnings.len() + warnings.len()) + &all.collect::<Vec<_>>().join(" ; ")
}

#[test]
fn an_operator_builds_a_term_where_nothing_else_makes_sense() {
    for (text, goal, answers) in [
        (GET, "get(y, [x-1, y-2], V)", "V = 2"),
        (&GET.replace("K-V", "K/V"), "get(y, [x/1, y/2], V)", "V = 2"),
        (GET, "get(2, [1-a, 2-b], V)", "V = b"),
        ("", "m:a/1 = A:B", "A = m, B = a / 1"),
        ("", "member(K-V, [a-1]), member(N - 1, [5])", "K = a, V = 1, N = 6"),
        ("key(K-_, K).", "key(1-2, K)", "K = 1"),
        ("pair(K, V, K-V).", "pair(a, 1, P)", "P = a - 1"),
        ("pair(K, V, P) :- P = K-V.", "pair(a, 1, P)", "P = a - 1"),
        ("p(K, A) :- q(K-1, A). q(X, X).", "p(a, A)", "A = a - 1"),
        ("cat(A-B, B-C, A-C).", "cat([1|_X]-_X, [2|_Y]-_Y, L-[])", "L = [1, 2]"),
        ("d(U+V, A+B) :- d(U, A), d(V, B). d(x, 1). d(y, 0).", "d(x+y, D)", "D = 1 + 0"),
        (EVAL, "eval(n(1) + n(2) * n(3), V)", "V = 7"),
        ("initial(0-0). t(A-B, (A+1)-B). elem(A-_, p) :- A > 0.", "t(3-4, S)", "S = 4 - 4"),
        ("p('-'(1, 2)).", "p(A-B)", "A = 1, B = 2"),
    ] {
        assert_eq!(ask(text, goal), answers, "{text} {goal}");
    }
}

#[test]
fn arithmetic_stays_arithmetic() {
    for (text, goal, answers) in [
        ("t(s(X), s(X - 1)).", "t(s(3), S)", "S = s(2)"),
        ("t(s(R), s(1 - R)).", "t(s(0), S)", "S = s(1)"),
        (
            "initial(s(none)). t(s(none), s(1/2)). t(s(X), s(X + 1)) :- X > 0.",
            "t(s(1), S)",
            "S = s(2)",
        ),
        ("initial(s(0, 1)). t(s(X, Y), s(X - Y, Y)).", "t(s(5, 2), S)", "S = s(3, 2)"),
        ("t(idle-N, busy-(N + 1)).", "t(idle-1, S)", "S = busy - 2"),
        ("sum([], 0). sum([X|T], X + S) :- sum(T, S).", "sum([1, 2], S)", "S = 3"),
        ("g(X, X, X). g(X, Y, G) :- X > Y, g(X - Y, Y, G).", "g(6, 2, G)", "G = 2"),
        ("diff(X, Y, D) :- D = X - Y.", "diff(5, 3, D)", "D = 2"),
        (":- integers. even(2 * _).", "even(4), \\+ even(3)", "true"),
        ("", "X = 1 + 2, Y = f(1/2)", "X = 3, Y = f(1/2)"),
    ] {
        assert_eq!(ask(text, goal), answers, "{text} {goal}");
    }
}

#[test]
fn two_possible_readings_get_a_warning() {
    for (text, goal, answers) in [
        (GET, "get(2, [1-10, 2-20], V)", "!V = 20"),
        ("swap(A-B, B-A).", "swap(1-2, P)", "!P = 2 - 1"),
        ("minus(X, Y, X - Y).", "minus(5, 3, D)", "!D = 2"),
        ("v(n(N), N). v(q(X, Y), A / B) :- v(Y, B), v(X, A).", "v(q(n(1/2), n(2)), V)", "!V = 1/4"),
        ("e(1-2). e(3).", "e(E)", "!E = -1 ; E = 3"),
        ("edge(1-2).", "edge(E)", "!E = -1"),
        ("", "A - B = 1 - 2", "!B = A + 1"),
        ("v(none). v(3). w(Y) :- v(X), Y = X + 1.", "w(Y)", "!Y = 4"),
        ("n(0). pair :- n(P), P = Key - Value, k(Key, Value). k(_, _).", "pair", "!true"),
        ("heavy(Name - Weight, Name) :- Weight > 2.", "heavy(0, _)", "!true"),
    ] {
        assert_eq!(ask(text, goal), answers, "{text} {goal}");
    }
    let help = loaded("edge(1-2).").warnings.remove(0).help;
    assert_eq!(help.unwrap(), "write `'-'(1, 2)` for the term, or `Value is 1-2` for the number");
}

#[test]
fn a_listed_clause_reads_back() {
    use crate::language::program::listing;
    let text =
        "p(K-V, [a-1], X + 1) :- K-V = a-_, X*(V - 2) > -X/3, \\+ (q(Y), Y > X), atom(K). q(1/2).";
    let list = |text: &str| {
        let program = loaded(text).program;
        let own = program.clauses().iter().filter(|clause| clause.origin != Origin::Prelude);
        own.map(|clause| listing::clause(clause)).collect::<Vec<_>>().join(" ")
    };
    let expected = "p('-'(K, V), [a - 1], V1) :- V1 =:= X + 1, '-'(K, V) = a - _, X*(V - 2) > 1/3*(-X), \
        \\+ p_not1(X), atom(K). p_not1(X) :- q(Y), Y > X. q(1/2).";
    assert_eq!([list(text), list(expected)], [expected; 2]);
}
