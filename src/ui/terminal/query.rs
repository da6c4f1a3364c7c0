//! `kripq query`, and what both it and the prompt say when a query stops.

use super::args::Query;
use super::console::{self, Result};
use super::files;
use super::flags::Flags;
use super::status::Status;
use crate::base::budget::{Budget, Stop};
use crate::base::diagnostic::Diagnostic;
use crate::language::query::RUNAWAY;
use crate::session::{Answers, Error};
use crate::ui::render::count;

pub(super) fn run(arguments: &Query) -> Result<Status> {
    let Query { integers, memory, timeout, .. } = *arguments;
    let flags = Flags { integers, memory, timeout, ..Flags::default() };
    let session = files::open_with(&arguments.file, &flags)?;
    let mut answers = session.query(&arguments.goal)?;
    console::report(answers.warnings());
    let status = print_answers(&mut answers, arguments, &session.settings.budget())?;
    if arguments.steps {
        console::write(&format!("% {}\n", count(answers.steps() as usize, "step")))?;
    }
    Ok(status)
}

fn print_answers(answers: &mut Answers, arguments: &Query, budget: &Budget) -> Result<Status> {
    let Query { file, goal, limit, .. } = arguments;
    for found in 0.. {
        let warning = match answers.next_within(budget) {
            Ok(None) if found == 0 => return Ok(Status::Failure),
            Ok(None) => break,
            Ok(Some(answer)) if found < limit.get() => {
                console::write(&format!("{answer}\n"))?;
                continue;
            }
            Ok(Some(_)) => {
                Diagnostic::warning("there are more answers").help("`--limit` allows more")
            }
            Err(Error::Stopped(stop)) => {
                stopped(stop, goal, &format!("kripq check {} --goal", file.display()))
            }
            Err(error) => return Err(error.into()),
        };
        console::report([&warning]);
        return Ok(Status::Unknown);
    }
    Ok(Status::Success)
}

/// Says why a query stopped. `check` is how the user would begin to check a goal.
pub(super) fn stopped(stop: Stop, query: &str, check: &str) -> Diagnostic {
    let warning = Diagnostic::warning(format!("the query stopped: {stop}"));
    let query = query.trim().trim_end_matches('.');
    match stop {
        _ if query.chars().all(|c| c.is_alphanumeric() || c == '_') => {
            warning.help(format!("`{check} {query}` specializes first, and may decide it"))
        }
        RUNAWAY => {
            warning.help(format!("`{check} GOAL` may decide a goal on which this search loops"))
        }
        _ => warning,
    }
}
