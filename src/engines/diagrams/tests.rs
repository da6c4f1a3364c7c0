use super::*;
use crate::temporal::compiled::testing::{Family, Random, formula};
use crate::temporal::tests::question;
use fastrand::Rng;

#[test]
fn random_nets_agree_with_a_naive_checker() {
    for rng in &mut (0..120).map(Rng::with_seed).collect::<Vec<_>>() {
        let (random, formula) = (Random::new(rng, Family::Nets), formula(rng, 3));
        let question = random.question(&formula);
        random.judge(&formula, &question, decide(&question, &Budget::unlimited()).unwrap());
    }
}

#[test]
fn forty_processes_with_a_lock_are_no_trouble() {
    // Each has three control values, so there are more than 2^40 states.
    let state = |at: usize, own: &str, lock: &str| {
        let parts = (0..40).map(|it| if it == at { own.into() } else { format!("P{it}") });
        format!("s({lock}, {})", parts.collect::<Vec<String>>().join(", "))
    };
    let mut model = format!("initial(s(1{})).\n", ", idle".repeat(40));
    for at in 0..40 {
        for [from, before, to, after] in
            [["idle", "L", "wait", "L"], ["wait", "1", "use", "0"], ["use", "_", "idle", "1"]]
        {
            model += &format!("t({}, {}).\n", state(at, from, before), state(at, to, after));
        }
    }
    model +=
        &format!("elem({}, first). elem({}, last).", state(0, "use", "_"), state(39, "use", "_"));
    let holds = |formula| {
        let solution = decide(&question(&model, formula), &Budget::unlimited().share(20_000_000));
        solution.unwrap().failing.is_none()
    };
    assert!(holds("ag(and(not(and(first, last)), ef(last)))"));
    assert!(!holds("af(last)"));
}

#[test]
fn it_declines_a_counter_that_runs_on_or_that_is_copied() {
    for step in ["t(s(X, Y), s(X + 1, Y)).", "t(s(X, _), s(X, X))."] {
        let question = question(&format!("initial(s(0, 1)). {step} elem(_, p)."), "ag(p)");
        assert!(matches!(
            decide(&question, &Budget::unlimited()),
            Err(Halt::Stop(Stop::GaveUp(_)))
        ));
    }
}
