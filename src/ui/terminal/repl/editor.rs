//! The line editor: history, completion, colours, and the key that asks for another answer.

use super::history;
use crate::ui::markup::Role;
use crate::ui::render;
use crate::ui::terminal::console::{self, Failure, Result};
use rustyline::completion::{Completer, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::Validator;
use rustyline::{
    Cmd, CompletionType, ConditionalEventHandler, Config, Context, Event, EventContext,
    EventHandler, KeyCode, KeyEvent, Modifiers, RepeatCount,
};
use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const HISTORY_LINES: usize = 1000;

/// What the user did at a prompt.
pub(super) enum Typed {
    Line(String),
    Interrupt,
    End,
}

/// Where the word that ends a line starts, and what it may become.
type Complete = dyn Fn(&str) -> (usize, Vec<Pair>);

/// What the editor needs to know of the commands and the program.
pub(super) struct Assistance {
    pub(super) complete: Box<Complete>,
    pub(super) takes_file: fn(&str) -> bool,
}

pub(super) struct Editor {
    editor: rustyline::Editor<Helper, FileHistory>,
    history: Option<PathBuf>,
}

impl Editor {
    pub(super) fn new() -> Result<Editor> {
        let config = Config::builder().completion_type(CompletionType::List);
        let config = config.max_history_size(HISTORY_LINES).map_err(lost)?.build();
        let mut editor = rustyline::Editor::with_config(config).map_err(lost)?;
        let history = history::path();
        for path in history.iter() {
            history::mend(path);
            _ = editor.load_history(path);
        }
        Ok(Editor { editor, history })
    }

    /// Reads a line. While it is empty, the `proposal` for what Enter will do stands in it, dim.
    pub(super) fn read(
        &mut self,
        prompt: &str,
        proposal: Option<&str>,
        words: Assistance,
    ) -> Result<Typed> {
        let ghost = proposal.map(|proposal| format!("{}   (Enter)", proposal.trim_end()));
        self.editor.set_helper(Some(Helper { words, ghost }));
        match self.editor.readline(&(prompt, Role::Strong.paint(prompt))) {
            Ok(line) => {
                // The screen should show what ran.
                if let Some(proposal) = proposal.filter(|_| line.trim().is_empty()) {
                    rewrite_line(&Role::Strong.paint(&format!("{prompt}{proposal}")))?;
                }
                Ok(Typed::Line(line))
            }
            Err(ReadlineError::Interrupted) => Ok(Typed::Interrupt),
            Err(ReadlineError::Eof) => Ok(Typed::End),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                console::refuse("that line is not UTF-8", "set the terminal's encoding to UTF-8")
            }
            Err(error) => Err(lost(error)),
        }
    }

    pub(super) fn remember(&mut self, entry: &str) {
        if self.editor.add_history_entry(entry.trim()).is_ok_and(|is_new| is_new) {
            // Another program may have written to the file meanwhile.
            for path in self.history.iter() {
                history::mend(path);
                _ = self.editor.append_history(path);
            }
        }
    }

    /// Shows the last line of an answer and waits for one key. True if it asks for more.
    pub(super) fn wants_more(&mut self, answer: &str) -> Result<bool> {
        let key = OneKey::default();
        self.editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(key.clone())));
        self.editor.set_helper(Some(Helper {
            words: Assistance { complete: Box::new(|_| (0, Vec::new())), takes_file: |_| false },
            ghost: Some("(; for more)".into()),
        }));
        let line = self.editor.readline(&format!("{answer} "));
        self.editor.unbind_sequence(Event::Any);
        if !key.was_pressed.load(Relaxed) {
            // A dumb terminal reads whole lines.
            return Ok(line.is_ok_and(|line| line.trim() == ";"));
        }
        let wants_more = key.wants_more.load(Relaxed);
        let end = if wants_more { " ;" } else { "." };
        rewrite_line(&format!("{answer}{end}"))?;
        Ok(wants_more)
    }
}

/// Replaces the line that was just entered, where the terminal allows that.
fn rewrite_line(text: &str) -> Result {
    let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    match is_dumb || !std::io::IsTerminal::is_terminal(&std::io::stdout()) {
        true => Ok(()),
        false => console::write(&format!("\x1b[A\r{text}\x1b[K\n")),
    }
}

fn lost(error: ReadlineError) -> Failure {
    Failure::Output(std::io::Error::other(error))
}

/// Ends the line at the first key.
#[derive(Clone, Default)]
struct OneKey {
    was_pressed: Arc<AtomicBool>,
    wants_more: Arc<AtomicBool>,
}

impl ConditionalEventHandler for OneKey {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, _: &EventContext) -> Option<Cmd> {
        let KeyEvent(code, modifiers) = event.get(0)?;
        let is_more = matches!(code, KeyCode::Char(';' | ' ' | 'n') | KeyCode::Tab);
        self.was_pressed.store(true, Relaxed);
        self.wants_more.store(is_more && *modifiers == Modifiers::NONE, Relaxed);
        Some(Cmd::AcceptLine)
    }
}

struct Helper {
    words: Assistance,
    ghost: Option<String>,
}

impl rustyline::Helper for Helper {}

impl Validator for Helper {}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        Ok((self.words.complete)(&line[..at]))
    }
}

/// Dim text that the right arrow does not take into the line.
struct Ghost(String);

impl rustyline::hint::Hint for Ghost {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Helper {
    type Hint = Ghost;

    fn hint(&self, line: &str, _: usize, _: &Context) -> Option<Ghost> {
        self.ghost.clone().filter(|_| line.is_empty()).map(Ghost)
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let is_command = line.starts_with(':') && !line.starts_with(":-");
        let end = if is_command { line.find(' ').unwrap_or(line.len()) } else { 0 };
        let (command, rest) = line.split_at(end);
        let pieces = match is_command && (self.words.takes_file)(&command[1..]) {
            true => vec![(Role::Plain, rest)],
            false => render::highlighted(rest),
        };
        let pieces = [(Role::Strong, command)].into_iter().chain(pieces);
        pieces.filter(|piece| !piece.1.is_empty()).map(|(role, text)| role.paint(text)).collect()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        Role::Dim.paint(hint).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor && console::is_coloured()
    }
}
