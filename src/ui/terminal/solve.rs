//! `kripq solve`, as an entrant of CHC-COMP: standard output has the answers and nothing else.

use super::console::{self, Result};
use super::flags::Flags;
use super::{Status, files};
use crate::base::diagnostic::Diagnostic;
use crate::session::solve::Reply;
use std::path::Path;

pub(super) fn run(file: &Path, flags: &Flags) -> Result<Status> {
    let mut session = files::open_with(file, flags)?;
    if flags.timeout.is_none() {
        // A harness keeps the time itself.
        session.settings.timeout = None;
    }
    let mut last = None;
    for reply in session.replies()? {
        present(last.insert(reply?))?;
    }
    if last.is_none() {
        let warning = Diagnostic::warning("the file asks nothing");
        console::report([&warning.help("end it with `(check-sat)`")]);
    }
    // The process is about to end, which frees it all at once.
    std::mem::forget((last, session));
    Ok(Status::Success)
}

fn present(Reply { word, report, wants_model }: &Reply) -> Result {
    console::write(&format!("{word}\n"))?;
    match wants_model.then(|| report.certificate()) {
        Some(Ok(model)) => console::write(&format!("(\n{model})\n"))?,
        Some(Err(why)) => {
            console::report([&Diagnostic::warning(format!("there is no model: {why}"))])
        }
        None => {}
    }
    Ok(())
}
