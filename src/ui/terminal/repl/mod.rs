//! The REPL: its state, and the loops that read a terminal or a script.

mod commands;
mod complete;
mod constraints;
mod editor;
mod export;
mod help;
mod history;
mod input;
mod inspect;
mod open;
mod plain;
mod program;
mod proving;
mod queries;
mod settings;
mod steering;
mod stepping;
mod tutorial;
mod why;

use super::Status;
use super::console::{self, Failure, Result, refuse};
use super::flags::Flags;
use crate::method::derivation::Phase;
use crate::session::{Error, Report, Session};
use crate::ui::markup::{self, Line, Markup};
use commands::Argument;
use editor::{Editor, Typed};
use input::{Entry, Splitter};
use std::io::{self, IsTerminal};
use std::path::PathBuf;

const PROMPT: &str = "kripq> ";
const CONTINUATION: &str = "  ...> ";
/// At a terminal, longer output is cut.
const PAGE: usize = 40;

#[derive(Default)]
struct Repl {
    session: Session,
    flags: Flags,
    /// What `:reload` reads.
    files: Vec<PathBuf>,
    /// The derivation that is open to stepping and inspection.
    open: Option<open::Open>,
    /// An evaluation of the program as it was written. While there is one, `:model` shows it.
    plain: Option<plain::Plain>,
    /// The verdict on the current goal, if it has been checked.
    report: Option<Report>,
    query: Option<queries::OpenQuery>,
    /// The last output that was cut, whole.
    uncut: Option<Markup>,
    /// What Enter does.
    repeat: Option<String>,
    lesson: Option<tutorial::Tutorial>,
    /// `None` in a script.
    editor: Option<Editor>,
    /// The worst that has happened, which a script ends with.
    status: Status,
    is_over: bool,
}

pub(super) fn run(files: Vec<PathBuf>, flags: Flags) -> Result<Status> {
    let mut repl = Repl { flags, ..Repl::default() };
    repl.flags.apply(&mut repl.session.settings);
    if io::stdin().is_terminal() {
        repl.greet()?;
    } else {
        colored::control::set_override(false);
    }
    if !files.is_empty() {
        let result = repl.load_files(files);
        repl.settle(result)?;
    }
    if repl.editor.is_some() {
        return repl.converse_with_user().map(|()| Status::Success);
    }
    repl.run_script()?;
    Ok(repl.status)
}

impl Repl {
    fn greet(&mut self) -> Result {
        self.editor = Some(Editor::new()?);
        console::fit_to_terminal();
        let interrupt = self.session.settings.interrupt.clone();
        // Without a handler Ctrl-C ends the program, which is no reason not to start.
        _ = ctrlc::set_handler(move || interrupt.raise());
        let name = Line::new().strong(concat!("kripq ", env!("CARGO_PKG_VERSION")));
        console::show(name.plain(": CLP(Q), and CTL model checking by program specialization"))?;
        console::show(help::prose(
            "`:tutorial` teaches the method, `:help` lists the commands, Ctrl-D leaves.",
        ))
    }

    fn converse_with_user(&mut self) -> Result {
        let (mut splitter, mut whole) = (Splitter::default(), String::new());
        while !self.is_over {
            let proposal = self.proposal().filter(|_| !splitter.is_waiting());
            let typed = self.read(splitter.is_waiting(), proposal.as_deref());
            let text = match self.settle(typed)? {
                Some(Typed::Line(line)) if line.trim().is_empty() => proposal.unwrap_or_default(),
                Some(Typed::Line(line)) => line,
                Some(Typed::End) => break,
                Some(Typed::Interrupt) | None => {
                    (splitter, whole) = Default::default();
                    continue;
                }
            };
            // An empty line ends a sentence whose full stop was forgotten.
            let entries = if text.is_empty() {
                Ok(splitter.finish())
            } else {
                splitter.push(text.as_bytes())
            };
            console::fit_to_terminal();
            whole.extend([&text, "\n"]);
            let finished = (!splitter.is_waiting()).then(|| std::mem::take(&mut whole));
            if let Some((editor, finished)) = self.editor.as_mut().zip(finished.as_ref()) {
                editor.remember(finished);
            }
            self.run_entries(entries)?;
            finished.map_or(Ok(()), |finished| self.follow_lesson(finished.trim()))?;
        }
        Ok(())
    }

    /// What an empty line stands for.
    fn proposal(&self) -> Option<String> {
        self.lesson.map(|lesson| lesson.command.into()).or_else(|| self.repeat.clone())
    }

    fn read(&mut self, is_waiting: bool, proposal: Option<&str>) -> Result<Typed> {
        let words = self.vocabulary();
        let prompt = if is_waiting { CONTINUATION } else { PROMPT };
        self.editor.as_mut().map_or(Ok(Typed::End), |editor| editor.read(prompt, proposal, words))
    }

    fn run_script(&mut self) -> Result {
        let (mut stdin, mut splitter) = (io::stdin().lock(), Splitter::default());
        while !self.is_over
            && let Some(Some(bytes)) = self.settle(input::read_script(&mut stdin))?
        {
            self.run_entries(splitter.push(&bytes))?;
        }
        self.run_entries(Ok(splitter.finish()))
    }

    fn run_entries(&mut self, entries: Result<Vec<Entry>>) -> Result {
        self.session.settings.interrupt.clear();
        for entry in self.settle(entries)?.unwrap_or_default() {
            if self.is_over || self.session.settings.interrupt.is_raised() {
                break;
            }
            let result = self.run_entry(entry);
            self.settle(result)?;
        }
        Ok(())
    }

    fn run_entry(&mut self, entry: Entry) -> Result {
        match entry {
            Entry::Command(line) => self.run_command(&line),
            Entry::Clause(text) => self.add_clauses(&text),
            Entry::Query(text) => self.query(&text),
            Entry::More => self.more(),
        }
    }

    fn run_command(&mut self, line: &str) -> Result {
        let (name, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let command = commands::find(name.trim_end_matches('.'))?;
        let argument = match command.argument {
            Argument::Program | Argument::File => argument,
            _ => input::without_comment(argument),
        };
        let argument = argument.trim();
        let argument = argument.strip_suffix('.').unwrap_or(argument).trim_end();
        if command.argument == Argument::None && !argument.is_empty() {
            let name = command.name;
            return refuse(format!("`:{name}` takes no argument"), format!("see `:help {name}`"));
        }
        // What goes into a file does not depend on the window.
        match command.argument {
            Argument::File => markup::at_usual_width(|| (command.run)(self, argument)),
            _ => (command.run)(self, argument),
        }
    }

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
