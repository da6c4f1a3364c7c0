//! The table of formats. A file that is in none of them is a program.

use super::{pnml, smtlib};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use std::sync::Arc;

/// What a reader makes of its files.
pub(crate) enum Contents {
    /// The texts of one program.
    Program(Vec<Arc<Source>>),
    Horn(smtlib::Script),
}

type Read = Result<Contents, Vec<Diagnostic>>;

struct Format {
    /// What a file holds, for messages.
    holds: &'static str,
    recognizes: fn(&Source) -> bool,
    /// Reads a file, with those that follow it.
    read: fn(&Arc<Source>, &[Arc<Source>]) -> Read,
}

static SMTLIB: Format = Format {
    holds: "Horn clauses in SMT-LIB",
    // No clause can start so.
    recognizes: |source| {
        let starts = [";", "(set-", "(declare-", "(define-"];
        source.name.trim_end_matches(".gz").ends_with(".smt2")
            || starts.iter().any(|word| source.text.trim_start().starts_with(word))
    },
    read: |source, others| match others {
        [] => Ok(Contents::Horn(smtlib::read_script(source)?)),
        _ => Err(not_alone(&SMTLIB)),
    },
};

static PNML: Format = Format {
    holds: "a net or its properties in XML",
    recognizes: pnml::is_net,
    read: |net, properties| {
        let name = format!("{}, as a model", net.name);
        Ok(Contents::Program(vec![Source::new(name, pnml::model(net, properties)?)]))
    },
};

static FORMATS: [&Format; 2] = [&SMTLIB, &PNML];

fn not_alone(format: &Format) -> Vec<Diagnostic> {
    let error = Diagnostic::error(format!("{} cannot be joined with other clauses", format.holds));
    vec![error.help("load that file first, or on its own")]
}

/// The first source says which format it is.
pub(crate) fn read(sources: Vec<Arc<Source>>) -> Read {
    let format = |source: &Source| FORMATS.into_iter().find(|format| (format.recognizes)(source));
    let [first, others @ ..] = &sources[..] else { return Ok(Contents::Program(sources)) };
    if let Some(format) = format(first) {
        return (format.read)(first, others);
    }
    // Later on, only a file's name counts: typed text with such a start is a wrong clause.
    match others.iter().find_map(|source| format(&Source::new(&source.name, ""))) {
        Some(format) => Err(not_alone(format)),
        None => Ok(Contents::Program(sources)),
    }
}
