//! `kripq check`.

use super::args::Check;
use super::console::{self, Failure, Result, refuse};
use super::status::Status;
use super::{files, live};
use crate::base::diagnostic::Diagnostic;
use crate::check::Goal;
use crate::session::{Error, Report, Session};
use crate::ui::markup::Line;
use crate::ui::render::{self, Place};
use std::path::Path;

pub(super) fn run(arguments: &Check) -> Result<Status> {
    if arguments.certificate.is_some() && arguments.files.len() > 1 {
        return refuse("a certificate is for one file", "check the files one by one");
    }
    let mut worst = Status::Success;
    for file in &arguments.files {
        worst = worst.max(Status::of(check_file(file, arguments)).map_err(Failure::Output)?);
    }
    Ok(worst)
}

fn check_file(file: &Path, arguments: &Check) -> Result<Status> {
    if arguments.files.len() > 1 && !arguments.json {
        console::show(Line::new().dim("% ").name(file.display()))?;
    }
    let session = files::open_with(file, &arguments.flags)?;
    let named = arguments.goal.iter().map(|goal| session.goal(goal));
    let goals = match named.collect::<std::result::Result<Vec<Goal>, _>>()? {
        named if named.is_empty() => session.all_goals()?,
        named => named,
    };
    let certificate = arguments.certificate.as_deref();
    certificate.map_or(Ok(()), |path| files::check_target(path, &session))?;
    let certified = certificate.and_then(|_| session.safety_goal(&goals).or(goals.first()));
    let (mut worst, mut last) = (Status::Success, None);
    for goal in &goals {
        last = None;
        let certificate = certificate.filter(|_| Some(goal) == certified);
        let result = live::watch_check(&session.settings, || session.decide(goal, None));
        let status = result.map_err(Failure::from).and_then(|report| {
            present(last.insert(report), &session, file, arguments.json, certificate)
        });
        worst = worst.max(Status::of(status).map_err(Failure::Output)?);
    }
    if arguments.files.len() == 1 {
        // The process is about to end, which frees it all at once.
        std::mem::forget((last, session));
    }
    Ok(worst)
}

fn present(
    report: &Report,
    session: &Session,
    file: &Path,
    json: bool,
    certificate: Option<&Path>,
) -> Result<Status> {
    match json {
        true => console::write(&render::json(&file.to_string_lossy(), report, session.warnings()))?,
        false => console::show(render::verdict(report, session, Place::CommandLine))?,
    }
    console::report(report.warnings());
    if let Some(path) = certificate {
        match live::watch(&Default::default(), || report.certificate()) {
            Ok(text) => files::write(path, &text, session)?,
            Err(error) => console::report([&no_certificate(&error)]),
        }
    }
    Ok(report.verdict().into())
}

/// The verdict stands, and so does its exit code.
fn no_certificate(error: &Error) -> Diagnostic {
    Diagnostic::warning(format!("no certificate was written: {error}"))
}
