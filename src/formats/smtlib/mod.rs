//! Horn clauses in SMT-LIB: in and out.

mod arithmetic;
mod assertion;
mod cases;
mod error;
mod limits;
mod operators;
mod print;
mod script;
mod sexp;
mod terms;
#[cfg(test)]
pub(crate) mod tests;
mod write;
#[cfg(test)]
pub(crate) mod z3;

pub(crate) use script::read;
pub(crate) use write::{certificate, write};
