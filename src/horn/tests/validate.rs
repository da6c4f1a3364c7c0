use super::{exactly, least_model, random_horn};
use crate::arith::linear::{Form, Relation};
use crate::base::budget::Budget;
use crate::formats::smtlib::tests::horn;
use crate::horn::validate;
use crate::logic::smt::testing::atom;
use crate::logic::{Formula, Sort};
use fastrand::Rng;

#[test]
fn the_least_model_is_valid_and_no_damaged_one_is() {
    let (budget, mut safe) = (Budget::unlimited(), 0);
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let horn = random_horn(rng, [Sort::Int, Sort::Real][seed as usize % 2], 2);
        let everything = vec![Formula::constant(true); horn.predicates.len()];
        let Some(mut model) = least_model(&horn) else {
            assert_eq!(validate(&horn, &everything, &budget), Ok(false), "seed {seed}");
            continue;
        };
        safe += 1;
        assert_eq!(validate(&horn, &exactly(&model), &budget), Ok(true), "seed {seed}");
        if model[rng.usize(..horn.predicates.len())].pop_last().is_some() {
            assert_eq!(validate(&horn, &exactly(&model), &budget), Ok(false), "seed {seed}");
        }
        let stray = vec![atom(&[(7, 1)], 0, Relation::Le); horn.predicates.len()];
        assert_eq!(validate(&horn, &stray, &budget), Ok(false));
        assert_eq!(validate(&horn, &Vec::new(), &budget), Ok(false));
    }
    assert!((50..150).contains(&safe), "{safe}");
}

#[test]
fn a_remainder_of_a_real_counts_only_where_it_stays_whole() {
    for (start, is_valid) in [("0.0", true), ("1.5", false)] {
        let horn = horn(&format!(
            "(declare-fun p (Real) Bool) (assert (p {start}))
             (assert (forall ((x Real)) (=> (p x) (p (+ x 2.0)))))
             (assert (not (p 7.0)))"
        ));
        let even = vec![Formula::divides(2.into(), Form::var(0))];
        assert_eq!(validate(&horn, &even, &Budget::unlimited()), Ok(is_valid));
    }
}
