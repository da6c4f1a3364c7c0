//! Inputs of the kinds that other solvers and model checkers have got wrong.

use crate::support::Folder;

const JAMMED: &str = "jammed :- jammed.\nclear :- \\+ jammed.\n\
    speed(V) :- clear, V > 0, V =< 30.\nparked :- \\+ speed(10).\n";

const DEADLOCK: &str = "initial(s(X)) :- X >= 0, X =< 1.\n\
    t(s(X), s(Y)) :- X > 0, Y = X + 1.\nelem(s(X), big) :- X >= 5.\n";

const NO_START: &str = "initial(s(X, Y)) :- X >= 3, Y >= 3, X + Y < 6.\n\
    t(s(X, Y), s(U, Y)) :- U = X + 1.\nelem(s(X, _), bad) :- X >= 3.\n";

const TWICE: &str = "(set-logic HORN)
(declare-fun far (Real Real) Bool)
(declare-fun warm () Bool)
(declare-fun cold () Bool)
(assert (forall ((a Real) (m Real) (b Real)) (=> (and (= m (+ a 2.0)) (> b m)) (far a b))))
(assert (=> (far 0.0 3.0) warm))
(assert (=> (far 10.0 13.0) cold))
(assert (=> (and warm cold) false))
(check-sat)";

const SWAP: &str = "(set-logic HORN)
(declare-fun pair (Real Real) Bool)
(assert (pair 1.0 4.0))
(assert (forall ((x Real) (y Real) (u Real) (v Real) (c Bool))
  (=> (and (pair x y) (let ((x y) (y x)) (and (= u (ite c x y)) (= v (ite c y x))))) (pair u v))))
(assert (forall ((x Real) (y Real)) (=> (and (pair x y) (= x y)) false)))
(check-sat)";

/// The result for one goal, on which the automatic mode and the paper's method must agree.
fn check(name: &str, text: &str, goal: &str) -> serde_json::Value {
    let folder = Folder::new().with(name, text);
    let [automatic, paper] = ["--jobs=1", "--generalize=widenmax"].map(|flag| {
        folder.kripq(&["check", name, "--goal", goal, "--json", flag]).json().remove(0)
    });
    assert_eq!(automatic["verdict"], paper["verdict"]);
    automatic
}

#[test]
fn negation_over_an_empty_predicate() {
    let folder = Folder::new().with("m.clp", JAMMED);
    let run = folder.script(":load m.clp\n:check clear\njammed :- \\+ clear.\n:check parked\n");
    assert_eq!((run.verdicts(), run.code), (vec!["clear: holds", "parked: fails"], Some(2)));
    assert!(
        run.err.contains("jammed :- \\+ clear.") && run.err.contains("clear :- \\+ jammed."),
        "{}",
        run.err
    );
}

#[test]
fn a_deadlock_among_live_states() {
    for goal in ["af(big)", "ef(big)"] {
        let result = check("m.clp", DEADLOCK, goal);
        assert_eq!((&result["verdict"], &result["trace"][0]), (&"fails".into(), &"s(0)".into()));
        let warnings = result["warnings"].to_string();
        assert_eq!(warnings.contains("deadlock") && warnings.contains("s(0)"), goal == "af(big)");
    }
}

#[test]
fn no_initial_state() {
    let one_start = NO_START.replace("< 6", "=< 6");
    for (goal, with_a_start) in [("ef(bad)", "holds"), ("not(ef(bad))", "fails")] {
        let result = check("m.clp", NO_START, goal);
        assert_eq!(result["verdict"], "holds");
        assert!(result["warnings"][0].as_str().unwrap().contains("no initial state"));
        let result = check("m.clp", &one_start, goal);
        assert_eq!(
            (&result["verdict"], &result["warnings"]),
            (&with_a_start.into(), &serde_json::json!([]))
        );
    }
}

#[test]
fn horn_files() {
    let verdict = |text: &str| check("m.smt2", text, "safe")["verdict"].clone();
    assert_eq!([verdict(TWICE), verdict(&TWICE.replace("13.0", "12.0"))], ["fails", "holds"]);
    assert_eq!([verdict(SWAP), verdict(&SWAP.replace("(= x y)", "(> x y)"))], ["holds", "fails"]);
}
