//! `:help`, from the table of commands.

use super::Repl;
use super::commands::{self, Command, GROUPS};
use super::prose::prose;
use crate::ui::markup::{Line, Markup, width};
use crate::ui::terminal::console::{self, Result};

const COLUMN: usize = 29;

fn synopsis(command: &Command) -> Line {
    Line::new().name(format!(":{}", command.name)).plain(format!(" {}", command.usage))
}

fn overview() -> Markup {
    let mut out = Markup::new();
    let row = |out: &mut Markup, label: Line, text: &str| {
        let label = Line::from("  ").then(&label);
        match width() < 2 * COLUMN || label.width() >= COLUMN {
            true => out
                .line(label)
                .item(" ".repeat(if width() < 2 * COLUMN { 6 } else { COLUMN }), text),
            false => out.item(label.padded(COLUMN), text),
        };
    };
    for (heading, commands) in GROUPS {
        out.line(Line::new().strong(heading));
        commands.iter().for_each(|command| row(&mut out, synopsis(command), command.summary));
    }
    out.line(Line::new().strong("Without a colon"));
    row(&mut out, Line::new().name("Goal."), "Run a query; ; asks for another answer");
    row(&mut out, Line::new().name("Head :- Body."), "Add a rule");
    out.blank().text("Tab completes. Ctrl-C stops a computation and keeps its state.");
    out
}

fn page(command: &Command) -> Markup {
    let mut out = Markup::new();
    out.line(synopsis(command))
        .item("  ", prose(&format!("{}. {}", command.summary, command.detail)));
    out.blank().line("Example");
    for line in command.example {
        out.line(Line::from("  ").name(line));
    }
    out
}

impl Repl {
    pub(super) fn help(&mut self, name: &str) -> Result {
        console::show(match name {
            "" => overview(),
            name => page(commands::find(name.trim_start_matches(':'))?),
        })
    }
}
