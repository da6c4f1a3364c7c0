//! Horn clauses in SMT-LIB: in and out.

mod arithmetic;
mod assertion;
mod cases;
mod choices;
mod draft;
mod error;
mod limits;
mod names;
mod objects;
mod operators;
mod print;
mod quantifiers;
mod script;
mod sexp;
mod sorts;
mod symbols;
mod terms;
#[cfg(test)]
pub(crate) mod tests;
mod write;
#[cfg(test)]
pub(crate) mod z3;

pub(crate) use draft::{Clauses, Request, Script};
pub(crate) use script::read_script;
pub(crate) use write::{certificate, sorted_certificate, write, write_sorted};

/// All the clauses of a script over numbers.
#[cfg(test)]
pub(crate) fn read(
    source: &std::sync::Arc<crate::base::source::Source>,
) -> Result<crate::horn::Horn, Vec<crate::base::diagnostic::Diagnostic>> {
    match read_script(source)?.into_clauses() {
        Clauses::Numeric(horn) => Ok(std::sync::Arc::unwrap_or_clone(horn)),
        Clauses::Sorted(_) => Err(vec![crate::base::diagnostic::Diagnostic::error(
            "the clauses are not over numbers alone",
        )]),
    }
}
