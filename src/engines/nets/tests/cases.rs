//! Small nets that each tempt one step of the method into a mistake.

use super::{backward, cover, forward, verdict};
use crate::base::budget::{Budget, Stop};
use crate::base::source::Source;
use crate::formats::smtlib;
use crate::horn::{Answer, Horn, Inference};

/// Clauses over `a`, `b`, `c` and `d`, about `p` with three arguments and `q` with one.
fn system(sort: &str, clauses: &[&str]) -> Horn {
    let mut text = String::from("(declare-fun p (S S S) Bool) (declare-fun q (S) Bool)");
    for clause in clauses {
        text += &format!("(assert (forall ((a S) (b S) (c S) (d S)) (=> {clause})))");
    }
    smtlib::read(&Source::new("net.smt2", text.replace('S', sort))).unwrap()
}

#[test]
fn fractions_are_not_mistaken_for_whole_tokens() {
    let clauses = [
        "(and (> a 0) (< a 2) (> b 0) (< b 2)) (p a b 0)",
        "(p a b c) (q (+ a b))",
        "(and (q a) (> a 2)) false",
    ];
    assert_eq!(verdict(cover, &system("Int", &clauses), 1 << 20), Ok(true));
    for way in [backward, forward] {
        assert_ne!(verdict(way, &system("Real", &clauses), 1 << 20), Ok(true));
    }
}

#[test]
fn a_counter_that_goes_negative_is_not_assumed_natural() {
    let clauses =
        ["true (p 1 0 0)", "(p a b c) (p (- a 1) (+ b 1) c)", "(and (p a b c) (>= b 3)) false"];
    for way in [backward, forward] {
        assert_eq!(verdict(way, &system("Int", &clauses), 1 << 20), Ok(false));
    }
}

#[test]
fn a_guess_that_holds_only_by_a_debt_is_withdrawn() {
    let clauses = [
        "true (p (- 1) 1 0)",
        "(and (p a b c) (>= b 1)) (p (+ a 1) (- b 1) c)",
        "(and (p a b c) (>= b 1)) (p a (- b 1) (+ c 1))",
        "(and (p a b c) (>= a 1) (>= c 1)) false",
    ];
    assert_eq!(verdict(cover, &system("Int", &clauses), 1 << 20), Ok(true));
}

#[test]
fn an_equation_in_a_guard_may_have_weights() {
    let moves = ["(>= a 0) (p a 1 0)", "(and (p a b c) (= (+ a (* 2 b)) 5)) (q b)"];
    for (target, expected) in [("(q 1) false", false), ("(q 2) false", true)] {
        let horn = system("Int", &[&moves[..], &[target]].concat());
        assert_eq!(verdict(cover, &horn, 1 << 20), Ok(expected));
    }
}

#[test]
fn locations_may_differ_in_arity_and_order() {
    let moves = [
        "(>= a 1) (p a 1 0)",
        "(and (p a b c) (>= a 1) (>= b 1)) (p (- a 1) (- b 1) (+ c 1))",
        "(p a b c) (q (+ b c))",
        "(and (q a) (>= d 0)) (p d 0 a)",
    ];
    for (target, expected) in [("(and (q a) (>= a 2)) false", true), ("(p 5 0 1) false", false)] {
        let horn = system("Int", &[&moves[..], &[target]].concat());
        assert_eq!(verdict(cover, &horn, 1 << 20), Ok(expected));
    }
}

#[test]
fn a_conservation_law_is_one_inequation_however_large_its_constant() {
    let horn = system(
        "Int",
        &[
            "true (p 1000000 0 0)",
            "(and (p a b c) (>= a 1)) (p (- a 1) (+ b 1) c)",
            "(and (p a b c) (>= b 2)) (p a (- b 2) (+ c 1))",
            "(and (p a b c) (>= b 1) (>= c 500000)) false",
        ],
    );
    assert_eq!(verdict(cover, &horn, 10_000), Ok(true));
}

#[test]
fn a_run_starts_with_no_more_tokens_than_it_needs() {
    let horn = system(
        "Int",
        &[
            "(>= a 1) (p a 0 0)",
            "(and (p a b c) (>= a 2)) (p (- a 2) (+ b 1) c)",
            "(and (p a b c) (>= a 1)) (p (- a 1) b (+ c 1))",
            "(and (p a b c) (>= b 7)) false",
        ],
    );
    for way in [backward, forward] {
        let Ok(Answer::Unsafe(run)) = way(&horn, &Budget::unlimited()) else { panic!() };
        let Inference::Step { values, .. } = &run[0] else { panic!() };
        let first = horn.clauses[0].head.as_ref().unwrap().args[0];
        assert_eq!((run.len(), &values[first as usize]), (9, &14.into()));
    }
}

#[test]
fn the_initial_values_are_read_off_an_exact_target() {
    let horn = system(
        "Int",
        &[
            "(>= a 1) (p a 0 0)",
            "(and (p a b c) (>= a 3)) (p (- a 3) (+ b 2) c)",
            "(and (p a b c) (>= b 1)) (p a (- b 1) (+ c 1))",
            "(p 17 400 600) false",
        ],
    );
    assert_eq!(verdict(cover, &horn, 1 << 21), Ok(false));
}

#[test]
fn a_goal_may_compare_counters() {
    let moves = [
        "(>= a 1) (p a 0 a)",
        "(and (p a b c) (>= a 1)) (p (- a 1) (+ b 1) c)",
        "(and (p a b c) (> b 0)) (p (+ a b) 0 c)",
    ];
    for sort in ["Int", "Real"] {
        let with = |goal| system(sort, &[&moves[..], &[goal]].concat());
        assert_eq!(verdict(cover, &with("(and (p a b c) (> b c)) false"), 1 << 20), Ok(true));
        let reachable = with("(and (p a b c) (>= b c) (>= c 3)) false");
        assert_ne!(verdict(backward, &reachable, 1 << 20), Ok(true));
        assert_eq!(verdict(forward, &reachable, 1 << 20), Ok(false));
    }
}

#[test]
fn a_negative_counter_may_add_less_than_an_empty_one() {
    let clauses = [
        "true (p 0 0 0)",
        "(p a b c) (p (- a 1) b c)",
        "(and (p a b c) (>= a (- 2))) (p a (+ b a 2) (+ c 1))",
        "(and (p a b c) (= b 0) (>= c 1)) false",
    ];
    assert_ne!(verdict(backward, &system("Int", &clauses), 1 << 20), Ok(true));
    assert_eq!(verdict(forward, &system("Int", &clauses), 1 << 20), Ok(false));
}

#[test]
fn other_forms_and_huge_numbers_are_declined() {
    let rules = [
        "(and (q a) (q b)) (q (+ a b))",
        "(and (q a) (= a (* 2 b))) (q b)",
        "(and (p a b c) (>= b 1)) (p (- a b) b c)",
        "(and (p a b c) (> a b)) (p a (+ b 1) c)",
        "(and (q a) (< b 0)) (q (+ a b))",
        "(q a) (q (+ a 9223372036854775807))",
        "(and (q a) (>= a 1)) (q (* 1000 a))",
    ];
    for rule in rules {
        let horn = system("Int", &["true (q 2)", rule, "(and (q a) (>= a 1000000000000)) false"]);
        assert!(matches!(verdict(cover, &horn, 1 << 20), Err(Stop::GaveUp(_))), "{rule}");
    }
}
