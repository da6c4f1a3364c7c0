//! Horn clauses in SMT-LIB: in and out.

mod arithmetic;
mod assertion;
mod cases;
mod error;
mod limits;
mod operators;
mod script;
mod sexp;
mod terms;

pub(crate) use script::read;
