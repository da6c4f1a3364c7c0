use super::*;
use crate::base::budget::work_done;
use crate::temporal::PRODUCT;
use crate::temporal::compiled::testing::{Family, Random, formula};
use crate::temporal::tests::{models, question, seeds};
use fastrand::Rng;

/// The verdict, after its path has replayed.
fn verdict(model: &str, formula: &str) -> Result<bool, Halt> {
    let (question, budget) = (question(model, formula), Budget::unlimited().share(30_000_000));
    let solution = decide(&question, &budget)?;
    if let Some(mut trace) = solution.path(&question, &budget)? {
        assert!(question.replay(&mut trace, &budget)?, "{formula}");
    }
    Ok(solution.failing.is_none())
}

#[test]
fn random_models_agree_with_a_naive_checker() {
    for rng in &mut (0..100).map(Rng::with_seed).collect::<Vec<_>>() {
        let (random, formula) = (Random::new(rng, Family::Programs), formula(rng, 3));
        let question = random.question(&formula);
        random.judge(&formula, &question, decide(&question, &Budget::unlimited()).unwrap());
    }
}

#[test]
fn random_fair_formulas_agree_with_a_naive_checker() {
    let budget = &Budget::unlimited();
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let (model, formula, start) =
            (models::Model::random(rng), models::Formula::any(rng), (0, rng.i64(0..3)));
        let text = format!("initial({}).\n{}", models::Model::state_text(start), model.text());
        let (question, context) =
            (question(&text, &formula.to_string()), format!("{seed}: {formula} on\n{text}"));
        let solution = match (PRODUCT.apply)(&question, budget).unwrap() {
            Some(product) => {
                product.back(decide(&product.question, budget).unwrap(), budget).unwrap()
            }
            None => decide(&question, budget).unwrap(),
        };
        assert_eq!(solution.failing.is_none(), model.truth(&formula).contains(&start), "{context}");
        if let Some(mut trace) = solution.path(&question, budget).unwrap() {
            assert!(question.replay(&mut trace, budget).unwrap(), "{context}");
            model.assert_follows(&trace, &formula, &context);
        }
    }
}

#[test]
fn probes_that_run_out_of_work_record_only_what_is_true() {
    let (budget, mut answers) = (&Budget::unlimited(), [0, 0]);
    for rng in &mut (100..160).map(Rng::with_seed).collect::<Vec<_>>() {
        let (random, formula) = (Random::new(rng, Family::Programs), formula(rng, 3));
        let question = random.question(&formula);
        let mut evaluation = Evaluation::new(&question, budget).unwrap();
        for round in 0..20 {
            let state = rng.u32(..evaluation.graph.len() as State);
            evaluation.probes.begin();
            let truth = evaluation
                .evaluate(question.ctl.root(), state, work_done() + 20 * round * round)
                .unwrap();
            let state = evaluation.graph.term(state);
            assert!(
                truth.is_none_or(|truth| truth == random.is_true(&formula, &state)),
                "{formula}"
            );
            answers[usize::from(truth.is_some())] += 1;
        }
    }
    assert!(answers.iter().all(|count| *count > 100), "{answers:?}");
}

#[test]
fn a_number_that_outgrows_a_word_does_not_wrap() {
    for step in ["2*X", "X + 2305843009213693951", "X*X + 1"] {
        let model = format!(
            "initial(s(1, 0)). t(s(X, N), s(Y, N + 1)) :- N < 9, Y = {step}.
             t(s(X, N), s(2*X, N + 1)) :- N >= 9, N < 80.
             elem(s(X, _), positive) :- X > 0. elem(s(X, _), huge) :- X > 1e20."
        );
        assert_eq!(verdict(&model, "and(ag(positive), af(huge))"), Ok(true), "{step}");
    }
}

#[test]
fn states_may_hold_atoms_fractions_and_lists() {
    let model = "
        initial(s(red, 1, [])).
        t(s(C, X, L), s(D, X / 2, [C|L])) :- colour(D), C \\= D, X > 1/8.
        t(s(C, X, [C|L]), s(C, 2*X, L)).
        t(s(C, X, [_, C|L]), s(C, 4*X, L)).
        colour(red). colour(green). colour(blue).
        elem(s(_, X, L), balanced) :- length(L, N), power(N, P), P*X = 1.
        elem(s(C, _, [C|_]), repeated). elem(s(C, _, L), seen) :- member(C, L).
        power(0, 1). power(N, 2*P) :- N > 0, power(N - 1, P).";
    assert_eq!(verdict(model, "ag(and(balanced, not(repeated)))"), Ok(true));
    assert_eq!(verdict(model, "af(seen)"), Ok(true));
    assert_eq!(verdict(model, "af(repeated)"), Ok(false));
    assert_eq!(verdict(model, "ag(ef(seen))"), Ok(false));
}

#[test]
fn atoms_are_compared_and_copied_without_knowing_them() {
    let model = "
        initial(s(a, b, 0)). t(s(P, Q, N), s(Q, P, N + 1)) :- N < 3. t(s(a, _, 3), s(c, c, 4)).
        t(s(b, Q, 3), s(Q, Q, 5)). t(s(f(_), _, _), s(c, c, 9)). t(s(P, _, _), s(c, c, 9)) :- P > 0.
        elem(s(P, P, _), same). elem(s(c, _, _), c).";
    assert_eq!(
        verdict(model, "and(au(not(same), ax(false)), and(af(same), ag(not(c))))"),
        Ok(true)
    );
}

#[test]
fn a_finite_part_settles_a_question_about_an_infinite_model() {
    let model = "
        initial(s(0, 0, 0)). t(s(X, Y, Z), s(X + 1, Y, Z)). t(s(X, Y, Z), s(X, Y + 1, Z)).
        t(s(X, Y, Z), s(X - 1, Y, Z + 1)) :- X > 0.
        elem(s(X, _, _), natural) :- X >= 0. elem(s(_, Y, Z), far) :- Y >= 700, Z >= 900.";
    assert_eq!(verdict(model, "or(ag(natural), ef(far))"), Ok(true));
    assert_eq!(verdict(model, "and(ag(natural), ag(not(far)))"), Ok(false));
}

#[test]
fn a_path_goes_on_for_ever_only_if_its_formula_survives_every_stride() {
    let model = |guard| {
        format!(
            "initial(s(0, 0)). t(s(0, N), s(1, N + 2)) :- {guard}. t(s(1, N), s(0, N - 1)).
             elem(s(_, N), natural) :- N >= 0. elem(s(_, N), huge) :- N >= 30000."
        )
    };
    assert_eq!(verdict(&model("N >= 0"), "eg(and(natural, ax(ex(natural))))"), Ok(true));
    assert_eq!(verdict(&model("N >= 0"), "eg(not(huge))"), Ok(false));
    assert_eq!(verdict(&model("N >= 0"), "eg(ex(not(huge)))"), Ok(false));
    assert_eq!(verdict(&model("N < 20000"), "eg(ex(natural))"), Ok(false));
}

#[test]
fn too_many_successors_allow_a_path_but_no_proof() {
    let model = "initial(0). t(0, Y) :- Y > 0, Y < 1. elem(X, small) :- X < 1.";
    assert_eq!(verdict(model, "ex(small)"), Ok(true));
    assert_eq!(verdict(model, "ag(small)"), Err(BRANCHING.into()));
}
