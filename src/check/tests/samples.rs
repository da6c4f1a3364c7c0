//! What the samples say of the ways past the paper, and of their certificates.

use super::*;
use crate::base::budget::work_done;
use crate::formats::smtlib::z3::Z3;
use crate::method::generalize::{Firing, Operator};

const OWN_SAMPLES: [(&str, &str, &str, Verdict); 11] = [
    ("covering", "java_producer_consumer", "safety", Verdict::Holds),
    ("iteration", "backwards", "safety", Verdict::Holds),
    ("pdr", "check_bits", "safe", Verdict::Holds),
    ("acceleration", "deep_bug", "safety", Verdict::Fails),
    ("temporal", "batches", "liveness", Verdict::Holds),
    ("invariants", "central_server", "ag(ef(not(unsafe)))", Verdict::Holds),
    ("unrolling", "scrambler", "safe", Verdict::Fails),
    ("approximation", "stacks", "prop", Verdict::Holds),
    ("congruences", "even_steps", "safety", Verdict::Holds),
    ("enumeration", "collatz", "liveness", Verdict::Holds),
    ("diagrams", "workshop", "home", Verdict::Holds),
];

#[test]
fn each_way_has_a_sample_that_no_other_decides_with_twice_the_work() {
    assert_eq!(Way::all().len() - 1, OWN_SAMPLES.len());
    for (owner, (name, file, text, verdict)) in every_way().skip(1).zip(OWN_SAMPLES) {
        let (model, start) = (sample_model(file), work_done());
        let goal = goal(&model, text);
        let problem = Problem::new(&model, &goal, &Options::default());
        Entry::new(owner).run(&problem, &Budget::unlimited().share(2_000_000));
        let work = 2 * (work_done() - start);
        for operator in Operator::ALL {
            let strategy = Some(Strategy::new(Firing::Always, *operator));
            let verdict = alone(paper(), strategy, &model, &goal, work).verdict;
            assert_eq!(verdict, Verdict::Unknown, "{operator:?}: {file}");
        }
        for way in every_way() {
            let expected = if way.name == name { verdict } else { Verdict::Unknown };
            assert_eq!(
                alone(way, None, &model, &goal, work).verdict,
                expected,
                "{}: {file}",
                way.name
            );
        }
    }
}

fn exported(model: &Model, goal: &Goal) -> String {
    horn_text(model, goal, &Budget::unlimited()).unwrap()
}

/// Each safety goal of each sample, decided.
fn safety_goals() -> impl Iterator<Item = (&'static str, Model, Goal, Outcome)> {
    crate::session::samples::all().iter().filter(|sample| !sample.name.ends_with(".xml")).flat_map(
        |sample| {
            let model = sample_model(sample.name);
            model.goals().into_iter().filter_map(move |goal| {
                horn_text(&model, &goal, &Budget::unlimited()).ok()?;
                let outcome = decide(&model, &goal);
                assert_ne!(outcome.verdict, Verdict::Unknown, "{}", sample.name);
                Some((sample.name, model.clone(), goal, outcome))
            })
        },
    )
}

#[test]
fn export_then_import_keeps_every_verdict() {
    for (name, model, goal, outcome) in safety_goals() {
        let text = exported(&model, &goal);
        let again = crate::Session::from_text(&text).unwrap().model;
        assert_eq!(decide(&again, &again.goals()[0]).verdict, outcome.verdict, "{name}");
    }
}

#[test]
fn z3_accepts_each_certificate_and_rejects_a_damaged_one() {
    let (Some(z3), budget) = (Z3::find(), &Budget::unlimited()) else { return };
    // Those over other sorts than numbers have tests of their own.
    let is_proved =
        |outcome: &Outcome| outcome.verdict == Verdict::Holds && outcome.sorted.is_none();
    let proved: Vec<_> = safety_goals().filter(|goal| is_proved(&goal.3)).collect();
    assert!(proved.len() > 30);
    for (name, model, goal, outcome) in proved {
        let certificate = outcome.certificate(budget).unwrap();
        assert!(z3.accepts(&exported(&model, &goal), &certificate), "{name}");
        let (horn, _) = outcome.proof(budget).unwrap();
        for truth in [false, true] {
            let damaged = vec![crate::logic::Formula::constant(truth); horn.predicates.len()];
            assert!(
                !z3.accepts(
                    &exported(&model, &goal),
                    &crate::formats::smtlib::certificate(horn, &damaged)
                ),
                "{name}"
            );
        }
    }
}
