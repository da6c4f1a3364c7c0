//! What some points have in common: equations, and in each of some directions a bound and a stride.

use crate::arith::linear::{Constraint, Expr, Form, Point, Polyhedron, Relation, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop, charge};
use crate::logic::Cube;
use crate::logic::Literal;
use crate::logic::{Formula, Sort};
use std::collections::BTreeMap;

/// How often a bound may follow a point, before it moves on to the thresholds.
const PATIENCE: u8 = 2;

/// What the cells of a predicate may claim.
pub(super) struct Template {
    pub(super) sorts: Vec<Sort>,
    /// The arguments that equations may speak of.
    pub(super) numbers: Vec<Var>,
    /// Points share a cell if they are on the same side of each, or have the same remainder.
    pub(super) tests: Vec<Literal>,
    /// Forms without a constant, each with likely upper bounds from the tightest to the weakest.
    pub(super) directions: Vec<(Form, Vec<Constraint>)>,
}

/// The values of one direction.
struct Range {
    bound: Option<Constraint>,
    moves: u8,
    /// The gcd of their differences. It is 1 unless they are integers.
    stride: Int,
}

pub(super) struct Cell {
    key: Cube,
    origin: Point,
    /// The equations between the numbers.
    span: Polyhedron,
    ranges: Vec<Range>,
    cube: Cube,
}

impl Template {
    pub(super) fn key(&self, point: &[Rat]) -> Cube {
        Cube::new(self.tests.iter().filter_map(|test| test.case_at(point)), &self.sorts)
    }

    fn is_all(&self, form: &Form, sort: Sort) -> bool {
        form.vars().all(|var| self.sorts[var as usize] == sort)
    }
}

fn bound_at(direction: &Form, point: &[Rat]) -> Constraint {
    let value = Expr::number(&direction.value(point));
    Constraint::compare(&direction.clone().into(), Relation::Le, &value)
}

impl Cell {
    pub(super) fn new(key: Cube, origin: Point, template: &Template) -> Cell {
        let fixed = |var: &Var| Constraint::assign(*var, &origin[*var as usize]);
        let span = template.numbers.iter().map(fixed).collect();
        let range = |(direction, _): &(Form, _)| Range {
            bound: Some(bound_at(direction, &origin)),
            moves: 0,
            stride: if template.is_all(direction, Sort::Int) { Int::ZERO } else { Int::ONE },
        };
        let ranges = template.directions.iter().map(range).collect();
        let mut cell = Cell { key, origin, span, ranges, cube: Cube::default() };
        cell.describe(template);
        cell
    }

    pub(super) fn cube(&self) -> &Cube {
        &self.cube
    }

    /// Weakens the claims that fail at `point`.
    pub(super) fn admit(&mut self, point: &[Rat], template: &Template) {
        let is_new_dimension = self.extend_span(point);
        for (range, (direction, thresholds)) in self.ranges.iter_mut().zip(&template.directions) {
            if !range.stride.is_one() {
                let gap = direction.value(point) - direction.value(&self.origin);
                range.stride = range.stride.gcd(&gap.numerator());
            }
            if range.bound.as_ref().is_none_or(|bound| bound.holds_at(point)) {
                continue;
            }
            range.moves = range.moves.saturating_add(u8::from(!is_new_dimension));
            range.bound = if template.is_all(direction, Sort::Bool) {
                None
            } else if range.moves <= PATIENCE {
                Some(bound_at(direction, point))
            } else {
                thresholds.iter().find(|threshold| threshold.holds_at(point)).cloned()
            };
        }
        self.describe(template);
    }

    /// Gives up one equation if some fail at `point`, and mends the others with it.
    fn extend_span(&mut self, point: &[Rat]) -> bool {
        let equations = self.span.equations();
        let Some(lost) = equations.iter().find(|equation| !equation.holds_at(point)) else {
            return false;
        };
        let error = lost.form().value(point);
        let mended = equations.iter().map(|equation| {
            let share = equation.form().value(point) / &error;
            let sum =
                equation.form().combine(&share.denominator(), lost.form(), &-share.numerator());
            Constraint::new(sum, Relation::Eq)
        });
        self.span = mended.collect();
        true
    }

    /// Writes the claims as a cube, without those that the equations and intervals imply.
    fn describe(&mut self, template: &Template) {
        let set = self.span.with(self.ranges.iter().filter_map(|range| range.bound.clone()));
        let mut limits = BTreeMap::new();
        for bound in set.inequations().iter().filter(|bound| !bound.is_strict()) {
            if let [(var, factor)] = bound.terms() {
                let limit = -Rat::from(bound.form().constant()) / Rat::from(factor);
                limits.insert((*var, factor.is_negative()), limit);
            }
        }
        let is_needed = |bound: &&Constraint| {
            let greatest = bound.terms().iter().try_fold(Rat::ZERO, |sum, (var, factor)| {
                Some(sum + Rat::from(factor) * limits.get(&(*var, factor.is_negative()))?)
            });
            bound.terms().len() == 1
                || bound.relation() != Relation::Le
                || greatest.is_none_or(|sum| sum > -Rat::from(bound.form().constant()))
        };
        let linear = set.constraints().filter(is_needed).cloned().map(Literal::Linear);
        let literals = linear.chain(self.congruences(template));
        self.cube = Cube::new(literals.chain(self.key.literals().iter().cloned()), &template.sorts);
    }

    /// The strides, said of the variables that the equations leave free.
    fn congruences(&self, template: &Template) -> Vec<Literal> {
        let mut strides: BTreeMap<Form, Int> = BTreeMap::new();
        for (range, (direction, _)) in self.ranges.iter().zip(&template.directions) {
            charge(1);
            if range.stride <= Int::ONE {
                continue;
            }
            let mut value = Expr::substitute(direction, |var| self.span.solved(var));
            if !template.is_all(value.numerator(), Sort::Int) {
                value = direction.clone().into();
            }
            let (form, scale) = super::clues::direction(value.numerator());
            strides.insert(form, (&range.stride * value.denominator()).div_floor(&scale.abs()));
        }
        let stride_of = |var: Var| strides.get(&Form::var(var)).unwrap_or(&Int::ONE).clone();
        let is_needed = |(form, stride): &(&Form, &Int)| {
            let steps = form.terms().iter().map(|(var, factor)| factor * &stride_of(*var));
            form.terms().len() == 1 || **stride != steps.fold(Int::ZERO, |gcd, s| gcd.gcd(&s))
        };
        let literal = |(form, stride): (&Form, &Int)| {
            Literal::divides(stride, &form.clone().with_constant(-form.value(&self.origin).floor()))
        };
        strides.iter().filter(is_needed).map(literal).collect()
    }

    /// The cube, with no redundant inequation.
    pub(super) fn formula(&self, budget: &Budget) -> Result<Formula, Stop> {
        let (mut set, mut parts) = (Polyhedron::universe(), Vec::new());
        for literal in self.cube.literals() {
            match literal {
                Literal::Linear(constraint) => set.add(constraint.clone()),
                Literal::Divides(..) => parts.push(literal.formula()),
            }
        }
        Ok(Formula::and([Formula::from(&set.minimized(budget)?)].into_iter().chain(parts)))
    }
}
