//! Polyhedra read as sets of integer points.

use super::{Constraint, Expr, Form, Point, Polyhedron, Relation, Var, coordinate};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop};
use std::collections::VecDeque;

/// Branch and bound need not end on an unbounded set, so it gives up after this many nodes.
const BRANCH_LIMIT: usize = 400;

/// What the variables range over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Domain {
    #[default]
    Rational,
    Integer,
}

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

impl Polyhedron {
    /// A point in `domain`. Over Q an integer point is preferred, as easier to read.
    pub(crate) fn sample(&self, domain: Domain, budget: &Budget) -> Result<Sample, Stop> {
        let Some(point) = self.point_within(budget)? else { return Ok(Sample::Empty) };
        if point.iter().all(Rat::is_integer) {
            return Ok(Sample::Found(point.clone()));
        }
        let limit = if domain == Domain::Integer { BRANCH_LIMIT } else { 8 };
        Ok(match integer_point(self.clone(), limit, budget)? {
            Sample::Empty | Sample::Unknown if domain == Domain::Rational => {
                Sample::Found(point.clone())
            }
            sample => sample,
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

fn integer_point(set: Polyhedron, limit: usize, budget: &Budget) -> Result<Sample, Stop> {
    // Breadth first, so that one unbounded branch cannot hide a near point in another.
    let mut pending = VecDeque::from([(set, Vec::new())]);
    for _ in 0..limit {
        let Some((mut set, mut changes)) = pending.pop_front() else { return Ok(Sample::Empty) };
        set = Domain::Integer.tighten_all(set);
        while let Some((var, value)) = set.equations().iter().find_map(unimodular_step) {
            budget.poll()?;
            let change = |v| if v == var { value.clone() } else { Expr::var(v) };
            set = Domain::Integer
                .tighten_all(set.constraints().map(|c| c.substituted(change)).collect());
            changes.push((var, value));
        }
        budget.poll()?;
        let Some(point) = set.point_within(budget)? else { continue };
        match (0..).zip(point).find(|(_, value)| !value.is_integer()) {
            None => return Ok(Sample::Found(undo(point.clone(), &changes))),
            Some((var, value)) => {
                let below =
                    Constraint::new(Form::var(var).with_constant(-value.floor()), Relation::Le);
                pending.extend(
                    [below.complement(), below].map(|side| (set.with([side]), changes.clone())),
                );
            }
        }
    }
    Ok(if pending.is_empty() { Sample::Empty } else { Sample::Unknown })
}

/// For an equation whose pivot may take a fraction, a change towards one whose pivot may not.
fn unimodular_step(equation: &Constraint) -> Option<(Var, Expr)> {
    equation.terms().last().filter(|term| !term.1.is_one())?;
    equation.form().euclid_step().map(|(var, value)| (var, value.into()))
}

/// The point in the variables before the `changes`.
fn undo(mut point: Point, changes: &[(Var, Expr)]) -> Point {
    for (var, value) in changes.iter().rev() {
        let old = value.value(&point);
        point.resize(point.len().max(*var as usize + 1), Rat::ZERO);
        point[*var as usize] = old;
    }
    point
}
