//! The state equation: a run changes a marking by a non-negative combination of *effects*.
//!
//! A rule of a plain Petri net has one effect. One that transfers, resets or takes inputs has
//! another for each place that it reads: what a token beyond the least allowed adds.

use super::cuboid::Place;
use super::net::{Net, NetRule, Test};
use crate::arith::linear::Var;
use crate::arith::linear::simplex::{Side, Simplex, Value};
use crate::arith::number::Rat;
use crate::base::budget::charge;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::BTreeMap;

type Effect = SmallVec<[(Place, i64); 4]>;

/// One token more (1) or less (-1) in a place that a rule reads.
type Surplus = (Place, i64);

/// The effects of a rule: that of a firing comes last, and has no surplus.
fn effects(net: &Net, rule: &NetRule) -> impl Iterator<Item = (Option<Surplus>, Effect)> {
    let mut least = Effect::new();
    let mut further = BTreeMap::<Surplus, Effect>::new();
    for (place, sum) in &rule.updates {
        let mut change = sum.constant;
        if sum.shift_of(*place).is_none() {
            let own = sum.terms.iter().find(|term| term.0 == *place).map_or(0, |term| term.1);
            let others = sum.terms.iter().copied().filter(|term| term.0 != *place);
            for (source, weight) in others.chain([(*place, own - 1)]).filter(|term| term.1 != 0) {
                let floor = rule.floor(source, &net.signed);
                change += weight * floor.unwrap_or(0);
                let is_fixed = floor == Some(rule.guard.bound(source).high);
                if !is_fixed && !(rule.arity..net.counters).contains(&source) {
                    for sign in [1].into_iter().chain(floor.is_none().then_some(-1)) {
                        further.entry((source, sign)).or_default().push((*place, sign * weight));
                    }
                }
            }
        }
        if change != 0 {
            least.push((*place, change));
        }
    }
    further.into_iter().map(|(surplus, effect)| (Some(surplus), effect)).chain([(None, least)])
}

/// The variable for how often an effect of a rule occurs. Equal effects share one.
pub(super) struct Occurrence {
    pub(super) rule: usize,
    pub(super) surplus: Option<Surplus>,
    pub(super) var: Var,
}

pub(super) struct StateEquation {
    /// It leaves the changes of the places without bounds.
    pub(super) simplex: Simplex,
    pub(super) occurrences: Vec<Occurrence>,
    /// The number of distinct effects, whose variables come first.
    pub(super) effects: Var,
}

impl StateEquation {
    pub(super) fn new(net: &Net) -> StateEquation {
        let mut simplex = Simplex::default();
        let mut rows = vec![Vec::new(); net.places];
        let mut known = FxHashMap::default();
        let mut occurrences = Vec::new();
        for (number, rule) in net.rules.iter().enumerate() {
            for (surplus, effect) in effects(net, rule) {
                charge(20 + 4 * effect.len() as u64);
                let key = (net.is_initial(rule), effect);
                let var = *known.entry(key).or_insert_with_key(|(_, effect)| {
                    let var = simplex.add_var();
                    simplex.set_bound(var, Side::Lower, Some(Value::default()));
                    effect.iter().for_each(|(place, by)| rows[*place].push((var, Rat::from(*by))));
                    var
                });
                occurrences.push(Occurrence { rule: number, surplus, var });
            }
        }
        rows.into_iter().for_each(|row| _ = simplex.add_row(row));
        StateEquation { simplex, occurrences, effects: known.len() as Var }
    }

    /// The variable for the change of `place`.
    pub(super) fn change(&self, place: Place) -> Var {
        self.effects + place as Var
    }

    /// The rule's tests that read no input, each with a new variable for the change of its sum.
    pub(super) fn watch<'a>(&mut self, net: &Net, rule: &'a NetRule) -> Vec<(&'a Test, Var)> {
        let tests = rule.tests.iter().filter(|it| it.sum.terms.iter().all(|t| t.0 < net.places));
        let row = |test: &'a Test| {
            let term = |(place, by): &(Place, i64)| (self.change(*place), Rat::from(*by));
            let terms: Vec<_> = test.sum.terms.iter().map(term).collect();
            (test, self.simplex.add_row(terms))
        };
        tests.map(row).collect()
    }

    pub(super) fn limit(&mut self, var: Var, side: Side, bound: Option<i64>) {
        self.simplex.set_bound(var, side, bound.map(|bound| Rat::from(bound).into()));
    }
}
