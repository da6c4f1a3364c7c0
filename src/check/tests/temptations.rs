//! Models on which a careless approximation would give the wrong verdict.

use super::*;

/// No way may give the opposite verdict, and the automatic mode must give this one.
fn expect(text: &str, formula: &str, holds: bool) {
    never(text, formula, !holds);
    let verdict = if holds { Verdict::Holds } else { Verdict::Fails };
    assert_eq!(automatic(text, formula).verdict, verdict, "{formula} on {text}");
}

fn never(text: &str, formula: &str, holds: bool) {
    let (model, verdict) = (model(text), if holds { Verdict::Holds } else { Verdict::Fails });
    for way in every_way() {
        let outcome = alone(way, None, &model, &goal(&model, formula), 1_000_000);
        assert_ne!(outcome.verdict, verdict, "{}: {formula} on {text}", way.name);
    }
}

fn over_z(text: &str) -> String {
    format!(":- integers.\n{text}")
}

#[test]
fn some_properties_hold_over_z_alone() {
    let between =
        "initial(s(0)). t(s(X), s(Y)) :- Y > X, Y < X + 2. elem(s(X), odd) :- X > 0, X < 1.";
    let half = "initial(s(X)) :- X >= 0. t(s(X), s(X + 1)). elem(s(X), odd) :- 2*X = 7.";
    for text in [between, half] {
        expect(text, "ag(not(odd))", false);
        expect(&over_z(text), "ag(not(odd))", true);
    }
    let falls = "initial(s(X)) :- X >= 0. t(s(X), s(Y)) :- X > 0, Y < X, Y >= 0. elem(s(0), zero).";
    expect(&over_z(falls), "af(zero)", true);
    expect(falls, "af(zero)", false);
}

#[test]
fn some_properties_hold_over_q_alone() {
    let halves = "initial(s(X)) :- X >= 0. t(s(X), s(Y)) :- 2*Y = X. elem(s(_), any).";
    expect(halves, "ex(any)", true);
    expect(&over_z(halves), "ex(any)", false);
    expect(&over_z(halves), "ax(false)", false);
}

#[test]
fn a_loop_is_turned_a_whole_number_of_times() {
    let text =
        "initial(s(0)). t(s(X), s(X + 2)) :- X < 100000. elem(s(X), mid) :- X > 5000, X < 5002.";
    expect(text, "ef(mid)", false);
    expect(text, "ag(not(mid))", true);
    expect(&over_z(text), "ag(not(mid))", true);
    expect(&text.replace("X < 5002", "X =< 5002"), "ef(mid)", true);
}

#[test]
fn a_guard_holds_on_every_turn() {
    let text = "initial(s(0)). t(s(X), s(X + 1)) :- X =\\= 700. elem(s(X), far) :- X >= 1000.";
    expect(text, "ef(far)", false);
    expect(&over_z(text), "ag(not(far))", true);
}

#[test]
fn a_ranking_function_falls_by_a_fixed_amount() {
    let zeno = "initial(s(1)). t(s(X), s(X / 2)) :- X > 0. elem(s(X), done) :- X =< 0.";
    expect(zeno, "af(done)", false);
    let unbounded = "initial(s(X)) :- X =< 0. t(s(X), s(X - 1)). elem(s(X), up) :- X > 0.";
    expect(unbounded, "af(up)", false);
}

#[test]
fn loops_that_each_end_need_not_end_together() {
    let text = "initial(s(X, Y)) :- X > 0, Y > 0.
        t(s(X, Y), s(X - 1, Y + 1)) :- X > 0. t(s(X, Y), s(X + 1, Y - 1)) :- Y > 0.
        elem(s(X, Y), done) :- X =< 0, Y =< 0.";
    expect(&over_z(text), "af(done)", false);
}

#[test]
fn a_long_run_is_not_an_endless_one() {
    let text = "initial(s(X, Y)) :- X > 0, Y > 1000. t(s(X, Y), s(X + Y, Y - 1)) :- X > 0.
        t(s(X, Y), s(X, Y)) :- X =< 0. elem(s(X, _), alive) :- X > 0.";
    expect(&over_z(text), "eg(alive)", false);
    expect(&over_z(text), "af(not(alive))", true);
}

#[test]
fn a_loop_may_end_from_some_states_only() {
    let text = ":- integers. initial(s(X, _)) :- X > 0. t(s(X, Y), s(X - Y, Y)) :- X > 0.
        t(s(X, Y), s(X, Y)) :- X =< 0. elem(s(X, _), done) :- X =< 0. elem(s(_, Y), falls) :- Y > 0.";
    expect(text, "af(done)", false);
    expect(text, "implies(falls, af(done))", true);
    expect(text, "implies(falls, ef(done))", true);
    expect(text, "or(falls, eg(not(done)))", true);
}

#[test]
fn the_users_own_ts_decides_what_af_means() {
    let text = "initial(a). t(a, a). t(a, b). t(b, b). ts(a, [b]). ts(b, [b]). elem(b, end).";
    expect(text, "af(end)", true);
    expect(&text.replace("ts(a, [b])", "ts(a, [a, b])"), "af(end)", false);
}

#[test]
fn an_elementary_property_may_have_a_variable_of_its_own() {
    let text = ":- integers. initial(s(0)). t(s(X), s(X + 2)). elem(s(X), even) :- X = 2*_K.";
    expect(text, "ag(even)", true);
    expect(&text.replace("X + 2", "X + 3"), "ag(even)", false);
}

#[test]
fn a_label_on_an_operator_is_heeded() {
    let text = "initial(a). t(a, a). elem(b, end). elem(a, af(end)).";
    expect(text, "af(end)", true);
}

#[test]
fn one_fraction_spoils_a_proof_by_parity() {
    let text = "initial(s(0)). t(s(X), s(X + 2)). elem(s(X), odd) :- X > 4, X < 6.";
    expect(text, "ag(not(odd))", true);
    for extra in [
        "initial(s(1/2)).",
        "initial(s(X)) :- X >= 0, X < 1.",
        "t(s(X), s(X + 1/2)) :- X = 0.",
        "t(s(X), s(X / 4)) :- X = 2.",
        "t(s(X), s(Y)) :- Y > X, Y < X + 1.",
        "elem(s(X), odd) :- X = 2*K + 1, K > 0.",
    ] {
        expect(&format!("{text} {extra}"), "ag(not(odd))", false);
    }
}

#[test]
fn a_witness_from_one_initial_state_is_not_one_from_each() {
    let moves = "t(s(X), s(X + 1)) :- X > 0. elem(s(X), far) :- X >= 3.";
    expect(&format!("initial(s(1)). {moves}"), "ef(far)", true);
    expect(&format!("initial(s(1)). initial(s(0)). {moves}"), "ef(far)", false);
    expect(&format!("initial(s(X)) :- X >= 0. {moves}"), "ef(far)", false);
    expect(&format!(":- integers. initial(s(X)) :- 2*X = -1. {moves}"), "ef(far)", true);
}

#[test]
fn a_finite_model_may_deny_divisibility() {
    let text = ":- integers. even(X) :- X = 2*_K. initial(s(X)) :- X >= 0, X < 9.
        t(s(X), s(X - 1)) :- \\+ even(X). t(s(X), s(X / 2)) :- even(X), X > 0. t(s(0), s(0)).
        elem(s(0), zero). elem(s(1), one).";
    expect(text, "af(zero)", true);
    expect(text, "af(one)", false);
    expect(text, "or(zero, af(one))", true);
}
