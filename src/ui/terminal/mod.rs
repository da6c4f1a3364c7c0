//! The `kripq` binary: the command line and the REPL.

mod args;
mod check;
mod compare;
mod console;
mod export;
mod files;
mod flags;
mod live;
mod output;
mod query;
mod repl;
mod solve;
mod status;
mod when;

use crate::base::diagnostic::Diagnostic;
use crate::ui::render;
use args::{Arguments, Command};
use clap::{CommandFactory, Parser};
use console::Result;
use status::Status;
use std::io::ErrorKind;
use std::path::Path;
use std::process::ExitCode;

/// What a shell reports of a program that wrote to a closed pipe.
const CLOSED_PIPE: u8 = 141;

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
        Some(Command::When(arguments)) => when::run(&arguments),
        Some(Command::Query(arguments)) => query::run(&arguments),
        Some(Command::Compare(arguments)) => compare::run(&arguments),
        Some(Command::Export(arguments)) => export::run(&arguments),
        Some(Command::Solve(arguments)) => solve::run(&arguments.file, &arguments.flags),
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
