//! Strategies side by side: the paper's Tables 3 and 4.

use super::words::{count, milliseconds, verdict_word};
use crate::check::Verdict;
use crate::method::generalize::{Operator, Strategy};
use crate::ui::markup::{Line, Markup, Role, width};
use std::time::Duration;

/// The columns of a cell, with the space before it.
const CELL: usize = 6;
const NO_ANSWER: &str = "∞";

/// One strategy on one goal.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub(crate) strategy: Strategy,
    pub(crate) verdict: Verdict,
    /// The definitions and the time of Phase 1, if it ended.
    pub(crate) specialized: Option<(usize, Duration)>,
    pub(crate) total: Duration,
}

/// One goal. All rows have the same strategies, with each firing relation's together.
pub(crate) struct Row {
    pub(crate) name: String,
    pub(crate) cells: Vec<Cell>,
}

/// What one table reports.
struct Measure {
    title: &'static str,
    /// `None` where the phase did not end.
    of: fn(&Cell) -> Option<u128>,
    show: fn(u128) -> String,
}

const MEASURES: [Measure; 3] = [
    Measure {
        title: "Total time in ms (Table 3)",
        of: |cell| (cell.verdict != Verdict::Unknown).then_some(cell.total.as_micros()),
        show: time,
    },
    Measure {
        title: "Specialization time in ms (Table 4)",
        of: |cell| cell.specialized.map(|(_, time)| time.as_micros()),
        show: time,
    },
    Measure {
        title: "Definitions",
        of: |cell| cell.specialized.map(|(definitions, _)| definitions as u128),
        show: |definitions| definitions.to_string(),
    },
];

fn time(microseconds: u128) -> String {
    milliseconds(Duration::from_micros(microseconds.try_into().unwrap_or(u64::MAX)))
}

impl Measure {
    fn text(&self, cell: &Cell) -> String {
        (self.of)(cell).map_or(NO_ANSWER.into(), self.show)
    }
}

/// What follows the list of cells.
pub(crate) fn comparison(rows: &[Row]) -> Markup {
    let mut out = Markup::new();
    match rows {
        [] => {}
        [Row { cells, .. }] => {
            let decided = cells.iter().filter(|cell| cell.verdict != Verdict::Unknown).count();
            out.line(
                Line::new().dim(format!("Decided by {decided} of {}.", count(cells.len(), "run"))),
            );
        }
        [first, ..] => {
            out.blank();
            let mut start = 0;
            for group in first.cells.chunk_by(|a, b| a.strategy.firing == b.strategy.firing) {
                let table = Table::new(rows, start..start + group.len());
                MEASURES.iter().for_each(|measure| table.add(&mut out, measure));
                start += group.len();
            }
            let operators = Operator::ALL
                .iter()
                .filter(|o| first.cells.iter().any(|c| c.strategy.operator == **o));
            let legend: Vec<String> =
                operators.map(|o| format!("{}={}", initials(*o), o.name())).collect();
            out.text(Line::new().dim(format!(
                "{}. {NO_ANSWER} is no answer within the limits. A total covers the goals that have a figure in every column.",
                legend.join(", ")
            )));
        }
    }
    out
}

/// The cells one by one, a line each.
pub(crate) struct CellList {
    /// With one goal, its name heads the list. With more, each line starts with its own.
    only: Option<String>,
    margin: usize,
}

impl CellList {
    pub(crate) fn new(goals: &[&str]) -> CellList {
        let only = if let [only] = goals { Some(only.to_string()) } else { None };
        let widest = goals.iter().map(|goal| Line::from(*goal).width()).max().unwrap_or(0);
        let margin =
            if only.is_some() { 0 } else { (widest + 1).min(width().saturating_sub(58).max(8)) };
        CellList { only, margin }
    }

    pub(crate) fn header(&self) -> Markup {
        let name = Line::new().strong(self.only.as_deref().unwrap_or_default());
        let titles =
            if width() < 58 { ["ms", "spec", "defs"] } else { ["total ms", "spec. ms", "defs"] };
        self.row("", name, Line::new().dim("verdict"), titles.map(|title| Line::new().dim(title)))
    }

    pub(crate) fn line(&self, goal: &str, cell: &Cell) -> Markup {
        let figures = MEASURES.each_ref().map(|measure| Line::from(measure.text(cell)));
        self.row(goal, Line::new().name(cell.strategy), verdict_word(cell.verdict), figures)
    }

    fn row(&self, goal: &str, name: Line, verdict: Line, figures: [Line; 3]) -> Markup {
        let goal = Line::from(if self.margin > 0 { goal } else { "" });
        let start = goal.shortened(self.margin.saturating_sub(1)).padded(self.margin);
        let mut line = start.then(&name.shortened(21).padded(22)).then(&verdict.padded(7));
        let cell = if width() < 58 { CELL } else { 9 };
        for figure in figures.iter().rev() {
            line = line.plain(" ".repeat(cell.saturating_sub(figure.width()).max(1))).then(figure);
        }
        let mut out = Markup::new();
        out.line(line);
        out
    }
}

/// As in the paper: `WM` for WidenMax, `CHS` for CHSum.
fn initials(operator: Operator) -> String {
    format!("{operator:?}").replace("Ch", "CH").chars().filter(char::is_ascii_uppercase).collect()
}

/// The cells of one firing relation.
struct Table<'a> {
    rows: Vec<(&'a str, &'a [Cell])>,
    /// The columns for names.
    margin: usize,
}

impl<'a> Table<'a> {
    fn new(rows: &'a [Row], columns: std::ops::Range<usize>) -> Table<'a> {
        let widest =
            rows.iter().map(|row| Line::from(row.name.as_str()).width()).max().unwrap_or(0);
        let room = width().saturating_sub(CELL * (columns.len() + 1)).max(12);
        let rows = rows.iter().map(|row| (row.name.as_str(), &row.cells[columns.clone()]));
        Table { rows: rows.collect(), margin: widest.max(16).min(room) }
    }

    fn line(&self, name: &str, role: Role, cells: impl Iterator<Item = String>) -> Line {
        let name = Line::new().with(role, name).shortened(self.margin).padded(self.margin);
        cells.fold(name, |line, text| {
            let role = if text == NO_ANSWER { Role::Warning } else { role };
            line.with(role, format!(" {text:>width$}", width = CELL - 1))
        })
    }

    fn add(&self, out: &mut Markup, measure: &Measure) {
        let (first, has_verdicts) = (self.rows[0].1, measure.title == MEASURES[0].title);
        let firing = first[0].strategy.firing.name();
        out.line(Line::new().strong(measure.title).plain(format!(", firing {firing}")));
        out.line(self.line(
            "",
            Role::Dim,
            first.iter().map(|cell| initials(cell.strategy.operator)),
        ));
        for (name, cells) in &self.rows {
            let line = self.line(name, Role::Plain, cells.iter().map(|cell| measure.text(cell)));
            // Strategies that decide a goal agree; if they ever did not, the line would show it.
            let found = [Verdict::Holds, Verdict::Fails].into_iter();
            let found =
                found.filter(|v| has_verdicts && cells.iter().any(|cell| cell.verdict == *v));
            out.line(
                found.fold(line, |line, verdict| line.plain(' ').then(&verdict_word(verdict))),
            );
        }
        let column = |index: usize| self.rows.iter().map(move |row| (measure.of)(&row.1[index]));
        let ended = (0..first.len()).map(|index| column(index).flatten().count().to_string());
        let label = if has_verdicts { "decided" } else { "specialized" };
        out.line(self.line(&format!("{label} of {}", self.rows.len()), Role::Strong, ended));
        let is_full = |cells: &&[Cell]| cells.iter().all(|cell| (measure.of)(cell).is_some());
        let full: Vec<&[Cell]> = self.rows.iter().map(|row| row.1).filter(is_full).collect();
        let total =
            |index: usize| full.iter().filter_map(|cells| (measure.of)(&cells[index])).sum();
        let totals = (0..first.len()).map(total).map(measure.show);
        out.line(self.line(&format!("total over {}", full.len()), Role::Strong, totals)).blank();
    }
}
