//! A path through a model, and a derivation of `false`.

use super::count;
use crate::arith::number::Int;
use crate::base::source::Span;
use crate::language::rules::Names;
use crate::temporal::evidence::{Derived, Ending, Leg, Trace};
use crate::ui::markup::{Line, Markup, Role, WIDTH};
use rustc_hash::FxHashMap;
use std::path::Path;

/// A path with more steps than this has its loops in short.
const WRITTEN_OUT: usize = 30;

/// The lines of clauses. A path has many steps by few clauses, and finding a line is a scan.
#[derive(Default)]
struct Places(FxHashMap<(String, usize), usize>);

impl Places {
    /// `model.clp:7`, or `model.clp:7, 9` for a cycle.
    fn of(&mut self, clauses: &[Span]) -> String {
        let mut last_file = "";
        let mut place = Vec::new();
        for span in clauses {
            let key = (span.file().to_string(), span.range().start);
            let line = *self.0.entry(key).or_insert_with(|| span.line());
            let file = Path::new(span.file()).file_name().unwrap_or_default().display();
            let is_same = std::mem::replace(&mut last_file, span.file()) == span.file();
            place.push(if is_same { line.to_string() } else { format!("{file}:{line}") });
        }
        place.join(", ")
    }
}

/// A numbered line, with a remark to its right.
struct Row {
    number: String,
    term: Line,
    remark: String,
}

fn table(rows: &[Row]) -> Markup {
    let widest = |width: fn(&Row) -> usize| rows.iter().map(width).max().unwrap_or(0);
    let margin = widest(|row| row.number.len()) + 4;
    let column = margin + 2 + widest(|row| row.term.width()) + 3;
    let mut out = Markup::new();
    for Row { number, term, remark } in rows {
        let label = Line::new().dim(format!("{number:>margin$}  "));
        let start = column.min(WIDTH.saturating_sub(remark.len()));
        if label.width() + term.width() + 2 <= start {
            out.line(label.then(term).padded(start).dim(remark));
            continue;
        }
        out.code(label, term.clone());
        if !remark.is_empty() {
            out.item(" ".repeat(margin + 6), Line::new().dim(remark));
        }
    }
    out
}

/// The state, with what differs from the one before it highlighted.
fn changes(before: &str, state: &str) -> Line {
    let is_joint = |c: char| "()[]|, ".contains(c);
    let mut old = before.split_inclusive(is_joint);
    state.split_inclusive(is_joint).fold(Line::new(), |line, piece| {
        let value = piece.trim_end_matches(is_joint);
        let is_same = old.next().is_some_and(|old| old.trim_end_matches(is_joint) == value);
        line.with(if is_same { Role::Code } else { Role::Selected }, value)
            .code(&piece[value.len()..])
    })
}

fn by(places: &mut Places, clauses: &[Span], turns: &Int) -> String {
    let place = places.of(clauses);
    if turns.is_one() { place } else { format!("{turns} times {place}") }
}

pub(super) fn trace(trace: &Trace, names: &Names) -> Markup {
    let short = (trace.legs.len() > WRITTEN_OUT).then(|| trace.in_short());
    let trace = short.as_ref().unwrap_or(trace);
    let (mut places, mut steps, mut before) =
        (Places::default(), Int::ZERO, trace.start.to_string());
    let first =
        Row { number: "0".into(), term: Line::new().code(&before), remark: "initial".into() };
    let mut rows = vec![first];
    for Leg { clauses, turns, state } in &trace.legs {
        steps = steps + turns * &Int::from(clauses.len() as i64);
        let state = state.to_string();
        let (term, remark) = (changes(&before, &state), by(&mut places, clauses, turns));
        rows.push(Row { number: steps.to_string(), term, remark });
        before = state;
    }
    let mut out = table(&rows);
    let number = |legs: usize| &rows[legs].number;
    let last = number(trace.legs.len());
    match &trace.ending {
        Ending::Holds(formula) => {
            out.item("  ", Line::from(format!("In state {last}, ")).name(formula).plain(" holds."))
        }
        Ending::Loop { from, clause } => {
            let (from, place) = (number(*from), places.of(std::slice::from_ref(clause)));
            out.item(
                "  ",
                format!("State {last} leads back to state {from} ({place}), and so on for ever."),
            )
        }
        Ending::Deadlock => {
            out.item("  ", format!("State {last} is a deadlock: it has no successor."))
        }
        Ending::Stays(sets) => {
            out.item(
                "  ",
                format!("From state {last}, the run can stay for ever among these states:"),
            );
            out.append(super::state_sets(sets, names, "    "))
        }
    };
    if let Some((from, formula)) = &trace.avoids {
        let line = Line::from(format!("From state {} on, ", number(*from)));
        out.item("  ", line.name(formula).plain(" never holds."));
    }
    out
}

/// `a run of 4 steps`.
pub(super) fn length(trace: &Trace) -> String {
    match trace.length().to_i64().and_then(|steps| usize::try_from(steps).ok()) {
        Some(steps) => count(steps, "step"),
        None => format!("{} steps", trace.length()),
    }
}

pub(super) fn refutation(lines: &[Derived]) -> Markup {
    let mut places = Places::default();
    let row = |(index, line): (usize, &Derived)| {
        let premises: Vec<String> = line.premises.iter().map(|p| (p + 1).to_string()).collect();
        let from = (!premises.is_empty()).then(|| format!("from {}", premises.join(", ")));
        let by = (!line.clauses.is_empty())
            .then(|| format!("by {}", by(&mut places, &line.clauses, &line.turns)));
        let remark = from.into_iter().chain(by).collect::<Vec<_>>().join(" ");
        Row { number: (index + 1).to_string(), term: Line::new().code(&line.atom), remark }
    };
    table(&lines.iter().enumerate().map(row).collect::<Vec<_>>())
}
