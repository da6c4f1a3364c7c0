//! A program that uses every public item of the release, with the types that they had.

use kripq::{
    Answer, Answers, Clause, Constraint, Definition, Derivation, Diagnostic, Error, Firing,
    Interrupt, Literal, Number, Operator, Phase, Progress, Relation, Report, Session, Settings,
    Severity, Span, Step, Stop, Strategy, Term, Trace, Verdict,
};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::num::NonZeroUsize;
use std::time::Duration;

const COUNTER: &str = "initial(s(0)).\nt(s(X), s(X + 2)).\nelem(s(X), big) :- X > 5.\n\
    elem(s(X), negative) :- X < 0.\nproperty(safety, ag(not(negative))).";

#[test]
fn the_types_keep_their_traits() {
    fn shared<T: Send + Sync + Debug + 'static>() {}
    fn value<T: Send + Sync + Debug + Clone + 'static>() {}
    fn shown<T: Display + Clone + Debug>() {}
    fn key<T: Copy + Eq + Hash + Debug>() {}
    fn error<T: std::error::Error + Clone + Send + Sync>() {}
    fn caught<T: std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    let _ = [shared::<Report>, shared::<Derivation>, caught::<Settings>, caught::<Session>];
    let _ = [value::<Session>, value::<Settings>, value::<Progress>, value::<Interrupt>];
    let _ = [value::<Trace>, value::<Literal>, value::<Step>, value::<Span>, value::<Answer>];
    let _ = [shown::<Term>, shown::<Number>, shown::<Constraint>, shown::<Clause>, shown::<Phase>];
    let _ = [shown::<Definition>, shown::<Verdict>, shown::<Strategy>, shown::<Span>];
    let _ = [key::<Verdict>, key::<Strategy>, key::<Firing>, key::<Operator>];
    let _ = [error::<Error>, error::<Diagnostic>, error::<Stop>];
    let names: Vec<&str> = Operator::ALL.iter().map(|operator| operator.name()).collect();
    assert_eq!(names[..4], ["top", "widen", "widenmax", "widensum"]);
    assert_eq!((Firing::ALL[3], Firing::Maxcoeff.name()), (Firing::Homeocoeff, "maxcoeff"));
    assert_eq!(Strategy::default(), Strategy::new(Firing::Always, Operator::WidenMax));
}

#[test]
fn a_check_gives_its_verdict_and_evidence() -> Result<(), Error> {
    let mut session = Session::from_text(COUNTER)?;
    session.settings.timeout = Some(Duration::from_secs(60));
    session.settings.jobs = NonZeroUsize::new(1);
    let goals: Vec<String> = session.goals();
    assert_eq!((&goals[..], session.warnings().len()), (&["safety".to_string()][..], 0));

    let report: Report = session.check("ag(not(big))")?;
    let code = match report.verdict() {
        Verdict::Holds => 0,
        Verdict::Fails => 1,
        Verdict::Unknown => 3,
    };
    assert_eq!((code, report.goal(), report.warnings().len()), (1, "ag(not(big))", 0));
    let Trace { states, transitions, loop_from, .. } = report.trace().unwrap();
    let last: &Term = states.last().unwrap();
    let value: Number = last.args()[0].number().unwrap();
    assert_eq!((last.name(), value.to_i64(), loop_from), (Some("s"), Some(6), None));
    let step: &Span = &transitions[0];
    assert_eq!((step.file(), step.line(), step.column()), ("<text>", 2, 1));
    assert_eq!(step.text(), "t(s(X), s(X + 2)).");

    session.settings.strategy = Some(Strategy::new(Firing::Sumcoeff, Operator::ChWidenSum));
    let mut report = session.check("safety")?;
    assert_eq!(report.way(), "sumcoeff/chwidensum");
    assert!(report.time() > Duration::ZERO && report.certificate()?.contains("(define-fun"));
    assert!(session.horn_clauses("safety")?.contains("(check-sat)"));
    assert_eq!(report.take_derivation().unwrap().verdict(), Verdict::Holds);
    Ok(())
}

#[test]
fn a_query_gives_its_answers() -> Result<(), Error> {
    let mut session = Session::default();
    session.add("half(X, Y) :- 2 * Y = X. low(X) :- X < 3.")?;
    let mut answers: Answers = session.query("half(7, Y), low(Z)")?;
    assert!(answers.warnings().is_empty() && answers.may_have_more());
    let answer: Answer = answers.next().unwrap()?;
    assert_eq!(answer.get("Y").unwrap().number().unwrap().to_fraction(), Some((7, 2)));
    let Constraint { terms, constant, relation, .. } = answer.constraints().remove(0);
    assert_eq!((terms[0].0.as_str(), constant.to_i64().map(i64::abs)), ("Z", Some(3)));
    assert_eq!(relation, Relation::Less);
    assert!(![Relation::Equal, Relation::NotEqual, Relation::LessOrEqual].contains(&relation));
    Ok(())
}

#[test]
fn a_derivation_steps_and_goes_back() -> Result<(), Error> {
    let session = Session::from_text(COUNTER)?;
    let mut derivation: Derivation = session.derive("safety")?;
    assert!(matches!(derivation.step()?, Some(Step::Unfold { .. })));
    assert_eq!((derivation.back(5)?, derivation.phase()), (0, Some(Phase::Specialize)));
    derivation.set_strategy(Strategy::new(Firing::Always, Operator::Widen));
    let steps: Vec<Step> = std::iter::from_fn(|| derivation.step().unwrap()).collect();
    let kinds: [fn(&Step) -> bool; 4] = [
        |step| matches!(step, Step::Remove { .. }),
        |step| matches!(step, Step::Define { .. }),
        |step| matches!(step, Step::Fold { .. }),
        |step| matches!(step, Step::Round { .. }),
    ];
    assert!(kinds.iter().all(|kind| steps.iter().any(kind)));
    derivation.run(Phase::BottomUp)?;

    let Definition { name, atom, constraints, parent, generalized_from, is_pending, .. } =
        derivation.tree().remove(2);
    assert_eq!((&*name, parent, generalized_from, is_pending), ("new2", Some(1), Some(1), false));
    assert_eq!((atom.unwrap().name(), &*constraints[0].to_string()), (Some("sat"), "X >= 0"));
    let clauses: Vec<Clause> = derivation.clauses();
    assert!(
        matches!(&clauses[0].body[..], [Literal::Negative(atom)] if atom.name() == Some("negprop"))
    );
    let Clause { head, constraints, body, .. } = clauses.last().unwrap();
    assert_eq!((head.args()[0].variable().as_deref(), constraints.len()), (Some("X"), 2));
    assert!(
        matches!(body[0], Literal::Positive(_)) && !matches!(body[0], Literal::ForAll(_, _, _))
    );
    assert_eq!(derivation.facts()[0].to_string(), "prop.");
    let progress: &Progress = &session.settings.progress;
    let _: (Phase, usize, usize) = (progress.phase(), progress.definitions(), progress.facts());
    Ok(())
}

#[test]
fn errors_and_limits_are_typed() {
    let Err(Error::Input(errors)) = Session::from_text("p(X) :- X > .") else { panic!() };
    let Diagnostic { severity, message, labels, help, .. } = errors[0].clone();
    let _: (String, Option<String>) = (message, help);
    assert!(
        severity == Severity::Error && severity != Severity::Warning && labels[0].0.line() == 1
    );
    assert!(Session::from_file("no such file").is_err());

    let session = Session::from_text("loop :- loop.").unwrap();
    let interrupt: Interrupt = session.settings.interrupt.clone();
    interrupt.raise();
    let Some(Err(Error::Stopped(stop))) = session.query("loop").unwrap().next() else { panic!() };
    interrupt.clear();
    assert_eq!(stop, Stop::Interrupted);
    let others = [Stop::Timeout, Stop::Cancelled, Stop::Work, Stop::Memory, Stop::GaveUp("")];
    assert!(!others.contains(&stop));
}
