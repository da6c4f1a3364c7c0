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

/// The language refuses a recursion through a negation, unless it sees that a term shrinks.
fn is_refused(error: &Error) -> bool {
    error.to_string().contains("not stratified")
}

fn unless_refused(loaded: Result<Session, Error>) -> Option<Session> {
    (!loaded.as_ref().is_err_and(is_refused)).then(|| loaded.unwrap())
}

fn stratified() -> impl Strategy<Value = Case> {
    let loads = |case: &Case| !load(&case.program, 2000).is_err_and(|error| is_refused(&error));
    cases().prop_filter("not stratified", loads)
}

/// With quotes on each pattern `(V1 - V2)` that no pair reaches in Prolog's run. On numbers alone it
/// is arithmetic by design, as in `diff(X, Y, D) :- D = X - Y`.
fn unambiguous(mut case: Case, swi: &Swi) -> Case {
    let goal = format!("limit({ANSWERS}, p0({}, R))", case.input);
    let solutions =
        |program: &str, goal: &str| swi.judge(program, goal, &[]).map(|it| it.solutions);
    let all = solutions(&case.program, &goal);
    for (pattern, quoted) in pair_patterns(&case.program) {
        if solutions(&case.program.replace(&pattern, &format!("'no{}", &quoted[1..])), &goal) == all
        {
            case.program = case.program.replace(&pattern, &quoted);
        }
    }
    let wanted = swi.judge(&case.program, &format!("{goal}, R = {}", case.wanted), &[]);
    for (pattern, quoted) in pair_patterns(&case.wanted) {
        if !wanted.as_ref().is_some_and(|it| it.has_solution) {
            case.wanted = case.wanted.replace(&pattern, &quoted);
        }
    }
    case
}

/// Each as it stands, and with its operator in quotes.
fn pair_patterns(text: &str) -> Vec<(String, String)> {
    let pattern = |rest: &str| match Vec::from_iter(rest.split(')').next()?.split(' '))[..] {
        [a, sign @ ("-" | "/"), b] if a.starts_with('V') && b.starts_with('V') => {
            Some((format!("({a} {sign} {b})"), format!("'{sign}'({a}, {b})")))
        }
        _ => None,
    };
    text.split('(').filter_map(pattern).collect()
}

/// The goal of a case, if its answers can be compared.
fn comparable(case: &Case) -> Option<(String, Vec<String>)> {
    let goal = format!("p0({}, R)", case.input);
    match answers(&load(&case.program, 2000).unwrap(), &goal) {
        Err(Error::Stopped(kripq::Stop::Timeout)) => None,
        Err(error) if is_refused(&error) => None,
        answers => Some((goal, answers.unwrap()?)),
    }
}

#[test]
fn a_query_has_prologs_answers_in_prologs_order() {
    let (Some(swi), tally) = (Swi::start(), Tally::default()) else { return };
    explore(300, stratified(), |case| {
        let case = unambiguous(case, &swi);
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
        let case = unambiguous(case, &swi);
        let goal = format!("p0({}, R), R = {}", case.input, case.wanted);
        let Some(session) = unless_refused(load(&format!("{}false :- {goal}.", case.program), 300))
        else {
            return Ok(());
        };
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
        let case = unambiguous(case, &swi);
        // The last clause shows the reader the whole input, as a query would.
        let text = format!("{}sample(R) :- p0({}, R).", case.program, case.input);
        let Some(session) = unless_refused(load(&text, 300)) else { return Ok(()) };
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
        let ours = ours.or_else(|error| if is_refused(&error) { Ok(None) } else { Err(error) });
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
