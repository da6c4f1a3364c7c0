//! One step: a rule application of Phase 1, or a round of Phase 2.

use super::round;
use super::sheet::Sheet;
use super::why::remark_if_exact;
use super::words::{self, Variables, count, marking};
use crate::arith::linear::Domain;
use crate::base::budget::Budget;
use crate::language::program::{Clause, Origin};
use crate::language::rules::{ClauseText, LiteralText, Names};
use crate::language::syntax::{TokenKind, tokens};
use crate::method::derivation::{Derivation, Step};
use crate::method::specialize::{Event, Resolvent, Via, Why};
use crate::ui::markup::{Line, Markup, Role, WIDTH};

/// The work allowed for finding out again why a definition was introduced.
const WHY_WORK: u64 = 50_000_000;

/// The step that was just taken, which is the `number`th.
pub(crate) fn step(derivation: &Derivation, names: &Names, step: &Step, number: usize) -> Markup {
    sheet(derivation, names, step, number).markup()
}

/// The same in one line.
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
    out.line(line.then(&summary).shortened(WIDTH));
    out
}

fn event_summary(derivation: &Derivation, names: &Names, event: &Event) -> (&'static str, Line) {
    let specializer = derivation.specializer();
    // The outcome keeps its place however long the code before it is.
    let outcome = |code: Line, outcome: String| {
        let outcome = Line::new().dim(" → ").plain(outcome);
        code.shortened(WIDTH.saturating_sub(18 + outcome.width())).then(&outcome)
    };
    let literal = |clause: &ClauseText, at: usize| Line::new().code(&clause.body[at]);
    match event {
        Event::Unfold { clause, at, resolvents, .. } => {
            ("unfold", outcome(literal(clause, *at), count(resolvents.len(), "clause")))
        }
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
        Event::Fold { before, at, definition, .. } => {
            ("fold", outcome(literal(before, *at), specializer.name(*definition).into()))
        }
    }
}

pub(super) fn sheet(derivation: &Derivation, names: &Names, step: &Step, number: usize) -> Sheet {
    let mut sheet = Sheet::default();
    let (rule, place) = match step {
        Step::Rule(Event::Unfold { .. }) => ("Unfolding", "Phase 1, Unfold"),
        Step::Rule(Event::Unsatisfiable { .. }) => {
            ("Clause removal, unsatisfiable", "Phase 1, Unfold")
        }
        Step::Rule(Event::Subsumed { .. }) => ("Clause removal, subsumed", "Phase 1, Unfold"),
        Step::Rule(Event::Define { .. }) => ("Definition introduction", "Phase 1, Generalize&Fold"),
        Step::Rule(Event::Fold { .. }) => ("Folding", "Phase 1, Generalize&Fold"),
        Step::Round(_) => ("Immediate consequences", "Phase 2, BottomUp"),
    };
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
        Event::Unfold { definition, is_first, clause, at, resolvents } => {
            let start = match (is_first, definition) {
                (false, _) => String::new(),
                (true, 0) => "Specialization starts from this clause. ".into(),
                (true, _) => format!("It is the turn of {}. ", specializer.name(*definition)),
            };
            sheet.text(start + unfolding_sentence(&clause.body[*at], resolvents));
            sheet.row("before", marking(clause, *at, Role::Selected));
            resolvents.iter().for_each(|resolvent| unfolding(sheet, clause, resolvent));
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
        Event::Fold { before, after, at, definition, is_new } => {
            let name = specializer.name(*definition);
            sheet.text(match is_new {
                true => {
                    format!("The marked atom is replaced by a call of the new predicate {name}.")
                }
                false => format!(
                    "The clause's constraint entails that of {name}, which therefore covers the marked atom. No new definition is needed."
                ),
            });
            sheet.row("before", marking(before, *at, Role::Selected));
            sheet.row("using", words::clause(&specializer.definition_text(*definition, names)));
            sheet.row("after", marking(after, *at, Role::Changed));
        }
    }
    if specializer.is_finished() {
        let definitions = count(derivation.definitions(), "definition");
        let clauses = count(derivation.rules().rules.len(), "clause");
        let summary = format!(" Nothing is left to unfold: {definitions}, {clauses}.");
        sheet.gap().text(Line::new().strong("Phase 1 is over.").plain(summary));
    }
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
        Via::Quantifier | Via::Arithmetic => {}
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

fn introduction(sheet: &mut Sheet, derivation: &Derivation, names: &Names, definition: usize) {
    let specializer = derivation.specializer();
    let why =
        specializer.why(definition, names, &Budget::unlimited().share(WHY_WORK)).ok().flatten();
    if let Some(why) = &why {
        let ancestor = specializer.definitions()[definition].generalized_from();
        let ancestor = ancestor.map_or("", |ancestor| specializer.name(ancestor));
        sheet.text(introduction_sentence(why, definition == 1, ancestor));
        sheet.row("clause", marking(&why.caller, why.at, Role::Selected));
        if let Some(general) = &why.generalization {
            let variables = Variables(&why.variables);
            sheet
                .row("c", variables.conjunction(&general.atoms))
                .note(format!("the constraint of {ancestor}"));
            sheet
                .row("d", variables.conjunction(why.projected.constraints()))
                .note("what holds of the marked atom");
            sheet.row("c ⊖ d", variables.conjunction(why.result.constraints()));
            sheet.note(format!("generalized by {}", why.strategy.operator.name()));
        }
    }
    sheet.row("new", words::clause(&specializer.definition_text(definition, names)));
    why.iter().for_each(|why| remark_if_exact(sheet, why));
}

fn introduction_sentence(why: &Why, is_first: bool, ancestor: &str) -> String {
    let has_numbers = !why.variables.is_empty();
    let remedy = match (&why.generalization, why.embedded) {
        _ if is_first => {
            let start = "Unfolding stops at the marked atom. It gets a new predicate, to be unfolded in its turn.";
            let numbers = " Each of its numbers is now a variable, and the definition keeps what the clause says of them.";
            return format!("{start}{}", if has_numbers { numbers } else { "" });
        }
        (Some(_), _) => format!(
            "The ancestor {ancestor} has the same atom under another constraint, and that could go \
             on for ever. So the new definition gets a more general constraint."
        ),
        (None, Some(_)) => format!(
            "It has grown from the atom of the ancestor {ancestor}, and could grow for ever. So the \
             new definition gets a more general atom."
        ),
        (None, None) if has_numbers => {
            "So it gets a new predicate, with the clause's constraint projected on its numbers."
                .into()
        }
        (None, None) => "So it gets a new predicate.".into(),
    };
    format!("No definition covers the marked atom. {remedy}")
}
