//! The two directions of approximation, as types, and the projection that errs in each.

use crate::arith::linear::{Constraint, Domain, Polyhedron, Var};
use crate::arith::number::Int;
use crate::base::budget::{Budget, Stop};
use crate::logic::smt;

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
        let shadow = set.project(|var| var < width, domain, budget)?;
        if shadow.exact || !Self::IS_UNDER {
            return Ok(shadow.polyhedron);
        }
        let mut set = set.clone();
        for var in (width..set.width()).rev() {
            let shadow = set.project(|other| other != var, domain, budget)?;
            set = if shadow.exact {
                shadow.polyhedron
            } else {
                dark_shadow(&set, var, domain, budget)?
            };
        }
        Ok(set)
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

/// Points at which the bounds on `var` leave room for a whole number, after Pugh's Omega test.
/// The other variables range over `domain`.
pub(super) fn dark_shadow(
    set: &Polyhedron,
    var: Var,
    domain: Domain,
    budget: &Budget,
) -> Result<Polyhedron, Stop> {
    let mut rows: Vec<Constraint> = set.atoms().iter().map(|row| domain.tighten(row)).collect();
    let factor = |row: &Constraint| row.form().coefficient(var).cloned().unwrap_or_default();
    // A bound without other variables can be rounded, also over Q.
    let bounds = rows.extract_if(.., |row| !factor(row).is_zero());
    let bounds = bounds.map(|row| if row.terms().len() == 1 { row.tightened() } else { row });
    let (upper, lower): (Vec<_>, Vec<_>) = bounds.partition(|row| factor(row).is_positive());
    for (high, low) in upper.iter().flat_map(|high| lower.iter().map(move |low| (high, low))) {
        budget.poll()?;
        if domain == Domain::Integer {
            rows.push(smt::dark_shadow(var, low, high));
            continue;
        }
        let (a, b) = (factor(high), -factor(low));
        let (room, relation) = if high.terms().len() == 1 || low.terms().len() == 1 {
            (Int::ZERO, high.relation().max(low.relation()))
        } else {
            (&a * &b, high.relation().min(low.relation()))
        };
        let gap = high.form().combine(&b, low.form(), &a);
        let constant = gap.constant() + &room;
        rows.push(Constraint::new(gap.with_constant(constant), relation));
    }
    domain.tighten_all(rows.into_iter().collect()).minimized(budget)
}
