//! Linear invariants that exclude a box, found from the state equation by Farkas' lemma.
//!
//! Every reachable marking is the initial one plus a non-negative combination of *effects*. When
//! no such marking lies in a box, the simplex's conflict weighs the places so that no effect adds
//! weight, and the whole box is heavier than the initial marking.

use super::net::{Net, Rule};
use super::region::{Bound, Place, Region, UNBOUNDED};
use crate::budget::{Budget, Stop, charge};
use crate::linear::simplex::{Conflict, Side, Simplex, Value};
use crate::linear::{Domain, Var};
use crate::number::{Int, Rat};
use std::collections::{BTreeMap, BTreeSet};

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

    pub(super) fn excludes(&self, region: &Region) -> bool {
        let (mut least, mut negatives) = (0, 0);
        for bound in region.bounds() {
            let weight = self.weights.get(bound.place).copied().unwrap_or(0);
            negatives += usize::from(weight < 0 && bound.high != UNBOUNDED);
            let count = if weight < 0 && bound.high != UNBOUNDED { bound.high } else { bound.low };
            least += i128::from(weight) * i128::from(count);
        }
        negatives == self.negatives && least > i128::from(self.limit)
    }
}

type Effect = Vec<(Place, i64)>;

/// What `rule` does to the least marking of its guard, and what each further token adds to that.
fn effects(net: &Net, rule: &Rule) -> impl Iterator<Item = Effect> {
    let mut least = Effect::new();
    let mut further = BTreeMap::<Place, Effect>::new();
    for (place, sum) in &rule.updates {
        let mut change = sum.constant;
        if sum.shift_of(*place).is_none() {
            let own = sum.terms.iter().find(|term| term.0 == *place).map_or(0, |term| term.1);
            let others = sum.terms.iter().copied().filter(|term| term.0 != *place);
            for (source, weight) in others.chain([(*place, own - 1)]).filter(|term| term.1 != 0) {
                let Bound { low, high, .. } = rule.guard.bound(source);
                change += weight * low;
                let is_fixed = low == high && net.domain == Domain::Integer && !net.signed[source];
                if !is_fixed && !(rule.arity..net.counters).contains(&source) {
                    further.entry(source).or_default().push((*place, weight));
                }
            }
        }
        if change != 0 {
            least.push((*place, change));
        }
    }
    further.into_values().chain([least])
}

pub(super) struct StateEquation<'a> {
    net: &'a Net,
    simplex: Simplex,
    /// The variable for the change of the first place. Those of the other places follow it.
    first: Var,
}

impl<'a> StateEquation<'a> {
    pub(super) fn new(net: &'a Net) -> StateEquation<'a> {
        let effects: BTreeSet<Effect> = net.rules.iter().flat_map(|r| effects(net, r)).collect();
        let mut simplex = Simplex::default();
        let mut rows = vec![Vec::new(); net.places];
        for effect in &effects {
            charge(20 + 4 * effect.len() as u64);
            let times = simplex.add_var();
            simplex.set_bound(times, Side::Lower, Some(Value::default()));
            effect
                .iter()
                .for_each(|(place, change)| rows[*place].push((times, Rat::from(*change))));
        }
        rows.into_iter().for_each(|row| _ = simplex.add_row(row));
        let mut equation = StateEquation { net, simplex, first: effects.len() as Var };
        (0..net.places).for_each(|place| equation.confine(Bound::free(place)));
        equation
    }

    fn confine(&mut self, Bound { place, low, high }: Bound) {
        if self.net.signed[place] {
            return;
        }
        let change = |count| Value::from(Rat::from(count - i64::from(place == self.net.start())));
        let is_capped = high != UNBOUNDED && self.net.domain == Domain::Integer;
        let var = self.first + place as Var;
        self.simplex.set_bound(var, Side::Upper, is_capped.then(|| change(high)));
        self.simplex.set_bound(var, Side::Lower, Some(change(low)));
    }

    pub(super) fn separate(
        &mut self,
        region: &Region,
        budget: &Budget,
    ) -> Result<Option<Separator>, Stop> {
        region.bounds().iter().for_each(|bound| self.confine(*bound));
        let outcome = self.simplex.check_within(budget);
        region.bounds().iter().for_each(|bound| self.confine(Bound::free(bound.place)));
        let separator = outcome?.err().and_then(|conflict| self.separator(&conflict));
        Ok(separator.filter(|separator| separator.excludes(region)))
    }

    fn separator(&self, conflict: &Conflict) -> Option<Separator> {
        let on_places = || conflict.iter().filter(|(var, ..)| *var >= self.first);
        let scale = on_places().fold(Int::ONE, |scale, (.., by)| scale.lcm(&by.denominator()));
        let mut weights = vec![0; self.net.places];
        for (var, side, factor) in on_places() {
            let weight = (factor * &Rat::from(&scale)).numerator().to_i64()?;
            let weight = i64::from(i32::try_from(weight).ok()?);
            weights[(var - self.first) as usize] =
                if *side == Side::Lower { weight } else { -weight };
        }
        let separator = Separator::new(weights, self.net);
        let is_listable = |weight: &i64| *weight == 0 || separator.limit / weight <= MAX_LISTED;
        let is_provable = self.net.domain == Domain::Integer
            || separator.weights[..self.net.counters].iter().all(is_listable);
        is_provable.then_some(separator)
    }
}
