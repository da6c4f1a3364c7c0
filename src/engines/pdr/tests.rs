use super::engine::Engine;
use super::guess::Guesser;
use super::rule::Rule;
use super::*;
use crate::base::source::Source;
use crate::horn::Interpretation;
use crate::horn::validate;
use crate::logic::smt::testing::{is_safe, least_model, random_horn};
use crate::logic::{Formula, Sort};
use fastrand::Rng;

/// The verdict of an answer whose evidence is right.
fn verdict(horn: &Horn, answer: &Answer) -> bool {
    match answer {
        Answer::Safe(invariant) => {
            assert_eq!(validate(horn, invariant, &Budget::unlimited()), Ok(true))
        }
        Answer::Unsafe(derivation) => assert!(horn.replay(derivation)),
    }
    matches!(answer, Answer::Safe(_))
}

/// In turn over Z and Q, and with one or two atoms in a body.
fn random_system(seed: usize) -> Horn {
    let number = [Sort::Int, Sort::Real][seed % 2];
    random_horn(&mut Rng::with_seed(seed as u64), number, 1 + seed / 2 % 2)
}

fn nothing_known(horn: &Horn) -> Interpretation {
    vec![Formula::constant(true); horn.predicates.len()]
}

#[test]
fn finite_systems_are_decided_as_by_enumeration() {
    for seed in 0..600 {
        let horn = random_system(seed);
        let answer = solve(&horn, &Budget::unlimited().share(100_000_000));
        assert_eq!(answer.map(|answer| verdict(&horn, &answer)), Ok(is_safe(&horn)), "seed {seed}");
    }
}

#[test]
fn a_search_that_is_stopped_again_and_again_goes_on_rightly() {
    let budget = Budget::unlimited();
    for seed in 0..200 {
        let horn = random_system(seed);
        let rules = Rule::all(&horn, &budget).unwrap();
        let mut engine = Engine::new(&horn, &rules, nothing_known(&horn), &budget);
        let answer = (1..1000).find_map(|turn| engine.run(&budget.share(300 * turn)).ok());
        assert_eq!(
            answer.map(|answer| verdict(&horn, &answer)),
            Some(is_safe(&horn)),
            "seed {seed}"
        );
    }
}

#[test]
fn each_guess_is_inductive_and_holds_in_the_least_model() {
    let (budget, mut safe, mut proved) = (Budget::unlimited(), 0, 0);
    for seed in 0..300 {
        let horn = random_system(seed);
        let mut definite = horn.clone();
        definite.clauses.retain(|clause| clause.head.is_some());
        let (model, rules) = (least_model(&definite).unwrap(), Rule::all(&horn, &budget).unwrap());
        let (mut guesser, mut is_proof) =
            (Guesser::new(&horn, &rules, nothing_known(&horn)), false);
        for turn in 1.. {
            let Ok(guess) = guesser.next(&budget.share(1000 << turn.min(20))) else { continue };
            let Some(guess) = guess else { break };
            assert_eq!(validate(&definite, &guess, &budget), Ok(true), "seed {seed}");
            for (formula, points) in guess.iter().zip(&model) {
                assert!(points.iter().all(|point| formula.holds_at(point)), "seed {seed}");
            }
            is_proof = validate(&horn, &guess, &budget).unwrap();
        }
        safe += usize::from(is_safe(&horn));
        proved += usize::from(is_proof);
    }
    assert!(proved * 10 > safe * 9, "{proved} of {safe}");
}

fn decide(text: &str) -> Result<bool, Stop> {
    let horn = crate::formats::smtlib::read(&Source::new("test.smt2", text)).unwrap();
    solve(&horn, &Budget::unlimited().share(20_000_000)).map(|answer| verdict(&horn, &answer))
}

#[test]
fn the_tank_neither_runs_dry_nor_over() {
    assert_eq!(decide(crate::session::samples::find("water_tank").unwrap().text), Ok(true));
}

#[test]
fn long_loops_with_phases_and_remainders_are_proved() {
    for (sort, step, bad) in [
        ("Int", "(+ x 7919) y", "(distinct (mod x 7919) 0)"),
        ("Int", "(mod (+ x 1) 600) (ite (< x 300) (+ y 1) (- y 1))", "(< y 0)"),
        ("Int", "(ite (< (div x 7) 900) (+ x 1) (+ x 7)) y", "(> x 7000) (= (mod x 7) 3)"),
        ("Int", "(ite (< y 900) (+ x 1) (+ x 50)) (+ y x)", "(> x 50) (distinct (mod x 50) 43)"),
        ("Real", "(+ x 1) (ite (< x 800) (+ y 0.5) (- y 1))", "(< x 1100) (< y 0)"),
    ] {
        let all = format!("forall ((x {sort}) (y {sort}))");
        let text = format!(
            "(declare-fun p ({sort} {sort}) Bool) (assert (p 0 0))
             (assert ({all} (=> (p x y) (p {step}))))
             (assert ({all} (=> (and (p x y) {bad}) false)))"
        );
        assert_eq!(decide(&text), Ok(true), "{step}");
    }
}
