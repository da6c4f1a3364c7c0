use super::*;
use crate::base::source::Source;
use crate::horn::tests::{is_safe, least_model, random_horn};
use crate::horn::validate;
use crate::logic::Sort;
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

#[test]
fn finite_systems_are_decided_as_by_enumeration() {
    for seed in 0..300 {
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
        let mut search = Search::new(&horn, &rules, &budget);
        let answer = (1..1000).find_map(|turn| search.run(&budget.share(300 * turn)).ok());
        assert_eq!(
            answer.map(|answer| verdict(&horn, &answer)),
            Some(is_safe(&horn)),
            "seed {seed}"
        );
    }
}

#[test]
fn what_is_mined_in_short_turns_is_inductive_and_holds_in_the_least_model() {
    let (budget, mut safe, mut proved) = (Budget::unlimited(), 0, 0);
    for seed in 0..200 {
        let horn = random_system(seed);
        let mut definite = horn.clone();
        definite.clauses.retain(|clause| clause.head.is_some());
        let (model, rules) = (least_model(&definite).unwrap(), Rule::all(&horn, &budget).unwrap());
        let mut miner = Miner::new(&horn, &rules);
        let (mined, is_proof) =
            (1..1000).find_map(|turn| miner.run(&budget.share(300 * turn)).ok()).unwrap();
        assert_eq!(validate(&definite, &mined, &budget), Ok(true), "seed {seed}");
        assert_eq!(validate(&horn, &mined, &budget), Ok(is_proof), "seed {seed}");
        for (formula, points) in mined.iter().zip(&model) {
            assert!(points.iter().all(|point| formula.holds_at(point)), "seed {seed}");
        }
        safe += usize::from(is_safe(&horn));
        proved += usize::from(is_proof);
    }
    assert!(proved * 2 > safe, "{proved} of {safe}");
}

/// `count` relays get a value and pass it on, one of them wrongly; then the votes for it are counted.
fn relays(count: usize, needed: usize) -> Horn {
    let each =
        |text: &str| String::from_iter((0..count).map(|i| text.replace('#', &i.to_string())));
    let (old, new) = (each("r# o# "), each("s# p# "));
    let vars = each("(r# Real) (o# Real) (s# Real) (p# Real) ");
    let all = format!("forall ((k Real) (l Real) (v Real) (f Real) (n Real) (m Real) {vars})");
    let (keep_r, keep_o) = (each("(= s# r#) "), each("(= p# o#) "));
    let text = format!(
        "(declare-fun p (Real Real Real Real {}) Bool)
         (assert ({all} (=> (= k 0) (p k v f n {old}))))
         (assert ({all} (=> (and (p k v f n {old})
            (or (and (= k 0) (= l 1) (= m n) {} {keep_o})
                (and (= k 1) (= l 2) (= m n) {keep_r} {})
                (and (= k 2) (= l 3) (= m (+ {})) {keep_r} {keep_o})))
            (p l v f m {new}))))
         (assert ({all} (=> (and (p k v f n {old}) (>= k 3) (< n {needed})) false)))",
        each("Real Real "),
        each("(= s# v) "),
        each("(or (= f #) (= p# r#)) "),
        each("(ite (= o# v) 1 0) "),
    );
    crate::formats::smtlib::read(&Source::new("relays.smt2", &text)).unwrap()
}

#[test]
fn mining_alone_proves_a_protocol_in_rounds_and_no_more_than_is_true() {
    let budget = Budget::unlimited();
    for (needed, holds) in [(11, true), (12, false)] {
        let horn = relays(12, needed);
        let rules = Rule::all(&horn, &budget).unwrap();
        let mut miner = Miner::new(&horn, &rules);
        let mut found = miner.run(&budget).unwrap();
        if !found.1 && miner.insist() {
            found = miner.run(&budget).unwrap();
        }
        assert_eq!((found.1, validate(&horn, &found.0, &budget)), (holds, Ok(holds)));
    }
}
