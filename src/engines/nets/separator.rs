//! Linear invariants that exclude a box, found from the state equation by Farkas' lemma.
//!
//! When the equation cannot take the initial marking into a box, the simplex's conflict weighs
//! the places so that no effect adds weight, and the whole box is heavier than that marking.
//! Where a goal compares counters, no box describes it, and its tests take the place of the box.

use super::cuboid::{Bound, Cuboid, UNBOUNDED};
use super::equation::StateEquation;
use super::net::{Net, NetRule, Test};
use crate::arith::linear::simplex::{Conflict, Side, Value};
use crate::arith::linear::{Domain, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop};

/// Over Q a proof lists the values of each place that a separator weighs: at most this many.
const MAX_LISTED: i64 = 8;

/// The invariant `Σ weights[p] * p =< limit`.
#[derive(Clone, Debug)]
pub(super) struct Separator {
    pub(super) weights: Vec<i64>,
    pub(super) limit: i64,
    negatives: usize,
}

impl Separator {
    fn new(weights: Vec<i64>, net: &Net) -> Separator {
        let negatives = weights.iter().filter(|weight| **weight < 0).count();
        Separator { limit: weights[net.start()], weights, negatives }
    }

    /// Control is in one location at a time.
    pub(super) fn of_control(net: &Net) -> Separator {
        Separator::new((0..net.places).map(|place| i64::from(place >= net.counters)).collect(), net)
    }

    pub(super) fn excludes(&self, cuboid: &Cuboid) -> bool {
        let (mut least, mut negatives) = (0, 0);
        for bound in cuboid.bounds() {
            let weight = self.weights.get(bound.place).copied().unwrap_or(0);
            negatives += usize::from(weight < 0 && bound.high != UNBOUNDED);
            let count = if weight < 0 && bound.high != UNBOUNDED { bound.high } else { bound.low };
            least += i128::from(weight) * i128::from(count);
        }
        negatives == self.negatives && least > i128::from(self.limit)
    }
}

pub(super) struct Farkas<'a> {
    net: &'a Net,
    equation: StateEquation,
}

impl<'a> Farkas<'a> {
    pub(super) fn new(net: &'a Net) -> Farkas<'a> {
        let mut farkas = Farkas { net, equation: StateEquation::new(net) };
        (0..net.places).for_each(|place| farkas.confine(Bound::free(place)));
        farkas
    }

    fn confine(&mut self, Bound { place, low, high }: Bound) {
        if self.net.signed[place] {
            return;
        }
        let (var, initial) = (self.equation.change(place), i64::from(place == self.net.start()));
        let is_capped = high != UNBOUNDED && self.net.domain == Domain::Integer;
        self.equation.limit(var, Side::Upper, is_capped.then(|| high - initial));
        self.equation.limit(var, Side::Lower, Some(low - initial));
    }

    pub(super) fn separate(
        &mut self,
        cuboid: &Cuboid,
        budget: &Budget,
    ) -> Result<Option<Separator>, Stop> {
        cuboid.bounds().iter().for_each(|bound| self.confine(*bound));
        let outcome = self.equation.simplex.check_within(budget);
        cuboid.bounds().iter().for_each(|bound| self.confine(Bound::free(bound.place)));
        let separator = outcome?.err().and_then(|conflict| self.separator(&conflict, &[]));
        Ok(separator.filter(|separator| separator.excludes(cuboid) && self.is_listable(separator)))
    }

    fn is_listable(&self, separator: &Separator) -> bool {
        let is_few = |weight: &i64| *weight == 0 || separator.limit / weight <= MAX_LISTED;
        self.net.domain == Domain::Integer
            || separator.weights[..self.net.counters].iter().all(is_few)
    }

    /// An invariant under which `rule` never fires. It speaks of values and not of counts.
    pub(super) fn disable(
        &mut self,
        rule: &NetRule,
        budget: &Budget,
    ) -> Result<Option<Separator>, Stop> {
        let (tests, initial) = (self.equation.watch(self.net, rule), self.net.initial());
        let simplex = &mut self.equation.simplex;
        for (Test { sum, strict }, var) in &tests {
            let (real, delta) = ((-sum.value(&initial, &[])).into(), i64::from(*strict).into());
            simplex.set_bound(*var, Side::Lower, Some(Value { real, delta }));
        }
        let outcome = simplex.check_within(budget)?;
        tests.iter().for_each(|_| simplex.pop_row());
        Ok(outcome.err().and_then(|conflict| self.separator(&conflict, &tests)))
    }

    /// Sums the bounds of a conflict that are on places and on the watched `tests`.
    fn separator(&self, conflict: &Conflict, tests: &[(&Test, Var)]) -> Option<Separator> {
        let first = self.equation.change(0);
        let on_places = || conflict.iter().filter(|(var, ..)| *var >= first);
        let scale = on_places().fold(Int::ONE, |scale, (.., by)| scale.lcm(&by.denominator()));
        let mut weights = vec![0_i64; self.net.places];
        for (var, side, factor) in on_places() {
            let factor = (factor * &Rat::from(&scale)).numerator().to_i64()?;
            let factor = i64::from(i32::try_from(factor).ok()?);
            let own = [((var - first) as usize, if *side == Side::Lower { 1 } else { -1 })];
            let test = tests.iter().find(|test| test.1 == *var);
            for (place, weight) in test.map_or(&own[..], |test| &test.0.sum.terms) {
                weights[*place] = weights[*place].checked_add(factor * weight)?;
            }
        }
        Some(Separator::new(weights, self.net))
    }
}
