//! Standard output and standard error, and the ways in which a command can fail.

use crate::base::budget::Stop;
use crate::base::diagnostic::Diagnostic;
use crate::language::program::Halt;
use crate::session::Error;
use crate::ui::markup::{self, Markup};
use crate::ui::render;
use std::cell::Cell;
use std::io::{self, IsTerminal, Write};

/// Why a command did not do its work.
#[derive(Debug)]
pub(super) enum Failure {
    Session(Error),
    /// A computation stopped at a limit, and the user has been told.
    Reported,
    /// Standard output is gone, so the program must end.
    Output(io::Error),
}

pub(super) type Result<T = ()> = std::result::Result<T, Failure>;

macro_rules! session_failures {
    ($($source:ty),*) => {
        $(impl From<$source> for Failure {
            fn from(error: $source) -> Failure {
                Failure::Session(error.into())
            }
        })*
    };
}

session_failures!(Error, Diagnostic, Vec<Diagnostic>, Stop, Halt);

/// A refusal, with what to do instead.
pub(super) fn refuse<T>(message: impl ToString, help: impl ToString) -> Result<T> {
    Err(Diagnostic::error(message).help(help).into())
}

/// Whether standard output is a terminal, and `NO_COLOR` and the like allow colour.
pub(super) fn is_coloured() -> bool {
    colored::control::SHOULD_COLORIZE.should_colorize()
}

/// Lays output out for the window as it is now, if output goes to one.
pub(super) fn fit_to_terminal() {
    if let Some((columns, _)) = terminal_size::terminal_size_of(io::stdout()) {
        markup::set_width(columns.0.into());
    }
}

thread_local! {
    static IS_SILENT: Cell<bool> = const { Cell::new(false) };
}

/// Does the work without its output and its warnings.
pub(super) fn in_silence<T>(work: impl FnOnce() -> T) -> T {
    let was_silent = IS_SILENT.replace(true);
    let result = work();
    IS_SILENT.set(was_silent);
    result
}

pub(super) fn write(text: &str) -> Result {
    if IS_SILENT.get() {
        return Ok(());
    }
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()).map_err(Failure::Output)
}

pub(super) fn show(markup: impl Into<Markup>) -> Result {
    write(&markup.into().coloured())
}

/// Writes to standard error. If that is gone, there is no one left to tell.
pub(super) fn report<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    for diagnostic in diagnostics.into_iter().filter(|_| !IS_SILENT.get()) {
        let is_painted = io::stderr().is_terminal() && is_coloured();
        _ = io::stderr().write_all(render::diagnostic(diagnostic, is_painted).as_bytes());
    }
}

pub(super) fn report_error(error: &Error) {
    match error {
        Error::Input(diagnostics) => report(diagnostics),
        Error::Stopped(stop) => report([&stopped(*stop)]),
    }
}

fn stopped(stop: Stop) -> Diagnostic {
    let help = match stop {
        Stop::Timeout => {
            Some("`--timeout`, or `:set timeout` at the prompt, allows more seconds".into())
        }
        Stop::Memory => Some("`--memory`, or `:set memory` at the prompt, allows more".into()),
        _ => None,
    };
    Diagnostic { help, ..Diagnostic::warning(format!("stopped: {stop}")) }
}
