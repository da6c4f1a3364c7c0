//! A path through a model, and a derivation of `false`.

mod state;

use super::sets::state_sets;
use super::words::count;
use crate::arith::number::Int;
use crate::base::source::Span;
use crate::language::program::{Program, Symbol, Term};
use crate::language::rules::Names;
use crate::temporal::evidence::{Derived, Ending, Leg, Mark, Trace};
use crate::ui::markup::{Line, Markup, width};
use rustc_hash::FxHashMap;
use state::Notation;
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
            if let Some(name) = transition(span) {
                place.push(name.to_string());
                continue;
            }
            let key = (span.file().to_string(), span.range().start);
            let line = *self.0.entry(key).or_insert_with(|| span.line());
            let file = Path::new(span.file()).file_name().unwrap_or_default().display();
            let is_same = std::mem::replace(&mut last_file, span.file()) == span.file();
            place.push(if is_same { line.to_string() } else { format!("{file}:{line}") });
        }
        place.join(", ")
    }
}

/// The name that a line `% transition NAME` gives the clause below it.
fn transition(clause: &Span) -> Option<&str> {
    let above = clause.source().text[..clause.range().start].strip_suffix('\n')?;
    above.rsplit('\n').next()?.strip_prefix("% transition ")
}

/// A numbered line, with a remark to its right.
struct Row {
    number: String,
    term: Line,
    remark: String,
}

fn table(rows: &[Row]) -> Markup {
    let widest = |of: fn(&Row) -> usize| rows.iter().map(of).max().unwrap_or(0);
    let margin = widest(|row| row.number.len()) + 4;
    let column = margin + 2 + widest(|row| row.term.width()) + 3;
    let mut out = Markup::new();
    for Row { number, term, remark } in rows {
        let label = Line::new().dim(format!("{number:>margin$}  "));
        let start = column.min(width().saturating_sub(remark.len()));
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

fn by(places: &mut Places, clauses: &[Span], turns: &Int) -> String {
    let place = places.of(clauses);
    if turns.is_one() { place } else { format!("{turns} times {place}") }
}

/// Whether [`run`] has a use for the names of variables, which cost a pass through the program.
pub(super) fn needs_names(trace: &Trace) -> bool {
    matches!(trace.ending, Ending::Stays(_)) || state::is_wide(&trace.start)
}

pub(super) fn run(trace: &Trace, program: &Program, names: &Names) -> Markup {
    let short = (trace.legs.len() > WRITTEN_OUT).then(|| trace.in_short());
    let trace = short.as_ref().unwrap_or(trace);
    let (mut places, mut steps, notation) =
        (Places::default(), Int::ZERO, Notation::new(program, names));
    let first =
        Row { number: "0".into(), term: notation.first(&trace.start), remark: "initial".into() };
    let mut rows = vec![first];
    for (at, Leg { clauses, turns, state }) in trace.legs.iter().enumerate() {
        steps = steps + turns * &Int::from(clauses.len() as i64);
        let (term, remark) =
            (notation.next(trace.state(at), state), by(&mut places, clauses, turns));
        rows.push(Row { number: steps.to_string(), term, remark });
    }
    let (mut out, number) = (table(&rows), |legs: usize| rows[legs].number.as_str());
    for (at, mark) in &trace.marks {
        if let Mark::Holds(formula) = mark {
            out.item("  ", holds(number(*at), formula));
        }
    }
    out.append(ending(trace, &number, &mut places, names));
    claims(trace, &number).into_iter().for_each(|line| _ = out.item("  ", line));
    out
}

fn holds(state: &str, formula: &Term) -> Line {
    Line::from(format!("In state {state}, ")).name(formula).plain(" holds.")
}

fn ending<'a>(
    trace: &Trace,
    number: &impl Fn(usize) -> &'a str,
    places: &mut Places,
    names: &Names,
) -> Markup {
    let (mut out, last) = (Markup::new(), number(trace.legs.len()));
    let has = |is_wanted: fn(&Mark) -> bool| trace.marks.iter().find(|mark| is_wanted(&mark.1));
    let line = match &trace.ending {
        Ending::Holds(_) if has(|mark| matches!(mark, Mark::Violates(_))).is_some() => return out,
        Ending::Holds(formula)
            if trace.marks.contains(&(trace.legs.len(), Mark::Holds(formula.clone()))) =>
        {
            return out;
        }
        Ending::Holds(formula) => holds(last, formula),
        Ending::Loop { from, clause } => {
            let (from, place) = (number(*from), places.of(std::slice::from_ref(clause)));
            format!("State {last} leads back to state {from} ({place}), and so on for ever.").into()
        }
        Ending::Deadlock => format!("State {last} is a deadlock: it has no successor.").into(),
        Ending::Stays(_) => {
            let round = has(|mark| *mark == Mark::Round).map(|mark| number(mark.0));
            let round = round.map(|from| format!("States {from} to {last} are one round. "));
            let stays = format!("From state {last}, the run can stay for ever among these states:");
            (round.unwrap_or_default() + &stays).into()
        }
    };
    out.item("  ", line);
    if let Ending::Stays(sets) = &trace.ending {
        out.append(state_sets(sets, names, "    "));
    }
    out
}

/// What the path refutes, and that it is fair.
fn claims<'a>(trace: &Trace, number: &impl Fn(usize) -> &'a str) -> Vec<Line> {
    let avoids = trace.avoids.iter().filter(|(_, formula)| *formula != Term::atom("false"));
    let never = |(from, formula): &(usize, Term)| {
        Line::from(format!("From state {} on, ", number(*from)))
            .name(formula)
            .plain(" never holds.")
    };
    let whatever =
        if matches!(trace.ending, Ending::Holds(_)) { ", whatever follows." } else { "." };
    let violates = trace.marks.iter().filter_map(|(at, mark)| {
        let Mark::Violates(formula) = mark else { return None };
        let line = Line::from(format!("From state {} on, the run violates ", number(*at)));
        Some(line.name(formula).plain(whatever))
    });
    avoids.map(never).chain(violates).chain(fairness(trace, number)).collect()
}

/// Where the cycle meets each assumption.
fn fairness<'a>(trace: &Trace, number: &impl Fn(usize) -> &'a str) -> Option<Line> {
    let reason = |(at, mark): &(usize, Mark)| {
        let (at, action) = (number(*at), |name: &Symbol| Term::Atom(*name));
        let (name, how) = match mark {
            Mark::Holds(_) | Mark::Violates(_) | Mark::Round => return None,
            Mark::Meets(condition) => (condition.clone(), format!(" holds in state {at}")),
            Mark::Takes(name) => (action(name), format!(" is taken from state {at}")),
            Mark::Disables(name) => (action(name), format!(" is disabled in state {at}")),
            Mark::NeverEnables(name) => (action(name), " is never enabled in it".into()),
        };
        Some(Line::new().name(name).plain(how))
    };
    let reasons =
        trace.marks.iter().filter_map(reason).reduce(|all, next| all.plain("; ").then(&next))?;
    let part = if matches!(trace.ending, Ending::Loop { .. }) { "cycle" } else { "round" };
    Some(Line::from(format!("The {part} is fair: ")).then(&reasons).plain('.'))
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
