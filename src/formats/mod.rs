//! Other tools' files, in and out.

pub(crate) mod smtlib;
