//! Text to program, with spans.
//!
//! Bytes become text in `decode`, tokens in `lexer`, trees in `parser` and flat clauses in
//! `lower`. Between the last two, `grammar` and `shorthand` rewrite trees, and `reading` decides
//! which operators build terms. `load` drives them, and then checks the program as a whole.

mod calls;
mod decode;
mod descent;
mod foreign;
mod formula;
mod free;
mod grammar;
mod lexer;
mod library;
pub(crate) mod limits;
mod literal;
mod load;
mod lower;
mod mistake;
mod parser;
pub(crate) mod pasted;
mod prelude;
mod reader;
mod reading;
mod report;
mod sentence;
mod sentences;
mod shorthand;
mod smv;
mod strata;
#[cfg(test)]
mod tests;
mod tree;
mod typed;
mod words;

pub(crate) use decode::{decode, read_file};
pub(crate) use lexer::{TokenKind, is_complete, tokens};
pub(crate) use library::is_library;
pub(crate) use load::{Loaded, Property, load, load_with};
pub(crate) use reader::Options;
pub(crate) use report::add_count;
pub(crate) use typed::{Query, goal, query, term};
