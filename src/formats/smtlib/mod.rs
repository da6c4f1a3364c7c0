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
mod reader;
mod script;
mod sexp;
mod sorts;
mod symbols;
mod terms;
#[cfg(test)]
pub(crate) mod tests;
mod vocabulary;
mod write;
#[cfg(test)]
pub(crate) mod z3;

pub(crate) use draft::{Clauses, Request, Script};
pub(crate) use script::read_script;
#[cfg(test)]
pub(crate) use tests::numeric as read;
pub(crate) use write::{certificate, sorted_certificate, write, write_sorted};
