use super::*;
use crate::horn::tests::{is_safe, random_horn};
use crate::logic::Sort;
use fastrand::Rng;

#[test]
fn unrolling_finds_exactly_the_derivations_by_linear_clauses() {
    for seed in 0..300 {
        let number = [Sort::Int, Sort::Real][seed % 2];
        let horn = random_horn(&mut Rng::with_seed(seed as u64), number, 1 + seed / 2 % 2);
        let mut linear = horn.clone();
        linear.clauses.retain(|clause| clause.body.len() <= 1);
        let work = if is_safe(&linear) { 100_000 } else { 100_000_000 };
        let found = shortest_derivation(&horn, &Budget::unlimited().share(work));
        assert!(found.iter().all(|refutation| horn.replay(refutation)), "seed {seed}");
        assert_eq!(found.is_ok(), !is_safe(&linear), "seed {seed}");
    }
}
