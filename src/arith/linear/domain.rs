//! Constraints read over Q or over Z.

use super::{Constraint, Polyhedron};

/// What the variables range over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Domain {
    #[default]
    Rational,
    Integer,
}

impl Domain {
    /// A constraint with the same solutions in this domain, and as few others as can be seen.
    pub(crate) fn tighten(self, constraint: &Constraint) -> Constraint {
        if self == Domain::Integer { constraint.tightened() } else { constraint.clone() }
    }

    pub(crate) fn tighten_all(self, mut set: Polyhedron) -> Polyhedron {
        // A new equation is substituted, which can loosen other rows; but it costs a dimension.
        while self == Domain::Integer && !set.constraints().all(Constraint::is_tight) {
            set = set.constraints().map(Constraint::tightened).collect();
        }
        set
    }
}
