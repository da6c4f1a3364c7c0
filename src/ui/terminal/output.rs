//! How files are written: whole or not at all, and never over a source.

use crate::base::diagnostic::Diagnostic;
use crate::session::Session;
use same_file::Handle;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

/// Only a plain file is opened, since opening a pipe would wait for its other end.
fn identity(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok()).flatten()
}

/// Refuses a path that is one of the files of the session, under any name.
pub(super) fn check_target(path: &Path, session: &Session) -> Result<(), Diagnostic> {
    let Some(target) = identity(path) else { return Ok(()) };
    let source = |path: &PathBuf| if path == "-" { Handle::stdin().ok() } else { identity(path) };
    match session.paths.iter().filter_map(source).any(|source| source == target) {
        true => Err(unwritable(path, "the program was loaded from it")),
        false => Ok(()),
    }
}

pub(super) fn write(path: &Path, text: &str, session: &Session) -> Result<(), Diagnostic> {
    check_target(path, session)?;
    let is_stream = |stream: io::Result<Handle>| stream.is_ok_and(|s| identity(path) == Some(s));
    let result = match destination(path) {
        Ok(Some(file)) => replace(&file, text.as_bytes()),
        // Opened anew, the stream's file would have two positions, and its texts would overlap.
        Ok(None) if is_stream(Handle::stdout()) => io::stdout().write_all(text.as_bytes()),
        Ok(None) if is_stream(Handle::stderr()) => io::stderr().write_all(text.as_bytes()),
        Ok(None) => {
            File::options().append(true).open(path).and_then(|mut f| f.write_all(text.as_bytes()))
        }
        Err(error) => Err(error),
    };
    result.map_err(|error| unwritable(path, error.kind()))
}

/// The plain file at the end of the path's links, whether or not it exists. `None` for a device, a
/// pipe or an open descriptor, which cannot be replaced.
fn destination(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_path_buf();
    for _ in 0..MAX_LINKS {
        let folder = folder(&path).canonicalize()?;
        if folder.starts_with("/proc") || folder == Path::new("/dev/fd") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok((path.is_file() || !path.exists()).then_some(path)),
        }
    }
    path.canonicalize().map(Some)
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

pub(super) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Unlike `tempfile()`, this gives the file the permissions of any other new file.
    let mut file = tempfile::Builder::new().make_in(folder(path), |path| File::create_new(path))?;
    file.write_all(bytes)?;
    if let Ok(metadata) = path.metadata() {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.persist(path).map(drop).map_err(|error| error.error)
}

fn unwritable(path: &Path, reason: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("cannot write `{}`: {reason}", path.display()))
}
