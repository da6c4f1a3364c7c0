//! `check` against a naive checker, and `when` against `check`, on random fair models.

use crate::temporal::tests::models::{Formula, Model, TOP};
use crate::temporal::tests::seeds;
use crate::{Session, Verdict};
use fastrand::Rng;

fn load(text: &str) -> Session {
    let mut session = Session::from_text(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    session.settings.timeout = Some(std::time::Duration::from_secs(300));
    session.settings.jobs = std::num::NonZeroUsize::new(1);
    session
}

#[test]
fn check_agrees_with_a_naive_checker() {
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(!seed);
        let (model, formula, start) = (Model::random(rng), Formula::any(rng), (0, rng.i64(0..3)));
        let text = format!(
            "initial({}).\n{}property(goal, {formula}).",
            Model::state_text(start),
            model.text()
        );
        let report = load(&text).check("goal").unwrap();
        let verdict =
            if model.truth(&formula).contains(&start) { Verdict::Holds } else { Verdict::Fails };
        assert_eq!(report.verdict(), verdict, "{} on\n{text}", report.way());
        report.outcome.trace.iter().for_each(|trace| model.assert_follows(trace, &formula, &text));
        let is_fair =
            model.truth(&Formula("eg", vec![Formula("true", Vec::new())])).contains(&start);
        let is_warned =
            report.warnings().iter().any(|warning| warning.message.starts_with("no fair path"));
        assert_eq!(is_warned, !is_fair, "{text}");
    }
}

#[test]
fn when_agrees_with_check_at_sampled_points() {
    for seed in seeds(25) {
        let rng = &mut Rng::with_seed(seed << 32);
        let (model, formula) = (Model::random(rng), Formula::any(rng));
        let text = format!("{}property(goal, {formula}).\n", model.text());
        let states =
            load(&format!("{text}initial(s(a, X)) :- X >= 0, X =< {TOP}.")).when("goal").unwrap();
        assert!(states.is_exact(), "{states}{text}");
        let region = load(&format!("{states}holds_in(nothing)."));
        for halves in (0..=2 * TOP).filter(|halves| halves % 2 == 0 || !model.is_whole) {
            let state = format!("s(a, {halves}/2)");
            let is_inside = region
                .query(&format!("X is {halves}/2, holds_in(s(a, X))"))
                .unwrap()
                .next()
                .is_some();
            let verdict =
                load(&format!("{text}initial({state}).")).check("goal").unwrap().verdict();
            assert_eq!(
                verdict,
                if is_inside { Verdict::Holds } else { Verdict::Fails },
                "{state}\n{states}{text}"
            );
        }
    }
}

#[test]
fn the_other_ways_decide_what_the_fixpoints_decline() {
    let session = load(
        ":- integers. initial(s(X)) :- X >= 0, X =< 5. t(s(X), s(X + 2)) :- X < 3. elem(s(1), one).
         sat(X, after(F)) :- t(Y, X), sat(Y, F).",
    );
    assert_eq!(session.when("ef(after(one))").unwrap().clauses().len(), 2);
}

#[test]
fn initial_states_that_skip_numbers_keep_their_variable() {
    let session = load(
        ":- integers. initial(s(2 * K)) :- K >= 0. t(s(X), s(X - 1)) :- X > 5. elem(s(5), five).",
    );
    let region = load(&session.when("ef(five)").unwrap().to_string());
    let is_inside = |x: i32| region.query(&format!("holds_in(s({x}))")).unwrap().next().is_some();
    assert_eq!([4, 5, 6, 7, 8].map(is_inside), [false, false, true, false, true]);
}
