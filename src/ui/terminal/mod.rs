//! The `kripq` binary: the command line and the REPL.

mod args;
mod check;
mod compare;
mod console;
mod export;
mod files;
mod flags;
mod live;
mod loaded;
mod output;
mod query;
mod repl;
mod solve;
mod when;

use crate::base::diagnostic::Diagnostic;
use crate::check::Verdict;
use crate::session::Error;
use crate::ui::render;
use args::{Arguments, Command};
use clap::{CommandFactory, Parser};
use console::{Failure, Result};
use std::io::ErrorKind;
use std::path::Path;
use std::process::ExitCode;

/// What a shell reports of a program that wrote to a closed pipe.
const CLOSED_PIPE: u8 = 141;

/// How a run ended. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    #[default]
    Success,
    Unknown,
    Failure,
    BadInput,
}

impl Status {
    fn code(self) -> u8 {
        match self {
            Status::Success => 0,
            Status::Failure => 1,
            Status::BadInput => 2,
            Status::Unknown => 3,
        }
    }

    /// Tells the user of a failure, unless it is one that ends the program.
    fn of(result: Result<Status>) -> std::io::Result<Status> {
        match result {
            Ok(status) => Ok(status),
            Err(Failure::Session(error)) => {
                console::report_error(&error);
                Ok(if matches!(error, Error::Input(_)) {
                    Status::BadInput
                } else {
                    Status::Unknown
                })
            }
            Err(Failure::Reported) => Ok(Status::Unknown),
            Err(Failure::Output(error)) => Err(error),
        }
    }
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Status {
        match verdict {
            Verdict::Holds => Status::Success,
            Verdict::Fails => Status::Failure,
            Verdict::Unknown => Status::Unknown,
        }
    }
}

/// Runs the `kripq` binary on the arguments of the process.
pub fn main() -> ExitCode {
    ExitCode::from(match Status::of(run(Arguments::parse())) {
        Ok(status) => status.code(),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => CLOSED_PIPE,
        Err(error) => {
            console::report([&Diagnostic::error(format!("cannot write the output: {error}"))]);
            Status::BadInput.code()
        }
    })
}

fn run(Arguments { command, files, flags }: Arguments) -> Result<Status> {
    if matches!(command, Some(Command::Check(_) | Command::Compare(_))) {
        console::fit_to_terminal();
    }
    match command {
        None => {
            files.first().map_or(Ok(()), |first| refuse_mistyped_command(first))?;
            repl::run(files, flags)
        }
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Specialize(arguments)) => export::specialize(&arguments),
        Some(Command::Query(arguments)) => query::run(&arguments),
        Some(Command::Compare(arguments)) => compare::run(&arguments),
        Some(Command::Export(arguments)) => export::run(&arguments),
        Some(Command::Ways) => console::show(render::ways()).map(|()| Status::Success),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "kripq", &mut script);
            console::write(&String::from_utf8_lossy(&script)).map(|()| Status::Success)
        }
    }
}

/// `kripq chek model.clp` should not start the REPL on two files.
fn refuse_mistyped_command(file: &Path) -> Result {
    let (word, grammar) = (file.to_string_lossy(), Arguments::command());
    let mut names = grammar.get_subcommands().map(|command| command.get_name());
    match names.find(|name| strsim::damerau_levenshtein(name, &word) <= 2) {
        Some(name) if files::read(file).is_err() => console::refuse(
            format!("`{word}` is neither a command nor a file"),
            format!("did you mean `kripq {name}`?"),
        ),
        _ => Ok(()),
    }
}
