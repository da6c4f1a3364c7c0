//! From texts and files to a session.

use super::{Error, Session, Settings};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::check::Model;
use crate::formats::{file, smtlib};
use crate::language::lint;
use crate::language::syntax::{self, Loaded};
use std::path::Path;
use std::sync::Arc;

const TEXT: &str = "<text>";

/// By its extension, or else by its start, which no clause can have.
fn is_smtlib(source: &Source) -> bool {
    let start = source.text.trim_start();
    let starts = [";", "(set-", "(declare-", "(define-"];
    source.name.trim_end_matches(".gz").ends_with(".smt2")
        || starts.iter().any(|word| start.starts_with(word))
}

impl Session {
    /// Loads a program, or Horn clauses in SMT-LIB.
    pub fn from_text(text: &str) -> Result<Session, Error> {
        Session::from_sources(vec![syntax::decode(TEXT, text.as_bytes())?])
    }

    /// As [`Session::from_text`], from a file in any of the usual encodings.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Session, Error> {
        Session::from_sources(vec![file::read(path.as_ref())?])
    }

    /// Adds clauses to the program. After an error it is as it was.
    pub fn add(&mut self, clauses: &str) -> Result<(), Error> {
        self.add_source(syntax::decode(TEXT, clauses.as_bytes())?)
    }

    pub(crate) fn from_sources(sources: Vec<Arc<Source>>) -> Result<Session, Error> {
        let settings = Settings::default();
        let (model, included, warnings) = match &sources[..] {
            [only] if is_smtlib(only) => {
                let name = format!("{}, as clauses", only.name);
                (Model::of_horn(smtlib::read(only)?, &name), Vec::new(), Vec::new())
            }
            // A lone source with such a start is Horn clauses; a later one is a wrong clause.
            all if all.iter().any(|s| s.name.ends_with(".smt2"))
                || all.first().is_some_and(|s| is_smtlib(s)) =>
            {
                let error = Diagnostic::error(
                    "Horn clauses in SMT-LIB cannot be joined with other clauses",
                );
                return Err(error.help("load the SMT-LIB file on its own").into());
            }
            all => {
                let loaded = syntax::load(all)?;
                let (model, lints) =
                    (Model::of_program(&loaded), lint::warnings(&loaded, &settings.budget()));
                (model, loaded.included, [loaded.warnings, lints].concat())
            }
        };
        Ok(Session { settings, model, sources, paths: included.clone(), included, warnings })
    }

    pub(crate) fn add_source(&mut self, source: Arc<Source>) -> Result<(), Error> {
        let mut session = Session::from_sources([&self.sources[..], &[source]].concat())?;
        session.paths.append(&mut self.paths);
        *self = Session { settings: self.settings.clone(), ..session };
        Ok(())
    }

    /// The names of the sources, and the files that they include.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        let names = self.sources.iter().map(|source| Path::new(&source.name));
        names.chain(self.included.iter().map(|path| path.as_path()))
    }
}

impl Default for Session {
    fn default() -> Session {
        // No text has no errors. This way the session has the prelude.
        let program = syntax::load(&[]).map(|loaded| loaded.program).unwrap_or_default();
        let (properties, warnings, included) = Default::default();
        let model = Model::of_program(&Loaded { program, properties, warnings, included });
        let (settings, sources, included, paths, warnings) = Default::default();
        Session { settings, model, sources, included, paths, warnings }
    }
}
