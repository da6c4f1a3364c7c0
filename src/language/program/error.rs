//! What can end the evaluation of a program.

use super::Functor;
use crate::base::budget::Stop;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

/// A fault of the program that shows only when a literal is reached.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum EvalError {
    #[error("this term is not linear")]
    NonLinear(Span),
    #[error("division by zero")]
    ZeroDivisor(Span),
    #[error("this built-in works in queries only")]
    QueryOnly(Span),
    /// With what it needs.
    #[error("this built-in needs {1}")]
    Argument(Span, &'static str),
    #[error("`{1}` is called, but has no clauses")]
    Undefined(Span, Functor),
}

impl From<EvalError> for Diagnostic {
    fn from(error: EvalError) -> Diagnostic {
        let diagnostic = Diagnostic::error(&error);
        match &error {
            EvalError::NonLinear(span) => diagnostic.at(span, "its operands stay unknown").help(
                "one factor of a product, and every divisor, must come to have a known value",
            ),
            EvalError::ZeroDivisor(span) => diagnostic.at(span, "this divisor is 0"),
            EvalError::QueryOnly(span) => diagnostic
                .at(span, "its meaning depends on the order of evaluation")
                .help("`:check`, `:specialize` and `:bottomup` need clauses without it"),
            EvalError::Argument(span, _) => diagnostic.at(span, "it got something else"),
            EvalError::Undefined(span, _) => diagnostic.at(span, "this goal calls it"),
        }
    }
}

/// Why an engine ended early.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Halt {
    #[error(transparent)]
    Stop(#[from] Stop),
    #[error(transparent)]
    Error(#[from] EvalError),
}
