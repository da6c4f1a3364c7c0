//! One step: a rule application of Phase 1, or a round of Phase 2.

use super::introduction::introduction;
use super::round;
use super::sheet::Sheet;
use super::why::cut_sentence;
use super::words::{self, count, marking};
use crate::arith::linear::Domain;
use crate::language::program::{Clause, Origin};
use crate::language::rules::{ClauseText, LiteralText, Names};
use crate::language::syntax::{TokenKind, tokens};
use crate::method::derivation::{Derivation, Step};
use crate::method::specialize::{Event, Resolvent, Via};
use crate::ui::markup::{Line, Markup, Role, width};

/// The step that was just taken, which is the `number`th.
pub(crate) fn step(derivation: &Derivation, names: &Names, step: &Step, number: usize) -> Markup {
    sheet(derivation, names, step, number).markup()
}

/// A step that has not been taken. `derivation` is a copy that has taken it.
pub(crate) fn hint(derivation: &Derivation, names: &Names, step: &Step, number: usize) -> Markup {
    let mut sheet = sheet(derivation, names, step, number);
    if let Some(heading) = sheet.0.first_mut() {
        heading.line = Line::new().strong(format!("Step {number} would be: {}", rule(step).0));
    }
    sheet.markup()
}

/// A step in one line.
pub(crate) fn step_line(
    derivation: &Derivation,
    names: &Names,
    step: &Step,
    number: usize,
) -> Markup {
    let (verb, summary) = match step {
        Step::Rule(event) => event_summary(derivation, names, event),
        Step::Round(round) => ("round", round::summary(derivation, round)),
    };
    let line = Line::new().dim(format!("{number:>4}  ")).strong(format!("{verb:<12}"));
    let mut out = Markup::new();
    out.line(line.then(&summary).shortened(width()));
    out
}

fn event_summary(derivation: &Derivation, names: &Names, event: &Event) -> (&'static str, Line) {
    let specializer = derivation.specializer();
    // The outcome keeps its place however long the code before it is.
    let outcome = |code: Line, outcome: String| {
        let outcome = Line::new().dim(" → ").plain(outcome);
        code.shortened(width().saturating_sub(18 + outcome.width())).then(&outcome)
    };
    let literal = |clause: &ClauseText, at: usize| Line::new().code(&clause.body[at]);
    match event {
        Event::Unfold { clause, at, resolvents, is_computed, .. } => (
            if *is_computed { "compute" } else { "unfold" },
            outcome(literal(clause, *at), count(resolvents.len(), "clause")),
        ),
        Event::Unsatisfiable { clause, .. } => {
            ("remove", Line::from("unsatisfiable: ").then(&words::clause(clause)))
        }
        Event::Subsumed { clause, .. } => {
            ("remove", Line::from("subsumed: ").then(&words::clause(clause)))
        }
        Event::Define { definition } => {
            let is_general = specializer.definitions()[*definition].generalized_from().is_some();
            let clause = words::clause(&specializer.definition_text(*definition, names));
            (if is_general { "generalize" } else { "define" }, clause)
        }
        Event::Fold { before, places, definition, .. } => {
            let goals = Vec::from_iter(places.iter().map(|at| before.body[*at].to_string()));
            let goals = Line::new().code(goals.join(", "));
            ("fold", outcome(goals, specializer.name(*definition).into()))
        }
    }
}

/// The rule that a step applies, and where in the method it stands.
fn rule(step: &Step) -> (&'static str, &'static str) {
    match step {
        Step::Rule(Event::Unfold { .. }) => ("Unfolding", "Phase 1, Unfold"),
        Step::Rule(Event::Unsatisfiable { .. }) => {
            ("Clause removal, unsatisfiable", "Phase 1, Unfold")
        }
        Step::Rule(Event::Subsumed { .. }) => ("Clause removal, subsumed", "Phase 1, Unfold"),
        Step::Rule(Event::Define { .. }) => ("Definition introduction", "Phase 1, Generalize&Fold"),
        Step::Rule(Event::Fold { .. }) => ("Folding", "Phase 1, Generalize&Fold"),
        Step::Round(_) => ("Immediate consequences", "Phase 2, BottomUp"),
    }
}

pub(super) fn sheet(derivation: &Derivation, names: &Names, step: &Step, number: usize) -> Sheet {
    let mut sheet = Sheet::default();
    let (rule, place) = rule(step);
    sheet.heading(format!("Step {number}: {rule}")).note(place);
    match step {
        Step::Rule(event) => rule_application(&mut sheet, derivation, names, event),
        Step::Round(round) => round::describe(&mut sheet, derivation, names, round),
    }
    sheet
}

fn rule_application(sheet: &mut Sheet, derivation: &Derivation, names: &Names, event: &Event) {
    let specializer = derivation.specializer();
    match event {
        Event::Unfold { definition, is_first, clause, at, resolvents, hopeless, is_computed } => {
            let start = match (is_first, definition) {
                (false, _) => String::new(),
                (true, 0) => "Specialization starts from this clause. ".into(),
                (true, _) => format!("It is the turn of {}. ", specializer.name(*definition)),
            };
            sheet.text(
                start
                    + match is_computed {
                        true => computing_sentence(&clause.body[*at], resolvents.len()),
                        false => unfolding_sentence(&clause.body[*at], resolvents),
                    },
            );
            sheet.row("before", marking(clause, &[*at], Role::Selected));
            resolvents.iter().for_each(|resolvent| unfolding(sheet, clause, resolvent));
            if *hopeless > 0 {
                let others = count(*hopeless, "other clause");
                sheet.text(format!("Left out: {others}, whose body fails a few steps later."));
            }
        }
        Event::Unsatisfiable { clause, conflict } => {
            let is_marked =
                |goal| clause.constraints.get(goal).is_some_and(|c| conflict.contains(c));
            let role = |goal| if is_marked(goal) { Role::Selected } else { Role::Code };
            let numbers = derivation.rules().domain();
            let values = if numbers == Domain::Integer { "integers" } else { "values" };
            sheet.text(format!(
                "No {values} satisfy the marked constraints, so the clause can never apply."
            ));
            sheet.row("removed", Line::clause(clause, false, role));
        }
        Event::Subsumed { clause, by } => {
            sheet
                .text("A fact makes the head true wherever this clause could, so it adds nothing.");
            sheet.row("removed", words::clause(clause)).row("fact", words::clause(by));
        }
        Event::Define { definition } => introduction(sheet, derivation, names, *definition),
        Event::Fold { before, after, places, definition, is_new, cut } => {
            let (name, marked) = (specializer.name(*definition), marked(places.len() > 1));
            let is_plain = specializer.definitions()[*definition].constraint.is_universe();
            let is = if places.len() > 1 { "are" } else { "is" };
            sheet.text(match is_new {
                true => format!("The {marked} {is} replaced by a call of the new predicate {name}."),
                false if is_plain && specializer.shape(*definition).is_none() => {
                    format!("The {marked} {is} an instance of the body of {name}, and so a call of it.")
                }
                false => format!(
                    "The clause's constraint entails that of {name}, which therefore covers the {marked}. No new definition is needed."
                ),
            });
            if let Some(cut) = cut.filter(|_| !is_new) {
                sheet.text(cut_sentence(cut, specializer));
            }
            sheet.row("before", marking(before, places, Role::Selected));
            sheet.row("using", words::clause(&specializer.definition_text(*definition, names)));
            sheet.row("after", marking(after, &places[..1], Role::Changed));
        }
    }
    if specializer.is_finished() {
        let definitions = count(derivation.definitions(), "definition");
        let clauses = count(derivation.rules().rules.len(), "clause");
        let summary = format!(" Nothing is left to unfold: {definitions}, {clauses}.");
        sheet.gap().text(Line::new().strong("Phase 1 is over.").plain(summary));
    }
}

fn marked(is_conjunction: bool) -> &'static str {
    if is_conjunction { "marked goals" } else { "marked atom" }
}

fn unfolding_sentence(literal: &LiteralText, resolvents: &[Resolvent]) -> &'static str {
    let is_negated = matches!(literal, LiteralText::Negative(_));
    match resolvents.first().map(|first| &first.via) {
        None if is_negated => {
            "The marked literal denies what is always true, so the clause is gone."
        }
        None => "No clause matches the marked atom, so this clause is gone.",
        Some(Via::Clause(_)) if is_negated => {
            "One clause defines the negated atom, so its body takes the atom's place."
        }
        Some(Via::Clause(_)) => {
            "The marked atom is replaced by the body of each clause that matches it."
        }
        Some(Via::Transitions(_)) => {
            "The marked atom splits into cases, by which transitions are enabled."
        }
        Some(Via::Quantifier) => {
            "The quantifier becomes one literal for each solution of its condition."
        }
        Some(Via::Arithmetic) => "Enough is known now to make the marked comparison linear.",
        Some(Via::Answers) => computing_sentence(literal, resolvents.len()),
    }
}

fn computing_sentence(literal: &LiteralText, results: usize) -> &'static str {
    match (matches!(literal, LiteralText::Negative(_)), results) {
        (_, 0) => "Enough is known to run the marked literal. It fails, so the clause is gone.",
        (true, _) => {
            "Enough is known to run the negated atom. The clause stays where it has no answer."
        }
        (false, _) => {
            "Enough is known to run the marked atom to its end. Its answers take its place."
        }
    }
}

/// What gave one resolvent, and the resolvent with its new parts marked.
fn unfolding(sheet: &mut Sheet, before: &ClauseText, resolvent: &Resolvent) {
    let Resolvent { via, clause, new_literals } = resolvent;
    match via {
        Via::Clause(used) => {
            // An auxiliary clause is one case of a disjunction, or the like.
            let label = if used.origin == Origin::Auxiliary { "case" } else { "using" };
            sheet.row(label, as_written(used)).note(whereabouts(used));
        }
        Via::Transitions(enabled) if enabled.is_empty() => {
            sheet.row("enabled", "no transition".into());
        }
        Via::Transitions(enabled) => {
            for used in enabled {
                sheet.row("enabled", as_written(used)).note(whereabouts(used));
            }
        }
        Via::Quantifier | Via::Arithmetic | Via::Answers => {}
    }
    let is_new = |goal: usize| match goal.checked_sub(clause.constraints.len()) {
        Some(at) => new_literals.contains(&at) || !before.body.contains(&clause.body[at]),
        None => !before.constraints.contains(&clause.constraints[goal]),
    };
    let role = |goal| if is_new(goal) { Role::Changed } else { Role::Code };
    sheet.row("after", Line::clause(clause, false, role));
}

/// The clause's own text on one line, without its comments.
fn as_written(clause: &Clause) -> Line {
    let (text, mut line, mut end) = (clause.span.text(), String::new(), 0);
    for (range, _) in tokens(text).into_iter().filter(|token| token.1 != TokenKind::Comment) {
        line.extend((range.start > end).then_some(' '));
        end = range.end;
        line += &text[range];
    }
    Line::new().code(line)
}

/// A clause's line, or for one of the interpreter the paper's number, which a comment gives.
fn whereabouts(clause: &Clause) -> String {
    let span = &clause.span;
    if clause.origin != Origin::Prelude {
        return format!("line {}", span.line());
    }
    let rest = span.source().text[span.range().end..].lines().next().unwrap_or_default();
    rest.trim().strip_prefix("% ").map_or("prelude".into(), |number| format!("no. {number}"))
}
