//! The loops that read a terminal or a script, and run what they read.

use super::Repl;
use super::commands::{self, Argument};
use super::editor::{Assistance, Editor, Typed};
use super::input::{self, Entry, Splitter};
use super::prose::prose;
use super::save::line_of;
use crate::session::Error;
use crate::ui::markup::{self, Line};
use crate::ui::terminal::console::{self, Failure, Result, refuse};
use crate::ui::terminal::flags::Flags;
use crate::ui::terminal::status::Status;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

const PROMPT: &str = "kripq> ";
const CONTINUATION: &str = "  ...> ";

pub(crate) fn run(files: Vec<PathBuf>, flags: Flags) -> Result<Status> {
    let mut repl = Repl { flags, ..Repl::default() };
    repl.flags.apply(&mut repl.session.settings);
    if io::stdin().is_terminal() {
        repl.greet()?;
    } else {
        colored::control::set_override(false);
    }
    repl.record_start(&files);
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
        console::show(prose(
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
            self.session.settings.interrupt.clear();
            let prepared = self.prepare_lesson(&text);
            self.settle(prepared)?;
            let has_worked = self.run_entries(entries)?;
            self.session.settings.interrupt.clear();
            let followed =
                finished.map_or(Ok(()), |line| self.follow_lesson(line.trim(), has_worked));
            self.settle(followed)?;
        }
        Ok(())
    }

    /// What an empty line stands for.
    fn proposal(&self) -> Option<String> {
        self.lesson_proposal().map(String::from).or_else(|| self.repeat.clone())
    }

    fn read(&mut self, is_waiting: bool, proposal: Option<&str>) -> Result<Typed> {
        let words = self.vocabulary();
        let words = Assistance {
            complete: Box::new(move |line| words.complete(line)),
            takes_file: commands::takes_file,
        };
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
        self.run_entries(Ok(splitter.finish())).map(drop)
    }

    /// True if none of them was refused.
    fn run_entries(&mut self, entries: Result<Vec<Entry>>) -> Result<bool> {
        self.session.settings.interrupt.clear();
        let Some(entries) = self.settle(entries)? else { return Ok(false) };
        let mut has_worked = true;
        for entry in entries {
            if self.is_over || self.session.settings.interrupt.is_raised() {
                break;
            }
            let result = self.run_entry(entry);
            has_worked &= !matches!(result, Err(Failure::Session(Error::Input(_))));
            self.settle(result)?;
        }
        Ok(has_worked)
    }

    /// Runs a line of a lesson.
    pub(super) fn run_line(&mut self, line: &str) -> Result {
        Splitter::default()
            .push(line.as_bytes())?
            .into_iter()
            .try_for_each(|entry| self.run_entry(entry))
    }

    fn run_entry(&mut self, entry: Entry) -> Result {
        let line = line_of(&entry);
        let result = match entry {
            Entry::Command(line) => self.run_command(&line),
            Entry::Clause(text) => self.add_clauses(&text),
            Entry::Query(text) => self.query(&text),
            Entry::More => self.more(),
        };
        if let Some(line) =
            line.filter(|_| !matches!(result, Err(Failure::Session(Error::Input(_)))))
        {
            self.record_line(line, result.is_err() || self.session.settings.interrupt.is_raised());
        }
        result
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
}
