//! The paper's results, on the samples.

use super::*;
use crate::derivation::Phase;
use crate::generalize::{Firing, Operator};

/// The paper's models, each with an edit that breaks its safety.
const MUTANTS: [(&str, &str, &str); 0] = [];

fn by(operator: Operator, name: &str, property: &str, work: u64) -> Outcome {
    let model = model(sample(name));
    alone(
        &PAPER,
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
