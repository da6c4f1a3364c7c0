//! The paper's results, on the samples.

use super::*;
use crate::method::derivation::Phase;
use crate::method::generalize::{Firing, Operator};

/// The paper's models, each with an edit that breaks its safety.
const MUTANTS: [(&str, &str, &str); 26] = [
    ("bakery", "NextA = B + 1", "NextA = B"),
    ("bakery3", "NextA = B + 1", "NextA = B"),
    ("berkeley_cache", "NextE = E + 1", "NextE = E + 2"),
    ("bounded_buffer", "NextP1 = P1 + 1", "NextP1 = P1 + 2"),
    ("central_server", "NextUc = Uc + 1", "NextUc = Uc + 2"),
    ("client_server_v1", "NextSe = Se + 1", "NextSe = Se + 2"),
    ("client_server_v2", "NextSs = Ss + 1", "NextSs = Ss + 2"),
    ("dragon_cache", "NextE = E + 1", "NextE = E + 2"),
    ("fetch_and_add_mutex", "NextY = Y + T", "NextY = Y"),
    ("firefly_cache", "NextE = E + 1", "NextE = E + 2"),
    ("futurebus_cache", "NextEu = Eu + 1", "NextEu = Eu + 2"),
    ("illinois_cache", "NextE = E + 1", "NextE = E + 2"),
    ("insertion_sort", "NextI = K - 1", "NextI = K"),
    ("java_producer_consumer", "NextEmpty = Empty + 1", "NextEmpty = Empty + 2"),
    ("kanban", "NextM1 = M1 + 1", "NextM1 = M1 + 2"),
    ("mesi_cache", "NextM = M + 1", "NextM = M + 2"),
    ("moesi_cache", "NextM = M + 1", "NextM = M + 2"),
    ("office_light", "NextC = C + 1", "NextC = C + 2"),
    ("peterson", "NextA1 = A1 + 1", "NextA1 = A1 + 2"),
    ("reset_petri_net", "NextY = Y + 1", "NextY = Y + 2"),
    ("selection_sort", "J =< N - 1", "J =< N"),
    ("sleeping_barber", "NextChair = Chair + 1", "NextChair = Chair + 2"),
    ("synapse_cache", "s(NextI, 0, 1)) :- V >= 1", "s(NextI, V, 1)) :- V >= 1"),
    ("ticket", "NextS = S + 1", "NextS = S + 2"),
    ("train", "NextD = D + 1", "NextD = D"),
    ("unbounded_buffer", "NextQ1 = Q1 + 1", "NextQ1 = Q1 + 2"),
];

fn by(operator: Operator, name: &str, property: &str, work: u64) -> Outcome {
    let model = model(sample(name));
    alone(
        paper(),
        Some(Strategy::new(Firing::Always, operator)),
        &model,
        &goal(&model, property),
        work,
    )
}

fn definitions(outcome: &Outcome) -> usize {
    assert_eq!(outcome.verdict, Verdict::Holds);
    outcome.derivation.as_ref().unwrap().definitions()
}

#[test]
fn example_1_needs_the_right_generalization() {
    assert_eq!(definitions(&by(Operator::Widen, "example1", "prop", 100_000)), 2);
    assert_eq!(definitions(&by(Operator::WidenMax, "example1", "prop", 100_000)), 3);
    let top = by(Operator::Top, "example1", "prop", 1_000_000);
    assert_eq!(
        (top.verdict, top.attempts[0].place.unwrap().0),
        (Verdict::Unknown, Phase::BottomUp)
    );
}

#[test]
fn the_bakery_shows_the_textbook_derivation() {
    for (property, count) in [("prop", 28), ("safety", 28), ("liveness", 54)] {
        let outcome = automatic(sample("bakery"), property);
        assert_eq!((outcome.way.as_str(), definitions(&outcome)), ("always/widenmax", count));
    }
}

#[test]
fn each_sample_holds_and_has_a_mutant_that_fails() {
    for (name, old, new) in MUTANTS {
        let text = sample(name);
        assert_eq!(automatic(text, "safety").verdict, Verdict::Holds, "{name}");
        assert!(text.contains(old), "{name}");
        let outcome = automatic(&text.replacen(old, new, 1), "safety");
        assert_eq!(outcome.verdict, Verdict::Fails, "{name}");
        assert!(!outcome.trace.unwrap().legs.is_empty(), "{name}");
    }
}

#[test]
fn a_fact_that_keeps_growing_still_meets_every_clause() {
    let model = model(
        "low(X) :- X < 0. low(X + 1) :- low(X). low(X) :- low(50), X = 1000000.
        prop :- low(1000000).",
    );
    let budget = &Budget::unlimited().share(1_000_000);
    let rules = crate::method::specialize::rules_of(
        model.written().unwrap(),
        &[crate::language::program::Functor::new("prop", 0)],
        budget,
    )
    .unwrap();
    let mut phase = crate::method::bottomup::BottomUp::new(&rules, 1, None).unwrap();
    while phase.step(&rules, budget).unwrap().is_some() {}
    assert_eq!(phase.truth(0), Some(true));
}
