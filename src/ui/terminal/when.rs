//! `kripq when`, and what `:when` shares with it.

mod page;

use super::console::{self, Result};
use super::flags::Flags;
use super::status::Status;
use super::{files, live};
use crate::base::diagnostic::Diagnostic;
use crate::session::Session;
use crate::session::when::InitialStates;
use crate::ui::markup::{Line, Markup, Role};
use clap::Args;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub(super) struct When {
    /// A model (.clp) or a net (.pnml)
    file: PathBuf,
    /// A property or a formula [default: the main goal]
    #[arg(long, short)]
    goal: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Write an HTML page, which draws the region if there are two parameters
    #[arg(long, value_name = "FILE")]
    page: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags,
}

pub(super) fn run(When { file, goal, json, page, flags }: &When) -> Result<Status> {
    let session = files::open_with(file, flags)?;
    page.as_ref().map_or(Ok(()), |path| files::check_target(path, &session))?;
    let states = find(&session, goal.as_deref())?;
    console::write(&if *json { as_json(file, &states) } else { states.to_string() })?;
    page.as_ref().map_or(Ok(()), |path| write_page(path, &states, &session))?;
    Ok(status(&states))
}

/// For the main goal if none is given.
pub(super) fn find(session: &Session, goal: Option<&str>) -> Result<InitialStates> {
    let goal = goal.map_or_else(|| session.main_goal(), |goal| Ok(goal.to_string()))?;
    Ok(live::watch_check(&session.settings, || session.when(&goal))?)
}

pub(super) fn status(states: &InitialStates) -> Status {
    if states.is_exact() { Status::Success } else { Status::Unknown }
}

/// For the prompt.
pub(super) fn markup(states: &InitialStates) -> Markup {
    let mut out = Markup::new();
    for clause in &states.holds {
        out.code("", Line::clause(clause, false, |_| Role::Code));
    }
    states.remarks().iter().for_each(|remark| _ = out.line(Line::new().dim(remark)));
    out
}

pub(super) fn write_page(path: &Path, states: &InitialStates, session: &Session) -> Result {
    if states.planes.is_empty() {
        let help = "a drawing needs initial states that leave exactly two numbers free";
        console::report([&Diagnostic::warning("the page has no drawing").help(help)]);
    }
    Ok(files::write(path, &page::html(states), session)?)
}

fn as_json(file: &Path, states: &InitialStates) -> String {
    let object = serde_json::json!({
        "file": file.to_string_lossy(),
        "goal": states.goal,
        "exact": states.is_exact(),
        "holds_in": states.clauses(),
        "open_in": states.open(),
    });
    format!("{object}\n")
}
