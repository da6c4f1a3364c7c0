use super::*;
use crate::engines::ground::GROUND;
use crate::pipeline::Question;
use crate::temporal::compiled::testing::{Family, Random, formula};
use crate::temporal::tests::question;
use fastrand::Rng;

/// How many of the random questions it changes.
fn changed(transformation: &Transformation<Temporal>, family: Family, depth: u32) -> usize {
    let (budget, mut count) = (&Budget::unlimited(), 0);
    for rng in &mut (0..100).map(Rng::with_seed).collect::<Vec<_>>() {
        let (random, formula) = (Random::new(rng, family), formula(rng, depth));
        let question = random.question(&formula);
        let Some(narrow) = (transformation.apply)(&question, budget).unwrap() else { continue };
        let solution = (GROUND.solve)(&narrow.question, budget).unwrap();
        random.judge(&formula, &question, narrow.back(solution, budget).unwrap());
        count += 1;
    }
    count
}

#[test]
fn a_simplified_formula_has_the_same_verdict() {
    let even_if_small = Transformation {
        name: "simplified",
        apply: |question, budget| {
            simplify::apply(question, &Counters::read(question, budget)?.0, budget)
        },
    };
    assert!(changed(&even_if_small, Family::Nets, 4) > 50);
}

#[test]
fn a_slice_has_the_same_verdict_and_its_paths_replay() {
    assert!(changed(&SLICED, Family::CountingNets, 2) > 30);
}

const POOL: &str = ":- integers. initial(s(1000, 0, 1, 0, 0)).
    t(s(Idle, Busy, Lock, Log, Seen), s(Idle - 1, Busy + 1, Lock - 1, Log + 1, Seen)) :- Idle >= 1, Lock >= 1.
    t(s(Idle, Busy, Lock, Log, Seen), s(Idle + 1, Busy - 1, Lock + 1, Log, Seen)) :- Busy >= 1.
    t(s(Idle, Busy, Lock, Log, Seen), s(Idle, Busy, Lock, Log - 1, Seen + 1)) :- Log >= 1.
    elem(s(_, Busy, _, _, _), crowded) :- Busy >= 2. elem(s(_, Busy, _, _, _), busy) :- Busy >= 1.";

#[test]
fn the_state_equation_decides_what_an_invariant_forbids() {
    let question = question(POOL, "ag(or(ef(au(ex(busy), crowded)), ef(af(busy))))");
    let narrow = (SIMPLIFIED.apply)(&question, &Budget::unlimited()).unwrap().unwrap().question;
    assert_eq!(narrow.ctl.term(narrow.ctl.root(), true).to_string(), "ag(ef(busy))");
}

#[test]
fn a_question_of_reaching_loses_the_steps_that_cannot_help() {
    let budget = &Budget::unlimited();
    let narrow = (SLICED.apply)(&question(POOL, "ef(crowded)"), budget).unwrap().unwrap().question;
    let text = narrow.text(budget).unwrap();
    assert!(text.contains("initial(s(1000, 0, 1)).\nt(s(Idle, Busy, Lock), "), "{text}");
    assert_eq!(text.matches("\nt(").count(), 2, "{text}");
}
