//! Which file a name means.

use super::console;
use super::flags::Flags;
use crate::base::diagnostic::{Diagnostic, nearest};
use crate::base::source::Source;
use crate::session::{Error, Session, read_file, read_stream, samples};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(super) use super::output::{check_target, write};

/// The name that stands for standard input.
pub(super) const STDIN: &str = "-";

/// Loads the files as one program. A name that is not on disk may be that of a sample.
pub(super) fn open(names: &[PathBuf], flags: &Flags) -> Result<Session, Error> {
    let sources = names.iter().map(|name| read(name)).collect::<Result<_, _>>()?;
    let mut session = Session::load(sources, flags.integers)?;
    session.paths.extend(names.iter().map(|name| on_disk(name)));
    flags.apply(&mut session.settings);
    Ok(session)
}

/// Loads one file for a command, and reports its warnings.
pub(super) fn open_with(name: &Path, flags: &Flags) -> console::Result<Session> {
    let session = open(&flags.with_properties(&[name.into()]), flags)?;
    console::report(session.warnings());
    Ok(session)
}

/// The name, with `.clp` added if only that finds a file.
fn on_disk(name: &Path) -> PathBuf {
    let completed = name.with_added_extension("clp");
    if name != STDIN && !name.exists() && completed.is_file() { completed } else { name.into() }
}

pub(super) fn read(name: &Path) -> Result<Arc<Source>, Diagnostic> {
    if name == STDIN {
        return read_stream("<stdin>", std::io::stdin().lock());
    }
    let path = on_disk(name);
    let error = match read_file(&path) {
        Err(error) if !path.exists() => error,
        result => return result,
    };
    let name = name.to_string_lossy();
    if let Some(sample) = samples::source(&name) {
        return Ok(sample);
    }
    let near = nearest(&name, samples::all().iter().map(|sample| sample.name))
        .filter(|near| strsim::damerau_levenshtein(near, &name) <= 2);
    Err(Diagnostic { help: near.map(|near| format!("did you mean the sample `{near}`?")), ..error })
}
