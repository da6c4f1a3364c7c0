//! The engine alone: against a naive checker, and on one model for each of its arguments.

use super::FIXPOINTS;
use crate::base::budget::Budget;
use crate::language::rules::Names;
use crate::temporal::evidence::Ending;
use crate::temporal::tests::models::{Formula, Model};
use crate::temporal::tests::{question, seeds};
use crate::temporal::{PRODUCT, Solution, Temporal};
use fastrand::Rng;
use std::sync::Arc;

fn solve(question: &Arc<Temporal>) -> Option<Solution> {
    let budget = &Budget::unlimited().share(30_000_000);
    match (PRODUCT.apply)(question, budget).unwrap() {
        Some(product) => {
            product.back((FIXPOINTS.solve)(&product.question, budget).ok()?, budget).ok()
        }
        None => (FIXPOINTS.solve)(question, budget).ok(),
    }
}

/// The ranking functions by which a formula holds.
fn rankings(model: &str, formula: &str) -> Vec<String> {
    let question = question(model, formula);
    let (solution, names) = (solve(&question).unwrap(), Names::new(&question.program));
    assert_eq!(solution.failing, None);
    let texts = solution.notes.rankings.iter().map(|ranking| ranking.text(&names));
    let mut texts =
        Vec::from_iter(texts.map(|(state, _, parts)| format!("{state}: {}", parts.join(", "))));
    texts.sort();
    texts
}

fn ending(model: &str, formula: &str) -> Ending {
    let (question, budget) = (question(model, formula), &Budget::unlimited());
    let solution = solve(&question).filter(|solution| solution.failing.is_some()).unwrap();
    let mut trace = solution.path(&question, budget).unwrap().unwrap();
    assert!(question.replay(&mut trace, budget).unwrap());
    trace.ending
}

#[test]
fn random_fair_formulas_agree_with_a_naive_checker() {
    let (seeds, budget, mut decided) = (seeds(60), &Budget::unlimited(), 0);
    for seed in seeds.clone() {
        let rng = &mut Rng::with_seed(seed);
        let (model, formula, start) = (Model::random(rng), Formula::any(rng), (0, rng.i64(0..3)));
        let text = format!("initial({}).\n{}", Model::state_text(start), model.text());
        let (question, context) =
            (question(&text, &formula.to_string()), format!("{seed}: {formula} on\n{text}"));
        let Some(solution) = solve(&question) else { continue };
        assert_eq!(solution.failing.is_none(), model.truth(&formula).contains(&start), "{context}");
        if let Some(mut trace) = solution.path(&question, budget).unwrap() {
            assert!(question.replay(&mut trace, budget).unwrap(), "{context}");
            model.assert_follows(&trace, &formula, &context);
        }
        decided += 1;
    }
    assert!(decided * 100 >= seeds.count() * 95, "only {decided} were decided");
}

#[test]
fn nested_loops_have_a_lexicographic_function() {
    let model = ":- integers. initial(s(X, Y)) :- X >= 0, Y >= 0. elem(s(0, 0), done).
        t(s(X, Y), s(X, Y - 1)) :- Y > 0. t(s(X, _), s(X - 1, Y)) :- X > 0, Y >= 0.";
    assert!(
        rankings(model, "af(done)")
            .iter()
            .any(|text| text.starts_with("s(X, Y): X") && text.contains(", Y"))
    );
}

#[test]
fn a_function_may_stand_still_if_a_fair_action_makes_it_fall() {
    let model = ":- integers. initial(s(up, 0)). elem(s(down, 0), done).
        stop(s(up, X), s(down, X)). fall(s(down, X), s(down, X - 1)) :- X > 0.
        t(S, T) :- stop(S, T) ; fall(S, T). t(s(up, X), s(up, X + 1)). t(S, S).
        :- weakly_fair(stop).";
    let fair = format!("{model} :- weakly_fair(fall).");
    let texts = rankings(&fair, "af(done)");
    assert!(
        texts[0].ends_with("(falls by fall)") && texts[1] == "s(up, X): left by stop",
        "{texts:?}"
    );
    assert!(matches!(ending(model, "af(done)"), Ending::Loop { .. }));
}

#[test]
fn a_fair_run_that_repeats_no_state_has_a_recurrent_set() {
    let model = "initial(s(send, 0)). elem(s(got, _), got). arrives(s(send, N), s(got, N)).
        t(S, T) :- arrives(S, T). t(s(send, N), s(lost, N + 1)). t(s(lost, N), s(send, N)).";
    assert!(matches!(
        ending(&format!("{model} :- weakly_fair(arrives)."), "af(got)"),
        Ending::Stays(_)
    ));
    assert!(!rankings(&format!("{model} :- strongly_fair(arrives)."), "af(got)").is_empty());
}

#[test]
fn a_fair_run_may_keep_away_from_where_an_action_is_enabled() {
    let model =
        "initial(s(0)). elem(s(X), low) :- X < 0. halve(s(X), s(X / 2 - 1)) :- X =< 10, X >= 5.
        t(S, T) :- halve(S, T). t(s(X), s(X + 1)). :- strongly_fair(halve).";
    assert!(!matches!(ending(model, "af(low)"), Ending::Holds(_)));
}

#[test]
fn a_bound_is_outgrown_by_steps_that_do_not_test_it() {
    let model = ":- integers. initial(s(0, 0)). elem(s(X, Y), large) :- X >= 50, Y >= 70.
        a(s(X, Y), s(X + 1, Y)). b(s(X, Y), s(X, Y + 1)). t(S, T) :- a(S, T) ; b(S, T).
        :- weakly_fair(a).";
    let goal = "ltl(eventually(always(large)))";
    assert!(!rankings(&format!("{model} :- weakly_fair(b)."), goal).is_empty());
    assert!(matches!(ending(model, goal), Ending::Stays(_)));
}

#[test]
fn numbers_with_few_values_become_locations() {
    let model =
        "initial(s(0, 1, 0)). t(s(A, B, N), s(1 - A, 1 - B, N + 1)). t(s(A, A, N), s(2, 2, N)).";
    let (question, budget) = (question(model, "true"), &Budget::unlimited());
    let split = question.kripke(budget).unwrap().split_on_control(budget).unwrap().unwrap();
    let sizes = split.locations.iter().map(|at| (at.values.len(), at.exits().count()));
    assert_eq!(Vec::from_iter(sizes), [(2, 1), (2, 1)]);
}

#[test]
fn termination_does_not_need_the_deadlocks_exactly() {
    let model = ":- integers. initial(s(X, 0)) :- X >= 0.
        t(s(X, Y), s(X - 1, Y)) :- X > 0, 2 * X + Y = 3 * _.";
    assert_eq!(rankings(model, "af(not(ex(true)))"), ["s(X, Y): X"]);
}
