//! Points of a polyhedron. Where the simplex ends at a fraction, the solver looks for integers.

use super::smt::{Outcome, Solver};
use super::{Formula, Sort};
use crate::arith::linear::{Domain, Point, Polyhedron, Var, coordinate};
use crate::base::budget::{Budget, Stop};
use std::collections::VecDeque;

/// The work allowed for an integer point where any point would do.
const PREFERENCE: u64 = 10_000;

/// The result of a search for a point.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Sample {
    Found(Point),
    Empty,
    /// Only over Z: the search gave up.
    Unknown,
}

impl Sample {
    pub(crate) fn found(self) -> Option<Point> {
        if let Sample::Found(point) = self { Some(point) } else { None }
    }
}

impl Polyhedron {
    /// A point in `domain`. Over Q an integer point is preferred, as easier to read.
    pub(crate) fn sample(&self, domain: Domain, budget: &Budget) -> Result<Sample, Stop> {
        let whole = |budget: &Budget| self.sample_of(|_| Sort::Int, budget);
        if domain == Domain::Integer {
            return whole(budget);
        }
        let Some(point) = self.point_within(budget)? else { return Ok(Sample::Empty) };
        let nicer = budget.attempt(PREFERENCE, whole)?.and_then(Sample::found);
        Ok(Sample::Found(nicer.unwrap_or_else(|| point.clone())))
    }

    /// A point whose coordinates have these sorts. The set must state the bounds of a Boolean.
    pub(crate) fn sample_of(
        &self,
        sort: impl Fn(Var) -> Sort,
        budget: &Budget,
    ) -> Result<Sample, Stop> {
        let Some(point) = self.point_within(budget)? else { return Ok(Sample::Empty) };
        if (0..).zip(point).all(|(var, value)| value.is_integer() || sort(var) == Sort::Real) {
            return Ok(Sample::Found(point.clone()));
        }
        let numeric = |var| sort(var).domain().map_or(Sort::Int, Sort::from);
        let sorts = Vec::from_iter((0..self.width()).map(numeric));
        let mut solver = Solver::new(&sorts);
        solver.assert(&Formula::from(self));
        Ok(match solver.check(&[], budget)? {
            Outcome::Sat => Sample::Found(solver.model()[..sorts.len()].to_vec()),
            Outcome::Unsat => Sample::Empty,
            Outcome::Unknown => Sample::Unknown,
        })
    }

    /// Up to `limit` values that the tuple `args` takes, and whether they are all.
    pub(crate) fn some_images(
        &self,
        args: &[Var],
        limit: usize,
        domain: Domain,
        budget: &Budget,
    ) -> Result<(Vec<Point>, bool), Stop> {
        let (mut pending, mut points) = (VecDeque::from([self.clone()]), Vec::new());
        while let Some(piece) = pending.pop_front() {
            match piece.sample(domain, budget)? {
                Sample::Empty => {}
                Sample::Found(values) if points.len() < limit => {
                    let point: Point = args.iter().map(|var| coordinate(&values, *var)).collect();
                    let fibre = Polyhedron::at(&point).renamed(|hole| args[hole as usize]);
                    pending.extend(piece.subtract([&fibre], domain, budget)?);
                    points.push(point);
                }
                _ => return Ok((points, false)),
            }
        }
        Ok((points, true))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::linear::Relation;
    use crate::arith::linear::testing::{grid, random_constraints, row};
    use crate::arith::number::Rat;

    #[test]
    fn a_point_is_found_in_a_box_just_when_enumeration_finds_one() {
        let (mut rng, budget) = (fastrand::Rng::with_seed(7), Budget::unlimited());
        let units = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [-1, 0, 0], [0, -1, 0], [0, 0, -1]];
        let points = grid(3, 3, 1);
        for _ in 0..1500 {
            let mut set = Polyhedron::from_iter(random_constraints(&mut rng, 3));
            set.extend(units.map(|unit| row(&unit, -3, Relation::Le)));
            let has_integers = points.iter().any(|point| set.contains_point(point));
            for domain in [Domain::Integer, Domain::Rational] {
                match set.sample(domain, &budget).unwrap() {
                    Sample::Found(point) => {
                        assert!(set.contains_point(&point), "{set:?}");
                        assert_eq!(point.iter().all(Rat::is_integer), has_integers, "{set:?}");
                        assert!(has_integers || domain == Domain::Rational, "{set:?}");
                    }
                    other => assert!(other == Sample::Empty && !has_integers, "{set:?}"),
                }
            }
        }
    }

    #[test]
    fn unbounded_sets_without_integer_points_are_refuted() {
        let odd_and_even = [row(&[1, -2, 0], 0, Relation::Eq), row(&[1, 0, -2], -1, Relation::Eq)];
        // A prism over a triangle in X - Z and Y - Z, along which branching never ends.
        let thin = [([-3, 0, 3], 1), ([1, -3, 2], 1), ([2, 3, -5], -4)];
        let thin = thin.map(|(factors, constant)| row(&factors, constant, Relation::Le));
        for rows in [&odd_and_even[..], &thin] {
            let set = Polyhedron::from_iter(rows.iter().cloned());
            assert!(set.is_satisfiable());
            assert_eq!(set.sample(Domain::Integer, &Budget::unlimited()), Ok(Sample::Empty));
        }
    }
}
