//! Exact numbers, and sets of points.

pub(crate) mod linear;
pub(crate) mod number;
