//! How the exercises of the tutorial are judged: by what a solution does, not by how it is typed.

use super::Repl;
use crate::check::Verdict;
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
