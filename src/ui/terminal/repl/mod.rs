//! The REPL: its state, and how it shows things. Each other file adds some commands.

mod commands;
mod complete;
mod constraints;
mod editor;
mod exercises;
mod export;
mod help;
mod history;
mod input;
mod inspect;
mod lessons;
mod open;
mod plain;
mod program;
mod prose;
mod proving;
mod queries;
mod run;
mod save;
mod settings;
mod state;
mod steering;
mod stepping;
mod tutorial;
mod why;

pub(super) use run::run;

use super::console::{self, Failure, Result};
use super::flags::Flags;
use super::status::Status;
use crate::method::derivation::Phase;
use crate::session::{Error, Report, Session};
use crate::ui::markup::{Line, Markup};
use editor::Editor;
use state::{Open, OpenQuery, Plain, Tutorial};
use std::path::PathBuf;

/// At a terminal, longer output is cut.
const PAGE: usize = 40;

#[derive(Default)]
struct Repl {
    session: Session,
    flags: Flags,
    /// What `:reload` reads.
    files: Vec<PathBuf>,
    /// The derivation that is open to stepping and inspection.
    open: Option<Open>,
    /// An evaluation of the program as it was written. While there is one, `:model` shows it.
    plain: Option<Plain>,
    /// The verdict on the current goal, if it has been checked.
    report: Option<Report>,
    query: Option<OpenQuery>,
    /// The last output that was cut, whole.
    uncut: Option<Markup>,
    /// What Enter does.
    repeat: Option<String>,
    lesson: Option<Tutorial>,
    /// What `:save` writes.
    record: Vec<String>,
    /// `None` in a script.
    editor: Option<Editor>,
    /// The worst that has happened, which a script ends with.
    status: Status,
    is_over: bool,
}

impl Repl {
    /// Reports a failure that the REPL outlives.
    fn settle<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        match result {
            Ok(value) => return Ok(Some(value)),
            Err(Failure::Session(error)) => {
                self.status = self.status.max(self.status_after(&error));
                console::report_error(&error);
            }
            Err(Failure::Reported) => {}
            Err(failure @ Failure::Output(_)) => return Err(failure),
        }
        Ok(None)
    }

    /// A limit counts where it leaves Phase 1 unfinished, as for `kripq specialize`.
    fn status_after(&self, error: &Error) -> Status {
        let phase = self.open.as_ref().and_then(|open| open.derivation.phase());
        match error {
            Error::Input(_) => Status::BadInput,
            _ if phase == Some(Phase::Specialize) && self.plain.is_none() => Status::Unknown,
            _ => Status::Success,
        }
    }

    /// Shows output that may be long.
    fn page(&mut self, markup: Markup) -> Result {
        if self.editor.is_none() || markup.lines().len() <= PAGE {
            return console::show(markup);
        }
        self.uncut = Some(markup.clone());
        console::show(markup.cut(PAGE, ":all shows them."))
    }

    /// Suggests what to look at next, unless a script or a lesson is deciding that.
    fn hint(&self, text: &str) -> Result {
        let is_wanted = self.editor.is_some() && self.lesson.is_none();
        if is_wanted { console::show(Line::new().dim(text.replace('`', ""))) } else { Ok(()) }
    }

    fn all(&mut self, _: &str) -> Result {
        console::show(self.uncut.clone().unwrap_or_else(|| Line::from("No output was cut.").into()))
    }

    fn quit(&mut self, _: &str) -> Result {
        self.is_over = true;
        Ok(())
    }
}
