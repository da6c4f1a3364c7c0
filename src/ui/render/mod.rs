//! Data as text for a terminal, and as JSON.

mod code;
mod diagnostic;
mod json;
mod path;
mod sets;
mod table;
mod verdict;
mod words;

pub(crate) use code::{highlighted, listing, program};
pub(crate) use diagnostic::diagnostic;
pub(crate) use json::json;
pub(crate) use sets::state_sets;
pub(crate) use table::{Cell, CellList, Row, comparison};
pub(crate) use verdict::{Place, headline, verdict, ways};

pub(crate) use words::{count, milliseconds};
