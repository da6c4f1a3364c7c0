//! Which file a name means, and how files are written.

use super::console;
use super::flags::Flags;
use crate::base::diagnostic::{Diagnostic, nearest};
use crate::base::source::Source;
use crate::language::syntax;
use crate::session::samples;
use crate::session::{Error, Session};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Loads the files as one program. A name that is not on disk may be that of a sample.
pub(super) fn open(names: &[PathBuf]) -> Result<Session, Error> {
    let sources = names.iter().map(|name| read(name)).collect::<Result<_, _>>()?;
    Session::from_sources(sources)
}

/// Loads one file for a command, and reports its warnings.
pub(super) fn open_with(name: &Path, flags: &Flags) -> console::Result<Session> {
    let mut session = open(&[name.into()])?;
    flags.apply(&mut session.settings);
    console::report(session.warnings());
    Ok(session)
}

pub(super) fn read(name: &Path) -> Result<Arc<Source>, Diagnostic> {
    let error = match syntax::read_file(name) {
        Err(error) if !name.exists() => error,
        result => return result,
    };
    let completed = name.with_added_extension("clp");
    if completed.is_file() {
        return syntax::read_file(&completed);
    }
    let name = name.to_string_lossy();
    if let Some(sample) = samples::find(&name) {
        return Ok(Source::new(sample.name, sample.text));
    }
    let near = nearest(&name, samples::all().iter().map(|sample| sample.name))
        .filter(|near| strsim::damerau_levenshtein(near, &name) <= 2);
    Err(Diagnostic { help: near.map(|near| format!("did you mean the sample `{near}`?")), ..error })
}

/// Refuses a path that is one of the files of the session, under any name.
pub(super) fn check_target(path: &Path, session: &Session) -> Result<(), Diagnostic> {
    let Ok(target) = path.canonicalize() else { return Ok(()) };
    match session.files().any(|file| file.canonicalize().is_ok_and(|file| file == target)) {
        true => Err(unwritable(path, "the program was loaded from it")),
        false => Ok(()),
    }
}

/// Writes the whole text or nothing.
pub(super) fn write(path: &Path, text: &str, session: &Session) -> Result<(), Diagnostic> {
    check_target(path, session)?;
    let result = match path.metadata() {
        // A device or a pipe cannot be replaced.
        Ok(metadata) if !metadata.is_file() => std::fs::write(path, text),
        _ => replace(&path.canonicalize().unwrap_or_else(|_| path.into()), text),
    };
    result.map_err(|error| unwritable(path, error.kind()))
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    // Unlike `tempfile()`, this gives the file the permissions of any other new file.
    let mut file =
        tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
    file.write_all(text.as_bytes())?;
    if let Ok(metadata) = path.metadata() {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.persist(path).map(drop).map_err(|error| error.error)
}

fn unwritable(path: &Path, reason: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("cannot write `{}`: {reason}", path.display()))
}
