//! A program's own `sat/2`, and interpreters under other names.

use super::*;

const MODEL: &str = "initial(a). t(a, b). t(b, c). elem(c, p). ";
const TWICE: &str = "sat(X, twice(F)) :- sat(X, ex(ex(F))). ";
const OWN: &str = "sat(X, F) :- elem(X, F). sat(X, ex(F)) :- t(Y, X), sat(Y, F). ";

#[test]
fn own_clauses_extend_the_prelude() {
    let model = loaded(&format!("{MODEL}{TWICE}"));
    assert_eq!(solutions(&model, "sat(a, and(twice(p), ef(p)))").len(), 1);
    assert!(solutions(&model, "sat(b, twice(p))").is_empty());
}

#[test]
fn an_operator_is_redefined_if_an_own_clause_may_hold_of_it() {
    for (text, expected) in [
        (TWICE, false),
        (PRELUDE, false),
        (OWN, false),
        ("sat(b, not(p)).", true),
        ("elem(a, not(p)).", true),
        ("sat(X, F) :- macro(F, G), sat(X, G). macro(m, p).", false),
        ("sat(X, F) :- macro(F, G), sat(X, G). macro(not(m), p).", true),
    ] {
        assert_eq!(
            loaded(&format!("{MODEL}{text}")).program.redefines("not", 1),
            expected,
            "{text}"
        );
    }
}

#[test]
fn a_whole_interpreter_and_an_unrelated_predicate_stand_alone() {
    let model = loaded(&format!("{MODEL}elem(a, q). {OWN}"));
    assert_eq!(solutions(&model, "sat(_, ex(q))"), ["sat(b, ex(q))"]);
    let solver = "sat(yes, _). sat(and(A, B), E) :- sat(A, E), sat(B, E).";
    for text in [solver.to_string(), format!("{MODEL}{solver}")] {
        assert!(solutions(&loaded(&text), "sat(no, true)").is_empty());
    }
}

#[test]
fn a_formula_that_no_clause_matches_is_an_error() {
    for (text, formula, error) in [
        (TWICE, "thrice(p)", "neither a CTL operator"),
        (TWICE, "twice(ef(q))", "no `elem/2` clause defines `q`"),
        (OWN, "ex(ag(p))", "own `sat/2` matches `ag(p)`"),
        (OWN, "not(q)", "no `elem/2` clause defines `q`"),
        ("sat(yes, _).", "p", "no interpreter"),
    ] {
        let program = loaded(&format!("{MODEL}{text}")).program;
        let message = &goal(&program, &source(formula)).unwrap_err()[0].message;
        assert!(message.contains(error), "{formula}: {message}");
    }
}

#[test]
fn an_interpreter_may_negate_a_smaller_formula() {
    let base = "h(X, p(F)) :- elem(X, F). h(X, neg(F)) :- \\+ h(X, F).
        h(X, ex(F)) :- t(X, Y), h(Y, F). h(X, ef(F)) :- h(X, F) ; h(X, ex(ef(F))).";
    for (more, is_stratified) in [
        ("", true),
        ("h(X, ag(F)) :- h(X, neg(ef(neg(F)))).", true),
        ("h(X, ax(F)) :- \\+ (t(X, Y), \\+ h(Y, F)).", true),
        ("h(X, dead) :- \\+ h(X, ex(p(p))).", true),
        ("h(X, G) :- G = nor(A, B), \\+ h(X, A), \\+ h(X, B).", true),
        ("h(X, ag(F)) :- h(X, neg(ex(neg(ag(F))))).", false),
        ("h(X, F) :- h(X, neg(F)).", false),
        ("h(X, F) :- macro(F, G), h(X, G). macro(m, neg(p(p))).", true),
        ("h(X, F) :- macro(F, G), \\+ h(X, G). macro(m, m).", false),
        ("h(X, win) :- t(X, Y), \\+ h(Y, win).", false),
        ("sat(X, w(F)) :- sat(X, ax(w(F))).", false),
        ("sat(X, w(N, F)) :- N > 0, sat(X, ax(w(N - 1, F))).", true),
        ("sat(X, w(F)) :- sat(X, not(F)). elem(X, q) :- sat(X, w(p)).", true),
        ("sat(X, w(F)) :- sat(X, not(F)). elem(X, q) :- sat(X, w(q)).", false),
    ] {
        let errors = errors(&format!("{MODEL}{base} {more}"));
        assert_eq!(errors.len(), usize::from(!is_stratified), "{more}: {errors:?}");
    }
}
