//! The convex hull, with strict bounds.
//!
//! A strict `p < 0` becomes `p + ε =< 0` in one more dimension, with `0 =< ε =< 1`. The hull of
//! such closed sets stands for the least polyhedron that holds both open ones.

use super::generators::{Cone, Vector};
use super::{Constraint, Form, Polyhedron, Relation, Var};
use crate::arith::number::Int;
use crate::base::budget::{Budget, Stop};
use rustc_hash::FxHashSet;

impl Polyhedron {
    /// The paper's `ch(self, other)`, minimized.
    pub(crate) fn hull(&self, other: &Polyhedron, budget: &Budget) -> Result<Polyhedron, Stop> {
        if self.is_subset_within(other, budget)? {
            return other.clone().minimized(budget);
        }
        if other.is_subset_within(self, budget)? {
            return self.clone().minimized(budget);
        }
        let space = Space::of(self, other);
        let mut generators = Cone::default();
        for set in [self, other] {
            let own = space.cone(set).dual(space.size(), budget)?;
            generators.lines.extend(own.lines);
            generators.rays.extend(own.rays);
        }
        let facets = generators.dual(space.size(), budget)?;
        let mut hull: Polyhedron =
            self.constraints().filter(|c| !space.holds(c)).cloned().collect();
        let equations = facets.lines.iter().map(|line| space.constraint(line, Relation::Eq));
        for facet in equations
            .chain(facets.rays.iter().map(|ray| space.constraint(ray, Relation::Le)))
            .flatten()
        {
            budget.poll()?;
            hull.add(facet);
        }
        hull.minimized(budget)
    }
}

/// The variables on which two sets differ, with all that are tied to them. The other
/// constraints are a common factor, and pass to the hull as they are.
///
/// A vector holds these variables, then the constant, then ε if some bound is strict.
struct Space {
    vars: Vec<Var>,
    has_epsilon: bool,
}

impl Space {
    fn of(a: &Polyhedron, b: &Polyhedron) -> Space {
        let (left, right): (FxHashSet<_>, FxHashSet<_>) =
            (a.constraints().collect(), b.constraints().collect());
        let mut tied: FxHashSet<Var> =
            left.symmetric_difference(&right).flat_map(|c| c.vars()).collect();
        let mut shared: Vec<&Constraint> = left.intersection(&right).copied().collect();
        while let Some(index) = shared.iter().position(|c| c.vars().any(|var| tied.contains(&var)))
        {
            tied.extend(shared.swap_remove(index).vars());
        }
        let mut space = Space { vars: tied.into_iter().collect(), has_epsilon: false };
        space.vars.sort_unstable();
        space.has_epsilon = left.union(&right).any(|c| c.is_strict() && space.holds(c));
        space
    }

    fn size(&self) -> usize {
        self.vars.len() + 1 + usize::from(self.has_epsilon)
    }

    fn holds(&self, constraint: &Constraint) -> bool {
        constraint.vars().any(|var| self.vars.binary_search(&var).is_ok())
    }

    /// The vector with no variables, this constant and this coefficient of ε.
    fn tail(&self, constant: Int, epsilon: i64) -> Vector {
        let mut vector = vec![Int::ZERO; self.vars.len()];
        vector.extend([constant, Int::from(epsilon)]);
        vector.truncate(self.size());
        vector
    }

    fn cone(&self, set: &Polyhedron) -> Cone {
        let mut cone = Cone { lines: Vec::new(), rays: vec![self.tail(Int::ONE, -1)] };
        if self.has_epsilon {
            cone.rays.push(self.tail(Int::ZERO, 1));
        }
        for constraint in set.constraints().filter(|c| self.holds(c)) {
            let mut vector =
                self.tail(-constraint.form().constant(), -i64::from(constraint.is_strict()));
            for (var, coefficient) in constraint.terms() {
                vector[self.vars.partition_point(|other| other < var)] = -coefficient;
            }
            if constraint.is_equation() { cone.lines.push(vector) } else { cone.rays.push(vector) }
        }
        cone
    }

    /// `None` for the facet `ε >= 0`.
    fn constraint(&self, vector: &Vector, relation: Relation) -> Option<Constraint> {
        let epsilon = vector.get(self.vars.len() + 1).unwrap_or(&Int::ZERO).sign();
        let terms = self.vars.iter().zip(vector).map(|(var, value)| (*var, -value));
        let form = Form::new(terms, -&vector[self.vars.len()]);
        epsilon
            .is_le()
            .then(|| Constraint::new(form, if epsilon.is_lt() { Relation::Lt } else { relation }))
    }
}
