use super::*;
use crate::horn::Sort;
use crate::smt::testing::{is_safe, random_horn};
use crate::smt::validate;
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

#[test]
fn finite_systems_are_decided_as_by_enumeration() {
    for seed in 0..600 {
        let number = [Sort::Int, Sort::Real][seed % 2];
        let horn = random_horn(&mut Rng::with_seed(seed as u64), number, 1 + seed / 2 % 2);
        let answer = solve(&horn, &Budget::unlimited().share(100_000_000));
        assert_eq!(answer.map(|answer| verdict(&horn, &answer)), Ok(is_safe(&horn)), "seed {seed}");
    }
}

#[test]
fn unrolling_finds_exactly_the_derivations_that_exist() {
    for seed in 0..200 {
        let number = [Sort::Int, Sort::Real][seed % 2];
        let horn = random_horn(&mut Rng::with_seed(seed as u64), number, 1);
        let work = if is_safe(&horn) { 100_000 } else { 100_000_000 };
        let answer = search(&horn, &Budget::unlimited().share(work));
        assert_eq!(
            answer.is_ok_and(|answer| !verdict(&horn, &answer)),
            !is_safe(&horn),
            "seed {seed}"
        );
    }
}
