//! Random programs against SWI-Prolog: answers, verdicts, and the answers of residual programs.

use crate::generate::{Case, cases};
use crate::swi::Swi;
use crate::{Tally, explore, holds, load, residual};
use kripq::{Diagnostic, Error, Session};
use proptest::prelude::*;

/// More answers than this are not compared.
const ANSWERS: usize = 200;

/// Where an operator has two readings, ours may differ, provided that a warning says so.
fn is_warned(warnings: &[Diagnostic]) -> bool {
    warnings.iter().any(|warning| warning.message.contains("is read as"))
}

/// The values of `R`. `None` if there are too many, or an operator has two readings.
pub fn answers(session: &Session, goal: &str) -> Result<Option<Vec<String>>, Error> {
    let answers = session.query(goal)?;
    if is_warned(session.warnings()) || is_warned(answers.warnings()) {
        return Ok(None);
    }
    let value = |answer: kripq::Answer| {
        format!("({})", answer.get("R").map_or("_".into(), |it| it.to_string()))
    };
    let values: Vec<String> =
        answers.take(ANSWERS + 1).map(|it| it.map(value)).collect::<Result<_, _>>()?;
    Ok((values.len() <= ANSWERS).then_some(values))
}

/// The language refuses a recursion through the condition of an if-then-else, with an error.
fn stratified() -> impl Strategy<Value = Case> {
    let is_refused = |case: &Case| {
        load(&case.program, 2000).is_err_and(|error| error.to_string().contains("not stratified"))
    };
    cases().prop_filter("not stratified", move |case| !is_refused(case))
}

/// The goal of a case, if its answers can be compared.
fn comparable(case: &Case) -> Option<(String, Vec<String>)> {
    let goal = format!("p0({}, R)", case.input);
    match answers(&load(&case.program, 2000).unwrap(), &goal) {
        Err(Error::Stopped(kripq::Stop::Timeout)) => None,
        answers => Some((goal, answers.unwrap()?)),
    }
}

#[test]
fn a_query_has_prologs_answers_in_prologs_order() {
    let (Some(swi), tally) = (Swi::start(), Tally::default()) else { return };
    explore(300, stratified(), |case| {
        let compared = comparable(&case);
        tally.count(compared.is_some());
        if let Some((goal, ours)) = compared {
            let Some(theirs) = swi.judge(&case.program, &goal, &ours) else { return Ok(()) };
            prop_assert!(theirs.is_same_list, "{ours:?} against {}", theirs.solutions);
        }
        Ok(())
    });
    tally.assert_most("queries");
}

#[test]
fn a_verdict_is_prologs() {
    let (Some(swi), tally) = (Swi::start(), Tally::default()) else { return };
    explore(60, stratified(), |case| {
        let goal = format!("p0({}, R), R = {}", case.input, case.wanted);
        let session = load(&format!("{}false :- {goal}.", case.program), 300).unwrap();
        if comparable(&case).is_none() || is_warned(session.warnings()) {
            return Ok(());
        }
        let verdict = holds(&session, "safe").unwrap_or(None);
        tally.count(verdict.is_some());
        let Some(theirs) = swi.judge(&case.program, &goal, &[]) else { return Ok(()) };
        prop_assert_ne!(verdict, Some(theirs.has_solution));
        Ok(())
    });
    tally.assert_most("verdicts");
}

#[test]
fn a_residual_program_has_prologs_answers() {
    let (Some(swi), tally) = (Swi::start(), Tally::default()) else { return };
    explore(60, stratified(), |case| {
        // The last clause shows the reader the whole input, as a query would.
        let text = format!("{}sample(R) :- p0({}, R).", case.program, case.input);
        let session = load(&text, 300).unwrap();
        let Some((goal, _)) = comparable(&case).filter(|_| !is_warned(session.warnings())) else {
            return Ok(());
        };
        let specialized = match residual(&session, &format!("p0({}, R)", case.partial_input)) {
            Ok(text) => text,
            Err(_) => {
                tally.count(false);
                return Ok(());
            }
        };
        let ours = load(&specialized, 2000).and_then(|session| answers(&session, &goal));
        let ours =
            ours.map_err(|error| TestCaseError::fail(format!("{error} in\n{specialized}")))?;
        tally.count(ours.is_some());
        if let Some(ours) = ours {
            let Some(theirs) = swi.judge(&case.program, &goal, &ours) else { return Ok(()) };
            prop_assert!(
                theirs.is_same_set,
                "{ours:?} against {} in\n{specialized}",
                theirs.solutions
            );
        }
        Ok(())
    });
    tally.assert_most("residual programs");
}
