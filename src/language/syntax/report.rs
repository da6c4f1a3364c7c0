//! Warnings, and the collection of all that one reading has to say.

use super::limits::{ALIKE, REPORTS};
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
    /// With the spelling that is always a term.
    #[error("`{written}` is read as {}", if *is_term { "a term, but could be arithmetic" } else { "arithmetic, but could be a term" })]
    TwoReadings { written: String, quoted: String, is_term: bool },
    #[error("`{0}` is no constraint here, so it waits until its arguments have values")]
    Waiting(String),
    #[error("a call of `sat/2` ranges over all paths, fair or not")]
    Unfair,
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
            Doubt::TwoReadings { written, quoted, .. } => {
                format!("write `{quoted}` for the term, or `Value is {written}` for the number")
            }
            Doubt::Waiting(_) => {
                "with `:- integers.`, `div` and `mod` by a constant are constraints".into()
            }
            Doubt::Unfair => "state the formula with `property/2`".into(),
            Doubt::Ignored(_) => return None,
        })
    }
}

#[derive(Default)]
pub(super) struct Report {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    kinds: Vec<Kind>,
}

/// The warnings of one kind about one source.
struct Kind {
    doubt: std::mem::Discriminant<Doubt>,
    count: usize,
    /// The place among the warnings of the last one that is shown.
    shown: usize,
    last: Span,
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

    /// The first few of each kind are shown, and the rest are counted.
    pub(super) fn warn(&mut self, span: Span, doubt: Doubt) {
        let id = std::mem::discriminant(&doubt);
        let is_alike = |kind: &Kind| {
            kind.doubt == id && std::sync::Arc::ptr_eq(kind.last.source(), span.source())
        };
        let at = self.kinds.iter().rposition(is_alike).unwrap_or(self.kinds.len());
        match self.kinds.get_mut(at) {
            // The condition of an if-then-else is read twice.
            Some(kind) if kind.last == span => return,
            Some(_) => {}
            None => self.kinds.push(Kind { doubt: id, count: 0, shown: 0, last: span.clone() }),
        }
        let kind = &mut self.kinds[at];
        kind.count += 1;
        if kind.count <= ALIKE {
            let warning = Diagnostic::warning(&doubt).at(&span, "here");
            self.warnings.push(Diagnostic { help: doubt.help(), ..warning });
            kind.shown = self.warnings.len() - 1;
        }
        kind.last = span;
    }

    /// The warnings, or else the errors; each in the order of the text.
    pub(super) fn finish(mut self) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
        let is_full = self.is_full();
        for kind in self.kinds.iter().filter(|kind| kind.count > ALIKE) {
            add_count(&mut self.warnings[kind.shown], kind.count - ALIKE);
        }
        sort(&mut self.errors);
        sort(&mut self.warnings);
        if is_full {
            self.errors.push(Diagnostic::error(format!("reading stopped after {REPORTS} errors")));
        }
        if self.has_errors() { Err(self.errors) } else { Ok(self.warnings) }
    }
}

/// Makes a warning stand for more of its kind.
pub(crate) fn add_count(warning: &mut Diagnostic, more: usize) {
    warning.message += &format!(" (and {more} more like it)");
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
