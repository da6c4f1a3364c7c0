//! The common form in which every layer's typed errors and warnings reach the user.

use crate::base::source::Span;
use std::fmt;

/// Whether a diagnostic stopped the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The input was refused.
    Error,
    /// The input was accepted, but may not say what was meant.
    Warning,
}

/// A message about the user's input, with the places that it concerns.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// The cause, in one line.
    pub message: String,
    /// Places, each with a remark. The first is the main one.
    pub labels: Vec<(Span, String)>,
    /// What to do about it.
    pub help: Option<String>,
}

impl Diagnostic {
    pub(crate) fn error(message: impl ToString) -> Diagnostic {
        Diagnostic {
            severity: Severity::Error,
            message: message.to_string(),
            labels: Vec::new(),
            help: None,
        }
    }

    pub(crate) fn warning(message: impl ToString) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(message) }
    }

    pub(crate) fn at(mut self, span: &Span, remark: impl ToString) -> Diagnostic {
        self.labels.push((span.clone(), remark.to_string()));
        self
    }

    pub(crate) fn help(mut self, help: impl ToString) -> Diagnostic {
        self.help = Some(help.to_string());
        self
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((span, _)) = self.labels.first() {
            write!(f, "{span}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Diagnostic {}

/// The candidate that `word` is most likely a slip for, if any is close.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word: String = word.chars().take(100).collect();
    let distances =
        candidates.into_iter().map(|name| (strsim::damerau_levenshtein(&word, name), name));
    distances.min().filter(|(distance, _)| *distance <= 1 + word.len() / 2).map(|(_, name)| name)
}
