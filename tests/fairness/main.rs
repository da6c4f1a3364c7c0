//! Fairness, LTL and `when`, as a user meets them.

mod cases;

use kripq::{Session, Verdict};

fn sample(name: &str) -> Session {
    let mut session =
        Session::from_file(format!("{}/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    session.settings.timeout = Some(std::time::Duration::from_secs(300));
    session
}

#[test]
fn every_unbounded_model_has_its_verdict() {
    cases::cases().for_each(cases::Case::run);
}

#[test]
fn fischer_is_safe_just_when_writing_takes_no_longer_than_waiting() {
    let states = sample("fischer.clp").when("mutex").unwrap();
    assert_eq!(states.to_string(), "holds_in(s(idle, idle, 0, 0, 0, A, B)) :- A > 0, A =< B.\n");
}

#[test]
fn when_takes_liveness_under_fairness() {
    let session = Session::from_text(
        "initial(s(X, Step)) :- X >= 0, Step >= -1, Step =< 1, Step =\\= 0, (Step < 0 ; Step >= 1/2).
         fall(s(X, Step), s(X - Step, Step)) :- X > 0.
         t(S, T) :- fall(S, T) ; T = S.
         :- weakly_fair(fall).",
    );
    let session = session.unwrap();
    for goal in ["af(state(s(X, _), X =< 0))", "ltl(eventually(always(state(s(X, _), X =< 0))))"] {
        let states = session.when(goal).unwrap();
        let region = Session::from_text(&states.to_string()).unwrap();
        let is_inside =
            |state| region.query(&format!("holds_in({state})")).unwrap().next().is_some();
        assert!(states.is_exact());
        assert_eq!(["s(9, 1)", "s(0, -1)", "s(9, -1)"].map(is_inside), [true, true, false]);
    }
}

#[test]
fn a_model_with_no_fair_path_satisfies_anything_and_is_warned_of() {
    let model = "initial(s(0)). t(s(X), s(X + 1)). elem(s(0), zero). :- fair(zero).";
    let session = Session::from_text(model).unwrap();
    for (goal, verdict) in [
        ("ag(false)", Verdict::Holds),
        ("ltl(false)", Verdict::Holds),
        ("ex(true)", Verdict::Fails),
    ] {
        let report = session.check(goal).unwrap();
        assert_eq!(report.verdict(), verdict, "{goal}");
        assert_eq!(report.warnings()[0].message, "no fair path leaves the initial state s(0)");
    }
}

#[test]
fn the_spinning_bakery_without_fairness_gets_a_hint() {
    let text =
        include_str!("../../samples/spinning_bakery.clp").replace(":- weakly_fair(second).", "");
    let report = Session::from_text(&text).unwrap().check("liveness").unwrap();
    assert_eq!(report.verdict(), Verdict::Fails);
    assert!(report.warnings()[0].help.as_ref().unwrap().contains(":- weakly_fair(second)."));
}

#[test]
fn the_paper_s_method_declines_what_it_cannot_respect() {
    let mut session = sample("spinning_bakery.clp");
    session.settings.way = kripq::Way::named("paper");
    let verdicts =
        ["safety", "liveness", "often"].map(|goal| session.check(goal).unwrap().verdict());
    assert_eq!(verdicts, [Verdict::Holds, Verdict::Unknown, Verdict::Unknown]);
}
