//! The screen of a verdict: how it was reached, and what there is to show for it.

use super::path;
use super::words::{count, milliseconds, verdict_word};
use crate::base::budget::Stop;
use crate::check::{Attempt, Goal, Outcome, Verdict, Way};
use crate::language::rules::Names;
use crate::method::derivation::Phase;
use crate::method::generalize::{Operator, Strategy};
use crate::session::{Report, Session, Settings};
use crate::temporal::Ranking;
use crate::ui::markup::{Line, Markup};
use std::sync::Arc;

/// Where the user is, and so how an option is spelled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    CommandLine,
    Prompt,
}

/// What other solvers of Horn clauses would answer.
pub(super) fn solver_word(goal: &Goal, verdict: Verdict) -> Option<&'static str> {
    goal.solver_word(verdict == Verdict::Holds).filter(|_| verdict != Verdict::Unknown)
}

/// `GOAL: VERDICT`, never wrapped.
pub(crate) fn headline(goal: &Goal, verdict: Verdict) -> Markup {
    let line = Line::new().strong(&goal.name).plain(": ").then(&verdict_word(verdict));
    let mut out = Markup::new();
    out.line(
        solver_word(goal, verdict).iter().fold(line, |line, word| line.plain(format!(" ({word})"))),
    );
    out
}

pub(crate) fn verdict(report: &Report, session: &Session, place: Place) -> Markup {
    let (mut out, outcome) = (headline(&report.goal, report.verdict()), &report.outcome);
    if outcome.verdict == Verdict::Unknown {
        outcome.attempts.iter().for_each(|attempt| _ = out.code("  ", describe(attempt)));
        if let Some(advice) = advice(outcome, &session.settings, place) {
            out.item("  ", advice);
        }
        return out;
    }
    out.item("  ", Line::new().dim(way(outcome)));
    // Most verdicts name no variable, and need not pay for names.
    let names = || session.names();
    if let Some(trace) = &outcome.trace {
        let kind = if outcome.verdict == Verdict::Holds { "A witness" } else { "A counterexample" };
        out.line(match trace.legs.len() {
            0 => format!("  {kind}, at an initial state:"),
            _ => format!("  {kind}, in {}:", path::length(trace)),
        });
        let names = if path::needs_names(trace) { names() } else { Names::default() };
        out.append(path::run(trace, outcome.program().unwrap_or(&Arc::default()), &names));
    } else if let [.., last] = &outcome.refutation[..]
        && (outcome.refutation.len() > 1 || !last.clauses.is_empty())
    {
        out.line(Line::from("  A derivation of ").name(&last.atom).plain(':'));
        out.append(path::refutation(&outcome.refutation));
    }
    if !outcome.rankings.is_empty() {
        out.append(rankings(&outcome.rankings, &names()));
    }
    out
}

/// Each way on one line, which starts with its name.
pub(crate) fn ways() -> Markup {
    let width = Way::all().iter().map(|way| way.name().len()).max().unwrap_or(0);
    let mut out = Markup::new();
    for way in Way::all() {
        out.line(Line::new().name(way.name()).padded(width + 2).plain(way.summary()));
    }
    out
}

fn way(outcome: &Outcome) -> String {
    let time = milliseconds(outcome.time.max(derivation_time(outcome)));
    match &outcome.derivation {
        Some(run) => {
            let definitions = count(run.definitions(), "definition");
            format!("by {} ({}): {definitions}, {time} ms", outcome.summary, run.strategy())
        }
        None => {
            let stages = outcome.stages.iter().map(|stage| stage.name).chain([&*outcome.way]);
            format!("by {} ({}): {time} ms", outcome.summary, Vec::from_iter(stages).join(" > "))
        }
    }
}

/// A derivation may have run before the check that concludes it.
fn derivation_time(outcome: &Outcome) -> std::time::Duration {
    let phases = |run: &crate::method::derivation::Derivation| {
        run.time(Phase::Specialize) + run.time(Phase::BottomUp)
    };
    outcome.derivation.as_ref().map(phases).unwrap_or_default()
}

fn describe(Attempt { way, stop, place }: &Attempt) -> Line {
    let place = place.map(|(phase, definitions, facts)| {
        let facts = if phase == Phase::Specialize {
            String::new()
        } else {
            format!(", {}", count(facts, "fact"))
        };
        format!(" ({phase}: {}{facts})", count(definitions, "definition"))
    });
    Line::new().name(way).plain(format!(": {stop}{}", place.unwrap_or_default()))
}

/// What to try after `unknown`.
fn advice(outcome: &Outcome, settings: &Settings, place: Place) -> Option<Line> {
    let first = outcome.attempts.first().filter(|first| first.stop != Stop::Interrupted)?;
    let (set, automatic, compare) = match place {
        Place::CommandLine => ("--", "neither --firing nor --generalize", "kripq compare"),
        Place::Prompt => (":set ", ":set generalize auto", ":compare"),
    };
    let mut options = Vec::new();
    if settings.way.is_some() {
        let how = if place == Place::Prompt { ":set way auto" } else { "no --way" };
        options.push(("the automatic mode", how.into()));
    } else if let Some(Strategy { operator, .. }) = settings.strategy {
        options.extend(
            match (first.place.map(|place| place.0), operator) {
                (Some(Phase::Specialize), Operator::Top) | (None, _) => None,
                (Some(Phase::Specialize), Operator::Widen) => {
                    Some(("a coarser operator", Operator::Top))
                }
                (Some(Phase::Specialize), _) => Some(("a coarser operator", Operator::Widen)),
                (_, Operator::Top | Operator::Widen) => {
                    Some(("a finer operator", Operator::WidenMax))
                }
                (_, Operator::ChWidenMax) => Some(("another operator", Operator::WidenMax)),
                _ => Some(("another operator", Operator::ChWidenMax)),
            }
            .map(|(what, operator)| (what, format!("{set}generalize {}", operator.name()))),
        );
        options.push(("the automatic mode", automatic.into()));
    } else {
        options.push(("each operator on its own", compare.into()));
    }
    if outcome.attempts.iter().any(|attempt| attempt.stop == Stop::Timeout) {
        options.push(("more time", format!("{set}timeout {}", outcome.time.as_secs().max(1) * 10)));
    }
    if outcome.attempts.iter().any(|attempt| attempt.stop == Stop::Memory) {
        options.push(("more memory", format!("{set}memory {}M", (settings.memory >> 20) * 4)));
    }
    let last = options.len() - 1;
    let add = |line: Line, (index, (what, how)): (usize, (&str, String))| {
        let joint = if index == 0 {
            "Try "
        } else if index == last {
            " or "
        } else {
            ", "
        };
        line.plain(format!("{joint}{what} (")).name(how).plain(')')
    };
    Some(options.into_iter().enumerate().fold(Line::new(), add).plain('.'))
}

fn rankings(rankings: &[Ranking], names: &Names) -> Markup {
    let mut out = Markup::new();
    for group in rankings.chunk_by(|a, b| a.formula == b.formula) {
        let line = Line::from("Ranking functions for ").name(&group[0].formula);
        out.item("  ", line.plain(", which fall on each turn of a loop:"));
        for ranking in group {
            let (state, within, components) = ranking.text(names);
            let mut line = Line::new().code(state).plain(": ").code(components.join(", then "));
            if group.iter().filter(|other| other.state == ranking.state).nth(1).is_some()
                && !within.is_empty()
            {
                line = line.dim(format!("   where {}", within.join(", ")));
            }
            out.code("    ", line);
        }
    }
    out
}
