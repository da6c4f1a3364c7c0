//! What each kind of verdict shows.

use super::*;
use crate::language::rules::Names;
use crate::temporal::evidence::Ending;

fn states(outcome: &Outcome) -> Vec<String> {
    outcome.trace.as_ref().unwrap().states().unwrap().iter().map(ToString::to_string).collect()
}

#[test]
fn a_failed_af_ends_in_a_lasso_a_deadlock_or_a_set() {
    let ending = |moves: &str| {
        let outcome =
            automatic(&format!("initial(s(0)). {moves} elem(s(X), low) :- X < 0."), "af(low)");
        (states(&outcome), outcome.trace.unwrap().ending, outcome.warnings.len())
    };
    let (path, lasso, _) = ending("t(s(X), s(X + 1)) :- X < 2. t(s(2), s(1)).");
    assert!(path == ["s(0)", "s(1)", "s(2)"] && matches!(lasso, Ending::Loop { from: 1, .. }));
    let (path, deadlock, warnings) = ending("t(s(X), s(X + 1)) :- X < 1.");
    assert!(path == ["s(0)", "s(1)"] && matches!(deadlock, Ending::Deadlock) && warnings == 1);
    let (_, Ending::Stays(sets), 0) = ending("t(s(X), s(X + 1)).") else { panic!() };
    let sets: Vec<_> = sets.iter().map(|set| set.text(&Names::default()).to_string()).collect();
    assert_eq!(sets, ["s(X) :- X = 0.", "s(X) :- X >= 1."]);
}

#[test]
fn a_failed_response_shows_both_parts() {
    let text =
        "initial(a). t(a, b). t(b, c). t(c, d). t(d, c). t(c, a). elem(b, ask). elem(a, reply).";
    let outcome = automatic(text, "ag(implies(ask, af(reply)))");
    assert_eq!(states(&outcome), ["a", "b", "c", "d"]);
    let trace = outcome.trace.unwrap();
    assert!(matches!((trace.avoids, trace.ending), (Some((1, _)), Ending::Loop { from: 2, .. })));
}

#[test]
fn a_true_ef_has_a_witness_with_the_clause_of_each_step() {
    let text =
        "initial(s(0)).\nt(s(X), s(X + 3)).\nt(s(X), s(X / 2)) :- X > 2.\nelem(s(3/2), goal).";
    let outcome = automatic(text, "ef(goal)");
    assert_eq!(states(&outcome), ["s(0)", "s(3)", "s(3/2)"]);
    let lines: Vec<usize> =
        outcome.trace.unwrap().legs.iter().map(|leg| leg.clauses[0].line()).collect();
    assert_eq!(lines, [2, 3]);
}

#[test]
fn a_deep_bug_is_reported_in_short() {
    let text = "initial(s(0)). t(s(X), s(X + 1)). elem(s(X), far) :- X >= 1000000.";
    for formula in ["ag(not(far))", "ef(far)"] {
        let trace = automatic(text, formula).trace.unwrap();
        assert!(trace.states().is_none() && trace.legs.len() < 10, "{formula}");
        assert_eq!(
            (trace.length().to_string(), trace.last().to_string()),
            ("1000000".into(), "s(1000000)".into())
        );
    }
    let trace = automatic(&text.replace("1000000", "500"), "ag(not(far))").trace.unwrap();
    assert_eq!((trace.states().unwrap().len(), trace.in_short().legs.len()), (501, 1));
}

#[test]
fn states_that_grow_as_terms_have_traces_too() {
    let text = "initial(q([])). t(q(L), q([a|L])). t(q([_|L]), q(L)). elem(q([_, _, _|_]), long).";
    assert_eq!(states(&automatic(text, "ag(not(long))")).last().unwrap(), "q([a, a, a])");
}

#[test]
fn nested_loops_get_a_lexicographic_ranking() {
    let text = ":- integers. initial(s(_, _)). t(s(X, Y), s(X, Y - 1)) :- X > 0, Y > 0.
        t(s(X, Y), s(X - 1, _)) :- X > 0, Y =< 0. elem(s(X, _), done) :- X =< 0.";
    let outcome = automatic(text, "af(done)");
    let names = Names::new(model(text).written().unwrap());
    assert_eq!(outcome.rankings[0].text(&names).2, ["X", "Y"]);
}

#[test]
fn an_invariant_is_in_the_users_terms() {
    let invariant = automatic(sample("bakery"), "safety").invariant(&Budget::unlimited()).unwrap();
    let shown: Vec<String> = invariant.iter().map(|set| set.term.to_string()).collect();
    assert!(shown.contains(&"invariant(s(wait, use, _0, _1))".into()));
    assert!(!shown.iter().any(|term| term.contains("use, use")));
}

#[test]
fn a_failed_denial_shows_its_derivation() {
    let text = "p(0). p(Y) :- p(X), Y = X + 2. false :- p(X), p(Y), X + Y = 6, X > Y, Y > 0.";
    let model = model(text);
    for way in [paper(), Way::named("pdr").unwrap()] {
        let lines = alone(way, None, &model, &goal(&model, "safe"), 1_000_000).refutation;
        let atoms = |line: &crate::temporal::evidence::Derived| line.atom.to_string();
        let premises: Vec<String> =
            lines.last().unwrap().premises.iter().map(|at| atoms(&lines[*at])).collect();
        assert_eq!(premises, ["p(4)", "p(2)"], "{}", way.name);
    }
}

#[test]
fn an_unknown_says_where_each_way_stopped() {
    let text = "initial(s(1)). t(s(X), s(3*X)). t(s(X), s(X / 2)). elem(s(5), five).";
    let model = model(text);
    let limits = Limits::new(Some(std::time::Duration::from_millis(200)), Default::default());
    let outcome = check(
        &model,
        &goal(&model, "ag(not(five))"),
        &Options { limits, ..Options::default() },
        None,
    )
    .unwrap();
    assert_eq!((outcome.verdict, outcome.attempts.len()), (Verdict::Unknown, every_way().count()));
    assert_eq!(outcome.attempts[0].stop, crate::base::budget::Stop::Timeout);
}
