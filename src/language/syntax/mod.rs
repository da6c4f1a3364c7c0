//! Text to program, with spans.
//!
//! Bytes become text in `decode`, tokens in `lexer`, trees in `parser` and flat clauses in
//! `lower`. `load` drives them, and then checks the program as a whole.

mod calls;
mod decode;
mod foreign;
mod formula;
mod free;
mod lexer;
pub(crate) mod limits;
mod literal;
mod load;
mod lower;
mod mistake;
mod parser;
pub(crate) mod pasted;
mod prelude;
mod reader;
mod report;
mod sentences;
mod strata;
#[cfg(test)]
mod tests;
mod tree;
mod typed;
mod words;

pub(crate) use decode::{decode, read_file};
pub(crate) use lexer::{TokenKind, is_complete, tokens};
pub(crate) use load::{Loaded, Property, load};
pub(crate) use typed::{Query, formula, query, term};
