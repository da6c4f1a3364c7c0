//! Goals that reach the engines for Horn clauses through specialization.

use super::*;

const SYSTEM: &str = "initial(s(up, 0, 0)).
    t(s(up, X, Y), s(up, X + 1, Y + 2)). t(s(up, X, Y), s(down, X, Y)).
    t(s(down, X, Y), s(down, X - 1, Y - 2)) :- X >= 1.
    elem(s(_, _, Y), negative) :- Y < 0. elem(s(down, X, _), at(N)) :- X = N.
    elem(s(_, X, Y), ordered) :- X =< Y, X >= 0.\n";

const INTERPRETER: &str = "holds(X, p(F)) :- elem(X, F).
    holds(X, some_day(F)) :- holds(X, F). holds(X, some_day(F)) :- t(X, Y), holds(Y, some_day(F)).
    false :- initial(X), holds(X, some_day(p(BAD))).";

const OPERATOR: &str = "sat(X, soon(F)) :- sat(X, F). sat(X, soon(F)) :- t(X, Y), sat(Y, soon(F)).";

fn by(way: &str, text: &str, name: &str) -> Outcome {
    let model = model(&format!("{SYSTEM}{text}"));
    alone(Way::named(way).unwrap(), None, &model, &goal(&model, name), 20_000_000)
}

fn stages(outcome: &Outcome) -> Vec<&str> {
    outcome.stages.iter().map(|stage| stage.name).take(2).collect()
}

#[test]
fn a_users_own_interpreter_is_compiled_away() {
    for way in ["pdr", "iteration"] {
        let outcome = by(way, &INTERPRETER.replace("BAD", "negative"), "safe");
        assert_eq!(
            (outcome.verdict, stages(&outcome)),
            (Verdict::Holds, vec!["specialized", "reversed"])
        );
        assert!(!outcome.stages[0].text(&Budget::unlimited()).unwrap().contains("some_day"));
    }
    let outcome = by("pdr", &INTERPRETER.replace("BAD", "at(2)"), "safe");
    assert_eq!(outcome.refutation[0].atom.to_string(), "holds(s(down, 2, 4), some_day(p(at(2))))");
}

#[test]
fn a_users_own_operator_is_compiled_away() {
    assert_eq!(by("pdr", OPERATOR, "not(soon(negative))").verdict, Verdict::Holds);
    assert_eq!(by("pdr", OPERATOR, "not(soon(not(ordered)))").verdict, Verdict::Holds);
    let outcome =
        by("pdr", &format!("{OPERATOR} elem(S, low) :- elem(S, at(1))."), "not(soon(low))");
    assert_eq!(outcome.trace.unwrap().last().to_string(), "s(down, 1, 2)");
}

#[test]
fn a_number_in_an_elementary_property_is_no_argument() {
    let outcome = by("pdr", "", "ag(not(ex(at(3))))");
    let horn = outcome.problem.horn(&Budget::unlimited()).unwrap();
    assert!(horn.predicates.iter().all(|predicate| predicate.sorts.len() == 2));
    let trace = outcome.trace.unwrap();
    assert_eq!(trace.last().to_string(), "s(down, 3, 6)");
    assert!(
        matches!(trace.ending, crate::temporal::evidence::Ending::Holds(left) if left.to_string() == "at(3)")
    );
}

#[test]
fn lists_that_only_carry_numbers_disappear() {
    let text = "size([], 0). size([_|T], N + 1) :- size(T, N).
        cat([], L, L). cat([H|T], L, [H|R]) :- cat(T, L, R).
        false :- cat(A, B, C), size(A, X), size(B, Y), size(C, Z), Z =\\= X + Y.";
    assert_eq!(automatic(text, "safe").verdict, Verdict::Holds);
    assert_eq!(automatic(&text.replace("X + Y.", "X + X."), "safe").verdict, Verdict::Fails);
}

const LANGUAGE: &str = ":- integers.
    value(n(N), _, N). value(v(X), E, V) :- get(X, E, V).
    value(add(A, B), E, U + V) :- value(A, E, U), value(B, E, V).
    get(X, [b(X, V)|_], V). get(X, [b(Y, _)|E], V) :- X \\= Y, get(X, E, V).
    put(X, V, [b(X, _)|E], [b(X, V)|E]). put(X, V, [b(Y, W)|E], [b(Y, W)|F]) :- X \\= Y, put(X, V, E, F).
    less(A, B, E) :- value(A, E, U), value(B, E, V), U < V.
    other(A, B, E) :- value(A, E, U), value(B, E, V), U >= V.
    code(while(v(i), v(n), seq(set(i, add(v(i), n(1))), set(s, add(v(s), n(2)))))).
    false :- N >= 0, code(P), run(P, [b(i, 0), b(s, 0), b(n, N)], E), get(s, E, S), S =\\= 2*N.";

const BIG_STEPS: &str = "run(set(X, A), E, F) :- value(A, E, V), put(X, V, E, F).
    run(seq(P, Q), E, G) :- run(P, E, F), run(Q, F, G).
    run(while(A, B, _), E, E) :- other(A, B, E).
    run(while(A, B, P), E, G) :- less(A, B, E), run(P, E, F), run(while(A, B, P), F, G).";

const SMALL_STEPS: &str = "run(P, E, F) :- steps([P], E, F).
    steps([], E, E). steps([P|Ps], E, G) :- step([P|Ps], E, Qs, F), steps(Qs, F, G).
    step([set(X, A)|Ps], E, Ps, F) :- value(A, E, V), put(X, V, E, F).
    step([seq(P, Q)|Ps], E, [P, Q|Ps], E).
    step([while(A, B, _)|Ps], E, Ps, E) :- other(A, B, E).
    step([while(A, B, P)|Ps], E, [P, while(A, B, P)|Ps], E) :- less(A, B, E).";

#[test]
fn a_program_is_verified_through_an_interpreter_of_its_language() {
    for semantics in [BIG_STEPS, SMALL_STEPS] {
        let text = format!("{LANGUAGE}\n{semantics}\n");
        assert_eq!(by("pdr", &text, "safe").verdict, Verdict::Holds, "{semantics}");
        assert_eq!(by("pdr", &text.replace("n(2)", "n(3)"), "safe").verdict, Verdict::Fails);
    }
}

#[test]
fn helpers_in_guards_leave_the_clauses_linear() {
    let text = "t(s(up, 0, 0), s(down, N, M)) :- between(1, 3, N), \\+ member(N, [2]), M = 2*N.";
    let outcome = by("pdr", text, "ag(not(at(3)))");
    assert_eq!(outcome.trace.unwrap().last().args()[1].to_string(), "3");
    assert_eq!(by("pdr", text, "ag(ordered)").verdict, Verdict::Holds);
}
