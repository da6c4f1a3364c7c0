//! What answers a question. No engine imports another.

pub(crate) mod diagrams;
pub(crate) mod fixpoints;
pub(crate) mod ground;
pub(crate) mod nets;
pub(crate) mod pdr;
pub(crate) mod polyhedra;
pub(crate) mod unrolling;
