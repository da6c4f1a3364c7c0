//! The commands that load, change and show the program.

use super::Repl;
use super::input::typed;
use super::prose::code;
use crate::base::diagnostic::{Diagnostic, nearest};
use crate::language::program::{Clause, Functor, Origin};
use crate::session::Session;
use crate::session::samples;
use crate::ui::markup::{Line, Markup};
use crate::ui::render::{self, count};
use crate::ui::terminal::console::{self, Result, refuse};
use crate::ui::terminal::files;
use std::path::PathBuf;

/// The file that a user means, who may have quoted it or escaped its spaces as for a shell.
pub(super) fn path(text: &str) -> PathBuf {
    let unquoted =
        ['\'', '"'].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote));
    let text = unquoted.map_or_else(|| text.replace("\\ ", " "), String::from);
    let in_home = text.strip_prefix("~/").and_then(|rest| Some(dirs::home_dir()?.join(rest)));
    in_home.unwrap_or(text.into())
}

/// Whether `text`, which is a name with or without an arity, names the functor.
pub(super) fn is_named(functor: Functor, text: &str) -> bool {
    let name = functor.symbol.name();
    text == name
        || text == crate::language::program::print::atom(name)
        || text == functor.to_string()
}

pub(super) fn no_predicate<'a>(text: &str, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    let help = nearest(text, known).map(|near| format!("did you mean `{near}`?"));
    Diagnostic { help, ..Diagnostic::error(format!("there is no predicate `{text}`")) }
}

impl Repl {
    pub(super) fn load(&mut self, file: &str) -> Result {
        if file.is_empty() {
            return refuse("`:load` needs a file", "try `:load bakery.clp`, or see `:samples`");
        }
        if file == files::STDIN {
            return refuse(
                "standard input holds the commands here",
                "write `./-` for a file of that name",
            );
        }
        // A net's properties come in files of their own, which are loaded after it.
        let has = |path: &PathBuf, wanted: &str| {
            path.extension().is_some_and(|e| e.eq_ignore_ascii_case(wanted))
        };
        let (path, is_net) =
            (path(file), self.files.first().is_some_and(|first| has(first, "pnml")));
        let mut files = if is_net && has(&path, "xml") { self.files.clone() } else { Vec::new() };
        files.retain(|old| *old != path);
        self.load_files([files, vec![path]].concat())
    }

    pub(super) fn reload(&mut self, _: &str) -> Result {
        if self.files.is_empty() {
            return refuse("no file has been loaded", "try `:load bakery.clp`, or see `:samples`");
        }
        self.load_files(self.files.clone())
    }

    pub(super) fn load_files(&mut self, names: Vec<PathBuf>) -> Result {
        // After errors in a file, the user mends it and reloads.
        if names.iter().all(|name| name.exists()) {
            self.files.clone_from(&names);
        }
        let mut session = files::open(&names, &self.flags)?;
        session.settings = self.session.settings.clone();
        console::report(session.warnings());
        let shown: Vec<String> = names.iter().map(|name| name.display().to_string()).collect();
        let (clauses, goals) = (count(session.clause_count(), "clause"), session.goals());
        let mut line = Line::from(format!("Loaded {}: {clauses}.", shown.join(", ")));
        if !goals.is_empty() {
            line = line
                .plain(if goals.len() == 1 { " Goal: " } else { " Goals: " })
                .name(goals.join(", "))
                .plain('.');
        }
        self.files = names;
        self.adopt(session);
        console::show(line)?;
        self.hint(match goals.is_empty() {
            true => "`:list` shows the clauses. A query ends in a full stop.",
            false => "`:list` shows the clauses, `:check` decides, `:start` goes step by step.",
        })
    }

    fn adopt(&mut self, session: Session) {
        self.session = session;
        self.forget();
    }

    /// Drops all that was derived from the program.
    fn forget(&mut self) {
        (self.open, self.report, self.plain, self.query, self.repeat) = Default::default();
    }

    pub(super) fn add(&mut self, clause: &str) -> Result {
        if clause.is_empty() {
            return refuse("`:add` needs a clause", "for example, `:add edge(a, b).`");
        }
        self.add_clauses(&format!("{clause}."))
    }

    pub(super) fn add_clauses(&mut self, text: &str) -> Result {
        let (source, before) = (typed(text), self.session.clause_count());
        self.session.add_source(source.clone())?;
        let is_new = |warning: &&Diagnostic| {
            warning.labels.iter().any(|(span, _)| std::sync::Arc::ptr_eq(span.source(), &source))
        };
        console::report(self.session.warnings().iter().filter(is_new));
        self.forget();
        match self.session.clause_count().saturating_sub(before) {
            0 => Ok(()),
            added => console::show(Line::from(format!("Added {}.", count(added, "clause")))),
        }
    }

    pub(super) fn samples(&mut self, _: &str) -> Result {
        let width = samples::all().iter().map(|sample| sample.name.len()).max().unwrap_or(0);
        let mut out = Markup::new();
        for sample in samples::all() {
            out.item(Line::new().name(sample.name).padded(width + 2), sample.summary());
        }
        console::show(out)?;
        self.hint("`:load NAME` loads one.")
    }

    pub(super) fn list(&mut self, predicate: &str) -> Result {
        if let Some(text) = self.session.model.sorted_text(&self.session.settings.budget())? {
            return self.page(code("", &text));
        }
        let program = self.session.program()?;
        let is_listed = |clause: &&Clause| {
            let is_written =
                clause.origin != Origin::Auxiliary || self.session.model.script().is_some();
            is_written && clause.head.functor().is_some_and(|functor| is_named(functor, predicate))
        };
        let out = match predicate {
            "" => render::listing(self.session.own_clauses()),
            _ => {
                render::listing(program.clauses().iter().map(|clause| &**clause).filter(is_listed))
            }
        };
        match out.lines() {
            [_, ..] => self.page(out),
            [] if predicate.is_empty() => console::show(Line::from("No clauses are loaded.")),
            [] if self.derived_names().any(|name| name == predicate) => refuse(
                format!("`{predicate}` was derived, not loaded"),
                format!("`:clauses {predicate}` shows it"),
            ),
            [] => Err(no_predicate(
                predicate,
                self.session.predicates().iter().map(|f| f.symbol.name()),
            )
            .into()),
        }
    }
}
