//! The library, as an embedding program uses it.

use kripq::{Derivation, Error, Firing, Literal, Operator, Phase, Relation, Session, Stop};
use kripq::{Strategy, Verdict};
use std::collections::BTreeSet;

fn sample(name: &str) -> Session {
    Session::from_file(format!("{}/samples/{name}.clp", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn texts<T: ToString>(items: Vec<T>) -> Vec<String> {
    items.iter().map(T::to_string).collect()
}

fn state(derivation: &Derivation) -> [Vec<String>; 3] {
    [texts(derivation.tree()), texts(derivation.clauses()), texts(derivation.facts())]
}

fn stepped(session: &Session, goal: &str, steps: usize) -> Derivation {
    let mut derivation = session.derive(goal).unwrap();
    (0..steps).map_while(|_| derivation.step().unwrap()).for_each(drop);
    derivation
}

#[test]
fn results_move_between_threads() {
    fn is_shared<T: Send + Sync>() {}
    fn is_sent<T: Send>() {}
    is_shared::<(Session, Error, kripq::Answer, kripq::Trace, kripq::Clause, kripq::Definition)>();
    is_sent::<(kripq::Report, Derivation, kripq::Answers)>();
    let session = sample("bakery");
    let small = std::thread::Builder::new().stack_size(256 << 10);
    let report = small.spawn(move || session.check("liveness")).unwrap().join().unwrap();
    assert_eq!(report.unwrap().verdict(), Verdict::Holds);
}

#[test]
fn going_back_is_as_if_the_steps_were_never_taken() {
    let session = sample("bakery_bug");
    for (forward, back) in [(60, 25), (7, 7), (3, 9), (100_000, 2), (100_000, 150)] {
        let mut derivation = stepped(&session, "safety", forward);
        let left = derivation.back(back).unwrap();
        let mut direct = stepped(&session, "safety", left);
        assert!(forward > 100 || left == forward.saturating_sub(back));
        assert_eq!(state(&derivation), state(&direct));
        assert_eq!(derivation.step().unwrap(), direct.step().unwrap());
    }
}

#[test]
fn stepping_to_the_end_is_running_to_the_end() {
    for (name, goal) in [("bakery", "liveness"), ("matcher", "match([1, 1, 2], Text)")] {
        let (mut run, mut steps) =
            (stepped(&sample(name), goal, 0), stepped(&sample(name), goal, 0));
        run.run(Phase::Specialize).unwrap();
        while steps.phase() == Some(Phase::Specialize) {
            steps.step().unwrap();
        }
        assert_eq!(state(&run), state(&steps));
    }
}

#[test]
fn specialization_keeps_the_answers() {
    let answers = |session: &Session, query: &str| -> BTreeSet<String> {
        session.query(query).unwrap().map(|answer| answer.unwrap().to_string()).collect()
    };
    for (name, goal, queries) in [
        ("append", "append([a, b], Y, Z)", &["append([a, b], [c], Z)", "append([a, b], Y, Z)"][..]),
        ("append", "append(X, [c], Z)", &["append(X, [c], [a, b, c])"]),
        ("interpreter", "run(fahrenheit, X, Y)", &["run(fahrenheit, X, 212)"]),
        ("interpreter", "run(absolute, X, Y)", &["run(absolute, X, 3)"]),
        ("interpreter", "run(triangle, X, Y)", &["run(triangle, 10, Y)", "run(triangle, 5/2, Y)"]),
        ("matcher", "match([1, 1, 2], T)", &["match([1, 1, 2], [1, 1, 1, X, 3])"]),
        ("mortgage", "mortgage(D, 3, 1/10, P, B)", &["mortgage(1000, 3, 1/10, P, 0)"]),
    ] {
        let before = sample(name);
        let mut derivation = before.derive(goal).unwrap();
        derivation.run(Phase::Specialize).unwrap();
        let after = Session::from_text(&texts(derivation.clauses()).join("\n")).unwrap();
        for query in queries {
            assert!(!answers(&before, query).is_empty(), "{query}");
            assert_eq!(answers(&before, query), answers(&after, query), "{query}");
        }
    }
}

#[test]
fn clauses_have_typed_parts() {
    let mut session = sample("example1");
    session.settings.strategy = Some(Strategy::new(Firing::Always, Operator::Widen));
    let derivation = session.check("prop").unwrap().take_derivation().unwrap();
    let clauses = derivation.clauses();
    assert!(
        matches!(&clauses[0].body[..], [Literal::Negative(atom)] if atom.name() == Some("negprop"))
    );
    let last = clauses.last().unwrap();
    assert_eq!(last.head.args()[1].variable().as_deref(), Some("X2"));
    let equation = last.constraints.iter().find(|c| c.relation == Relation::Equal).unwrap();
    let at = |name: &str| if name == "Y2" { 8 } else { 7 };
    let sum: i64 = equation.terms.iter().map(|(name, k)| at(name) * k.to_i64().unwrap()).sum();
    assert_eq!(sum + equation.constant.to_i64().unwrap(), 0, "Y2 = X2 + 1");
    assert_eq!(texts(derivation.facts()), ["prop."]);
}

#[test]
fn another_thread_stops_the_work_and_it_goes_on_later() {
    let mut session = sample("example1");
    session.settings.strategy = Some(Strategy::new(Firing::Always, Operator::Top));
    session.settings.timeout = None;
    let (mut derivation, settings) = (session.derive("prop").unwrap(), session.settings.clone());
    let worker = std::thread::spawn(move || (derivation.run(Phase::BottomUp), derivation));
    while settings.progress.facts() < 10 {
        std::thread::yield_now();
    }
    settings.interrupt.raise();
    let (result, mut derivation) = worker.join().unwrap();
    assert!(matches!(result, Err(Error::Stopped(Stop::Interrupted))));
    settings.interrupt.clear();
    assert!(derivation.step().unwrap().is_some());
}

#[test]
fn a_wrong_clause_leaves_the_session_as_it_was() {
    let mut session = Session::default();
    session.add("p(1).").unwrap();
    assert!(matches!(session.add("p(2). q :- \\+ q."), Err(Error::Input(_))));
    assert_eq!(texts(session.query("p(X)").unwrap().flatten().collect()), ["X = 1"]);
}
