//! The two directions of approximation, as types, and the projection that errs in each.

use crate::arith::linear::{Domain, Polyhedron, Var};
use crate::base::budget::{Budget, Stop};

pub(super) trait Side: Clone {
    /// The side of the complement.
    type Opposite: Side<Opposite = Self>;
    const IS_UNDER: bool;

    /// Eliminates the variables from `width` on.
    fn shadow(
        set: &Polyhedron,
        width: Var,
        domain: Domain,
        budget: &Budget,
    ) -> Result<Polyhedron, Stop> {
        match Self::IS_UNDER {
            true => set.inner_shadow(|var| var < width, domain, budget),
            false => Ok(set.project(|var| var < width, domain, budget)?.polyhedron),
        }
    }
}

/// Every state of the set has the property.
#[derive(Clone, Debug)]
pub(super) enum Under {}

/// Every state of the context that has the property is in the set.
#[derive(Clone, Debug)]
pub(super) enum Over {}

impl Side for Under {
    type Opposite = Over;
    const IS_UNDER: bool = true;
}

impl Side for Over {
    type Opposite = Under;
    const IS_UNDER: bool = false;
}
