//! Terms and clauses: their syntax, their answers top-down, and warnings about them.

pub(crate) mod lint;
pub(crate) mod program;
pub(crate) mod query;
pub(crate) mod rules;
pub(crate) mod syntax;
