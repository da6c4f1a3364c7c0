//! Text with a little Markdown, as the help and the lessons are written.

use crate::ui::markup::{Line, Markup, Role};
use crate::ui::terminal::console;

/// Markdown's code and strong emphasis, as roles. Without colour, code keeps its quotes.
pub(super) fn prose(text: &str) -> Line {
    let quote = if console::is_coloured() { "" } else { "`" };
    let emphasis = |line: Line, (index, part): (usize, &str)| {
        line.with(if index % 2 == 1 { Role::Strong } else { Role::Plain }, part)
    };
    text.split('`').enumerate().fold(Line::new(), |line, (index, part)| match index % 2 {
        1 => line.name(format!("{quote}{part}{quote}")),
        _ => part.split("**").enumerate().fold(line, emphasis),
    })
}

/// Clauses that are text already, each line after `indent`.
pub(super) fn code(indent: &str, text: &str) -> Markup {
    let mut out = Markup::new();
    text.lines().for_each(|line| _ = out.code(indent, Line::new().code(line)));
    out
}
