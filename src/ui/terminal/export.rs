//! `kripq specialize` and `kripq export`, and the texts that `:export` writes.

use super::args::{Export, Format, Specialize};
use super::console::{self, Result};
use super::flags::Flags;
use super::status::Status;
use super::{files, live};
use crate::base::diagnostic::Diagnostic;
use crate::method::derivation::Phase;
use crate::method::residual::Dialect;
use crate::session::{Derivation, Error, Session};
use crate::ui::explain;
use crate::ui::render;

/// The work that Phase 2 may take for a page. An endless one has shown its pattern by then.
const PAGE_WORK: u64 = 100_000_000;

pub(super) fn specialize(
    Specialize { file, goal, braces, prolog, flags }: &Specialize,
) -> Result<Status> {
    let (session, goal) = open(file, goal, flags, false)?;
    let mut derivation = session.derive(&goal)?;
    complete(&mut derivation, Format::Clp)?;
    let dialect = match (braces, prolog) {
        (true, _) => Dialect::Braces,
        (_, true) => Dialect::Prolog,
        _ => Dialect::Kripq,
    };
    console::write(&program(&derivation, dialect)?).map(|()| Status::Success)
}

pub(super) fn run(
    Export { file, goal, format, specialized, output, flags }: &Export,
) -> Result<Status> {
    let goal = if *format == Format::Model { &Some(String::new()) } else { goal };
    let (session, goal) = open(file, goal, flags, *format == Format::Smt2)?;
    output.as_ref().map_or(Ok(()), |path| files::check_target(path, &session))?;
    let text = if *format == Format::Model {
        session.model_text()?
    } else if *format == Format::Smt2 && !specialized {
        session.horn_clauses(&goal)?
    } else {
        let mut derivation = session.derive(&goal)?;
        complete(&mut derivation, *format)?;
        text(&derivation, &session, *format)?
    };
    match output {
        Some(path) => files::write(path, &text, &session)?,
        None => console::write(&text)?,
    }
    Ok(Status::Success)
}

fn open(
    file: &std::path::Path,
    goal: &Option<String>,
    flags: &Flags,
    is_horn: bool,
) -> Result<(Session, String)> {
    let session = files::open_with(file, flags)?;
    let goal = goal.clone().map_or_else(|| default_goal(&session, is_horn), Ok)?;
    Ok((session, goal))
}

pub(super) fn default_goal(session: &Session, is_horn: bool) -> Result<String> {
    let goals = session.all_goals()?;
    let safety = is_horn.then(|| session.safety_goal(&goals)).flatten();
    Ok(safety.map_or_else(|| session.main_goal(), |goal| Ok(goal.name.clone()))?)
}

/// Runs the derivation as far as the format shows it.
pub(super) fn complete(derivation: &mut Derivation, format: Format) -> Result {
    let progress = derivation.settings.progress.clone();
    live::watch(&progress, || derivation.run(Phase::Specialize))?;
    if format != Format::Html {
        return Ok(());
    }
    let budget = derivation.settings.budget().share(PAGE_WORK);
    match live::watch(&progress, || derivation.machine.run(Phase::BottomUp, &budget, &progress))
        .map_err(Error::from)
    {
        Err(Error::Stopped(_)) => console::report([&Diagnostic::warning(
            "Phase 2 did not end, so the page shows its start",
        )]),
        result => result?,
    }
    Ok(())
}

/// For the specialized program and its Horn clauses, Phase 1 must have ended.
pub(super) fn text(derivation: &Derivation, session: &Session, format: Format) -> Result<String> {
    let (Derivation { machine, names, name, .. }, budget) = (derivation, session.settings.budget());
    Ok(match format {
        Format::Clp => program(derivation, Dialect::Kripq)?,
        Format::Smt2 => session.specialized_horn_clauses(derivation)?,
        Format::Model => session.model_text()?,
        Format::Dot => explain::dot(machine, names),
        Format::Html => {
            let file = session.files().next().and_then(|file| file.file_name()).unwrap_or_default();
            let title = format!("{}: {name}", file.display());
            live::watch(&Default::default(), || explain::html(machine, &title, names, &budget))?
        }
    })
}

fn program(derivation: &Derivation, dialect: Dialect) -> Result<String> {
    let listing = live::watch(&Default::default(), || derivation.listing(dialect))?;
    for caveat in &listing.caveats {
        console::report([&Diagnostic::warning(caveat).help(caveat.consequence())]);
    }
    Ok(render::program(&listing, dialect == Dialect::Braces).plain())
}
