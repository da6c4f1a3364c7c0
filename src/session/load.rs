//! From texts and files to a session.

use super::{Error, Session, Settings, samples};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::check::Model;
use crate::formats::{self, Contents, file};
use crate::language::lint;
use crate::language::syntax::{self, Loaded};
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

const TEXT: &str = "<text>";

/// Reads and decodes a file, which may be compressed.
pub(crate) fn read_file(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    file::read(path)
}

pub(crate) fn read_stream(name: &str, stream: impl Read) -> Result<Arc<Source>, Diagnostic> {
    file::read_stream(name, stream)
}

impl Session {
    /// Loads a program, Horn clauses in SMT-LIB, or a net in PNML.
    pub fn from_text(text: &str) -> Result<Session, Error> {
        Session::from_sources(vec![syntax::decode(TEXT, text.as_bytes())?])
    }

    /// As [`Session::from_text`], from a file in any of the usual encodings.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Session, Error> {
        Session::from_files([path])
    }

    /// Loads several files as one program, or a net followed by files of its properties.
    pub fn from_files(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Session, Error> {
        let sources = paths.into_iter().map(|path| read_file(path.as_ref()));
        Session::from_sources(sources.collect::<Result<_, _>>()?)
    }

    /// Adds clauses to the program. After an error it is as it was.
    pub fn add(&mut self, clauses: &str) -> Result<(), Error> {
        self.add_source(syntax::decode(TEXT, clauses.as_bytes())?)
    }

    pub(crate) fn from_sources(sources: Vec<Arc<Source>>) -> Result<Session, Error> {
        Session::load(sources, false)
    }

    /// With `integers`, a program is read as if it said `:- integers.`
    pub(crate) fn load(sources: Vec<Arc<Source>>, integers: bool) -> Result<Session, Error> {
        match formats::read(sources.clone())? {
            Contents::Program(sources) => {
                let loaded = syntax::load_with(
                    &sources,
                    &syntax::Options { integers, built_in: samples::source },
                )?;
                Ok(Session { integers, ..Session::of_program(loaded, sources) })
            }
            Contents::Horn(script) => {
                let model = Model::of_script(script, &format!("{}, as clauses", sources[0].name));
                let warning = integers.then(|| {
                    Diagnostic::warning(
                        "`--integers` is ignored: SMT-LIB gives each variable its sort",
                    )
                });
                Ok(Session {
                    warnings: Vec::from_iter(warning),
                    ..Session::of_model(model, sources)
                })
            }
        }
    }

    fn of_model(model: Model, sources: Vec<Arc<Source>>) -> Session {
        let (settings, included, paths, warnings, integers) = Default::default();
        Session { settings, model, sources, included, paths, warnings, integers }
    }

    fn of_program(loaded: Loaded, sources: Vec<Arc<Source>>) -> Session {
        let session = Session::of_model(Model::of_program(&loaded), sources);
        let lints = lint::warnings(&loaded, &Settings::default().budget());
        let Loaded { included, warnings, .. } = loaded;
        Session {
            paths: included.clone(),
            included,
            warnings: [warnings, lints].concat(),
            ..session
        }
    }

    pub(crate) fn add_source(&mut self, source: Arc<Source>) -> Result<(), Error> {
        let mut session = Session::load([&self.sources[..], &[source]].concat(), self.integers)?;
        session.paths.append(&mut self.paths);
        *self = Session { settings: self.settings.clone(), ..session };
        Ok(())
    }

    /// The same program without the transitions that earlier work has solved, for fair times.
    pub(crate) fn afresh(&self) -> Result<Session, Error> {
        let mut session = Session::load(self.sources.clone(), self.integers)?;
        session.settings.interrupt = self.settings.interrupt.clone();
        Ok(session)
    }

    /// The names of the sources, and the files that they include.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        let names = self.sources.iter().map(|source| Path::new(&source.name));
        names.chain(self.included.iter().map(|path| path.as_path()))
    }

    /// What is loaded, in kripq's own language: for a net, its Kripke encoding.
    pub(crate) fn model_text(&self) -> Result<String, Error> {
        if let Some(text) = self.model.sorted_text(&self.settings.budget())? {
            return Ok(text);
        }
        if self.model.script().is_some() {
            let first = self.program()?.clauses().first();
            return Ok(first.map(|clause| clause.span.source().text.clone()).unwrap_or_default());
        }
        let texts = self.sources.iter().map(|source| source.text.trim_end().to_string() + "\n");
        Ok(self.integers.then(|| ":- integers.\n".into()).into_iter().chain(texts).collect())
    }
}

impl Default for Session {
    fn default() -> Session {
        // No text has no errors. This way the session has the prelude.
        let program = syntax::load(&[]).map(|loaded| loaded.program).unwrap_or_default();
        let (properties, warnings, included) = Default::default();
        let model = Model::of_program(&Loaded { program, properties, warnings, included });
        Session::of_model(model, Vec::new())
    }
}
