//! The answers that a solver of Horn clauses gives to a script.

use super::{Error, Session};
use crate::base::diagnostic::Diagnostic;
use crate::check::Verdict;
use crate::formats::smtlib::Request;

/// To one `check-sat` or `query`.
pub(crate) struct Reply {
    /// `sat`, `unsat` or `unknown`, in Z3's sense.
    pub(crate) word: &'static str,
    pub(crate) report: super::Report,
    /// Whether a `get-model` follows.
    pub(crate) wants_model: bool,
}

impl Session {
    /// Decides each request of the script in turn.
    pub(crate) fn replies(&self) -> Result<impl Iterator<Item = Result<Reply, Error>>, Error> {
        let script = self.model.script().ok_or_else(|| {
            Diagnostic::error("`solve` takes Horn clauses in SMT-LIB")
                .help("`kripq check` takes programs and nets too")
        })?;
        Ok(script.requests.iter().enumerate().map(|(at, request): (usize, &Request)| {
            let report = self.decide(&self.model.goal_of_request(at), None)?;
            let word = match report.verdict() {
                Verdict::Unknown => "unknown",
                verdict => request.word(verdict == Verdict::Holds),
            };
            Ok(Reply { word, report, wants_model: request.wants_model })
        }))
    }
}
