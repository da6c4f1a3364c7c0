//! Programs that once got a wrong verdict, and one use of each construct of pure Prolog.

use crate::random::answers;
use crate::samples::{PRELUDE, sample};
use crate::swi::Swi;
use crate::{holds, load};

const TWICE: &str = "sat(X, twice(F)) :- sat(X, ex(ex(F))).\n";

#[track_caller]
fn assert_verdicts(text: &str, verdicts: &[(&str, bool)]) {
    let session = load(text, 60_000).unwrap();
    for (goal, expected) in verdicts {
        assert_eq!(holds(&session, goal).unwrap(), Some(*expected), "{goal}");
    }
}

#[test]
fn a_clause_of_sat_extends_the_prelude() {
    let verdicts =
        [("safety", false), ("false", false), ("twice(waiting)", true), ("twice(unsafe)", false)];
    assert_verdicts(&(sample("bakery_bug.clp") + TWICE), &verdicts);
    let mut session = load(&sample("bakery_bug.clp"), 60_000).unwrap();
    session.add(TWICE).unwrap();
    for (goal, expected) in verdicts {
        assert_eq!(holds(&session, goal).unwrap(), Some(expected), "{goal}");
    }
    assert!(session.check("thrice(waiting)").is_err());
}

#[test]
fn a_pasted_prelude_is_the_prelude() {
    assert_verdicts(&(sample("kanban.clp") + PRELUDE), &[("safety", true)]);
}

#[test]
fn an_operator_means_what_the_program_says() {
    let model = "initial(0). t(X, X + 1) :- X < 3. elem(1, one). elem(5, five).";
    let more = format!("{model} sat(2, eu(_, five)).");
    assert_verdicts(&more, &[("ef(five)", true), ("not(ef(five))", false), ("af(five)", false)]);
    let backwards = "sat(X, F) :- elem(X, F). sat(X, not(F)) :- \\+ sat(X, F).
        sat(X, ex(F)) :- t(Y, X), sat(Y, F). elem(-1, before).";
    assert_verdicts(&format!("{model} {backwards}"), &[("ex(one)", false), ("ex(before)", true)]);
    let only_on_names = "sat(X, F) :- elem(X, F). sat(X, not(one)) :- X =\\= 1.
        sat(X, ex(F)) :- t(X, Y), sat(Y, F).";
    assert_verdicts(&format!("{model} {only_on_names}"), &[("ex(five)", false), ("ex(one)", true)]);
}

#[test]
fn an_interpreter_may_negate_a_smaller_formula() {
    let text = "initial(0). t(X, X + 1). elem(X, negative) :- X < 0. elem(3, three).
        holds(X, p(F)) :- elem(X, F).
        holds(X, neg(F)) :- \\+ holds(X, F).
        holds(X, ef(F)) :- holds(X, F).
        holds(X, ef(F)) :- t(X, Y), holds(Y, ef(F)).
        never_negative :- initial(X), holds(X, neg(ef(p(negative)))).
        never_three :- initial(X), holds(X, neg(ef(p(three)))).";
    assert_verdicts(text, &[("never_negative", true), ("never_three", false)]);
}

#[test]
fn a_meta_interpreter_may_negate_but_a_paradox_gets_no_verdict() {
    let text = "solve(true). solve((A, B)) :- solve(A), solve(B). solve(no(G)) :- \\+ solve(G).
        solve(G) :- rule(G, Body), solve(Body).
        rule(wet, (rain, no(roof))). rule(rain, true). rule(liar, no(liar)).
        is_wet :- solve(wet). is_dry :- solve(no(wet)). lies :- solve(liar).";
    assert_verdicts(text, &[("is_wet", true), ("is_dry", false)]);
    assert_eq!(holds(&load(text, 200).unwrap(), "lies").unwrap(), None);
}

#[test]
fn pairs_are_terms() {
    assert_verdicts("price(apple-3). false :- price(_-N), N > 2.", &[("safe", false)]);
    let model =
        "initial(idle-0). t(idle-N, busy-M) :- M = N + 1. elem(Mode-_, bad) :- Mode = busy.";
    assert_verdicts(model, &[("ag(not(bad))", false), ("ag(state(_-N, N =< 1))", true)]);
}

#[test]
fn between_may_have_no_upper_bound() {
    assert_verdicts("false :- between(1, inf, X), X > 2.", &[("safe", false)]);
}

#[test]
fn numbers_are_rational_unless_they_are_declared_integers() {
    let text = "down(N, N) :- N >= 0.
        down(N, Y) :- down(N, X), X > 0, Y = X - 1.
        false :- down(_, X), X < 0.";
    assert_verdicts(text, &[("safe", false)]);
    assert_verdicts(&format!(":- integers. {text}"), &[("safe", true)]);
}

#[test]
fn no_verdict_rests_on_what_still_waits() {
    for (body, is_safe) in [
        ("atom(_)", false),
        ("\\+ X*X < 0", false),
        ("X*X < 0", true),
        ("atom(X), compound(X)", true),
    ] {
        let verdict = holds(&load(&format!("false :- {body}."), 500).unwrap(), "safe");
        assert_ne!(verdict.ok().flatten(), Some(!is_safe), "{body}");
    }
}

const PURE: &str = r#"
    sum(X + Y) --> digit(X), "+", sum(Y).
    sum(X) --> digit(X).
    digit(d(N)) --> [C], {C >= 48, C =< 57, N is C - 48}.
    word(W) --> ([please] -> word(W) ; \+ [no], [W]).
    peek(X), [X] --> [X].
    twice(G) --> G, G.
    add(X, Y, Z) :- Z is X + Y.
    flip(A-B, B-A).
    each(_, [], []).
    each(G, [X|Xs], [Y|Ys]) :- Goal =.. [G, X, Y], Goal, each(G, Xs, Ys).
    unique([], []).
    unique([X|Xs], R) :- (member(X, Xs) -> R = Ys ; R = [X|Ys]), unique(Xs, Ys).
    kind(T, R) :- (T = f(A) -> R = one(A) ; T = g(A, _) -> R = two(A) ; R = none).
    value(A + B, V) :- value(A, X), value(B, Y), V is X + Y.
    value(A * B, V) :- value(A, X), value(B, Y), V is X * Y.
    value(N, N) :- number(N).
    both(A + B, [A, V]) :- atom(A), V is B.
    both(_ + (_ + _), nested).
    euclid(A, B, G) :- (B =:= 0 -> G = A ; C is A mod B, euclid(B, C, G)).
"#;

#[test]
fn each_construct_has_prologs_answers() {
    let Some(swi) = Swi::start() else { return };
    let session = load(PURE, 60_000).unwrap();
    for goal in [
        "phrase(sum(R), [49, 43, 50])",
        "phrase(word(R), [please, please, go]) ; phrase(word(R), [no])",
        "phrase((peek(_), twice([a])), [a, a, b], R)",
        "phrase(([x] ; [y], \\+ [x], {R = y}), [y, z], _)",
        "maplist(add(1), [1, 2], _L), foldl(add, _L, 0, R)",
        "maplist(succ, R, [1, 2])",
        "include(<(1), [1, 2, 3], _A), exclude(atom, [a, f(a)], _B), R = _A/_B",
        "each(flip, [a-b], R)",
        "_G = (member(R, [1, 2, 3]), R > 1, \\+ R = 3 ; R = other), call(_G)",
        "_G = (1 < 2 -> R = yes ; R = no), _G",
        "unique([a, b, a, a], R)",
        "member(_T, [f(1), g(2, 3), h]), kind(_T, R)",
        "(member(R, [1, 2]) *-> true ; R = none)",
        "(member(R, [1, 2]), R > 0 -> true)",
        "functor(_T, f, 2), arg(1, _T, a), arg(2, _T, b), functor(_T, _N, _A), R = [_T, _N, _A]",
        "arg(_N, f(a, b), _A), R = [_N, _A]",
        "member(R, [[], a, 1, f(a), [a]]), atomic(R), \\+ atom(R)",
        "value(1 + 2 * 3, R)",
        "both(x + (1 + 2), R)",
        "euclid(12, 18, _G), R is _G ** 2 // 5",
    ] {
        let ours = answers(&session, goal).unwrap().expect(goal);
        let theirs = swi.judge(PURE, goal, &ours).unwrap();
        assert!(
            theirs.has_solution && theirs.is_same_list,
            "{goal}: {ours:?} against {}",
            theirs.solutions
        );
    }
}

#[test]
fn a_disequation_with_a_number_still_lets_terms_pass_after_specialization() {
    let text =
        "p(X, b) :- (X \\== 0, Y = 0 ; Y = [X]), integer(Y), (member(_, [Y, Y]) ; true). p(X, X).";
    let specialized = crate::residual(&crate::load(text, 60_000).unwrap(), "p(X, R)").unwrap();
    let session = crate::load(&specialized, 60_000).unwrap();
    assert!(session.query("p([a], b)").unwrap().next().is_some(), "{specialized}");
    assert!(session.query("p(0, b)").unwrap().next().is_none(), "{specialized}");
}

#[test]
fn a_condition_that_stays_keeps_what_its_closures_call() {
    let text = "q(a, b). q(X, number) :- X =:= X. q(c, d).
        p(L, R) :- (maplist(q, L, M) -> R = M ; R = none).";
    let specialized = crate::residual(&load(text, 2000).unwrap(), "p(L, R)").unwrap();
    let session = load(&specialized, 2000).unwrap();
    assert_eq!(answers(&session, "p([a, c], R)").unwrap().unwrap(), ["([b, d])"]);
}

#[test]
fn an_answer_for_numbers_does_not_stand_for_the_same_on_terms() {
    let text = "p(X, R) :- q(X), R = a. q(X) :- r(X). r(X) :- X =:= X. r(_).";
    let specialized = crate::residual(&load(text, 2000).unwrap(), "p(X, R)").unwrap();
    assert!(load(&specialized, 2000).unwrap().query("p(b, a)").unwrap().next().is_some());
}

#[test]
fn an_equation_among_terms_is_still_arithmetic_in_the_residual_program() {
    let text = "p([R], R). p(_, R) :- q(X), R is X + 1. q(X) :- X > 0, X < 1. q(0).
        p(T, R) :- arg(_, T, X), integer(X), R is X + 1.";
    let specialized = crate::residual(&load(text, 2000).unwrap(), "p(T, R)").unwrap();
    let session = load(&specialized, 2000).unwrap();
    assert!(session.query("p(f(a, 4), 5)").unwrap().next().is_some(), "{specialized}");
}

#[test]
fn an_operand_that_is_tested_for_an_atom_makes_a_pair() {
    let text = "q(Name/Arity) :- atom(Name), Arity > 1. false :- Goal = q(a/2), call(Goal).";
    assert_verdicts(text, &[("safe", false)]);
}

#[test]
fn a_pair_is_found_in_a_term_that_a_built_in_takes_apart() {
    for goal in ["arg(1, f(a-b), P), P = K - V", "f([a-b]) =.. [_, L], L = [K - V]"] {
        assert_verdicts(&format!("false :- {goal}, q(K, V). q(_, _)."), &[("safe", false)]);
    }
}

#[test]
fn an_operator_on_unknowns_among_numbers_and_terms_gets_a_warning() {
    let session = crate::load("p(a). p(0). false :- p(R), R = _A - _B.", 60_000).unwrap();
    assert!(session.warnings().iter().any(|it| it.message.contains("could be a term")));
}
