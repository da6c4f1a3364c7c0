//! Warnings, and the collection of all that one reading has to say.

use super::limits::REPORTS;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::language::program::Functor;

/// What is legal, but more often a slip than meant.
#[derive(Clone, Debug, thiserror::Error)]
pub(super) enum Doubt {
    #[error("the variable `{0}` occurs only once")]
    Singleton(String),
    #[error("nothing constrains `{0}`, so the successor can have any value there")]
    FreeSuccessor(String),
    #[error("the variable `{0}` is shared by negations and occurs nowhere else")]
    SharedByNegations(String),
    /// With the nearest predicate that has clauses.
    #[error("`{0}` has no clauses, so it is always false")]
    NoClauses(Functor, Option<Functor>),
    #[error("`{0}` is a plain term here, and is not evaluated")]
    Unevaluated(String),
    #[error("the directive `{0}` is ignored")]
    Ignored(String),
}

impl Doubt {
    fn help(&self) -> Option<String> {
        Some(match self {
            Doubt::Singleton(name) | Doubt::FreeSuccessor(name) => {
                format!("write `_` or `_{name}` if any value will do")
            }
            Doubt::SharedByNegations(_) => {
                "one value must pass them all; for \"there is none\", give each its own name".into()
            }
            Doubt::NoClauses(_, near) => format!("did you mean `{}`?", (*near)?),
            Doubt::Unevaluated(_) => "`is`, `=:=` and braces evaluate it".into(),
            Doubt::Ignored(_) => return None,
        })
    }
}

#[derive(Default)]
pub(super) struct Report {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl Report {
    pub(super) fn error(&mut self, error: impl Into<Diagnostic>) {
        if !self.is_full() {
            self.errors.push(error.into());
        }
    }

    pub(super) fn accept<T>(&mut self, result: Result<T, impl Into<Diagnostic>>) -> Option<T> {
        result.map_err(|error| self.error(error)).ok()
    }

    /// Whether there are so many errors that reading should stop.
    pub(super) fn is_full(&self) -> bool {
        self.errors.len() >= REPORTS
    }

    pub(super) fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    pub(super) fn takes_warnings(&self) -> bool {
        self.warnings.len() < REPORTS
    }

    pub(super) fn warn(&mut self, span: Span, doubt: Doubt) {
        if self.takes_warnings() {
            let warning = Diagnostic::warning(&doubt).at(&span, "here");
            self.warnings.push(Diagnostic { help: doubt.help(), ..warning });
        }
    }

    /// The warnings, or else the errors; each in the order of the text.
    pub(super) fn finish(mut self) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
        let is_full = self.is_full();
        sort(&mut self.errors);
        sort(&mut self.warnings);
        if is_full {
            self.errors.push(Diagnostic::error(format!("reading stopped after {REPORTS} errors")));
        }
        if self.has_errors() { Err(self.errors) } else { Ok(self.warnings) }
    }
}

/// By place within each source, and the sources as they first come.
fn sort(diagnostics: &mut [Diagnostic]) {
    let mut sources = Vec::new();
    diagnostics.sort_by_cached_key(|diagnostic| {
        let (span, _) = diagnostic.labels.first()?;
        let source = std::sync::Arc::as_ptr(span.source());
        sources.push(source);
        Some((sources.iter().position(|known| *known == source), span.range().start))
    });
}
