//! How the exercises of the tutorial are judged: by what a solution does, not by how it is typed.

use super::Repl;
use crate::check::Verdict;
use crate::language::program::Fair;
use crate::method::derivation::Phase;
use crate::method::generalize::Operator;
use crate::session::Session;
use std::time::Duration;

/// Each goal that is asked here is decided in milliseconds, if the solution is right.
const PATIENCE: Duration = Duration::from_secs(3);

pub(super) enum Judgement {
    /// The student is still at work.
    NotYet,
    Wrong(String),
    Right(&'static str),
}

/// Judges the session after `command`. A clause at the prompt counts as `add`.
pub(super) fn judge(exercise: &str, repl: &Repl, command: &str) -> Judgement {
    match (exercise, command) {
        ("generalization", "bottomup" | "step" | "check") => generalization(repl),
        ("operator", "add") => operator(&repl.session),
        ("fairness", "add") => fairness(&repl.session),
        ("deforestation", "fold" | "specialize") => deforestation(repl, command),
        ("compilation", "specialize") => compilation(repl),
        _ => Judgement::NotYet,
    }
}

fn verdict(session: &Session, goal: &str) -> Option<Verdict> {
    let mut session = session.clone();
    (session.settings.strategy, session.settings.way) = (None, None);
    session.settings.timeout = Some(PATIENCE);
    session.check(goal).ok().map(|report| report.verdict())
}

fn generalization(repl: &Repl) -> Judgement {
    let Some(derivation) = repl.open.as_ref().map(|open| &open.derivation) else {
        return Judgement::NotYet;
    };
    let rounds = derivation.machine.bottom_up().map_or(0, |model| model.rounds());
    match derivation.verdict() {
        Verdict::Holds if derivation.machine.strategy().operator == Operator::Top => {
            Judgement::Right(
                "Your constraint is closed under the transitions, and it rules out the one that lowers X2.",
            )
        }
        Verdict::Holds => Judgement::Wrong("Another operator has made the choice for you.".into()),
        _ if derivation.phase() == Some(Phase::BottomUp) && rounds > 2 => Judgement::Wrong(
            "Phase 2 runs away. Either your constraint allows X1 >= 1, or the next state falls \
             outside it, and then Top takes over."
                .into(),
        ),
        _ => Judgement::NotYet,
    }
}

/// `soon` must agree with the prelude's way to say the same, in every state near the start.
fn operator(session: &Session) -> Judgement {
    if verdict(session, "soon(true)").is_none() {
        return Judgement::NotYet;
    }
    for (formula, truth, hint) in [
        ("soon(not(waiting))", true, "F may hold now"),
        ("soon(waiting)", true, "F may hold after one step"),
        ("soon(using)", true, "F may hold after two steps"),
        ("soon(unsafe)", false, "F must hold somewhere"),
        (
            "ag(implies(soon(using), or(using, ex(or(using, ex(using))))))",
            true,
            "three steps are too many",
        ),
        ("ag(implies(using, soon(using)))", true, "F may hold now"),
        ("ag(implies(ex(using), soon(using)))", true, "F may hold after one step"),
    ] {
        let wanted = if truth { Verdict::Holds } else { Verdict::Fails };
        if verdict(session, formula) != Some(wanted) {
            let be = if truth { "hold" } else { "fail" };
            return Judgement::Wrong(format!(
                "`{formula}` should {be}: {hint}. You may add more clauses."
            ));
        }
    }
    Judgement::Right(
        "The interpreter has a new operator, and the specializer compiles it away too.",
    )
}

fn fairness(session: &Session) -> Judgement {
    let assumptions = session.program().map_or(&[][..], |program| program.fairness());
    if assumptions.is_empty() {
        return Judgement::NotYet;
    }
    if assumptions.iter().any(|assumption| matches!(assumption.kind, Fair::Often(_))) {
        return Judgement::Wrong(
            "That assumes something of the states. Assume it of an action.".into(),
        );
    }
    match verdict(session, "liveness") {
        Some(Verdict::Holds) => {
            Judgement::Right("P's entry is enabled only now and then, so it takes strong fairness.")
        }
        _ => Judgement::Wrong(
            "`:check liveness` shows a run that is fair, and still starves P.".into(),
        ),
    }
}

/// The clauses that are left must compute the function on their own, for any argument.
fn compilation(repl: &Repl) -> Judgement {
    let Some(open) = &repl.open else { return Judgement::NotYet };
    let text: String =
        open.derivation.clauses().iter().map(|clause| format!("{clause}\n")).collect();
    let Ok(mut compiled) = Session::from_text(&text) else { return Judgement::NotYet };
    compiled.settings.timeout = Some(PATIENCE);
    for (argument, value) in [(-2, 5), (0, 3), (2, 1), (3, 0), (10, 7)] {
        let answers =
            compiled.query(&format!("run(distance, {argument}, Y)")).into_iter().flatten();
        let values: Vec<String> =
            answers.take(9).flatten().map(|answer| answer.to_string()).collect();
        if values.is_empty() || values.iter().any(|own| *own != format!("Y = {value}")) {
            let got = if values.is_empty() { "no answer".into() } else { values.join(" and ") };
            return Judgement::Wrong(format!(
                "For X = {argument} these clauses give {got}, where Y = {value} is right."
            ));
        }
    }
    match open.derivation.name.contains("distance") {
        true => Judgement::Right("What is left is your function, as clauses with no interpreter."),
        false => Judgement::Wrong("That compiles every function at once. Name yours.".into()),
    }
}

fn deforestation(repl: &Repl, command: &str) -> Judgement {
    let Some(derivation) = repl.open.as_ref().map(|open| &open.derivation) else {
        return Judgement::NotYet;
    };
    let open = derivation.open_clauses().into_iter().map(|clause| clause.to_string());
    let mut clauses = open.chain(derivation.clauses().into_iter().map(|clause| clause.to_string()));
    let is_recursive = |clause: &String| clause.starts_with("both(") && clause.contains(" both(");
    match clauses.find(is_recursive) {
        _ if command != "fold" => {
            Judgement::Wrong("That was the strategy's work, and not yours.".into())
        }
        Some(_) => Judgement::Right("`both` now calls itself, and the list T is gone."),
        None => Judgement::Wrong(
            "That fold was sound, but no clause of `both` calls `both` yet.".into(),
        ),
    }
}
