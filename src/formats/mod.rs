//! Other tools' files, in and out.

pub(crate) mod file;
pub(crate) mod pnml;
pub(crate) mod smtlib;
mod table;

pub(crate) use table::{Contents, read};
