//! The least upper bound of an expression on a region, where some expressions must be integers.

use super::region::Region;
use crate::arith::linear::{Constraint, Domain, Expr, Form, Optimum, Polyhedron, Relation, Solver};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop};

/// A question of optimization, in the variables of its region.
pub(super) struct Problem<'a> {
    pub(super) region: Region,
    pub(super) integers: &'a [Expr],
    pub(super) domain: Domain,
    pub(super) budget: &'a Budget,
}

fn equation(expr: &Expr, value: &Rat) -> Constraint {
    Constraint::compare(expr, Relation::Eq, &Expr::number(value))
}

fn closure(set: &Polyhedron) -> Polyhedron {
    let closed = set.inequations().iter().map(|row| row.with_relation(Relation::Le));
    set.equations().iter().cloned().chain(closed).collect()
}

impl Problem<'_> {
    /// The bound of `objective`, with the values of `shown` at a vertex where it is reached or
    /// approached. `None` if there is none.
    pub(super) fn solve(
        &self,
        objective: &Expr,
        shown: &[Expr],
    ) -> Result<Option<(Rat, Vec<Rat>)>, Stop> {
        let best = match self.domain {
            Domain::Rational => self.branch_and_bound(objective)?,
            Domain::Integer => {
                self.supremum(&self.region, objective)?.zip(Some(self.region.clone()))
            }
        };
        let Some((bound, mut face)) = best else { return Ok(None) };
        if self.domain == Domain::Rational {
            face = Region { polyhedron: closure(&face.polyhedron), denied: Vec::new() };
        }
        face.polyhedron.add(equation(objective, &bound));
        let mut vertex = Vec::new();
        for expr in shown {
            let least = self.supremum(&face, &-expr)?.map(|value| -value);
            let value = match least.map_or_else(|| self.supremum(&face, expr), |it| Ok(Some(it)))? {
                Some(value) => value,
                None => self.least_from_zero(&face, expr)?,
            };
            face.polyhedron.add(equation(expr, &value));
            vertex.push(value);
        }
        Ok(Some((bound, vertex)))
    }

    /// A value of an expression that has no bound at all.
    fn least_from_zero(&self, face: &Region, expr: &Expr) -> Result<Rat, Stop> {
        let mut half = face.clone();
        half.polyhedron.add(Constraint::compare(&Expr::from(0), Relation::Le, expr));
        Ok(-self.supremum(&half, &-expr)?.unwrap_or_default())
    }

    /// The best bound, with the part of the region where the integers have their best values.
    fn branch_and_bound(&self, objective: &Expr) -> Result<Option<(Rat, Region)>, Stop> {
        let (mut best, mut pending) =
            (None::<(Rat, Region)>, std::collections::VecDeque::from([self.region.clone()]));
        while let Some(part) = pending.pop_front() {
            self.budget.poll()?;
            let Some(bound) = self.supremum(&part, objective)? else { continue };
            if best.as_ref().is_some_and(|best| best.0 >= bound) {
                continue;
            } else if self.integers.is_empty() {
                return Ok(Some((bound, part)));
            }
            let face = closure(&part.polyhedron).with([equation(objective, &bound)]);
            let Some(point) = face.point_within(self.budget)? else { continue };
            let values: Vec<(&Expr, Rat)> =
                self.integers.iter().map(|it| (it, it.value(point))).collect();
            let with = |rows: Vec<Constraint>| Region {
                polyhedron: part.polyhedron.with(rows),
                denied: part.denied.clone(),
            };
            let fixed = with(values.iter().map(|(expr, value)| equation(expr, value)).collect());
            let fraction = values.iter().find(|(_, value)| !value.is_integer());
            if fraction.is_none() && fixed.is_inhabited(self.domain, self.budget)? {
                best = Some((bound, fixed));
                continue;
            }
            // The point has a fraction, or a strict inequation or a denial leaves it out.
            let is_open = |(expr, value): &&(&Expr, Rat)| {
                part.polyhedron.reduce(&equation(expr, value)).truth().is_none()
            };
            let Some((expr, value)) = fraction.or_else(|| values.iter().find(is_open)) else {
                continue;
            };
            let [below, above] = [value.ceil() - Int::ONE, value.floor() + Int::ONE]
                .map(|it| Expr::number(&it.into()));
            let sides = [
                Constraint::compare(expr, Relation::Le, &below),
                Constraint::compare(&above, Relation::Le, expr),
            ];
            let cases = sides.into_iter().chain(value.is_integer().then(|| equation(expr, value)));
            pending.extend(cases.map(|case| with(vec![case])));
        }
        Ok(best)
    }

    /// Over Z it is reached. `None` if the region is empty, or there is no bound.
    fn supremum(&self, region: &Region, expr: &Expr) -> Result<Option<Rat>, Stop> {
        let form = expr.numerator();
        let optimum =
            Solver::new(&region.polyhedron).maximize_within(&form.clone().into(), self.budget)?;
        let Optimum::Bounded { value, .. } = optimum else { return Ok(None) };
        let value = match self.domain {
            Domain::Rational => Some(value),
            Domain::Integer => integer_maximum(region, form, value.floor(), self.budget)?,
        };
        Ok(value.map(|value| value / Rat::from(expr.denominator())))
    }
}

/// The greatest value of `form` at an integer point, given that none is above `high`.
fn integer_maximum(
    region: &Region,
    form: &Form,
    mut high: Int,
    budget: &Budget,
) -> Result<Option<Rat>, Stop> {
    if !region.is_inhabited(Domain::Integer, budget)? {
        return Ok(None);
    }
    let reaches = |value: &Int| {
        let value = Form::number(value.clone()).into();
        let at_least = Constraint::compare(&value, Relation::Le, &form.clone().into());
        region.meets(Some(at_least), Domain::Integer, budget)
    };
    let (mut low, mut stride) = (high.clone(), Int::ONE);
    while !reaches(&low)? {
        high = &low - &Int::ONE;
        low = &low - &stride;
        stride = &stride + &stride;
    }
    while low < high {
        let middle = (&low + &high + &Int::ONE).div_floor(&Int::from(2));
        if reaches(&middle)? { low = middle } else { high = &middle - &Int::ONE }
    }
    Ok(Some(Rat::from(&low)))
}
