//! What a check has noticed about the model, beside its verdict.

use super::problem::Problem;
use super::stages::Chains;
use super::way::{Route, Way};
use crate::base::budget::{Budget, Stop};
use crate::base::diagnostic::Diagnostic;
use crate::base::stack::deep;
use crate::base::turns::{Pace, take_turns};
use crate::language::program::{Arith, Clause, Halt, LiteralKind, Numbers, Origin, Term};
use crate::temporal::evidence::{Derived, Ending, Trace};
use crate::temporal::kripke::reachable_deadlock;
use std::sync::Arc;

#[derive(Debug, thiserror::Error)]
enum Remark {
    #[error("deadlock: the state {0} is reachable and has no successor")]
    Deadlock(Term),
    #[error("the program has only integers, but this verdict rests on the fraction {0}")]
    Fraction(Term),
}

/// A deadlock bears on `ex` and `af`, and on the operators made from them.
pub(super) fn deadlock(
    problem: &Problem,
    trace: Option<&Trace>,
    budget: &Budget,
) -> Option<Diagnostic> {
    let question = problem.temporal().ok().filter(|question| question.minds_deadlocks())?;
    let state = match trace {
        Some(trace) if matches!(trace.ending, Ending::Deadlock) => trace.last().clone(),
        _ => reachable_deadlock(&question.program, &question.successors, budget).ok()??,
    };
    let help = "there `ex(F)` is false, and `af(F)` holds only if `F` does";
    Some(Diagnostic::warning(Remark::Deadlock(state)).help(help))
}

pub(super) fn starvation(
    problem: &Problem,
    trace: Option<&Trace>,
    budget: &Budget,
) -> Option<Diagnostic> {
    problem.temporal().ok()?.starvation(trace?, budget).ok()?
}

/// Where no fair path starts, every formula about all paths holds for no good reason.
pub(super) fn no_fair_path(problem: &Problem, budget: &Budget) -> Option<Diagnostic> {
    const PACE: Pace = Pace { first: 100_000, percent: 200, longest: u64::MAX, limit: u64::MAX };
    let chains = Chains::new(Arc::new(problem.temporal().ok()?.fair_paths()?));
    let solution = take_turns(Way::all(), PACE, budget, |way, budget| {
        let Route::Temporal(transformations, engine) = way.route else { return Ok(None) };
        match chains.solve(transformations, engine, &mut Vec::new(), budget) {
            Err(Halt::Stop(Stop::Work)) => Err(Stop::Work),
            result => Ok(result.ok()),
        }
    });
    Some(chains.question.no_fair_path(&solution.ok()??.failing?))
}

/// A program that never mentions a fraction was perhaps meant over Z, as other tools would read it.
pub(super) fn fraction(
    problem: &Problem,
    trace: Option<&Trace>,
    lines: &[Derived],
) -> Option<Diagnostic> {
    let program = problem.model.written().filter(|p| p.numbers() == Numbers::Rationals)?;
    let states = trace
        .iter()
        .flat_map(|t| [&t.start].into_iter().chain(t.legs.iter().map(|leg| &leg.state)));
    let found = states.chain(lines.iter().map(|line| &line.atom)).find_map(first_fraction)?;
    let mut own = program.clauses().iter().filter(|clause| clause.origin != Origin::Prelude);
    let help = "if the variables are integers, say so with `--integers` or `:- integers.`";
    own.all(|clause| is_whole(clause))
        .then(|| Diagnostic::warning(Remark::Fraction(found.clone())).help(help))
}

fn first_fraction(term: &Term) -> Option<&Term> {
    term.subterms().find(|part| matches!(part, Term::Number(value) if !value.is_integer()))
}

fn is_whole(clause: &Clause) -> bool {
    let whole = |term: &Term| first_fraction(term).is_none();
    whole(&clause.head)
        && clause.body.iter().all(|literal| match &literal.kind {
            LiteralKind::Unify(left, right) => whole(left) && whole(right),
            LiteralKind::Compare(left, _, right) => stays_whole(left) && stays_whole(right),
            _ => literal.calls().all(|(atom, _)| whole(atom)),
        })
}

fn stays_whole(arith: &Arith) -> bool {
    deep(|| match arith {
        Arith::Leaf(term) => first_fraction(term).is_none(),
        Arith::Sum(summands) => {
            summands.iter().all(|(by, part)| by.is_integer() && stays_whole(part))
        }
        Arith::Product(factors, _) => factors.iter().all(stays_whole),
        _ => false,
    })
}
