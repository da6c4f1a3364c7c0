//! `:save`, and the record of the session that it writes.

use super::Repl;
use super::commands;
use super::input::Entry;
use super::program::path;
use crate::language::program::print;
use crate::ui::markup::Line;
use crate::ui::render::count;
use crate::ui::terminal::console::{self, Result, refuse};
use crate::ui::terminal::files;
use std::path::PathBuf;

/// The commands that have no place in a script that replays.
const UNSAVED: [&str; 5] = ["save", "tutorial", "help", "all", "quit"];

/// An entry as a line of a script, with the whole name of its command.
pub(super) fn line_of(entry: &Entry) -> Option<String> {
    match entry {
        Entry::Command(line) => {
            let (word, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
            let name = commands::find(word.trim_end_matches('.')).ok()?.name;
            (!UNSAVED.contains(&name)).then(|| format!(":{name} {argument}").trim_end().into())
        }
        Entry::Clause(text) => Some(text.clone()),
        Entry::Query(text) => Some(format!("{}.", text.strip_suffix('.').unwrap_or(text))),
        Entry::More => None,
    }
}

impl Repl {
    /// What the command line has set, as commands.
    pub(super) fn record_start(&mut self, files: &[PathBuf]) {
        let settings = self.chosen_settings().map(|(name, value)| format!(":set {name} {value}"));
        self.record = settings.collect();
        for (index, file) in files.iter().enumerate() {
            self.record.push(match index == 0 || file.extension().is_some_and(|e| e == "xml") {
                true => format!(":load {}", file.display()),
                false => format!(":- include({}).", print::atom(&file.to_string_lossy())),
            });
        }
    }

    /// A replay could not stop where the clock or the user did, so such a line becomes a comment.
    pub(super) fn record_line(&mut self, line: String, was_stopped: bool) {
        let is_load = line.starts_with(":load") || line.starts_with(":reload");
        self.record.push(if was_stopped {
            format!("% stopped: {}", line.replace('\n', " "))
        } else {
            line
        });
        if is_load && self.flags.integers {
            self.record.push(":- integers.".into());
        }
    }

    pub(super) fn save(&mut self, file: &str) -> Result {
        if file.is_empty() {
            return refuse("`:save` needs a file", "for example, `:save session.txt`");
        }
        let (path, text) = (path(file), self.record.iter().map(|line| format!("{line}\n")));
        files::write(&path, &text.collect::<String>(), &self.session)?;
        let line = Line::from(format!("Wrote {} to ", count(self.record.len(), "command")));
        console::show(line.name(path.display()).plain('.'))?;
        self.hint(&format!("`kripq < {file}` replays them."))
    }
}
