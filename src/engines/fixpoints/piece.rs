//! A convex set that the search for a least fixpoint found, and how it found it.

use crate::arith::linear::Polyhedron;
use crate::temporal::evidence::Shortcut;

/// States that are goals, or that lead into an earlier piece.
pub(super) struct Piece {
    pub(super) location: usize,
    pub(super) set: Polyhedron,
    pub(super) link: Option<Link>,
    pub(super) shortcut: Option<Shortcut>,
    /// How many of its ancestors are at its location.
    pub(super) returns: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) parent: usize,
    /// Positions among the moves of the location, and among the pieces of `hold` there.
    pub(super) step: usize,
    pub(super) source: usize,
}
