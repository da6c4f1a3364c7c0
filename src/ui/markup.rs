//! Text for a terminal, tagged by role, so that layout is apart from colour.

use crate::language::rules::ClauseText;
use colored::Colorize;
use std::fmt::Display;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The columns of output that does not go to a terminal.
pub(crate) const WIDTH: usize = 80;

thread_local! {
    static COLUMNS: std::cell::Cell<usize> = const { std::cell::Cell::new(WIDTH) };
}

/// The columns that output may fill.
pub(crate) fn width() -> usize {
    COLUMNS.get()
}

/// Below 40 columns no clause can be laid out, and above 120 prose is hard to follow.
pub(crate) fn set_width(columns: usize) {
    COLUMNS.set(columns.clamp(40, 120));
}

pub(crate) fn at_usual_width<T>(work: impl FnOnce() -> T) -> T {
    let columns = COLUMNS.replace(WIDTH);
    let result = work();
    COLUMNS.set(columns);
    result
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Plain,
    Strong,
    Dim,
    Good,
    Bad,
    Warning,
    Name,
    /// Terms and constraints. They wrap between goals if they can, and never within quotes.
    Code,
    /// Code that a rule is about to work on.
    Selected,
    /// Code that a rule has produced.
    Changed,
}

impl Role {
    fn is_code(self) -> bool {
        matches!(self, Role::Code | Role::Selected | Role::Changed)
    }

    pub(crate) fn paint(self, text: &str) -> String {
        match self {
            Role::Plain | Role::Code => text.normal(),
            Role::Strong => text.bold(),
            Role::Dim => text.dimmed(),
            Role::Good => text.green().bold(),
            Role::Bad => text.red().bold(),
            Role::Warning => text.yellow(),
            Role::Name => text.cyan(),
            Role::Selected => text.magenta().bold(),
            Role::Changed => text.green(),
        }
        .to_string()
    }
}

/// Pieces of text without a line break: `Line::new().strong("prop").plain(": ").good("holds")`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Line(Vec<(Role, String)>);

macro_rules! builders {
    ($($name:ident: $role:ident),*) => {
        $(pub(crate) fn $name(self, text: impl Display) -> Line {
            self.with(Role::$role, text)
        })*
    };
}

impl Line {
    pub(crate) fn new() -> Line {
        Line::default()
    }

    builders!(plain: Plain, strong: Strong, dim: Dim, good: Good, bad: Bad, name: Name, code: Code);

    pub(crate) fn with(mut self, role: Role, text: impl Display) -> Line {
        text.to_string().chars().for_each(|c| self.push(role, c));
        self
    }

    /// A control character in a user's text must not reach the terminal.
    fn push(&mut self, role: Role, c: char) {
        let c = match c {
            '\t' | '\n' | '\r' => ' ',
            c if c.is_control() => char::REPLACEMENT_CHARACTER,
            c => c,
        };
        match self.0.last_mut() {
            Some((last, text)) if *last == role => text.push(c),
            _ => self.0.push((role, c.into())),
        }
    }

    pub(crate) fn then(self, other: &Line) -> Line {
        other.0.iter().fold(self, |line, (role, text)| line.with(*role, text))
    }

    pub(crate) fn pieces(&self) -> &[(Role, String)] {
        &self.0
    }

    pub(crate) fn width(&self) -> usize {
        self.0.iter().map(|piece| piece.1.width()).sum()
    }

    /// Filled with spaces up to a column.
    pub(crate) fn padded(self, width: usize) -> Line {
        let missing = width.saturating_sub(self.width());
        self.plain(" ".repeat(missing))
    }

    /// Cut to a width, with `…` for what is left out.
    pub(crate) fn shortened(self, width: usize) -> Line {
        if self.width() <= width {
            return self;
        }
        let cells = self.cells();
        Line::of(&cells[..fitting(&cells, width.saturating_sub(1))]).dim('…')
    }

    /// The clause, with a role for each goal. The constraints count as goals, and come first.
    pub(crate) fn clause(clause: &ClauseText, braces: bool, role: impl Fn(usize) -> Role) -> Line {
        let joint = |index| if index == 0 { " :- " } else { ", " };
        let goals = clause.goals(braces).into_iter().enumerate();
        let head = Line::new().code(&clause.head);
        goals.fold(head, |line, (i, goal)| line.code(joint(i)).with(role(i), goal)).code('.')
    }

    /// The words and goals, without the spaces between them: where a line breaks best.
    pub(crate) fn chunks(&self) -> Vec<Line> {
        let cells = self.cells();
        let mut costs = break_costs(&cells).into_iter();
        cells.split(|_| costs.next() == Some(Some(0))).map(Line::of).collect()
    }

    fn cells(&self) -> Vec<Cell> {
        self.0.iter().flat_map(|(role, text)| text.chars().map(|c| (*role, c))).collect()
    }

    fn of(cells: &[Cell]) -> Line {
        let mut line = Line::new();
        cells.iter().for_each(|(role, c)| line.push(*role, *c));
        line
    }

    fn render(&self, paint: impl Fn(Role, &str) -> String) -> String {
        let mut cells = self.cells();
        cells.truncate(cells.iter().rposition(|cell| cell.1 != ' ').map_or(0, |last| last + 1));
        Line::of(&cells).0.iter().map(|(role, text)| paint(*role, text)).collect::<String>() + "\n"
    }
}

impl From<&str> for Line {
    fn from(text: &str) -> Line {
        Line::new().plain(text)
    }
}

impl From<String> for Line {
    fn from(text: String) -> Line {
        Line::new().plain(text)
    }
}

type Cell = (Role, char);

/// How many of the cells fit in so many columns.
fn fitting(cells: &[Cell], room: usize) -> usize {
    let mut used = 0;
    let fits = |cell: &&Cell| {
        used += cell.1.width().unwrap_or(0);
        used <= room
    };
    cells.iter().take_while(fits).count()
}

/// For each cell where a line may break, how much harm that does: none between words or goals,
/// and more the deeper it is in a term.
fn break_costs(cells: &[Cell]) -> Vec<Option<usize>> {
    let (mut depth, mut is_quoted, mut is_escaped) = (0usize, false, false);
    let cost = |(index, &(role, c)): (usize, &Cell)| {
        if !role.is_code() {
            return (c == ' ').then_some(0);
        }
        let before = |back: usize| index.checked_sub(back).map(|at| cells[at].1);
        match c {
            // A numeric escape, such as `\x1b\`, ends in a backslash of its own.
            'x' if is_escaped && before(1) == Some('\\') => {}
            c if is_escaped && before(1) != Some('\\') => is_escaped = c.is_ascii_hexdigit(),
            _ if is_escaped => is_escaped = false,
            '\\' if is_quoted => is_escaped = true,
            '\'' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            ' ' => {
                let ends_goal =
                    matches!((before(2), before(1)), (_, Some(',' | ';')) | (Some(':'), Some('-')));
                return Some(2 * depth + usize::from(!ends_goal));
            }
            _ => {}
        }
        None
    };
    cells.iter().enumerate().map(cost).collect()
}

/// Where the first line ends. A word that is longer than the room stays whole.
fn first_break(cells: &[Cell], costs: &[Option<usize>], room: usize) -> usize {
    let fit = fitting(cells, room);
    if fit == cells.len() {
        return fit;
    }
    // A break within a term is not worth a nearly empty line.
    let rank = |at: usize| costs[at].map(|cost| ((cost > 0 && at < fit / 3, cost), at));
    let best = (1..=fit).rev().filter_map(rank).min_by_key(|entry| entry.0).map(|entry| entry.1);
    best.or_else(|| (fit.max(1)..cells.len()).find(|at| costs[*at].is_some()))
        .unwrap_or(cells.len())
}

/// Lines of output.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Markup(Vec<Line>);

impl Markup {
    pub(crate) fn new() -> Markup {
        Markup::default()
    }

    /// A clause that reads back as it is printed. With `braces`, as `library(clpq)` wants it.
    pub(crate) fn clause(clause: &ClauseText, braces: bool) -> Markup {
        let mut markup = Markup::new();
        markup.code("", Line::clause(clause, braces, |_| Role::Code));
        markup
    }

    /// Adds a line as it is.
    pub(crate) fn line(&mut self, line: impl Into<Line>) -> &mut Markup {
        self.0.push(line.into());
        self
    }

    pub(crate) fn blank(&mut self) -> &mut Markup {
        self.line(Line::new())
    }

    /// Adds a paragraph, wrapped.
    pub(crate) fn text(&mut self, text: impl Into<Line>) -> &mut Markup {
        self.item("", text)
    }

    /// Adds a paragraph that is wrapped to the right of its label.
    pub(crate) fn item(&mut self, label: impl Into<Line>, text: impl Into<Line>) -> &mut Markup {
        let label = label.into();
        self.wrap(&label, &Line::new().padded(label.width()), &text.into())
    }

    /// Adds a clause to the right of its label, with further lines indented.
    pub(crate) fn code(&mut self, label: impl Into<Line>, clause: Line) -> &mut Markup {
        let label = label.into();
        self.wrap(&label, &Line::new().padded(label.width() + 4), &clause)
    }

    /// Adds `text`, wrapped, with `first` before its first line and `rest` before each other.
    pub(crate) fn wrap(&mut self, first: &Line, rest: &Line, text: &Line) -> &mut Markup {
        let cells = text.cells();
        let costs = break_costs(&cells);
        let (mut start, mut prefix) = (0, first);
        loop {
            let room = width().saturating_sub(prefix.width());
            let end = start + first_break(&cells[start..], &costs[start..], room);
            self.0.push(prefix.clone().then(&Line::of(&cells[start..end])));
            (start, prefix) = (end + costs[end..].iter().map_while(|cost| *cost).count(), rest);
            if start == cells.len() {
                return self;
            }
        }
    }

    /// Sets `note` against the right margin: on the last line if there is room, else on a line
    /// of its own that starts with `prefix`.
    pub(crate) fn aside(&mut self, prefix: &Line, note: &Line) -> &mut Markup {
        let column = width().saturating_sub(note.width());
        match self.0.last_mut() {
            _ if note.width() == 0 => self,
            Some(last) if last.width() + 2 <= column => {
                *last = last.clone().padded(column).then(note);
                self
            }
            _ => self.wrap(&prefix.clone().padded(column), prefix, note),
        }
    }

    /// With `^` under what is selected and `~` under what has changed, to show without colour.
    pub(crate) fn underlined(self) -> Markup {
        let mark = |marks: Line, (role, text): &(Role, String)| match role {
            Role::Selected => marks.with(*role, "^".repeat(text.width())),
            Role::Changed => marks.with(*role, "~".repeat(text.width())),
            _ => marks.plain(" ".repeat(text.width())),
        };
        let with_marks = |line: Line| {
            let marks = line.0.iter().fold(Line::new(), mark);
            let is_marked = marks.0.iter().any(|piece| piece.0 != Role::Plain);
            [line].into_iter().chain(is_marked.then_some(marks))
        };
        Markup(self.0.into_iter().flat_map(with_marks).collect())
    }

    pub(crate) fn append(&mut self, other: Markup) -> &mut Markup {
        self.0.extend(other.0);
        self
    }

    pub(crate) fn lines(&self) -> &[Line] {
        &self.0
    }

    /// At most so many lines, then how many are left out, and the `hint` on how to see them.
    pub(crate) fn cut(mut self, lines: usize, hint: &str) -> Markup {
        let more = self.0.len().saturating_sub(lines);
        // The note would take the place of a single line.
        if more > 1 {
            self.0.truncate(lines);
            self.text(Line::new().dim(format!("… {more} more lines. {hint}")));
        }
        self
    }

    /// Each line ends in a line break.
    pub(crate) fn plain(&self) -> String {
        self.0.iter().map(|line| line.render(|_, text| text.into())).collect()
    }

    /// As [`Markup::plain`], in colour unless `NO_COLOR` or an override forbids it.
    pub(crate) fn coloured(&self) -> String {
        self.0.iter().map(|line| line.render(Role::paint)).collect()
    }
}

/// The line as a paragraph, wrapped.
impl From<Line> for Markup {
    fn from(line: Line) -> Markup {
        let mut markup = Markup::new();
        markup.text(line);
        markup
    }
}
