//! Free positions.

use super::*;

/// The initial states.
fn initial(text: &str) -> String {
    let states = solutions(&loaded(text), "initial(_)");
    states.iter().map(|atom| &atom[8..atom.len() - 1]).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_free_position_ranges_over_what_the_model_puts_there() {
    for (model, states) in [
        ("initial(s(_, 0)). t(s(a, X), s(b, X)). elem(s(c, _), p).", "s(a, 0) s(b, 0) s(c, 0)"),
        ("initial(s(_, _)). t(s(a, X), s(a, X + 1)).", "s(a, N)"),
        ("initial(s(_)).", "s(N)"),
        ("initial(_). t(on, off(_)).", "off(N) on"),
        ("initial(s(_)). t(s(none), s(3)).", "s(N) s(none)"),
        ("initial(s(_)). t(s(p(a, _)), s(p(b, c))).", "s(p(a, c)) s(p(b, c))"),
        ("initial(s(P)) :- \\+ P = a. t(s(a), s(b)).", "s(b)"),
        ("initial(s(P, P)). t(s(a, X), s(b, X)).", "s(a, a) s(b, b)"),
        ("initial([_, c]). t([a, X], [b, X]).", "[a, c] [b, c]"),
    ] {
        assert_eq!(initial(model), states, "{model}");
    }
}

#[test]
fn values_come_through_helpers_and_copies() {
    for (model, states) in [
        ("initial(s(_)). t(s(P), s(Q)) :- go(P, Q). go(a, b).", "s(a) s(b)"),
        ("initial(s(_)). t(s(a), s(Q)) :- member(Q, [b, c]).", "s(a) s(b) s(c)"),
        ("initial(S) :- start(S). start(s(_, k)). t(s(a, K), s(b, K)).", "s(a, k) s(b, k)"),
        ("initial(s(P)) :- (P = z ; true). t(s(a), s(a)).", "s(a) s(z)"),
        (
            "initial(s(_)). t(s(P), s(Q)) :- far(P, Q). e(a, b). e(b, c).
            far(P, Q) :- e(P, Q). far(P, R) :- far(P, Q), far(Q, R).",
            "s(a) s(b) s(c)",
        ),
        // A copy has a direction.
        ("initial(s(_, _)). t(s(a, _), s(a, b)). t(s(P, _), s(P, P)).", "s(a, a) s(a, b)"),
        // A helper that two positions share does not mix them.
        (
            "initial(s(_, _)). t(s(a, b), s(a, b)). same(V, V).
            t(s(P, Q), s(R, S)) :- same(P, R), same(Q, S).",
            "s(a, b)",
        ),
    ] {
        assert_eq!(initial(model), states, "{model}");
    }
}

#[test]
fn a_successor_can_be_free_too() {
    let model = loaded("initial(s(a, 0)). t(s(_, _), s(_, _)). ts(s(b, X), [s(_, X)]).");
    assert_eq!(solutions(&model, "t(s(a, 0), _)"), ["t(s(a, 0), s(a, N))", "t(s(a, 0), s(b, N))"]);
    assert_eq!(solutions(&model, "ts(s(b, 1), _)").len(), 2);
}

#[test]
fn a_recursive_position_is_left_alone() {
    for transition in [
        "t(s(a, L), s(a, [x|L])).",
        "t(s(a, [_|L]), s(a, L)).",
        "t(s(a, L), s(a, M)) :- append(L, [x], M).",
        "t(s(a, L), w(f(L))). t(w(L), s(a, L)). t(s(a, z), s(a, z)).",
    ] {
        assert_eq!(initial(&format!("initial(s(_, _)). {transition}")), "s(a, _)", "{transition}");
    }
}

#[test]
fn bound_states_are_not_touched() {
    let model = "initial(s(a, X)) :- X = 0. t(s(P, X), s(Q, Y)) :- go(P, Q), Y = X. go(a, b).";
    assert_eq!(listing(model), model);
    assert_eq!(listing("t(a, _)."), "t(a, _0).");
}

fn random_part(rng: &mut fastrand::Rng) -> String {
    match *rng.choice(&["a", "b", "c", "1", "X", "Y", "X", "Y", "Z", "_", "f", "g"]).unwrap() {
        "f" => format!("f({})", random_part(rng)),
        part => part.into(),
    }
}

/// Under other names the same clauses are no model, and are solved as they were written.
#[test]
fn no_state_that_the_clauses_produce_is_lost() {
    let rng = &mut fastrand::Rng::with_seed(3);
    let mut compared = 0;
    for _ in 0..400 {
        let mut text = String::new();
        for head in ["initial(s(#, #))", "t(s(#, #), s(#, #))", "t(s(#, #), s(#, #))"] {
            let body = ["true", "h(#, #)", "(# = # ; h(#, #))", "h(#, #), h(#, #)"][rng.usize(..4)];
            text += &format!("{head} :- {body}. h(#, #).\n");
        }
        let fill = |c: char| if c == '#' { random_part(rng) } else { c.into() };
        let text: String = text.chars().map(fill).collect();
        let (closed, written) = (loaded(&text), loaded(&text.replace("initial", "start")));
        let ground = |atom: &String| !atom.contains(['_', 'N']);
        let mut atoms = solutions(&written, "start(_)");
        for state in solutions(&closed, "initial(_)").iter().filter(|atom| ground(atom)) {
            atoms.extend(solutions(&written, &format!("t({}, _)", &state[8..state.len() - 1])));
        }
        for atom in atoms.iter().filter(|atom| ground(atom)) {
            let atom = atom.replace("start", "initial");
            assert!(!solutions(&closed, &atom).is_empty(), "{atom} in\n{text}");
            compared += 1;
        }
    }
    assert!(compared > 300, "{compared}");
}
