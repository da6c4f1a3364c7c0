//! How a call of the public API can fail.

use crate::base::budget::Stop;
use crate::base::diagnostic::Diagnostic;
use crate::check::ExportError;
use crate::language::program::Halt;

/// Why a call gave no result. The session is as it was before the call.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The program, the goal or the query is wrong, in these ways.
    #[error("{}", .0.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"))]
    Input(Vec<Diagnostic>),
    /// The computation reached a limit, or was interrupted.
    #[error("stopped: {0}")]
    Stopped(Stop),
}

impl From<Vec<Diagnostic>> for Error {
    fn from(diagnostics: Vec<Diagnostic>) -> Error {
        Error::Input(diagnostics)
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error::Input(vec![diagnostic])
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Error {
        Error::Stopped(stop)
    }
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Error {
        match halt {
            Halt::Stop(stop) => stop.into(),
            Halt::Error(error) => Diagnostic::from(error).into(),
        }
    }
}

impl From<ExportError> for Error {
    fn from(error: ExportError) -> Error {
        match error {
            ExportError::Stopped(stop) if !matches!(stop, Stop::GaveUp(_)) => stop.into(),
            error => Diagnostic::from(error).into(),
        }
    }
}
